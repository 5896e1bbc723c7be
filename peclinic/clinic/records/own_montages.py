"""Montages that a user has made. They change only how that user sees the EEG."""

from peclinic import text
from peclinic.clinic.accounts.access import Role, changing
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic, insert
from peclinic.eeg.montages import parse_pairs
from peclinic.errors import InputError

LONGEST_NAME = 30
_TABLE = schema.montages


def list_montages(clinic: Clinic) -> dict[str, str]:
    """Give the acting user's by name, each as in "Fp1-F7 F7-T3"."""
    own = _TABLE.select().where(_TABLE.c.user_id == clinic.user_id).order_by(_TABLE.c.name)
    return {row.name: row.pairs for row in clinic.rows(own)}


def save_montage(clinic: Clinic, name: str, typed: str) -> None:
    """It replaces one of the same name."""
    if not 0 < len(name := text.printable(name)) <= LONGEST_NAME:
        raise InputError(f"A montage needs a name of up to {LONGEST_NAME} characters.")
    pairs = " ".join(map("-".join, parse_pairs(typed)))
    with changing(clinic, "saved a montage", role=Role.READER) as connection:
        connection.execute(_TABLE.delete().filter_by(user_id=clinic.user_id, name=name))
        insert(connection, _TABLE, user_id=clinic.user_id, name=name, pairs=pairs)


def delete_montage(clinic: Clinic, name: str) -> None:
    with changing(clinic, "deleted a montage", role=Role.READER) as connection:
        connection.execute(_TABLE.delete().filter_by(user_id=clinic.user_id, name=name))

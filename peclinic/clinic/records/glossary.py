"""The hospital's abbreviations in technicians' notes, and a doctor's corrections of them."""

from typing import NamedTuple

import sqlalchemy as sa

from peclinic import text
from peclinic.clinic.accounts.access import ConflictError, Role, changing, outdate, update
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic, insert
from peclinic.eeg.notes.reading import ABBREVIATED, Sense
from peclinic.eeg.notes.vocabulary import plain
from peclinic.errors import InputError

LONGEST_ABBREVIATION = 40
_TABLE = schema.abbreviations


class Abbreviation(NamedTuple):
    id: str
    short: str
    meaning: str


def list_abbreviations(clinic: Clinic) -> list[Abbreviation]:
    rows = clinic.rows(_TABLE.select().order_by(_TABLE.c.short))
    return [Abbreviation(row.id, row.short, row.meaning) for row in rows]


def add_abbreviation(clinic: Clinic, short: str, meaning: str) -> None:
    with changing(clinic, "added an abbreviation", role=Role.ADMINISTRATOR) as connection:
        short = text.printable(short).strip()
        if not any(map(str.isalpha, plain(short))) or len(short) > LONGEST_ABBREVIATION:
            raise InputError(
                f"An abbreviation needs a letter, and can have {LONGEST_ABBREVIATION} characters."
            )
        if meaning not in ABBREVIATED:
            raise InputError("Choose what the abbreviation stands for.")
        for row in connection.execute(_TABLE.select()):
            if plain(row.short) == plain(short):
                raise InputError(f'"{row.short}" stands for "{row.meaning}". Remove that first.')
        insert(connection, _TABLE, short=short, meaning=meaning)
        outdate(connection)


def remove_abbreviation(clinic: Clinic, abbreviation_id: str) -> None:
    with changing(clinic, "removed an abbreviation", role=Role.ADMINISTRATOR) as connection:
        connection.execute(_TABLE.delete().filter_by(id=abbreviation_id))
        outdate(connection)


def correct_note(
    clinic: Clinic, recording_id: str, note: str, sense: Sense | None, before: str | None = None
) -> None:
    """Say what all of a recording's notes with this text mean; None leaves it to the software.

    `before` is the correction that the doctor saw.
    """
    entry = (schema.recordings, recording_id)
    with changing(clinic, "corrected a note's meaning", entry) as connection:
        query = sa.select(schema.recordings.c.corrected_notes).filter_by(id=recording_id)
        corrected = dict(connection.execute(query).scalar_one())
        if corrected.pop(note, None) not in (before, sense):
            raise ConflictError("Nothing was saved: someone else corrected this note meanwhile.")
        if sense:
            corrected[note] = Sense(sense).value
        update(connection, entry, {"corrected_notes": corrected})

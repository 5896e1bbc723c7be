"""The hospital's own bands, and which band is in use."""

from functools import lru_cache

import sqlalchemy as sa

from peclinic import text
from peclinic.analysis.band_files import band_from_json, band_to_json, shipped_band
from peclinic.analysis.bands import ReferenceBand
from peclinic.clinic import schema
from peclinic.clinic.store import Clinic, deleted_meanwhile, insert
from peclinic.errors import InputError

SHIPPED = "shipped"
LONGEST_NAME = 60

_parsed = lru_cache(maxsize=8)(band_from_json)


def band_names(clinic: Clinic) -> dict[str, str]:
    """By id, the shipped band first."""
    table = schema.bands
    rows = clinic.rows(sa.select(table.c.id, table.c.name).order_by(table.c.created_at))
    return {SHIPPED: shipped_band().name} | {row.id: row.name for row in rows}


def selected_band_id(clinic: Clinic) -> str:
    rows = clinic.rows(sa.select(schema.bands.c.id).where(schema.bands.c.selected))
    return str(rows[0].id) if rows else SHIPPED


def load_band(clinic: Clinic, band_id: str) -> ReferenceBand:
    rows = clinic.rows(sa.select(schema.bands.c.content).where(schema.bands.c.id == band_id))
    return _parsed(rows[0].content) if rows else shipped_band()


def selected_band(clinic: Clinic) -> ReferenceBand:
    return load_band(clinic, selected_band_id(clinic))


def check_band_name(clinic: Clinic, name: str) -> None:
    """Reports name their band, so no two may share a name."""
    if not 0 < len(name) <= LONGEST_NAME or name != text.printable(name):
        raise InputError(f"A band needs a name on one line, of up to {LONGEST_NAME} characters.")
    if name in band_names(clinic).values():
        raise InputError("Another band already has this name.")


def add_band(clinic: Clinic, band: ReferenceBand) -> str:
    """The band's id, which is the existing one if the very same band is there already."""
    table, content = schema.bands, band_to_json(band)
    if same := clinic.rows(sa.select(table.c.id).where(table.c.content == content)):
        return str(same[0].id)
    check_band_name(clinic, band.name)
    with clinic.writing() as connection:
        return insert(connection, table, name=band.name, content=content, selected=False)


def select_band(clinic: Clinic, band_id: str) -> None:
    table = schema.bands
    with clinic.writing() as connection:
        if band_id != SHIPPED and band_id not in connection.scalars(sa.select(table.c.id)).all():
            raise deleted_meanwhile()
        connection.execute(table.update().values(selected=table.c.id == band_id))


def delete_band(clinic: Clinic, band_id: str) -> None:
    """Deleting the band in use returns the clinic to the shipped one."""
    with clinic.writing() as connection:
        connection.execute(schema.bands.delete().where(schema.bands.c.id == band_id))

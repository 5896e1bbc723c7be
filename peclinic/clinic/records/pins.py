"""Pages of EEG that are pinned to the PDF."""

from dataclasses import asdict

from peclinic.clinic.accounts.access import changing, delete
from peclinic.clinic.records.entries import Pin
from peclinic.clinic.records.marks import short_text
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic, insert
from peclinic.eeg.display_pages import View


def list_pins(clinic: Clinic, recording_id: str) -> list[Pin]:
    rows = clinic.rows(schema.pins.select().where(schema.pins.c.recording_id == recording_id))
    pins = [Pin(row.id, View(**row.view), row.caption) for row in rows]
    return sorted(pins, key=lambda pin: pin.view.start_s)


def add_pin(clinic: Clinic, recording_id: str, view: View, caption: str) -> None:
    with changing(clinic, "pinned a page", (schema.recordings, recording_id)) as connection:
        values = {"view": asdict(view), "caption": short_text(caption)}
        insert(connection, schema.pins, recording_id=recording_id, **values)


def delete_pin(clinic: Clinic, pin_id: str) -> None:
    delete(clinic, "unpinned a page", (schema.pins, pin_id))

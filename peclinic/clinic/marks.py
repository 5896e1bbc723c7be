"""Marks and pinned pages. They live in the database; the recording's file is never changed."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

from peclinic import text
from peclinic.clinic import schema
from peclinic.clinic.store import Clinic, insert, now
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.eeg.pages import View
from peclinic.errors import InputError

LONGEST_TEXT = 500


@dataclass(frozen=True)
class Pin:
    id: str
    view: View
    caption: str


def list_marks(clinic: Clinic, recording_id: str) -> list[Mark]:
    table = schema.marks
    query = table.select().where(table.c.recording_id == recording_id)
    return [
        Mark(MarkKind(row.kind), row.onset_s, row.duration_s, row.text, row.author, row.id)
        for row in clinic.rows(query.order_by(table.c.onset_s, table.c.id))
    ]


def _short(words: str) -> str:
    if len(words) > LONGEST_TEXT:
        raise InputError(f"A text can have {LONGEST_TEXT} characters.")
    return text.printable(words)


def _values(mark: Mark) -> dict[str, object]:
    if not text.printable(mark.author):
        raise InputError("Give your name first: each mark is stored with its author.")
    return {
        "kind": mark.kind.value,
        "onset_s": round(mark.onset_s, 3),
        "duration_s": round(mark.duration_s, 3),
        "text": _short(mark.text),
        "author": _short(mark.author),
    }


def add_marks(clinic: Clinic, recording_id: str, marks: Sequence[Mark]) -> int:
    """All or none. Marks that the recording already has are skipped; returns how many were new."""
    table, same = schema.marks, ("kind", "onset_s", "duration_s", "text")
    with clinic.writing() as connection:
        stored = connection.execute(table.select().where(table.c.recording_id == recording_id))
        known = {tuple(row[name] for name in same) for row in stored.mappings()}
        given = {tuple(values[name] for name in same): values for values in map(_values, marks)}
        shared = {"recording_id": recording_id, "created_at": now()}
        new = [values | shared for key, values in given.items() if key not in known]
        if new:
            connection.execute(table.insert(), new)
    return len(new)


def change_mark(clinic: Clinic, mark_id: int, mark: Mark) -> None:
    clinic.update(schema.marks, mark_id, **_values(mark))


def delete_mark(clinic: Clinic, mark_id: int) -> None:
    with clinic.writing() as connection:
        connection.execute(schema.marks.delete().where(schema.marks.c.id == mark_id))


def list_pins(clinic: Clinic, recording_id: str) -> list[Pin]:
    rows = clinic.rows(schema.pins.select().where(schema.pins.c.recording_id == recording_id))
    pins = [Pin(row.id, View(**row.view), row.caption) for row in rows]
    return sorted(pins, key=lambda pin: pin.view.start_s)


def add_pin(clinic: Clinic, recording_id: str, view: View, caption: str) -> None:
    with clinic.writing() as connection:
        values = {"view": asdict(view), "caption": _short(caption)}
        insert(connection, schema.pins, recording_id=recording_id, **values)


def delete_pin(clinic: Clinic, pin_id: str) -> None:
    with clinic.writing() as connection:
        connection.execute(schema.pins.delete().where(schema.pins.c.id == pin_id))

"""A recording's marks. They live in the database; the recording's file is never changed."""

from collections.abc import Iterable
from operator import attrgetter
from typing import Any

import sqlalchemy as sa

from peclinic import text
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic, now
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.errors import InputError

LONGEST_TEXT = 500
_MARKS = schema.marks
content_of = attrgetter("kind", "onset_s", "duration_s", "text")


def _query(recording_id: str) -> sa.Select[*tuple[Any, ...]]:
    own = _MARKS.select().filter_by(recording_id=recording_id)
    return own.order_by(_MARKS.c.onset_s, _MARKS.c.id)


def _mark(row: sa.Row[Any]) -> Mark:
    return Mark(
        MarkKind(row.kind), row.onset_s, row.duration_s, row.text, row.author, row.id, row.side,
        row.seizure_type, row.detected_at, row.is_imported,
    )  # fmt: skip


def list_marks(clinic: Clinic, recording_id: str) -> list[Mark]:
    return list(map(_mark, clinic.rows(_query(recording_id))))


def stored_marks(connection: sa.Connection, recording_id: str) -> list[Mark]:
    return list(map(_mark, connection.execute(_query(recording_id))))


def short_text(words: str) -> str:
    if len(words) > LONGEST_TEXT:
        raise InputError(f"A text can have {LONGEST_TEXT} characters.")
    return text.printable(words)


def as_stored(mark: Mark, own_name: str) -> Mark:
    """One that names no author is the acting user's."""
    return Mark(
        mark.kind, round(mark.onset_s, 3), round(mark.duration_s, 3), short_text(mark.text),
        short_text(mark.author) or own_name, None, mark.side, short_text(mark.seizure_type),
        short_text(mark.detected_at), mark.is_imported,
    )  # fmt: skip


def insert_marks(connection: sa.Connection, recording_id: str, marks: Iterable[Mark]) -> list[Mark]:
    """Give them with their ids. One that has an id, from before an undone change, keeps it."""
    shared = {"recording_id": recording_id, "created_at": now()}
    if rows := [vars(mark) | shared | {"kind": mark.kind.value} for mark in marks]:
        return list(map(_mark, connection.execute(_MARKS.insert().returning(_MARKS), rows)))
    return []


def delete_marks(connection: sa.Connection, marks: Iterable[Mark]) -> None:
    if keys := [{"key": mark.id} for mark in marks]:
        connection.execute(_MARKS.delete().where(_MARKS.c.id == sa.bindparam("key")), keys)

"""What is typed for a report before it is signed. Earlier versions stay, so no word is lost."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from difflib import SequenceMatcher
from enum import StrEnum
from typing import NamedTuple

import sqlalchemy as sa

from peclinic.clinic.accounts.access import ConflictError, Role, changing, require, update
from peclinic.clinic.records.merging import with_merged
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic, insert, now
from peclinic.errors import InputError

LONGEST_TEXT = 4000
# Typing is saved all the time, and audited once in so long.
_AUDIT_EVERY_S = 600
# An edit that takes out more letters than this leaves the text before it as a version.
_MOST_DROPPED = 12
_DRAFTS = schema.drafts


class Field(NamedTuple):
    """One text of a patient's reports. Those of an EEG report name its recording."""

    patient_id: str
    part: str = "impression"
    recording_id: str | None = None


class DraftState(StrEnum):
    CURRENT = "current"
    # Typed over a text that a colleague had changed meanwhile, and so not in the report.
    CLASHING = "clashing"
    SIGNED = "signed"
    EARLIER = "earlier"


@dataclass(frozen=True)
class Draft:
    """One version. `basis` stands for the result beside it, and `editor` for the browser's tab."""

    id: str
    words: str
    author: str
    written_at: datetime
    basis: str
    state: DraftState
    editor: str


def _of(field: Field) -> sa.ColumnElement[bool]:
    return sa.and_(*(_DRAFTS.c[name] == value for name, value in field._asdict().items()))


def _draft(row: sa.Row[tuple[object, ...]], patient_id: str) -> Draft:
    state = DraftState(row.state) if row.patient_id == patient_id else DraftState.EARLIER
    return Draft(row.id, row.impression, row.author, row.written_at, row.basis, state, row.editor)


def list_versions(clinic: Clinic, field: Field) -> list[Draft]:
    """The latest first. Those of a merged patient are earlier versions."""
    own = _DRAFTS.select().filter_by(part=field.part, recording_id=field.recording_id)
    own = own.where(_DRAFTS.c.patient_id.in_(with_merged(field.patient_id)))
    rows = clinic.rows(own.order_by(_DRAFTS.c.written_at.desc()))
    return [_draft(row, field.patient_id) for row in rows]


def in_force(versions: Sequence[Draft], field: Field) -> Draft | None:
    """A signed text stays with its recording, for a correction; the next summary starts empty."""
    states = (DraftState.CURRENT, DraftState.SIGNED) if field.recording_id else [DraftState.CURRENT]
    return next((each for each in versions if each.state in states), None)


def find_draft(clinic: Clinic, field: Field) -> Draft | None:
    return in_force(list_versions(clinic, field), field)


def open_drafts(patient_id: str | None = None) -> sa.Select[str, str, str | None]:
    """Select the fields, of one patient or of all, that have words which nobody has signed."""
    recordings, c = schema.recordings, _DRAFTS.c
    present = sa.select(recordings.c.id).join(schema.visits).where(*schema.PRESENT)
    present = present.where(schema.visits.c.patient_id == c.patient_id)
    query = sa.select(c.patient_id, c.part, c.recording_id).where(
        c.state == DraftState.CURRENT,
        c.impression != "",
        c.recording_id.is_(None) | c.recording_id.in_(present),
    )
    return query.filter_by(patient_id=patient_id) if patient_id else query


def end_draft(connection: sa.Connection, field: Field, state: DraftState) -> None:
    """Give the current version that state. What was signed before becomes an earlier one."""
    for was, becomes in ((DraftState.SIGNED, DraftState.EARLIER), (DraftState.CURRENT, state)):
        connection.execute(
            _DRAFTS.update().where(_of(field), _DRAFTS.c.state == was), {"state": becomes}
        )


def _drops_words(before: str, after: str) -> bool:
    blocks = SequenceMatcher(None, before.split(), after.split(), False).get_opcodes()
    dropped = (before.split()[first:end] for tag, first, end, *_ in blocks if tag != "equal")
    lost = [word for words in dropped for word in words if word not in after]
    return sum(map(len, lost)) > _MOST_DROPPED or 0 < len(lost) == len(before.split())


def save_draft(
    clinic: Clinic, field: Field, words: str, basis: str, *, before: str, editor: str = ""
) -> bool:
    """Save what was typed over the text `before`. Say whether it is now the report's.

    Where someone else has changed that text meanwhile, theirs stays, and this is kept beside it.
    """
    if len(words) > LONGEST_TEXT:
        raise InputError(f"A text can have {LONGEST_TEXT:,} characters.")
    author, period = require(clinic, Role.CLINICIAN).name, now().timestamp() // _AUDIT_EVERY_S
    writing = changing(clinic, "wrote in a draft", (schema.patients, field.patient_id))
    for each in list_versions(clinic, field):
        if (each.author, each.written_at.timestamp() // _AUDIT_EVERY_S) == (author, period):
            writing = clinic.writing()
    with writing as connection:
        rows = connection.execute(_DRAFTS.select().where(_of(field)))
        versions = [_draft(row, field.patient_id) for row in rows]
        own = {each.state: each for each in versions if editor and each.editor == editor}
        current = in_force(versions, field)
        is_seen = not current or current in own.values() or current.words in (before, words)
        state = DraftState.CURRENT if is_seen else DraftState.CLASHING
        values = {"impression": words, "author": author, "basis": basis, "written_at": now()}
        if (last := own.get(state)) and not _drops_words(last.words, words):
            update(connection, (_DRAFTS, last.id), values)
            return is_seen
        if clashing := own.get(DraftState.CLASHING):
            update(connection, (_DRAFTS, clashing.id), {"state": DraftState.EARLIER})
        if is_seen:
            end_draft(connection, field, DraftState.EARLIER)
        insert(connection, _DRAFTS, **field._asdict(), **values, state=state, editor=editor)
        return is_seen


def replace_draft(
    clinic: Clinic, field: Field, seen: Draft | None, words: str | None, basis: str = ""
) -> None:
    """Put other words in place of the version that was `seen`; with None, discard it.

    That version stays, and so does any clashing one of the acting user's, which this settles.
    """
    if words and len(words) > LONGEST_TEXT:
        raise InputError(f"A text can have {LONGEST_TEXT:,} characters.")
    author = require(clinic, Role.CLINICIAN).name
    action = "discarded a draft" if words is None else "wrote in a draft"
    with changing(clinic, action, (schema.patients, field.patient_id)) as connection:
        if find_draft(clinic, field) != seen:
            raise ConflictError("Nothing was changed: the text changed meanwhile. Read it again.")
        end_draft(connection, field, DraftState.EARLIER)
        clashing = _DRAFTS.update().where(_of(field)).filter_by(state=DraftState.CLASHING)
        connection.execute(clashing.filter_by(author=author), {"state": DraftState.EARLIER})
        if words is not None:
            values = {"impression": words, "author": author, "basis": basis, "written_at": now()}
            insert(connection, _DRAFTS, **field._asdict(), **values)

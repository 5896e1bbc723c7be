"""Changing a recording's marks, the history of those changes, and undoing one.

A change names the marks that its maker saw, and is refused if those about the same event differ.
It leaves no two decisions that contradict each other.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import msgspec
import sqlalchemy as sa

from peclinic import text
from peclinic.clinic.accounts.access import ConflictError, Role, changing, require
from peclinic.clinic.records.marks import (
    as_stored,
    content_of,
    delete_marks,
    insert_marks,
    stored_marks,
)
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic, now
from peclinic.eeg import contradictions
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.errors import InputError

_CHANGES = schema.mark_changes


@dataclass(frozen=True)
class Change:
    """`screen` is where it was made. One that undid another is not undone in turn."""

    id: int
    author: str
    at: datetime
    screen: str
    added: Sequence[Mark]
    removed: Sequence[Mark]
    is_undone: bool
    is_an_undoing: bool

    @property
    def onset_s(self) -> float:
        return [*self.added, *self.removed][0].onset_s

    @property
    def in_words(self) -> str:
        parts = (("marked", self.added), ("took away", self.removed))
        return ", and ".join(f"{verb} {kinds_in_words(own)}" for verb, own in parts if own)


def kinds_in_words(marks: Sequence[Mark]) -> str:
    counts = Counter(mark.kind for mark in marks).items()
    return text.listed(f'"{kind}"' + (f" {n:,} times" if n > 1 else "") for kind, n in counts)


def _change(row: sa.Row[Any]) -> Change:
    added, removed = (msgspec.convert(own, list[Mark]) for own in (row.added, row.removed))
    return Change(
        row.id, row.author, row.created_at, row.screen, added, removed, row.is_undone,
        row.is_an_undoing,
    )  # fmt: skip


def _latest_first(recording_id: str) -> sa.Select[*tuple[Any, ...]]:
    return _CHANGES.select().filter_by(recording_id=recording_id).order_by(_CHANGES.c.id.desc())


def list_changes(clinic: Clinic, recording_id: str, most: int | None = None) -> list[Change]:
    """The latest first."""
    return list(map(_change, clinic.rows(_latest_first(recording_id).limit(most))))


def last_own_change(clinic: Clinic, recording_id: str, screen: str) -> Change | None:
    """Give the acting user's latest on that screen which still stands."""
    own = _latest_first(recording_id).filter_by(user_id=clinic.user_id or "", screen=screen)
    rows = clinic.rows(own.filter_by(is_undone=False, is_an_undoing=False).limit(1))
    return _change(rows[0]) if rows else None


def _who_changed(connection: sa.Connection, recording_id: str, marks: Collection[Mark]) -> str:
    for change in map(_change, connection.execute(_latest_first(recording_id))):
        if not {*change.added, *change.removed}.isdisjoint(marks):
            return f"{change.author} {change.in_words}"
    return "someone changed the marks"


def _apply(
    clinic: Clinic,
    connection: sa.Connection,
    recording_id: str,
    marks: Sequence[Mark],
    removed: Sequence[Mark],
    **about: object,
) -> list[Mark]:
    delete_marks(connection, removed)
    added = insert_marks(connection, recording_id, marks)
    if added or removed:
        values = {
            "recording_id": recording_id,
            "user_id": clinic.user_id or "",
            "author": require(clinic, Role.CLINICIAN).name,
            "added": msgspec.to_builtins(added),
            "removed": msgspec.to_builtins(removed),
            "created_at": now(),
        }
        connection.execute(_CHANGES.insert(), values | about)
    return added


def _in_the_way(mark: Mark, others: contradictions.Overlaps) -> list[Mark]:
    """Give the marks that contradict a new one, and any seizure that it would mark again."""
    return [
        other
        for other in others.of(mark)
        if contradictions.contradict(mark, other)
        or (mark.kind is other.kind is MarkKind.SEIZURE and contradictions.coincide(mark, other))
    ]


def _overruled(marks: Sequence[Mark], staying: Sequence[Mark]) -> dict[Mark, list[Mark]]:
    """Give each mark that new ones cut back, with those. It raises if one does not give way."""
    near, found = contradictions.Overlaps(staying), defaultdict(list)
    for mark in marks:
        for other in _in_the_way(mark, near):
            if not contradictions.gives_way(other, mark):
                raise InputError(
                    f"Nothing was saved: {other.author} has confirmed a {other.kind} there. "
                    "Edit that one, or take it back first."
                )
            found[other].append(mark)
    return found


def change_marks(
    clinic: Clinic,
    recording_id: str,
    marks: Sequence[Mark],
    replacing: Sequence[Mark] = (),
    *,
    seen: Sequence[Mark] = (),
    screen: str = "",
) -> int:
    """Add marks in place of the stored ones `replacing`, all or none. Give how many were new.

    `seen` are the recording's marks as they were on the screen. A mark that is there is skipped.
    """
    own_name, entry = require(clinic, Role.CLINICIAN).name, (schema.recordings, recording_id)
    action, detail = "added marks", f"{len(marks)} on"
    if replacing:
        action, detail = "replaced marks", f"{len(replacing)} by {detail}"
    marks, replaced = [as_stored(mark, own_name) for mark in marks], dict.fromkeys(replacing)
    with changing(clinic, action, entry, detail=detail) as connection:
        stored = stored_marks(connection, recording_id)
        differing = {*stored} ^ {*seen, *replaced}
        if unseen := {*contradictions.bearing_on([*marks, *replaced], differing)} | (
            differing & replaced.keys()
        ):
            who = _who_changed(connection, recording_id, unseen)
            raise ConflictError(f"Nothing was saved: meanwhile, {who} there. Look at it again.")
        staying = [mark for mark in stored if mark not in replaced]
        known = set(map(content_of, staying))
        new = [*{content_of(m): m for m in marks if content_of(m) not in known}.values()]
        overruled = _overruled(new, staying)
        rest = (contradictions.cut_back(old, by) for old, by in overruled.items())
        added = [*new, *(as_stored(mark, own_name) for own in rest for mark in own)]
        _apply(clinic, connection, recording_id, added, [*replaced, *overruled], screen=screen)
    return len(new)


def import_marks(
    clinic: Clinic,
    connection: sa.Connection,
    recording_id: str,
    marks: Sequence[Mark],
    screen: str = "",
) -> tuple[int, int]:
    """Add a table's marks, which overrule nothing. Give how many were new, and how many clashed."""
    own_name, stored = require(clinic, Role.CLINICIAN).name, stored_marks(connection, recording_id)
    known, near = set(map(content_of, stored)), contradictions.Overlaps(stored)
    given = {content_of(mark): mark for mark in (as_stored(each, own_name) for each in marks)}
    unknown = [mark for content, mark in given.items() if content not in known]
    new = [mark for mark in unknown if not _in_the_way(mark, near)]
    _apply(clinic, connection, recording_id, new, [], screen=screen)
    return len(new), len(unknown) - len(new)


def import_table(
    clinic: Clinic, recording_id: str, marks: Sequence[Mark], screen: str = ""
) -> tuple[int, int]:
    """As `import_marks`, for a recording that is filed already."""
    entry, detail = (schema.recordings, recording_id), f"{len(marks)} on"
    with changing(clinic, "added marks", entry, detail=detail) as connection:
        return import_marks(clinic, connection, recording_id, marks, screen)


def undo_change(clinic: Clinic, recording_id: str, change: Change) -> None:
    """Reverse the acting user's last change on its screen, unless someone has built on it."""
    with changing(
        clinic, "undid a change of marks", (schema.recordings, recording_id), detail="on"
    ) as connection:
        if last_own_change(clinic, recording_id, change.screen) != change:
            raise ConflictError("Nothing was undone: your last action here is another by now.")
        stored, touched = stored_marks(connection, recording_id), [*change.added, *change.removed]
        later = _latest_first(recording_id).where(_CHANGES.c.id > change.id)
        later = later.filter_by(is_undone=False, is_an_undoing=False)
        since = (
            m
            for each in map(_change, connection.execute(later))
            for m in (*each.added, *each.removed)
        )
        if built_on := {*change.added} - {*stored} | {*contradictions.bearing_on(touched, since)}:
            who = _who_changed(connection, recording_id, built_on)
            raise ConflictError(f"Nothing was undone: since then, {who} there.")
        connection.execute(_CHANGES.update().filter_by(id=change.id), {"is_undone": True})
        about = {"screen": change.screen, "is_an_undoing": True}
        _apply(clinic, connection, recording_id, change.removed, change.added, **about)

"""Making one visit of two on the same day, which would else be compared with each other."""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa

from peclinic import text
from peclinic.clinic.accounts.access import update
from peclinic.clinic.storage import schema
from peclinic.errors import InputError

_VISITS = schema.visits
_MOVING = (schema.recordings, schema.history_items)
# Each is taken whole from one visit.
_ENTRIES = {
    "seizure counts": ("seizure_count", "seizure_period", "seizures"),
    "last seizures": ("last_seizure",),
    "lists of medicines": ("medicines",),
    "uses of rescue medicine": ("rescue_uses",),
    "weights": ("weight_kg",),
}


def visit_on(
    connection: sa.Connection, patient_id: str, other: sa.RowMapping
) -> sa.RowMapping | None:
    """Give the patient's visit on the same day as another."""
    own = _VISITS.select().filter_by(patient_id=patient_id, day=other["day"], deleted_at=None)
    return connection.execute(own.where(_VISITS.c.id != other["id"])).mappings().first()


def _taken_over(kept: sa.RowMapping, other: sa.RowMapping) -> dict[str, Any]:
    taken: dict[str, Any] = {}
    for what, columns in _ENTRIES.items():
        mine, theirs = ([visit[name] for name in columns] for visit in (kept, other))
        has_mine, has_theirs = (any(v not in (None, []) for v in own) for own in (mine, theirs))
        if has_mine and has_theirs and mine != theirs:
            raise InputError(
                f"Both have a visit on {text.day(kept['day'])}, with different {what}. "
                "Correct one of the two first."
            )
        if has_theirs and not has_mine:
            taken |= dict(zip(columns, theirs, strict=True))
    if other["notes"] not in kept["notes"]:
        taken["notes"] = f"{kept['notes']}\n{other['notes']}".strip()
    return taken


def join_visits(
    connection: sa.Connection, kept: sa.RowMapping, other: sa.RowMapping
) -> dict[str, Any]:
    """Give one visit all that another has. What it returns lets `part_visits` undo that."""
    taken = _taken_over(kept, other)
    update(connection, (_VISITS, kept["id"]), taken)
    done = {"kept": kept["id"], "other": other["id"], "taken": taken}
    for table in _MOVING:
        moving = table.update().filter_by(visit_id=other["id"]).values(visit_id=kept["id"])
        done[table.name] = list(connection.scalars(moving.returning(table.c.id)))
    return done | {"before": {name: kept[name] for name in taken}}


def part_visits(connection: sa.Connection, done: Mapping[str, Any]) -> None:
    """What has been changed or moved on since stays as it is."""
    for table in _MOVING:
        own = (
            table.update().where(table.c.id.in_(done[table.name])).filter_by(visit_id=done["kept"])
        )
        connection.execute(own.values(visit_id=done["other"]))
    if kept := connection.execute(_VISITS.select().filter_by(id=done["kept"])).mappings().first():
        for columns in (*_ENTRIES.values(), ("notes",)):
            if all(name in done["taken"] and kept[name] == done["taken"][name] for name in columns):
                update(
                    connection,
                    (_VISITS, kept["id"]),
                    {name: done["before"][name] for name in columns},
                )

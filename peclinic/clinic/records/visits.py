"""Visits."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from peclinic import text
from peclinic.clinic.accounts.access import changing, update
from peclinic.clinic.records.history_items import Edit, apply_edits
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic, insert, new_id
from peclinic.errors import InputError
from peclinic.history.dates import iso_day, parse_day
from peclinic.history.fields import as_plain, read_list, read_record
from peclinic.history.records import Dose, SeizureCount, Visit, labelled


def _visit(row: sa.Row[Any]) -> Visit:
    seizures = read_list(SeizureCount, row.seizures or [], "seizures")
    if row.seizure_count is not None:
        seizures.append(SeizureCount(row.seizure_count, per=row.seizure_period))
    return Visit(
        row.patient_id,
        row.day,
        tuple(seizures),
        parse_day(row.last_seizure or "", may_be_vague=True),
        row.rescue_uses,
        row.weight_kg,
        None if row.medicines is None else tuple(Dose(**each) for each in row.medicines),
        row.notes,
        id=row.id,
    )


def list_visits(clinic: Clinic, patient_id: str) -> list[Visit]:
    """From the earliest."""
    table = schema.visits
    query = table.select().where(table.c.patient_id == patient_id, table.c.deleted_at.is_(None))
    return list(labelled(map(_visit, clinic.rows(query.order_by(table.c.created_at)))))


def _columns(visit: Visit) -> dict[str, object]:
    """A bare frequency, such as 2 a week, has columns of its own."""
    counts = visit.seizures
    frequency = counts[0] if len(counts) == 1 and counts[0].per and not counts[0].type else None
    listed = [{"name": e.name, "dose": e.dose, "unit": e.unit} for e in visit.listed or ()]
    return {
        "patient_id": visit.patient_id,
        "day": visit.day,
        "medicines": None if visit.listed is None else listed,
        "seizure_count": frequency and frequency.count,
        "seizure_period": frequency and frequency.per,
        "seizures": list(map(as_plain, counts)) if counts and not frequency else None,
        "last_seizure": visit.last_seizure and iso_day(visit.last_seizure),
        "rescue_uses": visit.rescue_uses,
        "weight_kg": visit.weight_kg,
        "notes": visit.notes.strip(),
    }


def _checked(connection: sa.Connection, visit: Visit) -> dict[str, object]:
    read_record(Visit, as_plain(visit), patient_id="")
    born = connection.scalar(sa.select(schema.patients.c.birth_date).filter_by(id=visit.patient_id))
    if born and visit.day < born:
        raise InputError("The visit's date is before the patient's birth.")
    return _columns(visit)


def refuse_visits_before_birth(connection: sa.Connection, patient_id: str) -> None:
    """Call it once a birth date or a visit has come to a patient."""
    visits, patients = schema.visits, schema.patients
    early = sa.select(sa.func.min(visits.c.day)).select_from(visits.join(patients))
    early = early.where(patients.c.id == patient_id, visits.c.deleted_at.is_(None))
    if day := connection.scalar(early.where(visits.c.day < patients.c.birth_date)):
        raise InputError(f"The visit of {text.day(day)} would be before the patient's birth.")


def insert_visit(connection: sa.Connection, visit: Visit) -> str:
    return insert(connection, schema.visits, **_checked(connection, visit))


def update_visit(connection: sa.Connection, visit: Visit, before: Visit | None) -> None:
    values = _checked(connection, visit)
    update(connection, (schema.visits, visit.id), values, _columns(before) if before else None)


def save_visit(
    clinic: Clinic,
    visit: Visit,
    before: Visit | None = None,
    edits: Sequence[Edit] = (),
    carried: Sequence[str] = (),
) -> str:
    """Add the visit or, given an id, change it from `before`. What `edits` add belongs to it.

    The items `carried` forward to it stay with the patient if an earlier visit is deleted or moved.
    """
    key, action = visit.id or new_id(), "changed a visit" if visit.id else "added a visit"
    with changing(clinic, action, (schema.visits, key), is_new=not visit.id) as connection:
        if visit.id:
            update_visit(connection, visit, before)
        else:
            insert(connection, schema.visits, id=key, **_checked(connection, visit))
        apply_edits(clinic, connection, visit.patient_id, edits, key)
        items = schema.history_items
        connection.execute(items.update().where(items.c.id.in_(carried)).values(visit_id=None))
    return key

"""Patients."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date, datetime
from typing import Any

import sqlalchemy as sa

from peclinic import text
from peclinic.clinic.accounts.access import Role, changing, require, update
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.visits import refuse_visits_before_birth
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic, insert, new_id
from peclinic.errors import InputError
from peclinic.history.dates import typed_dates
from peclinic.history.records import Sex
from peclinic.text import fold

LONGEST_NAME = 120
LONGEST_NUMBER = 40


def _merged_numbers(clinic: Clinic) -> dict[str, list[str]]:
    """By the id of the patient who has them now."""
    c, found = schema.patients.c, defaultdict(list)
    rows = clinic.rows(
        sa.select(c.id, c.merged_into, c.record_number).where(c.merged_into.is_not(None))
    )
    into = {row.id: row.merged_into for row in rows}
    for _, holder, number in rows:
        while holder in into:
            holder = into[holder]
        found[holder].append(number)
    return found


def _patient(row: sa.Row[Any], merged_numbers: Sequence[str] = ()) -> Patient:
    return Patient(
        row.name,
        row.record_number,
        row.birth_date,
        row.simulated,
        row.impression,
        row.id,
        row.doctor_id,
        row.sex and Sex(row.sex),
        row.diagnosis,
        row.baseline,
        tuple(merged_numbers),
    )


_PRESENT = schema.patients.select().where(schema.patients.c.deleted_at.is_(None))


def find_patient(clinic: Clinic, patient_id: str) -> Patient | None:
    rows = clinic.rows(_PRESENT.where(schema.patients.c.id == patient_id))
    return _patient(rows[0], _merged_numbers(clinic)[patient_id]) if rows else None


def has_patients(clinic: Clinic) -> bool:
    return bool(clinic.rows(_PRESENT.limit(1)))


def deleted_patients(clinic: Clinic) -> list[tuple[Patient, datetime]]:
    """The latest first."""
    require(clinic, Role.CLINICIAN)
    when = schema.patients.c.deleted_at
    rows = clinic.rows(schema.patients.select().where(when.is_not(None)).order_by(when.desc()))
    return [(_patient(row), row.deleted_at) for row in rows]


def matcher(query: str) -> Callable[[Patient], bool]:
    """Match those whose name, record number or birth date holds every word and date typed."""
    dates, rest = typed_dates(query)
    words = fold(rest).replace(",", " ").split()

    def matches(patient: Patient) -> bool:
        known = fold(
            " ".join(
                [patient.name, *patient.details, *patient.numbers, str(patient.birth_date or "")]
            )
        )
        # What looks like a date may be a record number.
        is_born = all(patient.birth_date in days or typed in known for typed, days in dates)
        return is_born and all(word in known for word in words)

    return matches


def search_patients(clinic: Clinic, query: str = "") -> list[Patient]:
    """By name."""
    merged = _merged_numbers(clinic)
    everyone = (_patient(row, merged.get(row.id, ())) for row in clinic.rows(_PRESENT))
    found = filter(matcher(query), everyone) if query.strip() else everyone
    return sorted(found, key=lambda patient: fold(patient.name))


def namesakes(clinic: Clinic, patient: Patient) -> list[Patient]:
    """List the others of the same birth date and name, in any order of its words."""
    born = schema.patients.c.birth_date
    same_day = _PRESENT.where(born.is_not_distinct_from(patient.birth_date))

    def words(name: str) -> list[str]:
        return sorted(re.findall(r"\w+", fold(name)))

    return [
        other
        for other in map(_patient, clinic.rows(same_day))
        if other.id != patient.id
        and other.simulated == patient.simulated
        and words(other.name) == words(patient.name)
    ]


def _details(patient: Patient) -> dict[str, object]:
    return {
        "name": text.printable(patient.name),
        "record_number": text.printable(patient.record_number),
        "birth_date": patient.birth_date,
        "doctor_id": patient.doctor_id,
        "sex": patient.sex,
        "diagnosis": text.printable(patient.diagnosis),
    }


def save_patient(clinic: Clinic, patient: Patient, before: Patient | None = None) -> str:
    """Add the patient or, given an id, change their details from `before`."""
    name, number = text.printable(patient.name), text.printable(patient.record_number)
    if not name:
        raise InputError("The patient needs a name.")
    if len(name) > LONGEST_NAME or len(number) > LONGEST_NUMBER:
        raise InputError(
            f"A name can have {LONGEST_NAME} characters, and a record number {LONGEST_NUMBER}."
        )
    if patient.birth_date and patient.birth_date > date.today():
        raise InputError("The date of birth is in the future.")
    table, key = schema.patients, patient.id or new_id()
    others = table.select().where(
        table.c.record_number == number, table.c.id != key, table.c.merged_into.is_(None)
    )
    action = "changed a patient" if patient.id else "added a patient"
    with changing(clinic, action, (table, key), is_new=not patient.id) as connection:
        if other := number and connection.execute(others).first():
            raise InputError(
                "Another patient already has this record number."
                + (" That one is under Deleted items." if other.deleted_at else "")
            )
        if patient.id:
            update(
                connection, (table, key), _details(patient), _details(before) if before else None
            )
            if not before or before.birth_date != patient.birth_date:
                refuse_visits_before_birth(connection, key)
        else:
            rest = {"id": key, "simulated": patient.simulated, "impression": ""}
            insert(connection, table, **_details(patient), **rest)
    return key

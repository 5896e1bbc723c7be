"""Patients."""

import unicodedata
from dataclasses import dataclass
from datetime import date
from typing import Any

import sqlalchemy as sa

from peclinic import text
from peclinic.clinic import files, schema
from peclinic.clinic.store import Clinic, insert
from peclinic.errors import InputError

LONGEST_NAME = 120
LONGEST_NUMBER = 40
LONGEST_IMPRESSION = 4000


@dataclass(frozen=True)
class Patient:
    name: str
    record_number: str = ""
    birth_date: date | None = None
    simulated: bool = False
    impression: str = ""
    id: str = ""

    def age_on(self, day: date) -> int | None:
        born = self.birth_date
        if born is None:
            return None
        return day.year - born.year - ((day.month, day.day) < (born.month, born.day))

    @property
    def details(self) -> list[str]:
        number = [f"No. {self.record_number}"] * bool(self.record_number)
        return [*number, f"born {text.day(self.birth_date)}"] if self.birth_date else number


def fold(words: str) -> str:
    """For matching, whatever the case and accents."""
    letters = unicodedata.normalize("NFKD", words.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _patient(row: sa.Row[Any]) -> Patient:
    return Patient(
        row.name, row.record_number, row.birth_date, row.simulated, row.impression, row.id
    )


def find_patient(clinic: Clinic, patient_id: str) -> Patient | None:
    rows = clinic.rows(schema.patients.select().where(schema.patients.c.id == patient_id))
    return _patient(rows[0]) if rows else None


def has_patients(clinic: Clinic) -> bool:
    return bool(clinic.rows(schema.patients.select().limit(1)))


def search_patients(clinic: Clinic, query: str = "") -> list[Patient]:
    """Those whose name, record number or birth date holds every word, by name."""
    words = fold(query).replace(",", " ").split()
    found = []
    for patient in map(_patient, clinic.rows(schema.patients.select())):
        known = fold(" ".join([patient.name, *patient.details, str(patient.birth_date or "")]))
        if all(word in known for word in words):
            found.append(patient)
    return sorted(found, key=lambda patient: fold(patient.name))


def save_patient(clinic: Clinic, patient: Patient) -> str:
    """Add the patient or, given an id, change name, record number and birth date."""
    name, number = text.printable(patient.name), text.printable(patient.record_number)
    if not name:
        raise InputError("The patient needs a name.")
    if len(name) > LONGEST_NAME or len(number) > LONGEST_NUMBER:
        raise InputError(
            f"A name can have {LONGEST_NAME} characters, and a record number {LONGEST_NUMBER}."
        )
    if patient.birth_date and patient.birth_date > date.today():
        raise InputError("The date of birth is in the future.")
    table = schema.patients
    values = {"name": name, "record_number": number, "birth_date": patient.birth_date}
    others = sa.select(table.c.id).where(table.c.record_number == number, table.c.id != patient.id)
    if number and clinic.rows(others):
        raise InputError("Another patient already has this record number.")
    if patient.id:
        clinic.update(table, patient.id, **values)
        return patient.id
    with clinic.writing() as connection:
        return insert(connection, table, simulated=patient.simulated, impression="", **values)


def save_impression(clinic: Clinic, patient_id: str, impression: str) -> None:
    if len(impression) > LONGEST_IMPRESSION:
        raise InputError(f"The impression can have {LONGEST_IMPRESSION:,} characters.")
    clinic.update(schema.patients, patient_id, impression=impression)


def delete_patient(clinic: Clinic, patient_id: str) -> None:
    files.delete_with_files(clinic, schema.patients, patient_id)

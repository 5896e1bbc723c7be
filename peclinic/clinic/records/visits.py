"""Visits."""

import math
from collections import Counter
from dataclasses import asdict, dataclass, replace
from datetime import date

import sqlalchemy as sa

from peclinic import text
from peclinic.analysis.studies import PERIODS_PER_MONTH, Medicine, SeizureFrequency
from peclinic.clinic.accounts.access import change, changing
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic, insert, new_id
from peclinic.errors import InputError

LONGEST_MEDICINE = 60


@dataclass(frozen=True)
class Visit:
    patient_id: str
    day: date
    medicines: tuple[Medicine, ...] = ()
    seizure_frequency: SeizureFrequency | None = None
    notes: str = ""
    id: str = ""
    label: str = ""

    @property
    def treatment(self) -> str:
        return (
            f"Medicines: {', '.join(map(str, self.medicines)) or 'none entered'}. "
            f"Seizures: {self.seizure_frequency or 'not entered'}."
        )


def list_visits(clinic: Clinic, patient_id: str) -> list[Visit]:
    """From the earliest. A second visit on one day is labelled "(2)"."""
    table = schema.visits
    query = table.select().where(table.c.patient_id == patient_id, table.c.deleted_at.is_(None))
    seen: Counter[date] = Counter()
    visits = []
    for row in clinic.rows(query.order_by(table.c.day, table.c.created_at)):
        seen[row.day] += 1
        counted = row.seizure_count is not None
        visits.append(
            Visit(
                patient_id,
                row.day,
                tuple(Medicine(**medicine) for medicine in row.medicines),
                SeizureFrequency(row.seizure_count, row.seizure_period) if counted else None,
                row.notes,
                row.id,
                text.day(row.day) + (f" ({seen[row.day]})" if seen[row.day] > 1 else ""),
            )
        )
    return visits


def _is_amount(number: float | None) -> bool:
    return number is None or (math.isfinite(number) and number >= 0)


def _checked(medicine: Medicine) -> Medicine:
    name, unit = text.printable(medicine.name), text.printable(medicine.unit)
    if not 0 < len(name) <= LONGEST_MEDICINE or len(unit) > LONGEST_MEDICINE:
        raise InputError(f"Each medicine needs a name, of up to {LONGEST_MEDICINE} characters.")
    if not _is_amount(medicine.dose):
        raise InputError("A dose cannot be negative.")
    return replace(medicine, name=name, unit=unit)


def _values(clinic: Clinic, visit: Visit) -> dict[str, object]:
    frequency = visit.seizure_frequency
    if frequency and not (_is_amount(frequency.count) and frequency.period in PERIODS_PER_MONTH):
        raise InputError("The seizure frequency must be a count per day, week, month or year.")
    born = sa.select(schema.patients.c.birth_date).where(schema.patients.c.id == visit.patient_id)
    if any(row.birth_date and visit.day < row.birth_date for row in clinic.rows(born)):
        raise InputError("The visit's date is before the patient's birth.")
    return _columns(visit)


def _columns(visit: Visit) -> dict[str, object]:
    frequency = visit.seizure_frequency
    return {
        "patient_id": visit.patient_id,
        "day": visit.day,
        "medicines": [asdict(_checked(medicine)) for medicine in visit.medicines],
        "seizure_count": frequency and frequency.count,
        "seizure_period": frequency and frequency.period,
        "notes": visit.notes.strip(),
    }


def insert_visit(clinic: Clinic, connection: sa.Connection, visit: Visit) -> str:
    return insert(connection, schema.visits, **_values(clinic, visit))


def save_visit(clinic: Clinic, visit: Visit, before: Visit | None = None) -> str:
    """Add the visit or, given an id, change it from `before`."""
    values, key = _values(clinic, visit), visit.id or new_id()
    if visit.id:
        change(
            clinic,
            "changed a visit",
            (schema.visits, key),
            values,
            _columns(before) if before else None,
        )
        return key
    with changing(clinic, "added a visit", (schema.visits, key), is_new=True) as connection:
        return insert(connection, schema.visits, id=key, **values)

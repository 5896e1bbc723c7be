"""A group of the worklist's patients: choosing it, counting its outcomes, and exporting it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from peclinic import text
from peclinic.analysis.result_table import Table
from peclinic.clinic.accounts.access import Role, changing, require
from peclinic.clinic.intake.statuses import Status
from peclinic.clinic.intake.worklist import Item, Task
from peclinic.clinic.storage.audit_log import write_audit
from peclinic.clinic.storage.database import Clinic

_COLUMNS = (
    "Patient", "Record number", "Born", "Age", "Sex", "Diagnosis", "Doctor", "Last visit",
    "Medicines", "Answer", "Provisional", "Clinical course", "EEG", "Seizures reported",
    "Change of seizures, %", "Baseline", "Months without a seizure", "Seizure-free for a year",
    "Halved", "Simulated", "Concluded in", "Computed answer", "Latest EEG, as signed",
)  # fmt: skip


def current_status(item: Item) -> Status | None:
    """One that is out of date could reassure."""
    return item.status if item.is_current and Task.ANALYSING not in item.tasks else None


@dataclass(frozen=True)
class Cohort:
    """An empty field chooses everyone. An age leaves out those without a date of birth."""

    medicine: str | None = None
    diagnosis: str | None = None
    youngest: int | None = None
    oldest: int | None = None
    answer: str | None = None

    def has(self, item: Item) -> bool:
        status, age = current_status(item), item.patient.age_on(date.today())
        medicines = item.status.medicines if item.status else ()
        return (
            (not self.medicine or text.fold(self.medicine) in map(text.fold, medicines))
            and text.fold(self.diagnosis or "") in text.fold(item.patient.diagnosis)
            and (self.youngest is None or (age is not None and age >= self.youngest))
            and (self.oldest is None or (age is not None and age <= self.oldest))
            and (not self.answer or bool(status and status.answer == self.answer))
        )


def outcomes(items: Sequence[Item]) -> str:
    """Count the seizure-free and the halved, each among those of whom it can be told."""
    real = [item for item in items if not item.patient.simulated]
    statuses = list(filter(None, map(current_status, real or items)))
    free = [each.is_seizure_free for each in statuses if each.seizures]
    halved = [each.is_halved for each in statuses if each.change_percent is not None]
    waiting = len(real or items) - len(statuses)
    parts = [
        text.counted(len(items), "patient")
        + (
            f" ({len(items) - len(real)} simulated and not counted)"
            if 0 < len(real) < len(items)
            else ""
        ),
        f"Seizure-free for a year at the last visit: {sum(free):,} of {len(free):,} with a count",
        f"Seizures at least halved since the baseline: {sum(halved):,} of {len(halved):,} with two",
        f"{waiting:,} still being updated" if waiting else "",
    ]
    return " ".join(map(text.as_sentence, filter(None, parts)))


def _row(item: Item) -> tuple[object, ...]:
    def yes(value: object, is_known: object = True) -> str:
        return ("yes" if value else "no") if is_known else ""

    patient, status = item.patient, current_status(item) or Status("being updated")
    return (
        patient.name, patient.record_number, patient.birth_date, patient.age_on(date.today()),
        patient.sex, patient.diagnosis, item.doctor, item.last_visit, status.taking, status.answer,
        yes(status.candidates and not status.concluded, status.sentence),
        status.clinical, status.eeg, status.seizures,
        status.change_percent, status.baseline, status.free_months,
        yes(status.is_seizure_free, status.seizures),
        yes(status.is_halved, status.change_percent is not None), yes(patient.simulated),
        status.concluded, status.computed, status.reading,
    )  # fmt: skip


def export_cohort(clinic: Clinic, items: Sequence[Item]) -> bytes:
    """Give the CSV file, once the audit trail has it under each of its patients."""
    login, detail = require(clinic, Role.READER).login, "worklist.csv"
    about = f"{detail}, {text.counted(len(items), 'patient')}"
    with changing(clinic, "exported", role=Role.READER, detail=about) as connection:
        for item in items:
            write_audit(connection, login, "exported", item.patient.id, detail)
    return Table(_COLUMNS, list(map(_row, items))).as_csv().encode("utf-8-sig")

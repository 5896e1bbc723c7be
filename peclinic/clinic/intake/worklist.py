"""What waits for each patient. It only reads what is stored, so it is quick in a large clinic."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from enum import Enum

import msgspec
import sqlalchemy as sa

from peclinic.clinic.accounts.users import list_doctors
from peclinic.clinic.intake.jobs import State
from peclinic.clinic.intake.statuses import Status
from peclinic.clinic.records.drafts import open_drafts
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.patients import search_patients
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic


class Task(Enum):
    """The most pressing first."""

    FAILED = "Analysis failed"
    WORSENED = "Worsened"
    REVIEW = "To review"
    ANALYSING = "Being analysed"
    DRAFT = "In draft"
    OUTDATED = "Report outdated"


@dataclass(frozen=True)
class Item:
    """`status` is None until it has first been computed, and may not be `is_current`."""

    patient: Patient
    doctor: str
    last_visit: date | None
    status: Status | None
    is_current: bool
    tasks: tuple[Task, ...]


def _job_states(clinic: Clinic) -> dict[str, set[str]]:
    jobs, visits = schema.jobs, schema.visits
    query = sa.select(visits.c.patient_id, jobs.c.state).where(*schema.PRESENT)
    states = defaultdict(set)
    for patient_id, state in clinic.rows(
        query.select_from(jobs.join(schema.recordings).join(visits))
    ):
        states[patient_id].add(state)
    return states


def _tasks(status: Status | None, jobs: set[str], has_draft: bool) -> list[Task]:
    """A worsening waits until a report on the present data, with every visit, is signed."""
    tasks = []
    if jobs & {State.FAILED, State.CANCELLED}:
        tasks.append(Task.FAILED)
    if status and status.is_worse and not status.is_reported:
        tasks.append(Task.WORSENED)
    if status and status.candidates:
        tasks.append(Task.REVIEW)
    if jobs & {State.WAITING, State.RUNNING}:
        tasks.append(Task.ANALYSING)
    if has_draft:
        tasks.append(Task.DRAFT)
    elif status and status.is_outdated:
        tasks.append(Task.OUTDATED)
    return tasks


def worklist(clinic: Clinic) -> list[Item]:
    """List every patient, by name."""
    patients, visits, statuses = schema.patients, schema.visits, schema.statuses
    latest = sa.select(visits.c.patient_id, sa.func.max(visits.c.day)).filter_by(deleted_at=None)
    last_visits = dict(clinic.rows(latest.group_by(visits.c.patient_id)))
    stored = sa.select(
        patients.c.id, statuses.c.content, statuses.c.revision == patients.c.revision
    )
    known = {
        key: (msgspec.convert(content, Status), is_current)
        for key, content, is_current in clinic.rows(stored.select_from(statuses.join(patients)))
    }
    drafts = {row.patient_id for row in clinic.rows(open_drafts())}
    jobs, doctors, items = _job_states(clinic), list_doctors(clinic), []
    for patient in search_patients(clinic):
        key, (status, is_current) = patient.id, known.get(patient.id, (None, False))
        items.append(
            Item(
                patient,
                doctors.get(patient.doctor_id or "", ""),
                last_visits.get(key),
                status,
                is_current,
                tuple(_tasks(status, jobs.get(key, set()), key in drafts)),
            )
        )
    return items

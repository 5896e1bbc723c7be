"""Each patient's answer and open candidates, computed in the background for the worklist."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from typing import Any, NamedTuple

import sqlalchemy as sa

from peclinic import text
from peclinic.classifiers.detections import EventKind
from peclinic.clinic.intake.jobs import analysed_visits
from peclinic.clinic.records.catalogues import BANDS, models_in_use
from peclinic.clinic.records.conclusions import latest_of_each, latest_readings, leading_report
from peclinic.clinic.records.entries import DocumentKind, Patient
from peclinic.clinic.records.histories import patient_history
from peclinic.clinic.records.patients import find_patient
from peclinic.clinic.records.reports import Series, changed_since, list_reports
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic, insert
from peclinic.findings.events import Verdict
from peclinic.history.medicines import medicine_courses
from peclinic.thresholds import SEIZURE_FREE
from peclinic.treatment.conclusion import Reading, computed_judgement
from peclinic.treatment.course import TreatmentReview, follow_treatment
from peclinic.treatment.evidence import Line
from peclinic.treatment.rules.rule import Effect
from peclinic.treatment.wording.clinical import as_counted, free_months
from peclinic.treatment.wording.record import taking
from peclinic.treatment.wording.sentences import direction_in_words, sides_in_words

_GRAVEST_FIRST = (Reading.ABNORMAL, Reading.NOT_INTERPRETABLE, Reading.NORMAL)


class Waiting(NamedTuple):
    """Unreviewed events of one kind: the latest recording with any, how many it has, and all."""

    recording_id: str
    there: int
    total: int


@dataclass(frozen=True)
class Status:
    """`answer` is the doctor's where `concluded` says whose, and else the `computed` one.

    `candidates` has only the kinds of event of which some wait.
    """

    answer: str
    sentence: str = ""
    is_worse: bool = False
    needs_attention: bool = False
    candidates: dict[str, Waiting] = field(default_factory=dict)
    computed: str = ""
    concluded: str = ""
    # The gravest signed reading of the latest EEG.
    reading: str = ""
    # Whether a summary of all of the present data is signed, and whether any is outdated.
    is_reported: bool = False
    is_outdated: bool = False
    # The directions of the two sides, and the day or visit that they start from.
    clinical: str = ""
    eeg: str = ""
    baseline: str = ""
    # The names of what is taken, and the same with the doses.
    medicines: Sequence[str] = ()
    taking: str = ""
    # The latest visit's count in words. It is empty without one, and what follows is then unknown.
    seizures: str = ""
    change_percent: float | None = None
    free_months: int | None = None
    is_seizure_free: bool = False
    is_halved: bool = False


def open_candidates(review: TreatmentReview) -> dict[str, Waiting]:
    found = {}
    for kind in EventKind:
        every = (each for visit in review.visits for each in visit.recordings)
        counts = {each.study.id: len(each.events(kind, Verdict.UNREVIEWED)) for each in every}
        if latest := next((key for key in reversed(counts) if counts[key]), None):
            found[kind.value] = Waiting(latest, counts[latest], sum(counts.values()))
    return found


def review_label(kind: str, waiting: Sequence[Any]) -> str:
    """A screen shows one recording, so its count comes first. It takes a stored `Waiting` too."""
    _, count, total = waiting
    noun = text.counted(total, "possible seizure" if kind == EventKind.SEIZURE else kind)
    return f"Review {noun}" if count == total else f"Review {count:,} of {noun}"


def _with_outcome(status: Status, review: TreatmentReview) -> Status:
    """Nobody counts as halved while a severe type is up, or as free with a seizure on record."""
    course, latest = review.course, review.course.visits[-1]
    clinical, eeg = (direction_in_words(each[1]) for each in sides_in_words(course))
    status = replace(status, clinical=clinical, eeg=eeg, baseline=course.baseline.words)
    if not (reported := latest.reported):
        return status
    is_free = not (latest.diary_since or latest.has_unreported_seizure)
    percent, reason = (
        course.seizure_change_percent,
        course.since_baseline.reasons.get(Line.REPORTED),
    )
    is_calm = reason and reason.rule.outcome in (Effect.BETTER, Effect.UNCHANGED)
    return replace(
        status,
        seizures=as_counted(reported),
        change_percent=percent,
        free_months=free_months(reported.free_days) if is_free else 0,
        is_seizure_free=is_free and reported.free_days >= SEIZURE_FREE.value,
        is_halved=bool(is_calm and percent is not None and percent <= -50),
    )


def _with_reports(
    clinic: Clinic, patient: Patient, status: Status, review: TreatmentReview
) -> Status:
    reports = list_reports(clinic, patient.id)
    latest, recordings = (
        latest_of_each(reports),
        (s for v in review.visits for s in v.visit.studies),
    )
    followed = [Series(), *(Series(DocumentKind.EEG, study.id) for study in recordings)]
    stale = [
        series
        for series in followed
        if (own := latest.get(series)) and own.version and changed_since(clinic, patient.id, own)
    ]
    summary, readings = latest.get(Series()), {e.reading for e in latest_readings(reports, review)}
    status = replace(
        status,
        reading=next((each for each in _GRAVEST_FIRST if each in readings), ""),
        is_reported=bool(summary and summary.version and not summary.left_out)
        and Series() not in stale,
        is_outdated=bool(stale),
    )
    if (leading := leading_report(reports, review)) and (judgement := leading.conclusion.judgement):
        return replace(
            status, answer=judgement, is_worse=judgement.is_worse, concluded=leading.title
        )
    return status


def _status(clinic: Clinic, patient: Patient) -> Status:
    visits = analysed_visits(clinic, patient)
    history, today = patient_history(clinic, patient), date.today()
    courses = medicine_courses(history)
    names = [course.name for course in courses if course.step_on(today)]
    status = Status("", medicines=names, taking=taking(courses, today))
    if not visits:
        return status
    models = models_in_use(clinic, [study for visit in visits for study in visit.studies])
    review = follow_treatment(visits, BANDS.selected(clinic), models, history)
    computed = computed_judgement(review.course)
    status = replace(
        status,
        answer=computed,
        computed=computed,
        sentence=review.sentence,
        is_worse=computed.is_worse,
        needs_attention=review.needs_attention,
        candidates=open_candidates(review),
    )
    return _with_reports(clinic, patient, _with_outcome(status, review), review)


def refresh_next_status(clinic: Clinic) -> bool:
    """Compute one that is out of date: first of a patient just worked on. False where none is."""
    patients, statuses = schema.patients, schema.statuses
    query = sa.select(patients.c.id, patients.c.revision).select_from(patients.outerjoin(statuses))
    outdated = query.where(
        patients.c.deleted_at.is_(None), statuses.c.revision.is_distinct_from(patients.c.revision)
    )
    last_change = sa.select(sa.func.max(schema.audit.c.id)).filter_by(patient_id=patients.c.id)
    rows = clinic.rows(outdated.order_by(last_change.scalar_subquery().desc()).limit(1))
    if not (rows and (patient := find_patient(clinic, rows[0].id))):
        return False
    status = Status("cannot tell", "The review failed.", needs_attention=True)
    try:
        status = _status(clinic, patient)
    finally:
        with clinic.writing() as connection:
            connection.execute(statuses.delete().filter_by(patient_id=patient.id))
            values = {"revision": rows[0].revision, "content": asdict(status)}
            # The patient can have been purged during the review.
            if connection.execute(patients.select().filter_by(id=patient.id)).first():
                insert(connection, statuses, patient_id=patient.id, **values)
    return True

"""Which of the conclusions that doctors have signed for a patient stand now."""

from collections.abc import Sequence

from peclinic.clinic.records.reports import Issued, Series
from peclinic.treatment.conclusion import EegReading, computed_judgement
from peclinic.treatment.course import TreatmentReview


def latest_of_each(reports: Sequence[Issued]) -> dict[Series, Issued]:
    return {report.series: report for report in reversed(reports)}


def signed_readings(reports: Sequence[Issued], but_for: str = "") -> dict[str, EegReading]:
    """Give each recording's latest reading. `but_for` is a report that is being corrected."""
    replaced = {but_for, *(report.replaces for report in reports)}
    standing = (each for each in reports if each.id not in replaced and not each.holds_another)
    in_order = sorted(standing, key=lambda report: report.at)
    return {eeg.recording_id: eeg for report in in_order for eeg in report.conclusion.eegs}


def latest_readings(reports: Sequence[Issued], review: TreatmentReview) -> list[EegReading]:
    """Give the readings of the latest visit that has an EEG."""
    readings = signed_readings(reports)
    studies = (study for each in review.recorded[-1:] for study in each.visit.studies)
    return [readings[study.id] for study in studies if study.id in readings]


def leading_report(reports: Sequence[Issued], review: TreatmentReview) -> Issued | None:
    """Give the latest summary, if its conclusion outranks the computed answer."""
    latest = latest_of_each(reports).get(Series())
    if not latest or latest.holds_another:
        return None
    computed, visit_id = computed_judgement(review.course), review.visits[-1].visit.id
    return latest if latest.conclusion.outranks(computed, visit_id) else None

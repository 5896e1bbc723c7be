"""The classifiers' sections of the summary, as data for the template."""

from collections.abc import Sequence

from peclinic import text
from peclinic.analysis import onset_tables
from peclinic.analysis.onsets import find_onset_pattern
from peclinic.analysis.result_table import Table
from peclinic.analysis.studies import Study
from peclinic.charts.figure import Figure
from peclinic.charts.onsets import onset_figures
from peclinic.charts.personal_models import fitted_figures
from peclinic.charts.spike_groups import group_figure
from peclinic.classifiers.anesthesia.model import AnesthesiaModel
from peclinic.classifiers.anesthesia.review import review_anesthesia
from peclinic.classifiers.discharges.review import CAVEAT as DISCHARGE_CAVEAT
from peclinic.classifiers.discharges.spikes.review import CAVEAT as SPIKE_CAVEAT
from peclinic.classifiers.personal.calibration import Calibration
from peclinic.classifiers.personal.result_files import Fitted
from peclinic.classifiers.seizures import review_tables
from peclinic.classifiers.seizures.review import CAVEAT as SEIZURE_CAVEAT
from peclinic.classifiers.verdicts import Verdict
from peclinic.clinic.records.personal_models import STALE
from peclinic.errors import InputError
from peclinic.report import figures
from peclinic.treatment import visit_tables
from peclinic.treatment.course import TreatmentReview
from peclinic.treatment.recording_review import RecordingReview

Section = dict[str, object]

_MOST_ROWS = 60


def table(content: Table) -> Section:
    return {"columns": list(content.columns), "rows": content.shown()}


def _listed(title: str, content: Table) -> list[tuple[str, Section]]:
    if not content.rows:
        return []
    if len(content.rows) > _MOST_ROWS:
        title += f" (the first {_MOST_ROWS} of {len(content.rows):,})"
    return [(title, table(Table(content.columns, content.rows[:_MOST_ROWS])))]


def _section(
    title: str,
    headline: str,
    about: str = "",
    drawn: Sequence[Figure] = (),
    titled_tables: Sequence[tuple[str, Section]] = (),
    cautions: Sequence[str] = (),
) -> Section:
    return {
        "title": title,
        "headline": headline,
        "cautions": list(cautions),
        "about": about,
        "figures": list(drawn),
        "tables": list(titled_tables),
    }


def _title(visit: str, study: Study) -> str:
    return text.printable(f"{visit} · {study.name}")


def anesthesia(
    visit: str, study: Study, model: AnesthesiaModel | Calibration, cautions: Sequence[str]
) -> Section:
    title = f"Anesthesia, {_title(visit, study)}"
    try:
        review = review_anesthesia(study, model)
    except InputError as error:
        return _section(title, f"Cannot tell. {error}")
    about, drawn = f"{review.caveat} {review.method}", figures.anesthesia_figures(study, review)
    return _section(title, review.headline, about, drawn, cautions=[*cautions, *review.notes])


def _recording_seizures(label: str, recording: RecordingReview) -> Section:
    title, review = _title(label, recording.study), recording.seizures
    if review is None:
        return _section(title, f"Cannot tell. {recording.seizure_refusal}")
    listed = []
    for verdict, heading in (
        (Verdict.CONFIRMED, "The software's guess at the confirmed seizures"),
        (Verdict.UNREVIEWED, "Not reviewed: not known to be seizures"),
    ):
        listed += _listed(
            heading, review_tables.candidates_table(review, review.with_verdict(verdict))
        )
    drawn = figures.seizure_figures(review) if listed or review.entries else ()
    return _section(title, review.headline, review.method, drawn, listed, review.notes)


def seizures(review: TreatmentReview) -> Section:
    methods = (r.seizures.method for visit in review.visits for r in visit.recordings if r.seizures)
    return {
        "visits": table(visit_tables.seizures_table(review)),
        "confirmed": _listed("Confirmed by a doctor", visit_tables.confirmed_table(review)),
        "about": " ".join([SEIZURE_CAVEAT, *dict.fromkeys(methods)]),
    }


def seizure_candidates(review: TreatmentReview) -> Section:
    return {
        "about": review_tables.CONFIDENCE,
        "recordings": [
            _recording_seizures(visit.visit.label, recording)
            for visit in review.visits
            for recording in visit.recordings
        ],
    }


def discharges(review: TreatmentReview) -> Section:
    detectors = review.visits[0].detectors
    return {
        "bursts": table(visit_tables.bursts_table(review)),
        "about": f'{DISCHARGE_CAVEAT} Model "{detectors.discharges.name}".',
        "spikes": table(visit_tables.spikes_table(review)),
        "about_spikes": f'{SPIKE_CAVEAT} Model "{detectors.spikes.name}".',
    }


def kept_groups(review: TreatmentReview) -> list[tuple[str, Figure]]:
    return [
        (f"{visit.visit.label}: {len(group.counted)} {group.focus}", group_figure(group))
        for visit in review.visits
        for group in visit.spike_groups
        if group.state == "kept" and group.focus != "mixed"
    ]


def _all_listed(titled: dict[str, Table]) -> list[tuple[str, Section]]:
    return [part for title, content in titled.items() for part in _listed(title, content)]


def onsets(studies: Sequence[Study]) -> Section:
    try:
        pattern = find_onset_pattern(studies)
    except InputError as error:
        return _section("Onset pattern", f"Cannot tell. {error}")
    drawn = onset_figures(pattern, pattern.clearest_channel)
    listed = _all_listed(onset_tables.pattern_tables(pattern))
    return _section(
        "Onset pattern", pattern.headline, onset_tables.METHOD, drawn, listed, pattern.notes
    )


def fitted(result: Fitted, *, is_stale: bool = False) -> Section:
    return _section(
        result.TITLE,
        result.headline,
        result.METHOD,
        fitted_figures(result),
        _all_listed(result.tables),
        [f"Out of date. {STALE}", *result.notes] if is_stale else result.notes,
    )

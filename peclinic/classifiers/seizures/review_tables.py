"""Candidates and confirmed seizures as the tables of the screen, the PDF and the command."""

from collections.abc import Sequence
from dataclasses import dataclass

from peclinic import text
from peclinic.analysis.result_table import Table
from peclinic.analysis.seizure_burden import marked_seizures, seizure_burden
from peclinic.analysis.studies import Study, VisitRecord
from peclinic.classifiers.seizures.model import SeizureModel, Sensitivity
from peclinic.classifiers.seizures.review import (
    CAVEAT,
    Entry,
    SeizureReview,
    Verdict,
    review_seizures,
)
from peclinic.eeg.formats.text_tables import format_rows
from peclinic.errors import InputError

CONFIDENCE = (
    "Confidence ranks candidates by clarity and length, from 0 to 1, with 0.5 at the standard "
    "setting's threshold. It is not the chance of a seizure."
)


@dataclass(frozen=True, eq=False)
class VisitSeizures:
    visit: VisitRecord
    reviews: tuple[SeizureReview, ...]
    refused: tuple[tuple[Study, str], ...]

    def count(self, verdict: Verdict) -> int:
        return sum(len(review.with_verdict(verdict)) for review in self.reviews)


def review_visits(
    visits: Sequence[VisitRecord],
    model: SeizureModel,
    sensitivity: Sensitivity = Sensitivity.STANDARD,
) -> list[VisitSeizures]:
    """Of the visits that have a recording."""
    found = []
    for visit in visits:
        reviews, refused = [], []
        for study in visit.studies:
            try:
                reviews.append(review_seizures(study, model, sensitivity))
            except InputError as error:
                refused.append((study, str(error)))
        if visit.studies:
            found.append(VisitSeizures(visit, tuple(reviews), tuple(refused)))
    return found


def warnings(visits: Sequence[VisitSeizures]) -> list[str]:
    """To stand beside a summary of PE, which can look calm in spite of seizures."""
    waiting = [f"{n} at {v.visit.label}" for v in visits if (n := v.count(Verdict.UNREVIEWED))]
    if not waiting:
        return []
    return [f"Seizure candidates that nobody has reviewed: {text.listed(waiting)}."]


def method(visits: Sequence[VisitSeizures]) -> str:
    used = (
        f'Model "{review.model.name}", {review.sensitivity} sensitivity.'
        for each in visits
        for review in each.reviews
    )
    refusals = (f"{study.name}: {why}" for each in visits for study, why in each.refused)
    return " ".join([CAVEAT, *dict.fromkeys(used), *refusals])


def visits_table(visits: Sequence[VisitSeizures]) -> Table:
    rows = []
    for each in visits:
        burden = seizure_burden(each.visit)
        examined_s = sum(review.examined_s for review in each.reviews)
        unreviewed, rejected = each.count(Verdict.UNREVIEWED), each.count(Verdict.REJECTED)
        detected = any(review.entries for review in each.reviews)
        rows.append(
            (
                each.visit.label,
                burden.count or "none confirmed",
                f"{text.length(burden.seizure_s)} ({text.percent(burden.share)})"
                if burden.seizure_s
                else text.NO_VALUE,
                unreviewed if detected else "none detected" if each.reviews else "cannot tell",
                rejected if detected else text.NO_VALUE,
                f"{text.length(round(examined_s))} of {text.length(round(burden.recorded_s))}",
            )
        )
    columns = (
        "Visit",
        "Confirmed seizures",
        "Burden (share of the EEG)",
        "Candidates not reviewed",
        "Rejected",
        "EEG examined",
    )
    return Table(columns, rows)


def candidates_table(entries: Sequence[Entry], *, verdicts: bool = True) -> Table:
    rows = [
        (
            number,
            text.elapsed(entry.candidate.onset_s),
            text.length(entry.candidate.duration_s),
            f"{entry.confidence:.2f}",
            ", ".join(entry.candidate.channels),
            entry.verdict.value,
        )
        for number, entry in enumerate(entries, 1)
    ]
    columns = ("No.", "Start", "Duration", "Confidence", "Leading channels", "Review")
    return Table(columns, rows) if verdicts else Table(columns[1:-1], [row[1:-1] for row in rows])


def confirmed_table(study: Study) -> Table:
    rows = [
        (
            text.elapsed(m.onset_s),
            text.length(m.duration_s) if m.duration_s else "",
            m.text,
            m.author,
        )
        for m in marked_seizures(study)
    ]
    return Table(("Start", "Duration", "Note", "Confirmed or marked by"), rows)


def szcore_table(review: SeizureReview) -> str:
    """The file of `peclinic seizures`. Scripts rely on its columns."""
    recording = review.study.recording
    start = f"{recording.start:%Y-%m-%d %H:%M:%S}" if recording.start else "n/a"
    events: list[tuple[object, ...]] = [
        (c.onset_s, c.duration_s, "sz", round(entry.confidence, 2), ",".join(c.channels))
        for entry in review.entries
        for c in [entry.candidate]
    ]
    rows = events or [(0.0, recording.end_s, "bckg", "n/a", "n/a")]
    columns = "onset duration eventType confidence channels dateTime recordingDuration"
    return format_rows([columns.split(), *((*row, start, recording.end_s) for row in rows)], "\t")

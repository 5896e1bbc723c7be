"""Candidates and confirmed seizures as the tables of the screen, the PDF and the command."""

from collections.abc import Sequence

from peclinic import text
from peclinic.analysis.result_table import Table
from peclinic.analysis.seizure_burden import marked_seizures
from peclinic.analysis.studies import Study
from peclinic.classifiers.seizures.review import Entry, SeizureReview
from peclinic.eeg.formats.text_tables import format_rows

CONFIDENCE = (
    "Confidence ranks candidates by clarity and length, from 0 to 1, with 0.5 at the standard "
    "setting's threshold. It is not the chance of a seizure."
)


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

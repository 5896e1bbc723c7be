"""A recording's events as the headlines and tables of the screens and the PDF."""

from collections.abc import Sequence

from peclinic import text
from peclinic.analysis.result_table import Table
from peclinic.analysis.studies import Study
from peclinic.classifiers.bursts.detector import BurstDetection
from peclinic.classifiers.detections import EventKind
from peclinic.classifiers.seizures.detector import NO_BACKGROUND
from peclinic.classifiers.seizures.side import side_of_onset
from peclinic.classifiers.spikes.focus import largest_electrodes
from peclinic.eeg.notes.seizures import Reading, notes_around, reading_of
from peclinic.findings.event_list import noted_at_s, noted_events
from peclinic.findings.events import Event, Verdict
from peclinic.findings.recording import RecordingReview
from peclinic.findings.spike_groups import SpikeReview
from peclinic.findings.states import burst_hz

NOUNS = {
    EventKind.SEIZURE: "seizure",
    EventKind.BURST: "spike-wave burst",
    EventKind.SPIKE: "spike",
}
GROUP_STATES = {
    Verdict.UNREVIEWED: "not reviewed",
    Verdict.CONFIRMED: "kept",
    Verdict.REJECTED: "dropped",
}
CONFIDENCE = (
    "Confidence ranks candidates by clarity and length, from 0 to 1, with 0.5 at the standard "
    "setting's threshold. It is not the chance of a seizure. The leading channels can follow "
    "muscle, and say nothing of the side."
)


def headline(review: RecordingReview, kind: EventKind) -> str:
    noun, events, detections = NOUNS[kind], review.events(kind), review.detections(kind)
    counts = text.listed(f"{n:,} {v}" for v in Verdict if (n := len(review.events(kind, v))))
    are_confirmed = all(event.verdict is Verdict.CONFIRMED for event in events)
    found = text.counted(len(events), noun if are_confirmed else f"possible {noun}")
    if not detections:
        cause = review.refusals(kind)[0].cause
        return f"{found}: {counts}. {cause}" if events else f"Cannot tell. {cause}"
    examined = f"in {text.length(round(detections[0].examined_s))} of EEG"
    if events:
        return f"{found} {examined}: {counts}."
    if NO_BACKGROUND in review.notes(kind):
        return f"Cannot tell, though no {noun} was detected {examined}. {NO_BACKGROUND}"
    return f"No {noun} detected {examined}. That does not rule out {noun}s."


def length_of(event: Event) -> str:
    return text.length(event.duration_s) if event.duration_s else "no end noted"


def sources_of(study: Study, event: Event) -> str:
    sources = ["seizure detector"] if event.seizure_candidates else []
    sources += ["burst detector"] if event.burst_candidates else []
    if event.notes:
        sources.append(
            f'note "{event.notes[0]}" at {study.recording.time_of(noted_at_s(study, event))}'
        )
    return text.listed(sources) or "a doctor"


def other_notes_of(study: Study, event: Event) -> str:
    """They are no events of their own, so they are to be read before this one is rejected."""
    around = notes_around(study.technicians_notes, event.onset_s, event.end_s)
    listed = {note.text for note in noted_events(study)}
    others = [
        f'"{note.text}" at {study.recording.time_of(note.onset_s)}'
        for note in around
        if note.text not in listed and reading_of(note.text) is not Reading.END
    ]
    return f"Also noted: {text.listed(others, 6)}." if others else ""


def _confidence(event: Event) -> str:
    return f"{event.clearest.confidence:.2f}" if event.clearest else text.NO_VALUE


def seizures_table(review: RecordingReview, events: Sequence[Event]) -> Table:
    """All of this is the software's, but for the review."""
    rows = [
        (
            number,
            review.study.recording.time_of(event.onset_s),
            length_of(event),
            _confidence(event),
            ", ".join(event.clearest.channels if event.clearest else ()) or text.NO_VALUE,
            event.state,
            side_of_onset(review.study, *event.span).value,
            sources_of(review.study, event),
        )
        for number, event in enumerate(events, 1)
    ]
    columns = ("No.", "Start", "Duration", "Confidence", "Leading channels", "Review")
    return Table((*columns, "Side (software's guess)", "Found by"), rows)


def bursts_table(review: RecordingReview, detection: BurstDetection) -> Table:
    rows = [
        (
            review.study.recording.time_of(event.onset_s, 1),
            length_of(event),
            ", ".join(detection.largest_channels([event.span])),
            detection.side(event.span).value,
            _confidence(event),
            event.state,
            f"{hz:.1f} Hz" if (hz := burst_hz(review, event.span)) else text.NO_VALUE,
        )
        for event in review.events(EventKind.BURST)
    ]
    return Table(
        ("Start", "Duration", "Largest at", "Side", "Confidence", "Review", "Frequency"), rows
    )


def groups_table(review: SpikeReview) -> Table:
    rows = [
        (
            group.number,
            str(group.focus or "mixed"),
            ", ".join(largest_electrodes(group.average)) if group.focus else text.NO_VALUE,
            len(group.members),
            len(group.with_verdict(Verdict.REJECTED)),
            GROUP_STATES[group.verdict],
        )
        for group in review.groups
    ]
    return Table(("Group", "Focus", "Largest at", "Candidates", "Dropped", "Review"), rows)

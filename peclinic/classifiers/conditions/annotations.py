"""From what technicians write during a recording to the stretches that they mean."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from peclinic.analysis.bands import Eyes
from peclinic.classifiers.conditions.causes import Cause
from peclinic.eeg.notes.grammar import CLINICAL, Phase, Topic
from peclinic.eeg.notes.reading import Note
from peclinic.eeg.seconds import Span

AFTER_HYPERVENTILATION_S = 60

_EYES = {Topic.EYES_OPEN: Eyes.OPEN, Topic.EYES_CLOSED: Eyes.CLOSED}
# What a sleeping patient does not do.
_ACTIVE = (Topic.EYES_OPEN, Topic.HYPERVENTILATION, Topic.CHEWING, Topic.ACTIVITY)
_ARTIFACTS = {
    Topic.ARTIFACT: Cause.MARKED_ARTIFACT,
    Topic.BLINKS: Cause.BLINKS,
    Topic.CHEWING: Cause.CHEWING,
    Topic.MOVEMENT: Cause.MOVEMENT,
    Topic.POP: Cause.ELECTRODE_POP,
    Topic.MUSCLE: Cause.MUSCLE,
}
_ARTIFACT_S = 3
# How long an eye state or drowsiness is taken to hold where no later note ends it.
_EYES_S, _LONGEST_EYES_S, _DROWSY_S = 20, 300, 60


@dataclass(frozen=True)
class _Procedure:
    """`usual_s` stands in for a missing end, and a note `longest_s` after the start begins anew."""

    usual_s: float
    longest_s: float
    # How long it goes on after a note that is neither its start nor its end.
    step_s: float
    after_s: float = 0


_PROCEDURES = {
    Cause.HYPERVENTILATION: _Procedure(180, 360, 30, AFTER_HYPERVENTILATION_S),
    Cause.PHOTIC_STIMULATION: _Procedure(120, 600, 15),
    Cause.CALIBRATION: _Procedure(15, 120, 15),
}


@dataclass(frozen=True)
class Noted:
    causes: dict[Cause, list[Span]]
    eyes: dict[Eyes, list[Span]]


def _steps(notes: Iterable[Note], cause: Cause) -> Iterator[tuple[Note, Phase | None]]:
    topic = {Cause.PHOTIC_STIMULATION: Topic.PHOTIC}.get(cause) or Topic[cause.name]
    for note in notes:
        if (meaning := note.about(topic)) or (
            cause is Cause.CALIBRATION
            and (meaning := note.about(Topic.IMPEDANCE))
            and (meaning.phase or note.duration_s >= 1)
        ):
            yield note, meaning.phase


def _procedure_spans(
    steps: Iterable[tuple[Note, Phase | None]], procedure: _Procedure
) -> list[Span]:
    spans: list[Span] = []
    began_s = None
    for note, phase in steps:
        at_s = note.onset_s
        if began_s is not None and at_s - began_s > procedure.longest_s:
            began_s = None
        is_broken_off = phase is Phase.BROKEN_OFF
        if is_broken_off or phase is Phase.AFTER or (phase is Phase.END and note.duration_s < 1):
            if began_s is not None:
                spans = [*(span for span in spans if span[0] < began_s), (began_s, at_s)]
            elif not (is_broken_off or (spans and at_s - spans[-1][1] < procedure.longest_s)):
                spans.append((at_s - procedure.usual_s, at_s))
            began_s = None
        elif note.duration_s >= 1:
            spans.append((at_s, at_s + note.duration_s))
        elif phase is Phase.STEP or (began_s is not None and phase is not Phase.START):
            # A step joins the one before, unless they lie too far apart to be one run.
            if began_s is not None and at_s - spans[-1][1] < 4 * procedure.step_s:
                spans[-1] = (spans[-1][0], max(spans[-1][1], at_s + procedure.step_s))
            else:
                spans.append((at_s, at_s + procedure.step_s))
            began_s = at_s if began_s is None else began_s
        else:
            began_s = at_s
            spans.append((at_s, at_s + procedure.usual_s))
    return [(start_s, end_s + procedure.after_s) for start_s, end_s in spans]


def _eye_spans(notes: Sequence[Note]) -> dict[Eyes, list[Span]]:
    stated = [
        (note, states[0])
        for note in notes
        if len(states := [eyes for topic, eyes in _EYES.items() if note.about(topic)]) == 1
    ]
    spans: dict[Eyes, list[Span]] = {eyes: [] for eyes in Eyes}
    following_s = [*(note.onset_s for note, _ in stated[1:]), math.inf]
    for (note, eyes), next_s in zip(stated, following_s, strict=False):
        if note.duration_s >= 1:
            end_s = min(note.onset_s + note.duration_s, next_s)
        else:
            end_s = next_s if next_s - note.onset_s < _LONGEST_EYES_S else note.onset_s + _EYES_S
        spans[eyes].append((note.onset_s, end_s))
    return spans


def _sleep_spans(notes: Sequence[Note]) -> dict[Cause, list[Span]]:
    """Sleep whose end was noted is taken as seen. Without an end it is only proposed.

    Drowsiness comes and goes, but sleep lasts until a note shows that the patient is awake.
    """
    spans: dict[Cause, list[Span]] = {Cause.SLEEP: [], Cause.POSSIBLE_DROWSINESS: []}
    unended: list[Note] = []
    for note in notes:
        asleep = note.about(Topic.ASLEEP, Topic.DROWSY)
        if note.about(Topic.AWAKE) or (asleep and asleep.phase is Phase.END):
            spans[Cause.SLEEP] += [(first.onset_s, note.onset_s) for first in unended[:1]]
            unended = []
        elif asleep and note.duration_s >= 1:
            spans[Cause.SLEEP].append((note.onset_s, note.onset_s + note.duration_s))
        elif asleep:
            unended.append(note)
    active_s = [note.onset_s for note in notes if note.about(*_ACTIVE)]
    for note in unended:
        end_s = min((at_s for at_s in active_s if at_s > note.onset_s), default=math.inf)
        if not note.about(Topic.ASLEEP):
            end_s = note.onset_s + _DROWSY_S
        spans[Cause.POSSIBLE_DROWSINESS].append((note.onset_s, end_s))
    return spans


def _artifact_spans(notes: Sequence[Note], topic: Topic) -> list[Span]:
    """A note such as "chewing with the jerks" describes a seizure, and no artifact."""
    spans: list[Span] = []
    began_s = None
    for note in notes:
        if (meaning := note.about(topic)) and not note.about(*CLINICAL, Topic.DISCHARGE):
            start_s, end_s = note.onset_s, note.onset_s + (note.duration_s or _ARTIFACT_S)
            if meaning.phase is Phase.END and began_s is not None:
                start_s, end_s = began_s, note.onset_s
            spans.append((start_s, end_s))
            began_s = note.onset_s if meaning.phase is Phase.START else None
    return spans


def noted_stretches(notes: Sequence[Note]) -> Noted:
    """The notes are in order of time."""
    notes = [note for note in notes if note.meanings]
    causes = {
        cause: _procedure_spans(_steps(notes, cause), own) for cause, own in _PROCEDURES.items()
    }
    causes |= {cause: _artifact_spans(notes, topic) for topic, cause in _ARTIFACTS.items()}
    return Noted(causes | _sleep_spans(notes), _eye_spans(notes))

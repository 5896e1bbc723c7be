"""One list of seizures and bursts, from the detectors, the file's notes and the doctor's marks.

Each of those begins as an event of its own, and those that overlap become one.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from peclinic.analysis.marked_seizures import marked_seizures
from peclinic.analysis.memory_cache import keep_recent
from peclinic.analysis.studies import Study
from peclinic.classifiers.detections import Candidate, EventKind
from peclinic.eeg.contradictions import disputes
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.eeg.notes.seizures import annotated_seizures, button_presses, possible_seizures
from peclinic.eeg.seconds import Span
from peclinic.findings.events import Event, Verdict
from peclinic.thresholds import DETECTOR_BLUR, MOST_OF_IT, NOTE_FAR, NOTE_NEAR, SEIZURE_LENGTH

_STUDIES_KEPT = 2
_SEIZURE, _BURST = EventKind.SEIZURE, EventKind.BURST
# A burst that is marked by a moment is given this length.
_SHORTEST_BURST_S = 0.25


class _Rejections:
    """The marks of one kind that reject what they cover half of."""

    def __init__(self, study: Study, kind: MarkKind) -> None:
        self.marks = [mark for mark in study.marks if mark.kind is kind]
        self.onsets_s, self.ends_s = np.reshape(
            [(m.onset_s, m.end_s) for m in self.marks], (-1, 2)
        ).T

    def of(self, event: Event) -> tuple[Mark, ...]:
        shared_s = np.minimum(self.ends_s, event.end_s) - np.maximum(self.onsets_s, event.onset_s)
        least_s = MOST_OF_IT.value * event.duration_s or -NOTE_NEAR.value
        return tuple(self.marks[index] for index in np.flatnonzero(shared_s >= least_s))


def _extent(parts: Sequence[Event]) -> Span:
    return min(part.onset_s for part in parts), max(part.end_s for part in parts)


def _joined(kind: EventKind, span: Span, parts: Sequence[Event]) -> Event:
    """It is confirmed if a part of its kind is."""
    parts = [part for part in parts if part.verdict is not Verdict.REJECTED]
    marks = tuple(mark for part in parts if part.kind is kind for mark in part.marks)
    return Event(
        kind,
        *span,
        Verdict.CONFIRMED if marks else Verdict.UNREVIEWED,
        marks,
        tuple(each for part in parts for each in part.seizure_candidates),
        tuple(each for part in parts for each in part.burst_candidates),
        tuple(note for part in parts for note in part.notes),
    )


def _overlapping(parts: Iterable[Event]) -> list[list[Event]]:
    groups: list[list[Event]] = []
    reached_s = -1.0
    for part in sorted(parts, key=lambda part: (part.onset_s, -part.end_s)):
        if part.onset_s >= reached_s:
            groups.append([])
        groups[-1].append(part)
        reached_s = max(reached_s, part.end_s)
    return groups


@keep_recent(_STUDIES_KEPT)
def noted_events(study: Study) -> list[Mark]:
    """List the notes and button presses that tell of a possible seizure, in order of time."""
    written = study.technicians_notes, study.recording.end_s
    notes = [*annotated_seizures(*written), *possible_seizures(*written)]
    return sorted([*notes, *button_presses(*written)], key=lambda note: note.onset_s)


def noted_at_s(study: Study, event: Event) -> float:
    """The time of an event's first note, which can stand well outside it."""
    own = (note.onset_s for note in noted_events(study) if note.text == event.notes[0])
    return min(own, key=lambda at_s: abs(at_s - event.onset_s), default=event.onset_s)


def _noted(study: Study, others: Sequence[Event]) -> Iterator[Event]:
    """A note often stands a little outside its event, and is then moved into it.

    Absences come in runs, so an event that has a note takes no other from further away.
    """
    notes = noted_events(study)
    onsets_s, ends_s = np.reshape([(each.onset_s, each.end_s) for each in others], (-1, 2)).T
    reach_s = np.where([each.kind is _SEIZURE for each in others], NOTE_FAR.value, NOTE_NEAR.value)

    def gaps_s(note: Mark) -> np.ndarray:
        return np.asarray(np.maximum(onsets_s - note.end_s, note.onset_s - ends_s))

    for note in sorted(notes, key=lambda note: gaps_s(note).min(initial=np.inf)):
        span, apart_s = (note.onset_s, note.end_s), gaps_s(note)
        if (near := np.flatnonzero(apart_s <= reach_s)).size:
            nearest = near[apart_s[near].argmin()]
            if apart_s[nearest] >= 0:
                span = ((onsets_s[nearest] + ends_s[nearest]) / 2,) * 2
            reach_s[(onsets_s <= span[1]) & (span[0] <= ends_s)] = NOTE_NEAR.value
        yield Event(_SEIZURE, float(span[0]), float(span[1]), notes=(note.text,))


def _trimmed_extent(parts: Sequence[Event]) -> Span:
    """The seizure detector sees several seconds at once, so bursts and notes give closer edges."""
    onset_s, end_s = _extent(parts)
    if exact := [part for part in parts if part.duration_s and not part.seizure_candidates]:
        reach_s = (NOTE_NEAR if any(part.notes for part in exact) else DETECTOR_BLUR).value
        first_s, last_s = _extent(exact)
        onset_s = first_s if first_s - onset_s <= reach_s else onset_s
        end_s = last_s if end_s - last_s <= reach_s else end_s
    return onset_s, end_s


def _confirmed(
    marked: Sequence[Event], parts: Sequence[Event], every: Sequence[Mark]
) -> tuple[list[Event], list[Event]]:
    """Give each marked seizure with the parts that it takes in, and the parts that are left.

    The mark gives the times. A bare onset lasts to the end of what was detected there. Of
    `every` seizure mark, several can have been joined into one.
    """
    onsets_s, ends_s = np.reshape([(part.onset_s, part.end_s) for part in parts], (-1, 2)).T
    seizures, is_left = [], np.ones(len(parts), bool)
    for seizure in marked:
        [mark] = seizure.marks
        is_not_over = (ends_s > mark.onset_s) | (onsets_s >= mark.onset_s)
        inside = is_not_over & (onsets_s < seizure.end_s)
        lasting = ends_s[inside & (ends_s > onsets_s)]
        end_s = mark.end_s if mark.duration_s else float(lasting.max(initial=mark.end_s))
        inside = is_left & is_not_over & (onsets_s < max(end_s, seizure.end_s))
        is_left &= ~inside
        own = [seizure, *compress(parts, inside)]
        stored = tuple(
            m for m in every if m.onset_s == mark.onset_s or mark.onset_s < m.onset_s < mark.end_s
        )
        seizures.append(replace(_joined(_SEIZURE, (mark.onset_s, end_s), own), marks=stored))
    return seizures, list(compress(parts, is_left))


def _unmarked(parts: Sequence[Event], no_seizure: _Rejections) -> list[Event]:
    """Give the one seizure that overlapping parts are, or else their bursts."""
    whole = _joined(_SEIZURE, _trimmed_extent(parts), parts)
    bursts, most_s = [p for p in parts if p.kind is _BURST], MOST_OF_IT.value * whole.duration_s
    is_spike_wave = sum(each.duration_s for each in bursts) >= most_s
    is_called_burst = sum(b.duration_s for b in bursts if b.verdict is Verdict.CONFIRMED) >= most_s
    # The burst detector measures a quarter of a second short.
    is_brief_spike_wave = is_spike_wave and round(whole.duration_s) < SEIZURE_LENGTH.value
    if not whole.notes and (is_called_burst or is_brief_spike_wave):
        return bursts
    denials = no_seizure.of(whole)
    if not denials and any(part.verdict is not Verdict.REJECTED for part in parts):
        return [whole]
    # "Not a seizure" alone leaves the spike-wave in it to be counted.
    if any(each.verdict is not Verdict.REJECTED for each in bursts):
        rejected = replace(whole, verdict=Verdict.REJECTED, marks=denials)
        return [rejected, *bursts] if whole.separate_bursts else bursts
    marks = dict.fromkeys([*denials, *(mark for each in bursts for mark in each.marks)])
    found = tuple(candidate for each in bursts for candidate in each.burst_candidates)
    return [replace(whole, verdict=Verdict.REJECTED, marks=tuple(marks), burst_candidates=found)]


def _bursts(study: Study, candidates: Iterable[Candidate]) -> Iterator[Event]:
    parts = [Event(_BURST, c.onset_s, c.end_s, burst_candidates=(c,)) for c in candidates]
    for mark in (each for each in study.marks if each.kind is MarkKind.DISCHARGE):
        end_s = mark.onset_s + (mark.duration_s or _SHORTEST_BURST_S)
        parts.append(Event(_BURST, mark.onset_s, end_s, marks=(mark,)))
    no_burst = _Rejections(study, MarkKind.NOT_DISCHARGE)
    for group in _overlapping(parts):
        burst = _joined(_BURST, _extent(group), group)
        denials = () if burst.marks else no_burst.of(burst)
        yield replace(burst, verdict=Verdict.REJECTED, marks=denials) if denials else burst


@keep_recent(_STUDIES_KEPT)
def _excluded_spans(study: Study) -> list[Span]:
    parts = (Event(_BURST, *span) for span in study.spans_of(MarkKind.EXCLUDED))
    return [_extent(group) for group in _overlapping(parts)]


def is_excluded(study: Study, onset_s: float, end_s: float) -> bool:
    """Whether most of a stretch is. Its time is not counted then, so neither is an event in it."""
    shared_s = [min(b, end_s) - max(a, onset_s) for a, b in _excluded_spans(study)]
    touching_s = [each for each in shared_s if each >= 0]
    return bool(touching_s) and sum(touching_s) >= MOST_OF_IT.value * (end_s - onset_s)


def list_events(
    study: Study, seizures: Iterable[Candidate], bursts: Iterable[Candidate]
) -> list[Event]:
    """List a recording's seizures and bursts in order of time. docs/rules.md has the rules."""
    parts = list(_bursts(study, bursts))
    parts += [Event(_SEIZURE, c.onset_s, c.end_s, seizure_candidates=(c,)) for c in seizures]
    marked = [
        Event(_SEIZURE, m.onset_s, m.onset_s + (m.duration_s or NOTE_NEAR.value), marks=(m,))
        for m in marked_seizures(study)
    ]
    parts += list(_noted(study, [*parts, *marked]))
    events, rest = _confirmed(marked, parts, [m for m in study.marks if m.kind is MarkKind.SEIZURE])
    no_seizure = _Rejections(study, MarkKind.NOT_SEIZURE)
    events += [event for group in _overlapping(rest) for event in _unmarked(group, no_seizure)]
    disputed = disputes(study.marks)
    events = [
        replace(event, disputed_by=tuple({o: 0 for m in event.marks for o in disputed.get(m, ())}))
        for event in events
        if not is_excluded(study, event.onset_s, event.end_s)
    ]
    return sorted(events, key=lambda event: event.onset_s)

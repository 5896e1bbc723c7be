"""Which marks speak of the same thing, and which of those contradict each other."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from peclinic.eeg.marks import BACKGROUND_MARKS, Mark, MarkKind

_SPIKES = (MarkKind.SPIKE, MarkKind.SPIKE_EXAMPLE)
_REJECTIONS = (MarkKind.NOT_SEIZURE, MarkKind.NOT_DISCHARGE, MarkKind.NOT_SPIKE)
_BURSTS = (MarkKind.DISCHARGE, MarkKind.NOT_DISCHARGE)
DECISIONS = (MarkKind.SEIZURE, MarkKind.DISCHARGE, *_SPIKES, *_REJECTIONS)
_OPPOSITES = (
    {MarkKind.SEIZURE, MarkKind.NOT_SEIZURE},
    {MarkKind.DISCHARGE, MarkKind.NOT_DISCHARGE},
    *({kind, MarkKind.NOT_SPIKE} for kind in _SPIKES),
    {MarkKind.SLEEP, MarkKind.AWAKE},
    {MarkKind.EYES_OPEN, MarkKind.EYES_CLOSED},
    {MarkKind.CONSCIOUS, MarkKind.UNCONSCIOUS},
)
# What is left of a mark beside a new decision is dropped if it is shorter than this. A spike's
# mark reaches a little beyond its ends, so more is cleared around it.
_SHORTEST_REST_S, _AROUND_A_SPIKE_S = 1.0, 0.11


class Overlaps:
    """Finds those of some marks that touch another."""

    def __init__(self, marks: Iterable[Mark]) -> None:
        self._marks = sorted(marks, key=lambda mark: mark.onset_s)
        self._onsets_s = [mark.onset_s for mark in self._marks]
        self._longest_s = max((mark.duration_s for mark in self._marks), default=0)

    def of(self, mark: Mark) -> list[Mark]:
        first = bisect_left(self._onsets_s, mark.onset_s - self._longest_s)
        near = self._marks[first : bisect_right(self._onsets_s, mark.end_s)]
        return [other for other in near if other.end_s >= mark.onset_s and other is not mark]


def _shares_half(one: Mark, other: Mark, of_s: float) -> bool:
    return min(one.end_s, other.end_s) - max(one.onset_s, other.onset_s) >= of_s / 2


def coincide(one: Mark, other: Mark) -> bool:
    """Whether half of the shorter lies in the longer."""
    return _shares_half(one, other, min(one.duration_s, other.duration_s))


def contradict(one: Mark, other: Mark) -> bool:
    """Bursts within a seizure contradict nothing, but one stretch cannot be called both."""
    kinds = {one.kind, other.kind}
    if MarkKind.SEIZURE in kinds and kinds.intersection(_BURSTS):
        return _shares_half(one, other, max(one.duration_s, other.duration_s))
    return kinds in _OPPOSITES and coincide(one, other)


def disputes(marks: Iterable[Mark]) -> dict[Mark, list[Mark]]:
    """Give each decision that others contradict, with those others."""
    decisions = [mark for mark in marks if mark.kind in DECISIONS]
    near = Overlaps(decisions)
    every = {mark: [o for o in near.of(mark) if contradict(mark, o)] for mark in decisions}
    return {mark: others for mark, others in every.items() if others}


def bearing_on(marks: Sequence[Mark], among: Iterable[Mark]) -> Iterator[Mark]:
    """Give those `among` others that speak of the same event, state or feature as one of these."""
    kinds, near = {mark.kind for mark in marks}, Overlaps(marks)
    features = [pair for pair in BACKGROUND_MARKS if kinds.intersection(pair)]
    for other in among:
        if any(other.kind in pair for pair in features) or any(
            coincide(mark, other)
            and (
                {mark.kind, other.kind} in _OPPOSITES
                or (mark.kind in DECISIONS and other.kind in DECISIONS)
            )
            for mark in near.of(other)
        ):
            yield other


def gives_way(old: Mark, new: Mark) -> bool:
    """Whether a mark is cut back by a new one that contradicts it.

    A confirmed seizure or burst is taken back only on purpose, or by calling the burst a seizure.
    """
    if old.kind in _SPIKES:
        # What is left of it would be taken for another spike.
        return not cut_back(old, [new])
    if old.kind is MarkKind.DISCHARGE:
        return new.kind is MarkKind.SEIZURE
    return old.kind is not MarkKind.SEIZURE


def cut_back(old: Mark, new: Iterable[Mark]) -> list[Mark]:
    """Give what is left of a mark beside those that contradict it."""
    is_of_spikes = old.kind in (*_SPIKES, MarkKind.NOT_SPIKE)
    margin_s, shortest_s = (_AROUND_A_SPIKE_S,) * 2 if is_of_spikes else (0, _SHORTEST_REST_S)
    rest, at_s = [], old.onset_s
    cuts = sorted((each.onset_s - margin_s, each.end_s + margin_s) for each in new)
    for start_s, end_s in (*cuts, (old.end_s, old.end_s)):
        if (length_s := min(start_s, old.end_s) - at_s) >= shortest_s:
            rest.append(replace(old, onset_s=at_s, duration_s=length_s, id=None))
        at_s = max(at_s, end_s)
    return rest

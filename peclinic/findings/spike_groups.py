"""The spikes in one recording, in groups, with what the doctor said of each."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from peclinic.analysis.studies import Study
from peclinic.classifiers.conditions.signal import read_signal
from peclinic.classifiers.detections import EventKind
from peclinic.classifiers.discharge_models import DischargeModel
from peclinic.classifiers.faults.field import electrode_of_lone_spikes
from peclinic.classifiers.perceptrons import Values
from peclinic.classifiers.spikes.detector import SpikeDetection
from peclinic.classifiers.spikes.focus import Focus, focus_of
from peclinic.classifiers.spikes.found import DURATION_S, Spikes, joined
from peclinic.classifiers.spikes.groups import average, sort_into_groups
from peclinic.classifiers.spikes.search import MarkedSpike, marked_spike
from peclinic.eeg.contradictions import disputes
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.eeg.seconds import Span
from peclinic.findings.event_list import is_excluded
from peclinic.findings.events import Event, Verdict
from peclinic.thresholds import FEWEST_ALIKE

_CONFIRMING = (MarkKind.SPIKE_EXAMPLE, MarkKind.SPIKE)
_NEAR_S, _MARGIN_S = 0.1, 0.3


@dataclass(frozen=True, eq=False)
class Spike:
    """`confidence` ranks spikes, with 0.5 at the threshold. It is no probability."""

    at_s: float
    confidence: float
    excerpt: NDArray[np.float16]
    mark: Mark | None
    disputed_by: tuple[Mark, ...] = ()

    @property
    def span(self) -> Span:
        return max(self.at_s - DURATION_S / 2, 0), self.at_s + DURATION_S / 2

    @property
    def verdict(self) -> Verdict:
        if self.mark is None:
            return Verdict.UNREVIEWED
        return Verdict.CONFIRMED if self.mark.kind in _CONFIRMING else Verdict.REJECTED


@dataclass(frozen=True, eq=False)
class Group:
    """The spikes that fit no other group make one that `is_mixed`."""

    number: int
    members: tuple[Spike, ...]
    is_mixed: bool

    def with_verdict(self, *verdicts: Verdict) -> list[Spike]:
        return [spike for spike in self.members if spike.verdict in verdicts]

    @property
    def counted(self) -> list[Spike]:
        return self.with_verdict(Verdict.UNREVIEWED, Verdict.CONFIRMED)

    @cached_property
    def average(self) -> Values:
        own = self.counted or self.members
        clearest_first = sorted(own, key=lambda spike: -spike.confidence)
        return average(np.array([spike.excerpt for spike in clearest_first]))

    @cached_property
    def focus(self) -> Focus | None:
        """None for several spikes that resemble no other."""
        return None if self.is_mixed and len(self.members) > 1 else focus_of(self.average)

    @property
    def is_disputed(self) -> bool:
        return any(spike.disputed_by for spike in self.members)

    @property
    def is_repeated(self) -> bool:
        return not self.is_mixed and len(self.members) >= FEWEST_ALIKE.value

    @cached_property
    def confined_to(self) -> str | None:
        """The electrode of spikes that have no field, which makes them artifact."""
        return electrode_of_lone_spikes(self.average) if self.is_repeated else None

    @property
    def events(self) -> list[Event]:
        event = partial(
            Event, EventKind.SPIKE, is_repeated=self.is_repeated, confined_to=self.confined_to
        )
        return [
            event(
                *s.span,
                s.verdict,
                focus=self.focus or focus_of(s.excerpt),
                disputed_by=s.disputed_by,
            )
            for s in self.members
        ]

    @property
    def verdict(self) -> Verdict:
        if self.with_verdict(Verdict.UNREVIEWED):
            return Verdict.UNREVIEWED
        return Verdict.CONFIRMED if self.counted else Verdict.REJECTED


@dataclass(frozen=True, eq=False)
class SpikeReview:
    study: Study
    found: Spikes
    # How many of them only a search for a doctor's example found.
    from_search: int = 0

    @cached_property
    def spikes(self) -> list[Spike]:
        marks: list[Mark | None] = [None] * len(self.found)
        # Later kinds win.
        for kind in (MarkKind.NOT_SPIKE, *reversed(_CONFIRMING)):
            for mark in (each for each in self.study.marks if each.kind is kind):
                for index in range(*_covered(self.found, mark)):
                    marks[index] = mark
        confidence = 0.5 + 0.5 * np.tanh(np.maximum(self.found.score, 0) / 8)
        columns = (self.found.at_s.tolist(), confidence.tolist(), self.found.excerpts, marks)
        disputed = disputes(self.study.marks)
        others = [tuple(disputed.get(mark, ())) if mark else () for mark in marks]
        return [Spike(*values) for values in zip(*columns, others, strict=True)]

    @cached_property
    def groups(self) -> list[Group]:
        alike, rest = sort_into_groups(self.found)
        return [
            Group(number, tuple(self.spikes[index] for index in members), members is rest)
            for number, members in enumerate([*alike, rest], 1)
            if members.size
        ]

    @cached_property
    def events(self) -> list[Event]:
        events = [event for group in self.groups for event in group.events]
        return sorted(events, key=lambda event: event.onset_s)


def _covered(spikes: Spikes, mark: Mark) -> tuple[int, int]:
    first, end = np.searchsorted(spikes.at_s, [mark.onset_s - _NEAR_S, mark.end_s + _NEAR_S])
    return int(first), int(end)


def _outside(spikes: Spikes, spans: Iterable[Span]) -> Spikes:
    kept = np.ones(len(spikes), bool)
    for span in spans:
        kept[slice(*np.searchsorted(spikes.at_s, span))] = False
    return spikes.take(kept)


def _only_marked(study: Study, model: DischargeModel, found: Spikes) -> list[Spikes]:
    spans = (
        (mark.onset_s, mark.end_s)
        for mark in study.marks
        if mark.kind in _CONFIRMING and not range(*_covered(found, mark))
        if not is_excluded(study, mark.onset_s, mark.end_s)
    )
    marked = (marked_spike(study.recording, study.excluded_electrodes, model, s) for s in spans)
    return [
        Spikes(np.array([each.at_s]), np.zeros(1, np.float32), each.excerpt[None])
        for each in marked
        if each
    ]


def review_spikes(
    study: Study,
    detection: SpikeDetection,
    taken: Iterable[Span],
    examples: Sequence[MarkedSpike] = (),
) -> SpikeReview:
    """List what the detector finds, what is like an example, and what a doctor has marked.

    What lies in the stretches `taken` belongs to a burst or a seizure, and is counted there.
    """
    elsewhere = [
        *((start_s - _MARGIN_S, end_s + _MARGIN_S) for start_s, end_s in taken),
        *study.spans_of(MarkKind.EXCLUDED),
        *read_signal(study).calibration,
    ]
    found = _outside(joined([detection.found, *detection.search(study, examples)]), elsewhere)
    added = len(found) - len(_outside(detection.found, elsewhere))
    return SpikeReview(study, joined([found, *_only_marked(study, detection.model, found)]), added)

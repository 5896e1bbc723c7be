"""An event of a recording, and the marks in which a doctor's decision on it is stored."""

from dataclasses import dataclass, replace
from enum import StrEnum

from peclinic.classifiers.detections import Candidate, EventKind
from peclinic.classifiers.spikes.focus import Focus
from peclinic.eeg.marks import Mark, MarkKind, Side
from peclinic.eeg.seconds import Span
from peclinic.thresholds import MOST_OF_IT, PRESUMED_LENGTH


class Verdict(StrEnum):
    UNREVIEWED = "not reviewed"
    CONFIRMED = "confirmed"
    REJECTED = "rejected"


# An event counts until somebody has rejected it.
COUNTED = (Verdict.UNREVIEWED, Verdict.CONFIRMED)


@dataclass(frozen=True)
class Event:
    """A seizure, a burst or a spike, with all that points at it."""

    kind: EventKind
    onset_s: float
    # The same as the onset where only that is known.
    end_s: float
    verdict: Verdict = Verdict.UNREVIEWED
    # Those that decide it.
    marks: tuple[Mark, ...] = ()
    seizure_candidates: tuple[Candidate, ...] = ()
    burst_candidates: tuple[Candidate, ...] = ()
    notes: tuple[str, ...] = ()
    focus: Focus | None = None
    # Of a spike: whether it is like others, and the electrode to which they are confined, if any.
    is_repeated: bool = True
    confined_to: str | None = None
    # Decisions that contradict its own. Only a release or an events table can have stored them.
    disputed_by: tuple[Mark, ...] = ()

    @property
    def state(self) -> str:
        return f"{self.verdict}, disputed" if self.disputed_by else self.verdict.value

    @property
    def duration_s(self) -> float:
        return self.end_s - self.onset_s

    @property
    def span(self) -> Span:
        return self.onset_s, self.end_s if self.duration_s else self.onset_s + PRESUMED_LENGTH.value

    @property
    def clearest(self) -> Candidate | None:
        """Of the candidates of its own kind's detector, or else of the other's."""
        own, other = self.seizure_candidates, self.burst_candidates
        if self.kind is EventKind.BURST:
            own, other = other, own
        return max(own or other, key=lambda candidate: candidate.confidence, default=None)

    @property
    def spike_wave(self) -> list[Span]:
        """The rhythm of a seizure that a doctor calls focal is that seizure, and no spike-wave."""
        if self.kind is EventKind.BURST:
            return [self.span]
        if any(
            m.side in (Side.LEFT, Side.RIGHT) or m.seizure_type.startswith("focal")
            for m in self.marks
        ):
            return []
        return [(burst.onset_s, burst.end_s) for burst in self.burst_candidates]

    @property
    def is_spike_wave(self) -> bool:
        return sum(b - a for a, b in self.spike_wave) >= MOST_OF_IT.value * self.duration_s > 0

    @property
    def separate_bursts(self) -> list[Span]:
        """Those that a possible seizure joins. A decision that it is none does not reject them."""
        return [] if self.is_spike_wave and len(self.spike_wave) == 1 else self.spike_wave

    @property
    def own_marks(self) -> list[Mark]:
        """Those that a new decision replaces. A longer rejection also decides other events."""
        return [
            mark
            for mark in self.marks
            if mark.onset_s > self.onset_s - 1 and mark.end_s < self.span[1] + 1
        ]

    def settled(self) -> tuple[list[Mark], list[Mark]]:
        """Give the marks to add, and those to replace, by which its own decision is made anew."""
        return [replace(mark, author="", id=None) for mark in self.marks], list(self.marks)

    def marks_for(self, kind: EventKind | None) -> list[Mark]:
        """Give the marks that confirm it as a seizure or as a burst, or else reject it."""
        if kind is EventKind.SEIZURE:
            channels = ", ".join(self.clearest.channels if self.clearest else ())
            return [Mark(MarkKind.SEIZURE, self.onset_s, self.duration_s, detected_at=channels)]
        if bursts := self.separate_bursts:
            confirmed = [Mark(MarkKind.DISCHARGE, a, b - a) for a, b in bursts if kind]
            return [Mark(MarkKind.NOT_SEIZURE, self.onset_s, self.duration_s), *confirmed]
        kinds = [MarkKind.NOT_SEIZURE] if self.kind is EventKind.SEIZURE else []
        if kind or self.kind is EventKind.BURST or self.burst_candidates:
            kinds.append(MarkKind.DISCHARGE if kind else MarkKind.NOT_DISCHARGE)
        # A mark decides what it covers, so a bare note needs a length.
        return [Mark(each, self.onset_s, self.duration_s or 1) for each in kinds]

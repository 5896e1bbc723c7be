"""What every detector gives: candidates, the time that it examined, and its false alarms."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Self

import numpy as np
from numpy.typing import NDArray

from peclinic.eeg.marks import Side

# How many times its adults' false alarms a detector gave in children, when it had not seen any.
_UNTRAINED_RATIO = 20


class EventKind(StrEnum):
    SEIZURE = "seizure"
    BURST = "burst"
    SPIKE = "spike"


@dataclass(frozen=True)
class Candidate:
    """A stretch that a detector points at. `evidence` is its log-odds, summed over the seconds.

    `confidence` ranks candidates, with 0.5 at the standard threshold. It is no probability.
    """

    onset_s: float
    end_s: float
    evidence: float
    channels: tuple[str, ...] = ()
    confidence: float = 0

    @property
    def duration_s(self) -> float:
        return self.end_s - self.onset_s


@dataclass(frozen=True)
class FalseAlarms:
    """How much a detector finds in people without epilepsy: in awake adults, and in children.

    Infants' sleep stands in for everyone's. The rate in childhood is None if it was not measured.
    """

    per_hour: float
    mean_s: float
    in_childhood_per_hour: float | None = None

    def with_share_of_childhood(self, share: float) -> Self:
        """Give those of an EEG of which this share is a child's, or asleep."""
        young = self.in_childhood_per_hour or _UNTRAINED_RATIO * self.per_hour
        return replace(self, per_hour=self.per_hour + share * max(young - self.per_hour, 0))

    def chance_of(self, detected_s: float, examined_s: float) -> float:
        """The chance that false alarms alone add up to so much time in so long a recording.

        Some people give many and most give none, so their number is taken to be geometric rather
        than Poisson. With exponential lengths, the sum then has this closed form.
        """
        if not detected_s:
            return 1.0
        expected = self.per_hour * examined_s / 3600
        return expected / (1 + expected) * math.exp(-detected_s / self.mean_s / (1 + expected))


@dataclass(frozen=True, eq=False)
class Detection:
    """One detector's result for one recording. `notes` are reasons to doubt it."""

    candidates: list[Candidate]
    # The middles of the windows that could be examined.
    examined_at_s: NDArray[np.float64]
    examined_s: float
    false_alarms: FalseAlarms
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Refusal:
    """Stands in place of a result, with the message of the reader or analysis that refused."""

    cause: str


def side_by_size(left: float, right: float, symmetric: float, one_sided: float) -> Side:
    """Under the ratio `symmetric` an event is on both sides, and over `one_sided` on one."""
    if max(left, right) > one_sided * min(left, right):
        return Side.LEFT if left > right else Side.RIGHT
    return Side.BOTH if max(left, right) < symmetric * min(left, right) else Side.UNCLEAR

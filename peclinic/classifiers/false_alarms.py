"""How much a detector finds in people without epilepsy."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class FalseAlarms:
    per_hour: float
    mean_s: float

    def chance_of(self, detected_s: float, examined_s: float) -> float:
        """The chance that false alarms alone add up to so much time in so long a recording.

        Some people give many and most give none, so their number is taken to be geometric rather
        than Poisson. With exponential lengths, the sum then has this closed form.
        """
        if not detected_s:
            return 1.0
        expected = self.per_hour * examined_s / 3600
        return expected / (1 + expected) * math.exp(-detected_s / self.mean_s / (1 + expected))

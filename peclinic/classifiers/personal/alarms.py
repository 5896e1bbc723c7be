"""Scoring alarms, beside a predictor that raises as many at random."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaincinv

from peclinic.classifiers.personal.prediction_features import BLOCK_S

_RATES_TRIED = 400


@dataclass(frozen=True, eq=False)
class Blocks:
    """The blocks that are scored, in order of time. `coming` is a seizure's number, or -1."""

    windows: NDArray[np.int64]
    end_s: NDArray[np.float64]
    coming: NDArray[np.int64]
    fold: NDArray[np.int64]

    def only(self, kept: NDArray[np.bool_]) -> "Blocks":
        return Blocks(self.windows[kept], self.end_s[kept], self.coming[kept], self.fold[kept])


@dataclass(frozen=True, eq=False)
class Alarms:
    """The alarms that a predictor raised.

    `open_s` is the time between seizures in which an alarm could have been raised.
    """

    raised: NDArray[np.bool_]
    first_before: dict[int, float]
    false: int
    open_s: float
    # For each seizure, the scored time before it.
    before_s: NDArray[np.float64]

    def _chances(self, per_second: NDArray[np.float64]) -> NDArray[np.float64]:
        return -np.expm1(-np.multiply.outer(per_second, self.before_s))

    @property
    def expected_by_chance(self) -> float:
        return float(self._chances(np.array(self.false / max(self.open_s, BLOCK_S))).sum())

    @property
    def p(self) -> float:
        """The chance that random alarms predict as many, over the rates that these hours allow.

        At the observed rate alone, a few quiet hours would make any success look certain.
        """
        levels = (np.arange(_RATES_TRIED) + 0.5) / _RATES_TRIED
        chances = self._chances(gammaincinv(self.false + 1, levels) / max(self.open_s, BLOCK_S))
        counts = np.zeros((_RATES_TRIED, self.before_s.size + 1))
        counts[:, 0] = 1
        for chance in chances.T[:, :, None]:
            counts = counts * (1 - chance) + np.roll(counts, 1, axis=1) * chance
        return min(float(counts[:, len(self.first_before) :].sum(axis=1).mean()), 1.0)


def score_alarms(blocks: Blocks, passed: NDArray[np.bool_], horizon_s: float) -> Alarms:
    """Score the alarms.

    `passed` says which blocks reached their threshold. A false alarm predicts nothing.
    """
    raised = np.zeros(passed.size, bool)
    first_before: dict[int, float] = {}
    quiet_from_s, open_s = -np.inf, 0.0
    for index, (end_s, coming) in enumerate(
        zip(blocks.end_s.tolist(), blocks.coming.tolist(), strict=True)
    ):
        if end_s >= quiet_from_s:
            open_s += BLOCK_S * (coming < 0)
            if passed[index]:
                raised[index], quiet_from_s = True, end_s + horizon_s
                if coming >= 0:
                    first_before.setdefault(coming, end_s)
    _, counts = np.unique(blocks.coming[blocks.coming >= 0], return_counts=True)
    false = int((raised & (blocks.coming < 0)).sum())
    return Alarms(raised, first_before, false, open_s, BLOCK_S * counts.astype(np.float64))

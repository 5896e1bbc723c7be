"""Stretches of windows over which the log-odds of a seizure add up."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

# In log-odds, or their sum over seconds.
_MOST_PER_SECOND = 9.0
_ENDING_LOSS = 12.0
_UNUSABLE_COST = 1.0
# A pause this long separates two events, however faint the pause.
_LONGEST_PAUSE = 8


def gains_of(log_odds: NDArray[np.float32]) -> NDArray[np.float32]:
    return np.nan_to_num(np.minimum(log_odds, _MOST_PER_SECOND), nan=-_UNUSABLE_COST)


def runs(
    gains: NDArray[np.float32], segment: NDArray[np.int64]
) -> Iterator[tuple[int, int, float]]:
    """Each run starts at a gain, and ends where its sum was highest before it fell away."""
    resume = 0
    for first in np.flatnonzero(gains > 0).tolist():
        if first < resume:
            continue
        total, best, last, pause = 0.0, 0.0, first, 0
        for index in range(first, gains.size):
            total += float(gains[index])
            pause = 0 if gains[index] > 0 else pause + 1
            fell_away = total <= max(best - _ENDING_LOSS, 0) or pause >= _LONGEST_PAUSE
            if fell_away or segment[index] != segment[first]:
                break
            if total > best:
                best, last = total, index
        resume = last + 1
        yield first, last, best

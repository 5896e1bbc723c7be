"""A trend reduced to the width of a figure, keeping its minima and maxima."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from peclinic.analysis.trends import Trend


@dataclass(frozen=True, eq=False)
class Envelope:
    """One column per bin. A bin never spans a gap, and is NaN only if no window is usable."""

    channels: tuple[str, ...]
    start_s: NDArray[np.float64]
    end_s: NDArray[np.float64]
    segment: NDArray[np.int32]
    low: NDArray[np.float32]
    high: NDArray[np.float32]
    lowest_s: NDArray[np.float64]
    qualities: NDArray[np.uint8]
    is_reduced: bool


def envelope(trend: Trend, bins: int, span_s: tuple[float, float] | None = None) -> Envelope:
    """Each window stands at its middle."""
    middle_s, step_s = trend.middle_s, trend.profile.step_s
    part = slice(*np.searchsorted(middle_s, span_s)) if span_s else slice(None)
    middle_s, segment = middle_s[part], trend.segment[part]
    values, qualities = trend.values[:, part], trend.qualities[:, part]
    per_bin = max(1, -(-middle_s.size // bins))
    place = np.arange(segment.size) - np.searchsorted(segment, segment)
    firsts = np.flatnonzero(place % per_bin == 0)
    lasts = np.append(firsts[1:], segment.size)[: firsts.size] - 1

    members = np.minimum(firsts[:, None] + np.arange(per_bin), lasts[:, None])
    lowest = [np.nan_to_num(row, nan=2)[members].argmin(axis=1) for row in values]
    return Envelope(
        channels=trend.channels,
        start_s=middle_s[firsts] - step_s / 2,
        end_s=middle_s[lasts] + step_s / 2,
        segment=segment[firsts],
        low=np.fmin.reduceat(values, firsts, axis=1),
        high=np.fmax.reduceat(values, firsts, axis=1),
        lowest_s=middle_s[firsts + np.array(lowest)],
        qualities=np.minimum.reduceat(qualities, firsts, axis=1),
        is_reduced=per_bin > 1,
    )

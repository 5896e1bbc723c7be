"""Peak-to-peak PE in blocks of equal length, and the PE level.

Peak-to-peak grows with the time it is taken over, so every block holds the same number of usable
windows: as many as fit in 150 s. A block steps over a short unusable stretch, never over a gap.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from peclinic.analysis.trends import Trend
from peclinic.eeg.profiles import STANDARD

BLOCK_S = 150.0
WINDOWS_PER_BLOCK = math.floor((BLOCK_S - STANDARD.window_s) / STANDARD.step_s) + 1
_STRIDE = round(BLOCK_S / STANDARD.step_s)
# What is left of a recording may stand in for a block from this length on.
SHORTEST_S = 60.0
_FEWEST_WINDOWS = math.floor((SHORTEST_S - STANDARD.window_s) / STANDARD.step_s) + 1
# Between the two lengths, healthy peak-to-peak PE grows as this power of the number of windows.
_GROWTH = 0.38


@dataclass(frozen=True)
class Block:
    study: int
    start_s: float
    end_s: float
    lowest_s: float
    peak_to_peak: float
    level: float
    windows: int
    # A last block is moved back to end with its stretch, so that no discharge goes unseen.
    overlaps: bool

    @property
    def whole(self) -> bool:
        return self.windows == WINDOWS_PER_BLOCK

    @property
    def is_long_enough(self) -> bool:
        return self.windows >= _FEWEST_WINDOWS

    def as_whole(self) -> "Block":
        """With the peak-to-peak PE that a whole block of such EEG would have."""
        growth = (WINDOWS_PER_BLOCK / self.windows) ** _GROWTH
        return replace(self, peak_to_peak=min(self.peak_to_peak * growth, 1.0))


@dataclass(frozen=True)
class Measures:
    """One channel over all of a visit's recordings. NaN where there is too little usable signal.

    `fragments` are the usable stretches that are too short for a block.
    """

    blocks: tuple[Block, ...]
    fragments: tuple[Block, ...]
    peak_to_peak: float
    level: float
    whole_record: float

    @property
    def separate_blocks(self) -> int:
        return sum(not block.overlaps for block in self.blocks)


def measure(trends: Sequence[Trend], *, shortened: bool = False) -> dict[str, Measures]:
    """Measure each channel that any trend has. A block's `study` is its trend's place among them.

    Where the trends were `shortened` by setting stretches aside, and no whole block is left, the
    longest fragment stands in for one.
    """
    measures = {}
    for channel in dict.fromkeys(name for trend in trends for name in trend.channels):
        rows = {
            i: t.values[t.channels.index(channel)]
            for i, t in enumerate(trends)
            if channel in t.channels
        }
        found = [block for i, row in rows.items() for block in _blocks(i, trends[i], row)]
        blocks = tuple(block for block in found if block.whole)
        fragments = sorted((block for block in found if not block.whole), key=lambda b: b.windows)
        if shortened and not blocks and fragments and fragments[-1].is_long_enough:
            blocks = (fragments.pop().as_whole(),)
        values = np.concatenate([row[~np.isnan(row)] for row in rows.values()])
        enough = bool(blocks) or values.size >= WINDOWS_PER_BLOCK
        measures[channel] = Measures(
            blocks=blocks,
            fragments=tuple(fragments),
            peak_to_peak=float(np.median([b.peak_to_peak for b in blocks])) if blocks else math.nan,
            level=float(np.median(values)) if enough else math.nan,
            whole_record=float(np.ptp(values)) if enough else math.nan,
        )
    return measures


def _blocks(study: int, trend: Trend, row: NDArray[np.float32]) -> Iterator[Block]:
    usable = np.flatnonzero(~np.isnan(row))
    breaks = (np.diff(trend.segment[usable]) > 0) | (np.diff(usable) > _STRIDE)
    window_s = trend.profile.window_s
    for run in np.split(usable, np.flatnonzero(breaks) + 1):
        last_possible = max(run.size - WINDOWS_PER_BLOCK, 0)
        firsts = list(range(0, last_possible + 1, _STRIDE)) if run.size else []
        if firsts and last_possible - firsts[-1] > 2:
            firsts.append(last_possible)
        if not firsts:
            continue
        size = min(run.size, WINDOWS_PER_BLOCK)
        windows = run[np.add.outer(firsts, np.arange(size))]
        values = row[windows]
        lowest = windows[np.arange(len(firsts)), values.argmin(axis=1)]
        columns = (
            trend.start_s[windows[:, 0]],
            trend.start_s[windows[:, -1]] + window_s,
            trend.start_s[lowest] + window_s / 2,
            np.ptp(values, axis=1),
            np.median(values, axis=1),
        )
        for first, (start_s, end_s, lowest_s, spread, level) in zip(
            firsts, np.transpose(columns).tolist(), strict=True
        ):
            yield Block(study, start_s, end_s, lowest_s, spread, level, size, first % _STRIDE > 0)

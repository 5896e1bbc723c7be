"""Running the networks along a recording, in blocks, so that memory does not grow with it."""

import threading
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import percentile_filter

from peclinic.classifiers.seizures.baselines import FARTHEST, WINDOWS_PER_BASELINE, Values
from peclinic.classifiers.seizures.features import MARGIN, Stretch
from peclinic.classifiers.seizures.measures import SCALARS, Windows
from peclinic.classifiers.seizures.network import Network
from peclinic.classifiers.seizures.runs import gains_of, runs
from peclinic.eeg.signals import PieceReader

# Raise it when a change alters a scan, so that cached ones are not used.
METHOD_VERSION = 5

_BLOCK = 90 * WINDOWS_PER_BASELINE
_BASELINE_MARGIN = FARTHEST + 3 * WINDOWS_PER_BASELINE
# So few that their features stay in the processor's cache.
_SCORED_AT_ONCE = 30 * WINDOWS_PER_BASELINE
# The surroundings' level is the lower quartile of the log-odds within this many windows.
_SURROUNDINGS = 90
_LOWEST_LEVEL, _USUAL_LEVEL, _LEVEL_WEIGHT = -5.5, -3.0, 0.6
# A seizure of this many windows comes to be its own surroundings.
_LASTING = 60


class Networks(NamedTuple):
    alone: Network
    against_baseline: Network
    # Added to the log-odds of every window, which favours a long faint seizure over a brief mimic.
    lenience: float = 0


@dataclass(frozen=True, eq=False)
class Scan:
    """One row per window. `log_odds` is NaN where no derivation is usable."""

    channels: tuple[str, ...]
    start_s: NDArray[np.float64]
    segment: NDArray[np.int64]
    log_odds: Values
    # Each derivation's part in the log-odds; NaN where it is unusable.
    attention: NDArray[np.float16]
    amplitude_uv: Values
    has_baseline: NDArray[np.bool_]


def typical_amplitude_uv(scan: Scan) -> float:
    usable = scan.amplitude_uv[~np.isnan(scan.log_odds)]
    return float(np.median(usable)) if usable.size else float("nan")


def against_surroundings(scan: Scan) -> Scan:
    """Some people's ordinary EEG looks more like seizure than others', so part of that is undone.

    Nothing is lowered in a lasting run or without a baseline, or status would hide itself.
    """
    usable = ~np.isnan(scan.log_odds)
    if not usable.any():
        return scan
    reach, excess = _SURROUNDINGS, np.zeros_like(scan.log_odds)
    padded = np.pad(scan.log_odds[usable], reach, "symmetric")
    level = percentile_filter(padded, 25, 2 * reach + 1)[reach:-reach]
    excess[usable] = _LEVEL_WEIGHT * (np.clip(level, _LOWEST_LEVEL, 0) - _USUAL_LEVEL)
    raised, spared = scan.log_odds - np.minimum(excess, 0), ~scan.has_baseline
    for first, last, _ in runs(gains_of(raised), scan.segment):
        spared[first : last + 1] |= last + 1 - first >= _LASTING
    return replace(scan, log_odds=np.where(spared, raised, scan.log_odds - excess))


class SeizureScanner:
    """Scores each window by itself at once, and against its baseline once that has been measured.

    Measures are dropped when nothing needs them any more.
    """

    margin_s = MARGIN + 2.0

    def __init__(self, windows: Windows, networks: Networks) -> None:
        self.windows, self.networks = windows, networks
        count, names = len(windows), tuple(each.name for each in windows.derivations)
        self.scan = Scan(
            names,
            windows.start_s,
            windows.segment,
            np.empty(count, np.float32),
            np.empty((count, len(names)), np.float16),
            np.empty(count, np.float32),
            np.empty(count, bool),
        )
        self._alone = np.empty(count, np.float32)
        self._lock = threading.Lock()
        # By their first window. All windows before `_measured` have been measured.
        self._values: dict[int, Values] = {}
        self._measured = self._scored = 0

    def add(self, reader: PieceReader, seconds: range) -> None:
        segments = self.windows.segment
        origin, limit = np.searchsorted(segments, [reader.segment, reader.segment + 1]).tolist()
        if own := range(limit - origin)[seconds.start : seconds.stop]:
            low, high = max(own.start - MARGIN, 0), min(own.stop + MARGIN, limit - origin)
            values = self.windows.measure_piece(reader, low, high)
            stretch = Stretch(values, segments[origin + low : origin + high])
            self.add_measured(stretch, origin + low, slice(own.start - low, own.stop - low))

    def add_measured(self, stretch: Stretch, origin: int, own: slice) -> None:
        """Take the windows `own` of a stretch that starts at the scan's row `origin`."""
        rows = slice(origin + own.start, origin + own.stop)
        values, usable = stretch.values[own], stretch.usable[own]
        self._alone[rows], attention = self.networks.alone.score(stretch.alone[own], usable)
        self.scan.attention[rows] = np.where(usable, attention, np.nan)
        levels = np.nansum(values[..., SCALARS.index("amplitude")], axis=1)
        self.scan.amplitude_uv[rows] = np.exp(levels / np.maximum(usable.sum(axis=1), 1))
        with self._lock:
            self._values[rows.start] = values
            while self._measured in self._values:
                self._measured += len(self._values[self._measured])
        while block := self._next_block():
            self._score_against_baseline(*block)

    def _next_block(self) -> tuple[range, int, list[Values]] | None:
        """Give the rows that are next, and the measures around them with their first row."""
        with self._lock:
            rows = range(len(self.windows))[self._scored : self._scored + _BLOCK]
            low = max(rows.start - _BASELINE_MARGIN, 0)
            high = min(rows.stop + _BASELINE_MARGIN, len(self.windows))
            if not rows or high > self._measured:
                return None
            self._scored = rows.stop
            self._values = {at: own for at, own in self._values.items() if at + len(own) > low}
            near = sorted(at for at in self._values if at < high)
            return rows, low, [self._values[at][max(low - at, 0) : high - at] for at in near]

    def _score_against_baseline(self, rows: range, origin: int, parts: list[Values]) -> None:
        values = np.concatenate(parts)
        scan, around = self.scan, slice(origin, origin + len(values))
        stretch = Stretch(values, scan.segment[around])
        for start in rows[::_SCORED_AT_ONCE]:
            own = slice(start, min(start + _SCORED_AT_ONCE, rows.stop))
            features, compared = stretch.against_baseline(
                self._alone[around], own.start - origin, own.stop - origin
            )
            against, attention = self.networks.against_baseline.score(features, compared)
            alone, scan.has_baseline[own] = self._alone[own], compared.any(axis=1)
            scan.log_odds[own] = np.where(scan.has_baseline[own], (alone + against) / 2, alone)
            scan.attention[own] += attention

    def finish(self) -> Scan:
        scan = against_surroundings(self.scan)
        return replace(scan, log_odds=scan.log_odds + np.float32(self.networks.lenience))

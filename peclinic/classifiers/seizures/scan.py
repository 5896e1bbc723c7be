"""Running the networks along a recording, in blocks, so that memory does not grow with it."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import percentile_filter

from peclinic.classifiers.seizures.baselines import FARTHEST, WINDOWS_PER_BASELINE, Values
from peclinic.classifiers.seizures.features import Stretch
from peclinic.classifiers.seizures.measures import SCALARS, Windows
from peclinic.classifiers.seizures.network import Network
from peclinic.classifiers.seizures.runs import gains_of, runs
from peclinic.threads import Progress, share_out

# Raise it when a change alters a scan, so that cached ones are not used.
METHOD_VERSION = 5

# Its features take most of an import's memory, and a smaller one spends more on its margins.
_BLOCK = 240 * WINDOWS_PER_BASELINE
_MARGIN = FARTHEST + 3 * WINDOWS_PER_BASELINE
_SCORED_AT_ONCE = 60 * WINDOWS_PER_BASELINE
# The surroundings' level is the lower quartile of the log-odds within this many windows.
_SURROUNDINGS = 90
_LOWEST_LEVEL, _USUAL_LEVEL, _LEVEL_WEIGHT = -5.5, -3.0, 0.6
# A seizure of this many windows comes to be its own surroundings.
_LASTING = 60


class Networks(NamedTuple):
    alone: Network
    against_baseline: Network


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


def empty_scan(windows: Windows) -> Scan:
    count, names = len(windows), tuple(each.name for each in windows.derivations)
    return Scan(
        names,
        windows.start_s,
        windows.segment,
        np.empty(count, np.float32),
        np.empty((count, len(names)), np.float16),
        np.empty(count, np.float32),
        np.empty(count, bool),
    )


def fill_scan(scan: Scan, networks: Networks, stretch: Stretch, origin: int, rows: range) -> None:
    """Score `rows` of the scan from a stretch that starts at its row `origin`."""
    alone, attention_alone = networks.alone.score(stretch.alone, stretch.usable)
    for start in rows[::_SCORED_AT_ONCE]:
        stop = min(start + _SCORED_AT_ONCE, rows.stop)
        own = slice(start - origin, stop - origin)
        features, compared = stretch.against_baseline(alone, own.start, own.stop)
        against, attention = networks.against_baseline.score(features, compared)
        has_baseline, usable = compared.any(axis=1), stretch.usable[own]
        scan.has_baseline[start:stop] = has_baseline
        scan.log_odds[start:stop] = np.where(has_baseline, (alone[own] + against) / 2, alone[own])
        scan.attention[start:stop] = np.where(usable, attention + attention_alone[own], np.nan)
        levels = np.nansum(stretch.values[own, :, SCALARS.index("amplitude")], axis=1)
        scan.amplitude_uv[start:stop] = np.exp(levels / np.maximum(usable.sum(axis=1), 1))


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


def scan_windows(
    windows: Windows, networks: Networks, progress: Progress | None = None, *, block: int = _BLOCK
) -> Scan:
    """Score every window.

    `block` is a multiple of `WINDOWS_PER_BASELINE`. It changes nothing but rounding.
    """
    scan, count = empty_scan(windows), len(windows)

    def fill(first: int) -> None:
        low, high = max(first - _MARGIN, 0), min(first + block + _MARGIN, count)
        stretch = Stretch(windows.measure(low, high), windows.segment[low:high])
        fill_scan(scan, networks, stretch, low, range(first, min(first + block, count)))

    share_out(fill, range(0, count, block), progress)
    return against_surroundings(scan)

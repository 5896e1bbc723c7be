"""From log-odds over time to events."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from peclinic.classifiers.seizures.measures import PROFILE
from peclinic.classifiers.seizures.scan import Scan

# In log-odds, or their sum over seconds.
_MOST_PER_SECOND = 9.0
_ENDING_LOSS = 12.0
_UNUSABLE_COST = 1.0
# A pause this long separates two events, however faint the pause.
_LONGEST_PAUSE = 8
# The networks see several seconds at once, which widens an abrupt edge by this many windows.
_BLUR = 2
# An edge is abrupt where the log-odds change by this much over three windows.
_ABRUPT = 6.0
# With fewer derivations, a stray rhythm is more easily taken for a seizure.
_FULL_EVIDENCE_FROM = 16
_LEADING = 3


@dataclass(frozen=True)
class Candidate:
    """`evidence` is the log-odds summed over its seconds, and less on few derivations."""

    onset_s: float
    end_s: float
    evidence: float
    channels: tuple[str, ...] = ()

    @property
    def duration_s(self) -> float:
        return self.end_s - self.onset_s


def _runs(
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


def _blur(scan: Scan, edge: int, outward: int) -> int:
    """How many windows at this edge of a run lie outside the event."""
    inside, outside = edge - outward, edge + 2 * outward
    if not 0 <= outside < scan.segment.size or scan.segment[outside] != scan.segment[edge]:
        return 0
    return _BLUR if scan.log_odds[inside] - scan.log_odds[outside] >= _ABRUPT else 0


def find_candidates(scan: Scan, least_evidence: float = 0.0) -> list[Candidate]:
    """A candidate's times do not depend on `least_evidence`."""
    gains = np.nan_to_num(np.minimum(scan.log_odds, _MOST_PER_SECOND), nan=-_UNUSABLE_COST)
    found, weight = [], min(len(scan.channels) / _FULL_EVIDENCE_FROM, 1) ** 0.5
    for first, last, total in _runs(gains, scan.segment):
        if (evidence := weight * total) >= least_evidence:
            if last - first > 2 * _BLUR + 1:
                first, last = first + _blur(scan, first, -1), last - _blur(scan, last, 1)
            rows = slice(first, last + 1)
            parts = np.maximum(gains[rows], 0) @ np.nan_to_num(scan.attention[rows])
            leading = [i for i in np.argsort(-parts)[:_LEADING] if parts[i] >= parts.max() / 3]
            # Windows overlap by half, so each stands for its middle second.
            onset_s = float(scan.start_s[first]) + (PROFILE.window_s - PROFILE.step_s) / 2
            end_s = onset_s + (last + 1 - first) * PROFILE.step_s
            found.append(
                Candidate(onset_s, end_s, evidence, tuple(scan.channels[i] for i in leading))
            )
    return found

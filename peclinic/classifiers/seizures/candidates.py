"""From log-odds over time to events."""

import numpy as np

from peclinic.classifiers.detections import Candidate
from peclinic.classifiers.seizures.measures import PROFILE
from peclinic.classifiers.seizures.runs import gains_of, runs
from peclinic.classifiers.seizures.scan import Scan

# The networks see several seconds at once, which widens an abrupt edge by this many windows.
_BLUR = 2
# An edge is abrupt where the log-odds change by this much over three windows.
_ABRUPT = 6.0
# With fewer derivations, a stray rhythm is more easily taken for a seizure.
_FULL_EVIDENCE_FROM = 16
_LEADING = 3
# In windows: the 10 s by which a seizure is defined.
_LONG_ENOUGH = 10
# What a brief run keeps of the evidence that lenience gave it. Only the high setting lists that.
_LEFT_OF_BRIEF = 0.05


def _blur(scan: Scan, edge: int, outward: int) -> int:
    """How many windows at this edge of a run lie outside the event."""
    inside, outside = edge - outward, edge + 2 * outward
    if not 0 <= outside < scan.segment.size or scan.segment[outside] != scan.segment[edge]:
        return 0
    return _BLUR if scan.log_odds[inside] - scan.log_odds[outside] >= _ABRUPT else 0


def find_candidates(
    scan: Scan, least_evidence: float = 0.0, lenience: float = 0.0
) -> list[Candidate]:
    """List the runs that look like seizures. Their times do not depend on `least_evidence`.

    Their evidence is less on few derivations. The `lenience` in the scan's log-odds is for long
    faint seizures: it neither carries a brief run, nor draws out the edges of a clear one.
    """
    gains = gains_of(scan.log_odds)
    found, weight = [], min(len(scan.channels) / _FULL_EVIDENCE_FROM, 1) ** 0.5
    for first, last, total in runs(gains, scan.segment):
        count = last + 1 - first
        unaided = total - lenience * count * (count < _LONG_ENOUGH)
        evidence = weight * max(unaided, _LEFT_OF_BRIEF * total)
        if evidence >= least_evidence:
            clear = first + np.flatnonzero(gains[first : last + 1] > lenience)
            if clear.size > _BLUR:
                first, last = int(clear[0]), int(clear[-1])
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

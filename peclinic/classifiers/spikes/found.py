"""The spikes that a scan found."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

# A spike's phases and its slow wave are one discharge.
SAME_S = 0.4
DURATION_S = 0.2


@dataclass(frozen=True, eq=False)
class Spikes:
    """In order of time. A `score` over 0 is enough to be listed."""

    at_s: NDArray[np.float64]
    score: NDArray[np.float32]
    # Spikes × standard electrodes × samples, against the median electrode.
    excerpts: NDArray[np.float16]

    def __len__(self) -> int:
        return self.at_s.size

    def take(self, which: NDArray[np.int64] | NDArray[np.bool_]) -> "Spikes":
        return Spikes(self.at_s[which], self.score[which], self.excerpts[which])


def joined(parts: Sequence[Spikes]) -> Spikes:
    """Put them in order of time, and keep only the best of those that are one discharge."""
    every = Spikes(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(Spikes)))
    every = every.take(np.argsort(every.at_s, kind="stable"))
    firsts, ends = (np.searchsorted(every.at_s, every.at_s + each) for each in (-SAME_S, SAME_S))
    kept = np.zeros(len(every), bool)
    for index in np.argsort(-every.score, kind="stable"):
        kept[index] = not kept[firsts[index] : ends[index]].any()
    return every.take(kept)

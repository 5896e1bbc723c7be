"""Every sharp wave that stands out at all. Most are normal, and the network sorts them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import ndimage

from peclinic.classifiers.discharges.spikes.potentials import (
    FEWEST_ELECTRODES,
    RATE_HZ,
    Potentials,
    Scalp,
)
from peclinic.eeg.recording import Recording, Samples

PIECE_S = 300
# A wave's excerpt, in samples before and after its peak.
BEFORE, AFTER = 32, 64
_USUAL_REACH_S = 5
_MARGIN_S = _USUAL_REACH_S + 2
_LEAST_CONTRAST, _LEAST_UV = 2.6, 12.0
_APART = 12


def sharp_part(samples: Samples) -> Samples:
    """What lies between about 4 and 25 Hz."""
    narrow, wide = (ndimage.gaussian_filter1d(samples, sigma, truncate=3) for sigma in (0.8, 7))
    return np.asarray(narrow - wide)


def usual_size(samples: Samples) -> Samples:
    """For each row and second, the median root mean square of the seconds around it."""
    firsts = np.arange(0, samples.shape[1], RATE_HZ)
    sizes = np.sqrt(np.add.reduceat(samples**2, firsts, axis=1) / RATE_HZ)
    return np.asarray(ndimage.median_filter(sizes, (1, 2 * _USUAL_REACH_S + 1)) + 1)


@dataclass(frozen=True, eq=False)
class Transients:
    """Each one's sample in a piece that starts at `origin_s`, and the electrode that leads."""

    potentials: Potentials
    origin_s: float
    sharp: Samples
    usual_uv: Samples
    at: NDArray[np.int64]
    lead: NDArray[np.int64]

    @property
    def at_s(self) -> NDArray[np.float64]:
        return np.asarray(self.origin_s + self.at / RATE_HZ)

    @cached_property
    def usable(self) -> NDArray[np.bool_]:
        """Transients × electrodes."""
        return np.asarray(self.potentials.usable[:, self.at // RATE_HZ].T)

    def around(self, rows: Samples, before: int, after: int) -> Samples:
        """Give transients × electrodes × samples."""
        padded = np.pad(rows, [(0, 0), (before, after)])
        return np.asarray(sliding_window_view(padded, before + after, 1)[:, self.at].swapaxes(0, 1))

    def excerpts(self) -> Samples:
        return self.around(self.potentials.samples, BEFORE, AFTER)


def pieces(recording: Recording, piece_s: int = PIECE_S) -> Iterator[tuple[int, range]]:
    for index, segment in enumerate(recording.segments):
        for first in range(0, segment.sample_count(1), piece_s):
            yield index, range(first, min(first + piece_s, segment.sample_count(1)))


def find_transients(scalp: Scalp, segment: int, seconds: range) -> Transients:
    """How the recording is cut into pieces changes none of them."""
    stretch = scalp.recording.segments[segment]
    last = stretch.sample_count(1)
    read = range(max(seconds.start - _MARGIN_S, 0), min(seconds.stop + _MARGIN_S, last))
    potentials = scalp.read(segment, read)
    sharp = sharp_part(potentials.samples)
    usual_uv = usual_size(sharp)
    # Half by size and half by contrast, or a quiet electrode far from the focus would lead.
    strength = sharp**2 / usual_uv.repeat(RATE_HZ, axis=1)
    highest = strength.max(axis=0)
    at = np.flatnonzero(highest == ndimage.maximum_filter1d(highest, 2 * _APART + 1))
    lead, second = strength[:, at].argmax(axis=0), at // RATE_HZ
    size_uv = abs(sharp[lead, at])
    # A step into or out of unusable signal is no wave.
    steady = ndimage.minimum_filter1d(potentials.usable, 3)
    kept = (size_uv > _LEAST_UV) & (size_uv > _LEAST_CONTRAST * usual_uv[lead, second])
    kept &= steady[lead, second] & (steady.sum(axis=0)[second] >= FEWEST_ELECTRODES)
    kept &= (seconds.start <= read.start + second) & (read.start + second < seconds.stop)
    kept &= (at >= BEFORE) & (at < sharp.shape[1] - BEFORE)
    return Transients(
        potentials, stretch.start_s + read.start, sharp, usual_uv, at[kept], lead[kept]
    )

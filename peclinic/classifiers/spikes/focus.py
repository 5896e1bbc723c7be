"""Where on the scalp a spike is largest."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from peclinic.classifiers.detections import side_by_size
from peclinic.classifiers.spikes.transients import BEFORE, sharp_part
from peclinic.eeg.electrodes import STANDARD, side
from peclinic.eeg.marks import Side

REGIONS = {
    "frontal": ("Fp1", "Fp2", "F3", "F4", "Fz"),
    "temporal": ("F7", "F8", "T3", "T4", "T5", "T6"),
    "central": ("C3", "C4", "Cz"),
    "parietal": ("P3", "P4", "Pz"),
    "occipital": ("O1", "O2"),
}
_SIDES = np.array([side(name) for name in STANDARD])
_PEAK = slice(BEFORE - 8, BEFORE + 9)
_SYMMETRIC, _ONE_SIDED = 1.35, 1.6
# The other pole of a focus lies on the other side too, so it counts for less.
_OTHER_POLE = 0.7


def voltage_field(excerpt: NDArray[np.floating]) -> NDArray[np.float32]:
    """Each electrode's share of the spike, with 1 at the largest."""
    peak = sharp_part(excerpt.astype(np.float32))[:, _PEAK]
    power = np.square(peak).sum(axis=1)
    return np.asarray(peak @ peak[power.argmax()] / (power.max() + 1e-6))


def largest_electrodes(excerpt: NDArray[np.floating], least_share: float = 0.6) -> list[str]:
    shares = voltage_field(excerpt)
    return [STANDARD[at] for at in np.argsort(-shares)[:3] if shares[at] >= least_share]


def side_of_spike(excerpt: NDArray[np.floating]) -> Side:
    """By the two largest electrodes of each side."""
    field = voltage_field(excerpt)
    shares = np.maximum(field, -_OTHER_POLE * field)
    left, right = (np.sort(shares[each == _SIDES])[-2:].sum() for each in ("left", "right"))
    return side_by_size(left, right, _SYMMETRIC, _ONE_SIDED)


class Focus(NamedTuple):
    side: Side
    region: str

    def __str__(self) -> str:
        if self.side is Side.UNCLEAR:
            return f"{self.region} of unclear side"
        return f"{'bilateral' if self.side is Side.BOTH else self.side} {self.region}"

    @property
    def is_that_of_sleep(self) -> bool:
        """Whether vertex waves, K-complexes or the occipital transients of sleep lie there."""
        return self.side not in (Side.LEFT, Side.RIGHT) and self.region != "temporal"

    @property
    def electrodes(self) -> list[str]:
        """Those of its region, on its side if it has one."""
        is_sided = self.side in (Side.LEFT, Side.RIGHT)
        return [e for e in REGIONS.get(self.region, ()) if not is_sided or side(e) == self.side]


def region_of(electrode: str) -> str:
    return next(name for name, own in REGIONS.items() if electrode in own)


def focus_of(excerpt: NDArray[np.floating]) -> Focus:
    largest = STANDARD[voltage_field(excerpt).argmax()]
    return Focus(side_of_spike(excerpt), region_of(largest))

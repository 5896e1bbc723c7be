"""What the two networks see: a derivation's waves by themselves, and against its baseline."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from peclinic.classifiers.seizures.baselines import WINDOWS_PER_BASELINE, Values, baselines, smooth
from peclinic.classifiers.seizures.measures import ENTROPIES, SCALARS, SPECTRUM_EDGES_HZ

# Reaches, in windows to either side.
_BRIEF, _CHANGE, _SUSTAINED, _NEAR, _FAR = 1, 3, 4, 90, 200

_BAND_EDGES_HZ = (1, 2.5, 4, 7, 11.5, 17, 26, 36)
_BANDS = tuple(f"power_{low:g}_{high:g}" for low, high in pairwise(_BAND_EDGES_HZ))
_LOWER_EDGES = np.array(SPECTRUM_EDGES_HZ[:-1])[:, None]
_IN_BAND = (_BAND_EDGES_HZ[:-1] <= _LOWER_EDGES) & (_BAND_EDGES_HZ[1:] > _LOWER_EDGES)
_TO_BANDS = (_IN_BAND / _IN_BAND.sum(axis=0)).astype(np.float32)

_SIZE = ("amplitude", "line_length")
_RHYTHM = ("rhythm", "antiphase", "slope_rhythm", "slope_antiphase", "envelope_rhythm")
_FORM = ("kurtosis", "sharpness", "unevenness")
_LASTING = (*_RHYTHM, "peakedness", *_FORM, "envelope_unevenness", "skew", "slope_skew")
_VARYING = (*_SIZE, "peak_frequency")
_EVOLVING = (*ENTROPIES[:4], *_SIZE, "rhythm", "slope_rhythm", "peak_frequency", "kurtosis")
_COMPARED = (*ENTROPIES, *_SIZE, *_RHYTHM, "peakedness", *_FORM)
_COMPARISONS = ("brief_far", "brief_near", "sustained_near")
_CONTRASTS = (*_COMPARED, *_BANDS, "largest_rise", "new_peak", "new_trough")

ALONE = (
    *(f"brief.{name}" for name in (*SCALARS, *_BANDS)),
    *(f"sustained.{name}" for name in _LASTING),
    *(f"spread.{name}" for name in _VARYING),
    *(f"change.{name}" for name in (*_EVOLVING, *_BANDS)),
)
_KEPT = sum(not name.startswith("change.") for name in ALONE)
AGAINST_BASELINE = (
    *ALONE[:_KEPT],
    *(f"{comparison}.{name}" for comparison in _COMPARISONS for name in _CONTRASTS),
    "brief_near.persistence",
    "sustained_near.persistence",
)  # fmt: skip


def _pick(values: Values, names: tuple[str, ...]) -> Values:
    return values[..., [SCALARS.index(name) for name in names]]


def _bands(values: Values) -> Values:
    return np.asarray(values[..., len(SCALARS) :] @ _TO_BANDS)


def _contrasts(difference: Values) -> list[Values]:
    spectrum = np.ascontiguousarray(np.moveaxis(difference[..., len(SCALARS) :], 2, 0))
    mean, rise = spectrum.mean(axis=0), spectrum.max(axis=0)
    peaks = np.stack([rise, rise - mean, mean - spectrum.min(axis=0)], axis=2)
    return [_pick(difference, _COMPARED), _bands(difference), peaks]


@dataclass(frozen=True, eq=False)
class Stretch:
    """The measures of consecutive windows. Features are windows × derivations × names."""

    values: Values
    segment: NDArray[np.int64]

    @cached_property
    def usable(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.values[..., 0])

    @cached_property
    def _brief(self) -> Values:
        return smooth(self.values, self.segment, _BRIEF)

    @cached_property
    def _sustained(self) -> Values:
        return smooth(self.values, self.segment, _SUSTAINED)

    def _either_side(self, reach: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Two windows around each. They stay as far apart at a segment's edge, to hide the edge."""
        first = np.searchsorted(self.segment, self.segment)
        last = np.searchsorted(self.segment, self.segment, "right") - 1
        before = np.clip(np.arange(first.size) - reach, first, np.maximum(last - 2 * reach, first))
        return before, np.minimum(before + 2 * reach, last)

    @cached_property
    def alone(self) -> Values:
        brief, bands = self._brief, _bands(self._brief)
        varying = np.ascontiguousarray(_pick(self.values, _VARYING))
        mean, squares = (smooth(each, self.segment, _CHANGE) for each in (varying, varying**2))
        evolving = np.concatenate([_pick(brief, _EVOLVING), bands], axis=2)
        before, after = self._either_side(_CHANGE)
        parts = [
            brief[..., : len(SCALARS)],
            bands - _pick(brief, ("amplitude",)),
            _pick(self._sustained, _LASTING),
            np.sqrt(np.maximum(squares - mean**2, 0)),
            evolving[after] - evolving[before],
        ]
        return np.concatenate(parts, axis=2)

    def against_baseline(
        self, log_odds_alone: Values, first: int, end: int
    ) -> tuple[Values, NDArray[np.bool_]]:
        """Features of windows `first` up to `end`, and where a derivation has a baseline."""
        looks = smooth(log_odds_alone[:, None, None], self.segment, 2).ravel()
        # A margin of whole baselines, so that persistence can be smoothed up to the ends.
        low = max(first - WINDOWS_PER_BASELINE, 0)
        high = min(end + WINDOWS_PER_BASELINE, len(looks))
        near, far = (
            baselines(self.values, looks, low, high, reach).repeat(WINDOWS_PER_BASELINE, axis=0)
            for reach in (_NEAR, _FAR)
        )
        rows, inner = slice(first, end), slice(first - low, end - low)
        persistence = self._persistence(near[: high - low], low, high)
        parts = [
            self.alone[rows, :, :_KEPT],
            *_contrasts(self._brief[rows] - far[inner]),
            *_contrasts(self._brief[rows] - near[inner]),
            *_contrasts(self._sustained[rows] - near[inner]),
            *(smooth(persistence, self.segment[low:high], r)[inner] for r in (_BRIEF, _SUSTAINED)),
        ]
        return np.concatenate(parts, axis=2), self.usable[rows] & ~np.isnan(near[inner, :, 0])

    def _persistence(self, baseline: Values, low: int, high: int) -> Values:
        """Whether windows that share no signal depart from the baseline at the same frequencies."""
        shape = (self.values[low:high] - baseline)[..., len(SCALARS) :]
        shape = shape - shape.mean(axis=2, keepdims=True)
        shape /= np.sqrt(np.einsum("wdf,wdf->wd", shape, shape))[..., None] + np.float32(1e-6)
        before, after = (np.clip(i[low:high], low, high - 1) - low for i in self._either_side(1))
        return np.asarray(np.einsum("wdf,wdf->wd", shape[before], shape[after])[..., None])

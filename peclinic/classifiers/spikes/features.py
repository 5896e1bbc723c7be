"""What the network sees of a transient: its shape, its field, and the EEG around it."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from peclinic.classifiers.derivations import FOURTH_DIFFERENCE
from peclinic.classifiers.medians import middle_values
from peclinic.classifiers.perceptrons import Values
from peclinic.classifiers.spikes.criteria import CRITERIA, measure_criteria
from peclinic.classifiers.spikes.potentials import DISTANCES, PLACES, RATE_HZ
from peclinic.classifiers.spikes.transients import (
    AFTER,
    BEFORE,
    Transients,
    stretches,
    usual_size,
)
from peclinic.eeg.correlation import correlate_rows
from peclinic.eeg.electrodes import STANDARD, mirrored
from peclinic.eeg.recording import Samples

# In samples from the peak: the edges of the parts that are averaged, finest at the peak.
_SHAPE = (
    *range(-32, -16, 4),
    *range(-16, -8, 2),
    *range(-8, 9),
    *range(9, 24, 2),
    *range(28, 65, 4),
)
_CONTEXT = (-512, -192, -80, -32, -12, 13, 33, 81, 193, 513)
_PEAK = 10
_MIRROR = np.array([STANDARD.index(mirrored(name)) for name in STANDARD])
_NEAREST = np.argsort(DISTANCES, axis=1, kind="stable")[:, 1:]
_REGIONS = {
    "eyes": ("Fp1", "Fp2"),
    "vertex": ("Fz", "Cz", "C3", "C4"),
    "back": ("O1", "O2", "Pz"),
    "temples": ("F7", "F8", "T3", "T4"),
}
FEATURES = (
    *(f"shape_{first}" for first in _SHAPE[:-1]),
    *(f"{measure}_{first}" for measure in ("size", "largest") for first in _CONTEXT[:-1]),
    "polarity", "amplitude", "contrast", "slow_contrast", "muscle", "muscle_contrast",
    "muscle_elsewhere", "all_before", "all_after",
    *(f"neighbour_{rank}" for rank in range(4)), "neighbour_likeness", "near", "far", "mirror",
    "highest_other", "lowest", "one_source", *_REGIONS, "sideways", "forward", "frontopolar",
    *CRITERIA,
)  # fmt: skip


def against_the_median(excerpts: Values, usable: NDArray[np.bool_]) -> Values:
    """Re-refer excerpts, so that a focus does not show upside down on all the other electrodes."""
    low, high = middle_values(np.ascontiguousarray(excerpts), np.ascontiguousarray(usable))
    referred = excerpts - ((low + high) / 2)[:, None]
    referred[~usable] = 0
    return np.asarray(referred)


def _of_the_lead(found: Transients, rows: Values, before: int, after: int) -> Values:
    return stretches(rows, found.lead, found.at - before, before + after, "reflect")


def _overall(rows: Samples) -> Samples:
    """The root mean square over the electrodes, as one row."""
    return np.asarray(np.sqrt(np.einsum("et,et->t", rows, rows) / len(rows))[None])


def _rms(values: Values) -> Values:
    rows = values.reshape(len(values), -1)
    return np.asarray(np.sqrt(np.vecdot(rows, rows) / rows.shape[1]) + 0.1)


def _field(found: Transients) -> list[Values]:
    """Each electrode's share of the leading one's wave, told by its place relative to that."""
    peaks = against_the_median(found.around(found.sharp, _PEAK, _PEAK + 1), found.usable)
    each, usable = np.arange(len(peaks)), found.usable
    power = np.square(peaks).sum(axis=2) + 1
    lead_power = power[each, found.lead, None]
    shares = np.einsum("net,nt->ne", peaks, peaks[each, found.lead]) / lead_power
    likeness = shares * np.sqrt(lead_power / power)
    order = _NEAREST[found.lead]
    first_usable = np.argsort(~np.take_along_axis(usable, order, 1), axis=1, kind="stable")
    order = np.take_along_axis(order, first_usable, 1)
    by_distance = np.take_along_axis(shares, order, 1)
    regions = [np.isin(STANDARD, names) & usable for names in _REGIONS.values()]
    sideways, forward = PLACES[found.lead].T
    return [
        *np.sort(by_distance[:, :4]).T,
        np.sort(np.take_along_axis(likeness, order[:, :4], 1))[:, 2:].mean(axis=1),
        by_distance[:, 4:7].mean(axis=1),
        by_distance[:, 7:].sum(axis=1) / np.maximum(usable.sum(axis=1) - 8, 1),
        shares[each, _MIRROR[found.lead]],
        by_distance.max(axis=1),
        by_distance.min(axis=1),
        (np.square(shares) * lead_power).sum(axis=1) / power.sum(axis=1),
        *((shares * among).sum(axis=1) / np.maximum(among.sum(axis=1), 1) for among in regions),
        abs(sideways),
        forward,
        forward > 0.9,
    ]


def measure(found: Transients) -> Values:
    """Give transients × `FEATURES`."""
    if not found.at.size:
        return np.empty((0, len(FEATURES)), np.float32)
    samples, second = found.potentials.samples, found.at // RATE_HZ
    peak_uv = found.sharp[found.lead, found.at]
    size_uv = abs(peak_uv)

    wave = _of_the_lead(found, samples, BEFORE, AFTER)
    shape = [wave[:, BEFORE + a : BEFORE + b].mean(axis=1) / peak_uv for a, b in pairwise(_SHAPE)]
    wide = _of_the_lead(found, found.sharp, -_CONTEXT[0], _CONTEXT[-1])
    parts = [wide[:, a - _CONTEXT[0] : b - _CONTEXT[0]] for a, b in pairwise(_CONTEXT)]

    fast = correlate_rows(np.hstack([samples[:, :2], samples, samples[:, -2:]]), FOURTH_DIFFERENCE)
    near = _of_the_lead(found, fast, BEFORE, BEFORE)
    muscle = _rms(np.delete(near, range(BEFORE - 6, BEFORE + 7), axis=1))
    usual = usual_size(samples)
    before, after = np.split(found.around(_overall(samples), 80, 80)[:, 0], 2, axis=1)
    all_usual = _rms(usual.T)[second]
    ratios = [
        *(_rms(part) / size_uv for part in parts),
        *((abs(part).max(axis=1) + 0.1) / size_uv for part in parts),
        np.exp(np.sign(peak_uv)),
        size_uv,
        size_uv / found.usual_uv[found.lead, second],
        _rms(wave[:, BEFORE + _PEAK :]) / usual[found.lead, second],
        muscle / size_uv,
        muscle / usual_size(fast)[found.lead, second],
        _rms(found.around(_overall(fast), 32, 32)) / size_uv,
        _rms(before[:, :-16]) / all_usual,
        _rms(after[:, 16:]) / all_usual,
    ]
    columns = [*shape, *np.log(ratios), *_field(found), *measure_criteria(found)]
    return np.stack(columns, axis=1, dtype=np.float32)

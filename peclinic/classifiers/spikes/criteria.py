"""What tells a discharge from the sharp waves of sleep and childhood.

These are the IFCN's criteria (Kural 2020, doi:10.1212/WNL.0000000000009439) as numbers, and the
signs of the state in which the wave came.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from peclinic.classifiers.perceptrons import Values
from peclinic.classifiers.spikes.potentials import DISTANCES, RATE_HZ
from peclinic.classifiers.spikes.transients import Transients, stretches, usual_size
from peclinic.eeg.correlation import correlate_rows
from peclinic.eeg.electrodes import STANDARD

CRITERIA = (
    "rise", "fall", "pointedness", "duration_against_background", "largest_alike", "mean_alike",
    "field_against_background", "wave_field_against_background", "slow_wave_field",
    "field_roughness", "background_size", "background_slowness", "spindles", "midline", "posterior",
)  # fmt: skip
# In samples: half of the wave, and how far to either side waves like it are sought.
_HALF, _REACH = 12, 256
_FIELD_REACH_S = 4
_CENTRAL = [STANDARD.index(name) for name in ("F3", "F4", "C3", "C4")]
_PLACES = np.array([np.isin(STANDARD, own) for own in (("Fz", "Cz", "Pz"), ("O1", "O2", "Pz"))])
_NEARNESS = np.exp(-((DISTANCES / 0.45) ** 2)) * (DISTANCES > 0)
_SMOOTHING = (_NEARNESS / _NEARNESS.sum(axis=0)).astype(np.float32)
_SPINDLE = (np.hanning(41) * np.cos(2 * np.pi * 13 / RATE_HZ * np.r_[-20:21])).astype(np.float32)


def _time_to_half(flank: Values) -> Values:
    """In samples. A flank starts at the peak, with 1."""
    return np.asarray(np.clip(2 * np.minimum.accumulate(flank, axis=1) - 0.5, 0, 1).sum(axis=1))


def _form(wide: Values) -> list[Values]:
    """Of the leading electrode, with the peak in the middle and scaled to 1."""
    rise, fall = (_time_to_half(wide[:, _REACH::way][:, :_HALF]) for way in (-1, 1))
    pointedness = np.maximum(2 - wide[:, _REACH - 1] - wide[:, _REACH + 1], 0.01)
    around = np.delete(wide, range(_REACH - 2 * _HALF, _REACH + 2 * _HALF), axis=1)
    usual_width = (around.std(axis=1) + 1e-3) / (np.diff(around).std(axis=1) + 1e-3)
    wave = wide[:, _REACH - _HALF : _REACH + _HALF + 1]
    alike = abs(np.einsum("nwt,nt->nw", sliding_window_view(around, wave.shape[1], 1), wave))
    alike = alike / np.vecdot(wave, wave)[:, None] + 0.01
    return [rise, fall, pointedness, (rise + fall) / usual_width, alike.max(1), alike.mean(1)]


def _fields(found: Transients) -> list[Values]:
    """How unlike the fields of the surrounding seconds the wave's are, in their deviations."""
    seconds = found.sharp.reshape(len(STANDARD), -1, RATE_HZ).swapaxes(0, 1)
    # A large wave counts for no more than a usual one, or frequent spikes would be the background.
    sizes = np.einsum("set,set->st", seconds, seconds) + 1
    usual = np.square(found.usual_uv).sum(axis=0)[:, None]
    each = (seconds * np.minimum(2 * usual / sizes, 1)[:, None]) @ seconds.swapaxes(1, 2) / RATE_HZ
    second, count = found.at // RATE_HZ, 2 * _FIELD_REACH_S + 1
    near = (count * ndimage.uniform_filter1d(each, count, axis=0)[second] - each[second]) / count
    near += np.eye(len(STANDARD), dtype=np.float32) * (0.004 * usual[second, None] + 0.1)
    waves = found.around(found.sharp, _HALF, 4 * _HALF)
    distances = np.einsum("net,net->nt", np.linalg.inv(near) @ waves, waves) + 0.1
    parts = (slice(_HALF, _HALF + 1), slice(2 * _HALF), slice(2 * _HALF, None))
    return [np.sqrt(abs(distances[:, part]).mean(axis=1)) for part in parts]


def _roughness(found: Transients) -> Values:
    """How far each electrode lies from its neighbours. The skull smooths a brain's field."""
    peaks = found.sharp[:, found.at].T
    between = (peaks - peaks @ _SMOOTHING) * found.usable
    return np.asarray(np.sqrt((np.vecdot(between, between) + 1) / (np.vecdot(peaks, peaks) + 1)))


def _state(found: Transients) -> list[Values]:
    samples, second = found.potentials.samples, found.at // RATE_HZ
    sharp_uv = found.usual_uv.mean(axis=0)
    sigma = correlate_rows(np.pad(samples[_CENTRAL], [(0, 0), (20, 20)]), _SPINDLE)
    sigma_uv = np.sqrt(np.square(sigma).reshape(len(_CENTRAL), -1, RATE_HZ).mean(axis=(0, 2)))
    spindles = (ndimage.maximum_filter1d(sigma_uv, 5) + 0.1) / sharp_uv
    return [each[second] for each in (sharp_uv, usual_size(samples).mean(0) / sharp_uv, spindles)]


def measure_criteria(found: Transients) -> list[Values]:
    """Give a row for each of `CRITERIA`."""
    wide = stretches(found.sharp, found.lead, found.at - _REACH, 2 * _REACH + 1, "reflect")
    ratios = [
        *_form(wide / wide[:, _REACH, None]),
        *_fields(found),
        _roughness(found),
        *_state(found),
    ]
    return [*np.log(ratios), *_PLACES[:, found.lead]]

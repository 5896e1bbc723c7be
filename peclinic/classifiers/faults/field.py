"""Whether a wave has a field. The skull spreads the brain's over several electrodes."""

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage

from peclinic.classifiers.spikes.features import against_the_median
from peclinic.classifiers.spikes.focus import voltage_field
from peclinic.classifiers.spikes.potentials import DISTANCES, RATE_HZ, Potentials, Scalp
from peclinic.classifiers.spikes.transients import AFTER, BEFORE
from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.recording import Samples

# The most that its nearest electrodes show of a wave without a field, and any other.
_NEAR_SHARE, _OTHER_SHARE, _NEAREST = 0.12, 0.3, 4
# A rhythm is at least so large, and has so many times more under this frequency than muscle above.
_LEAST_UV, _OVER_MUSCLE, _HIGHEST_HZ = 12.0, 4, 20
# Spikes that are sought by themselves are at least so large in their sharp part, and so many.
_SPIKE_UV, _SPIKE_CONTRAST, _FEWEST_SPIKES = 50, 3.5, 3


def _alone(shares: NDArray[np.floating], sizes: NDArray[np.floating]) -> str | None:
    """Both are against the largest electrode, and 0 where there is no signal."""
    lead = int(sizes.argmax())
    others = [row for row in np.argsort(DISTANCES[lead], kind="stable")[1:] if sizes[row]]
    is_alone = (
        len(others) > _NEAREST
        and shares[others[:_NEAREST]].max() < _NEAR_SHARE
        and sizes[others].max() < _OTHER_SHARE
    )
    return STANDARD[lead] if is_alone else None


def electrode_of_lone_spikes(average: NDArray[np.floating]) -> str | None:
    shares = abs(voltage_field(average))
    return _alone(shares, shares)


def electrode_of_lone_peaks(potentials: Potentials, sharp: Samples) -> str | None:
    """Of the largest sharp waves, which the spike detector passes over if they have no field."""
    lead, usable = abs(sharp).max(axis=1).argmax(), potentials.usable.all(axis=1)
    own = sharp[lead] * np.sign(sharp[lead, abs(sharp[lead]).argmax()])
    is_peak = (own == ndimage.maximum_filter1d(own, RATE_HZ // 2)) & (own > _SPIKE_UV)
    at = np.flatnonzero(is_peak[BEFORE:-AFTER]) + BEFORE
    # Not those of muscle, which come amid many like them.
    at = at[own[at] > _SPIKE_CONTRAST * own[at[:, None] + np.arange(-BEFORE, AFTER)].std(axis=1)]
    if at.size < _FEWEST_SPIKES:
        return None
    average = potentials.samples[:, at[:, None] + np.arange(-BEFORE, AFTER)].mean(axis=1)
    return electrode_of_lone_spikes(against_the_median(average[None], np.array([usable]))[0])


def electrode_of_lone_rhythm(scalp: Scalp, potentials: Potentials) -> str | None:
    """Frequencies count as much as the largest electrode has of them."""
    rows, usable = potentials.samples, np.asarray(potentials.usable.all(axis=1))
    largest = int((rows.var(axis=1) * usable).argmax())
    usable &= scalp.joined_to(largest)
    if usable.sum() <= _NEAREST + 1:
        return None
    # Against the far electrodes, or the largest would show upside down everywhere.
    far = usable & (DISTANCES[largest] >= np.median(DISTANCES[largest, usable]))
    spectra = fft.rfft((rows - rows[far].mean(axis=0)) * usable[:, None], norm="forward")
    spectra, faster = np.split(spectra, [_HIGHEST_HZ * rows.shape[1] // RATE_HZ], axis=1)
    power = abs(spectra) ** 2
    lead = power.sum(axis=1).argmax()
    if power[lead].sum() < max(_LEAST_UV**2 / 2, _OVER_MUSCLE * np.sum(abs(faster[lead]) ** 2)):
        return None
    weighted = power @ power[lead]
    shares = abs(spectra @ (power[lead] * spectra[lead].conj())) / weighted[lead]
    return _alone(shares, np.sqrt(weighted / weighted[lead]))

"""Whether a wave has a field. The skull spreads the brain's over several electrodes."""

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from peclinic.classifiers.spikes.focus import voltage_field
from peclinic.classifiers.spikes.potentials import DISTANCES, RATE_HZ, Potentials
from peclinic.eeg.electrodes import STANDARD

# The most that its nearest electrodes show of a wave without a field, and any other.
_NEAR_SHARE, _OTHER_SHARE, _NEAREST = 0.12, 0.3, 4
# A rhythm is at least so large, and lies under this frequency, where muscle begins.
_LEAST_UV, _HIGHEST_HZ = 12.0, 20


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


def electrode_of_lone_rhythm(potentials: Potentials) -> str | None:
    """Frequencies count as much as the largest electrode has of them."""
    usable = np.asarray(potentials.usable.all(axis=1))
    if usable.sum() <= _NEAREST + 1:
        return None
    rows = potentials.samples
    # Against the mean of all but the largest, which would otherwise show upside down everywhere.
    rest = usable & (np.arange(len(rows)) != (rows.var(axis=1) * usable).argmax())
    spectra = fft.rfft((rows - rows[rest].mean(axis=0)) * usable[:, None], norm="forward")
    spectra = spectra[:, : _HIGHEST_HZ * rows.shape[1] // RATE_HZ]
    power = abs(spectra) ** 2
    lead = power.sum(axis=1).argmax()
    if 2 * power[lead].sum() < _LEAST_UV**2:
        return None
    weighted = power @ power[lead]
    shares = abs(spectra @ (power[lead] * spectra[lead].conj())) / weighted[lead]
    return _alone(shares, np.sqrt(weighted / weighted[lead]))

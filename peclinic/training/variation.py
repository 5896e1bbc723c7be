"""Real EEG at another speed and size, so that infants' sleep also stands in for adults'."""

import numpy as np
from numpy.random import Generator
from scipy import signal

from peclinic.eeg.recording import Samples
from peclinic.simulation.building_blocks import log_uniform

_SPEEDS, _GAINS = (0.75, 1.4), (0.55, 2.0)


def at_another_speed_and_gain(random: Generator, rows: Samples) -> Samples:
    """It is never longer than it was."""
    slower = round(20 / log_uniform(random, *_SPEEDS))
    played = signal.resample_poly(rows, slower, 20, axis=1, padtype="line")[:, : rows.shape[1]]
    return np.ascontiguousarray(played * log_uniform(random, *_GAINS), np.float32)

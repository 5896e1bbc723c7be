"""A simulated focal seizure."""

import numpy as np
from numpy.random import Generator

from peclinic.simulation.building_blocks import Rows, fade, field, log_uniform, times


def evolving_rhythm(random: Generator, seconds: float, rate_hz: float) -> Rows:
    """A rhythm over one side that slows as it goes on. Half of them are plain sines."""
    t, first_hz = times(seconds, rate_hz), random.uniform(5, 9)
    phase = 2 * np.pi * first_hz * (t - random.uniform(0.3, 0.55) * t**2 / (2 * seconds))
    overtone, waxing = random.uniform(0, 0.4, 2) * random.integers(2)
    wave = np.sin(phase) + overtone * np.sin(2 * phase + random.uniform(0, 2 * np.pi))
    wave *= fade(t, random.uniform(0.2, 3)) * (1 + waxing * np.sin(random.uniform(1, 3) * t))
    rightward = random.choice([-1, 1]) * random.uniform(0.5, 1)
    place = field(rightward, random.uniform(-0.7, 0.7), random.uniform(0.5, 0.8))
    return np.asarray(log_uniform(random, 70, 320) * place * wave)

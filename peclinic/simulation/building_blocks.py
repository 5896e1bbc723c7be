"""Fields on the scalp and wave forms, from which simulated events are made.

An event has a row in µV for each standard electrode. Its maker takes a random generator, which
varies its size, speed and field.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from peclinic.eeg.electrodes import STANDARD, position

Rows = NDArray[np.float64]
# From a random generator, seconds and a sampling rate to an event.
Maker = Callable[[np.random.Generator, float, float], Rows]

RIGHTWARD, FORWARD = np.array([position(name) for name in STANDARD]).T[:, :, None]


def times(seconds: float, rate_hz: float) -> Rows:
    return np.arange(round(seconds * rate_hz)) / rate_hz


def log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def field(rightward: float, forward: float, width: float, depth: float | None = None) -> Rows:
    """A column that is 1 at a place and falls off around it, `depth` from front to back."""
    across, along = (RIGHTWARD - rightward) / width, (FORWARD - forward) / (depth or width)
    return np.asarray(np.exp(-(across**2) - along**2))


def uneven(random: np.random.Generator, spread: float) -> Rows:
    """A column of gains around 1."""
    return np.exp(random.normal(0, spread, (len(STANDARD), 1)))


def bump(t: Rows, at_s: float, width_s: float) -> Rows:
    return np.exp(-0.5 * ((t - at_s) / width_s) ** 2)


def fade(t: Rows, edge_s: float) -> Rows:
    """Rises from 0 to 1 at the start, and falls again at the end."""
    return np.asarray(np.clip(np.minimum(t, t[-1] - t) / edge_s, 0, 1))


def moments(random: np.random.Generator, seconds: float, every_s: float, jitter: float) -> Rows:
    """Roughly regular times."""
    steps = every_s * np.exp(random.normal(0, jitter, int(2 * seconds / every_s) + 2))
    found = np.cumsum(steps) - steps[0] + min(0.3, seconds / 2)
    return np.asarray(found[found < seconds])


def noise(
    random: np.random.Generator, rows: int, count: int, rate_hz: float, band_hz: tuple[float, float]
) -> Rows:
    """Independent rows of unit variance, with soft band edges."""
    size = fft.next_fast_len(count + round(2 * rate_hz))
    hz = fft.rfftfreq(size, 1 / rate_hz) + 1e-6
    gain = 1 / np.sqrt((1 + (band_hz[0] / hz) ** 6) * (1 + (hz / band_hz[1]) ** 6))
    made = fft.irfft(fft.rfft(random.standard_normal((rows, size))) * gain, size)
    return np.asarray(made[:, :count] / made.std(axis=1, keepdims=True))


def add_event(rows: NDArray[np.floating], event: Rows, start_s: float, rate_hz: float) -> None:
    """Add an event in place, as far as it fits."""
    part = rows[:, round(start_s * rate_hz) :][:, : event.shape[1]]
    part += event[:, : part.shape[1]]

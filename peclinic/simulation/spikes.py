"""Simulated single spikes, and real ones moved about the scalp."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from peclinic.simulation.building_blocks import (
    FORWARD,
    RIGHTWARD,
    Rows,
    bump,
    field,
    log_uniform,
    times,
    uneven,
)

# Every event here is this long, and has its peak at this time.
LENGTH_S, PEAK_S = 0.75, 0.25


def focal_field(random: Generator) -> tuple[Rows, int]:
    """A column that is largest over one side, at times with a dipole's other pole; and the side."""
    sign, angle = random.choice([-1, 1]), np.radians(random.uniform(25, 160))
    distance = random.uniform(0.55, 1.1)
    rightward, forward = sign * max(distance * np.sin(angle), 0.4), distance * np.cos(angle)
    width = random.uniform(0.45, 0.9)
    spread = field(rightward, forward, width, width * random.uniform(0.9, 1.4))
    if random.random() < 0.3:
        other = random.uniform(-0.6, 0.6), -np.sign(forward) * random.uniform(0.3, 1)
        spread = spread - random.uniform(0.1, 0.5) * field(*other, 0.9)
    spread = spread * uneven(random, 0.12)
    return spread / spread.max(), int(sign)


def spike_shape(random: Generator, rate_hz: float) -> Rows:
    """A negative spike or sharp wave of 30 to 200 ms, mostly with a slow wave after it."""
    t, width_s = times(LENGTH_S, rate_hz), log_uniform(random, 0.008, 0.034)
    falling_s = width_s * random.uniform(0.9, 1.7)
    if random.random() < 0.5:
        wave = -np.where(t < PEAK_S, bump(t, PEAK_S, width_s), bump(t, PEAK_S, falling_s))
    else:
        wave = -np.interp(t - PEAK_S, [-2.4 * width_s, 0, 2.4 * falling_s], [0, 1, 0])
    wave += random.uniform(0, 0.35) * bump(t, PEAK_S - 2.5 * width_s, width_s)
    trough_s = PEAK_S + 2.6 * falling_s
    wave += random.uniform(0, 0.8) * bump(t, trough_s, falling_s * random.uniform(1, 2))
    if random.random() < 0.15:
        wave -= random.uniform(0.4, 0.9) * bump(t, PEAK_S + 5 * width_s, width_s)
    slow_s = random.uniform(0.04, 0.09)
    slow = random.uniform(-0.6, 0.8) if random.random() < 0.25 else random.uniform(0.15, 0.8)
    return np.asarray(wave - slow * bump(t, trough_s + random.uniform(1.2, 2.2) * slow_s, slow_s))


def focal_spike(random: Generator, rate_hz: float) -> Rows:
    """About 1 from trough to crest. It reaches some electrodes a little later than others."""
    rows = focal_field(random)[0] * spike_shape(random, rate_hz)
    late = random.normal(0, 0.006) * FORWARD + random.normal(0, 0.004) * RIGHTWARD
    rows = rows + late * rate_hz * np.gradient(rows, axis=1)
    return np.asarray(rows / np.ptp(rows, axis=1).max())


def turned(rows: NDArray[np.floating], degrees: float, *, mirrored: bool) -> Rows:
    """Turn a field about the vertex, and then perhaps mirror it, by interpolation."""
    places = (RIGHTWARD + 1j * FORWARD)[:, 0]
    sources = (-places.conj() if mirrored else places) * np.exp(1j * np.radians(degrees))
    between, to_sources = (np.exp(-1.5 * abs(each[:, None] - places)) for each in (places, sources))
    return np.asarray(to_sources @ np.linalg.solve(between, rows - rows.mean(axis=0)))

"""Simulated bursts of spike-wave and polyspike-wave, no two alike."""

import numpy as np
from numpy.random import Generator

from peclinic.simulation.building_blocks import (
    FORWARD,
    RIGHTWARD,
    Rows,
    bump,
    fade,
    field,
    log_uniform,
    times,
    uneven,
)


def _fields(random: Generator) -> tuple[Rows, Rows]:
    """Of the spike and of the wave: mostly frontal and on both sides, but not always."""
    forward = random.uniform(0.1, 0.75) if random.random() < 0.75 else random.uniform(-0.9, 0.1)
    rightward = random.normal(0, 0.08) if random.random() < 0.8 else random.uniform(-0.9, 0.9)
    width, depth = random.uniform(0.7, 1.6), random.uniform(0.55, 1.2)
    spike = field(rightward, forward + random.normal(0, 0.15), width, depth)
    wave = field(rightward, forward, width, depth * random.uniform(0.9, 1.3))
    return spike * uneven(random, 0.15), wave * uneven(random, 0.1)


def spike_wave_burst(random: Generator, seconds: float, rate_hz: float) -> Rows:
    """A `Maker` of 2 to 5.5 complexes a second, about 300 µV from trough to crest."""
    t = times(seconds, rate_hz)
    # It does not reach every electrode at once.
    late = t - random.uniform(-0.012, 0.012) * FORWARD - random.uniform(0, 0.01) * abs(RIGHTWARD)
    lag_s = random.uniform(-0.03, 0.03) * FORWARD
    hz = float(np.clip(random.normal(3.3, 0.8), 2, 5.5))
    count = random.choice([1, 2, 3, 4], p=[0.55, 0.25, 0.12, 0.08])
    width_s = min(random.uniform(0.007, 0.022), 0.1 / hz / count)
    apart_s, jitter = random.uniform(3.5, 5) * width_s, random.uniform(0.01, 0.12)
    ratio, trough = log_uniform(random, 0.3, 2), random.uniform(0.2, 1.2)
    spikes, waves = np.zeros((2, len(FORWARD), t.size))
    at_s = random.uniform(0.03, 0.08)
    while at_s < seconds - 0.1:
        period_s = np.exp(random.normal(0, jitter)) / hz * (1 + 0.03 * min(at_s, 6))
        near = slice(max(round((at_s - 0.2) * rate_hz), 0), round((at_s + 1) * rate_hz))
        own = late[:, near]
        for number in range(count):
            size, peak_s = ratio * np.exp(random.normal(0, 0.25)), at_s + number * apart_s
            spikes[:, near] -= size * bump(own, peak_s, width_s)
            spikes[:, near] += (
                size * trough / count * bump(own, peak_s + 2.4 * width_s, 1.5 * width_s)
            )
        begins_s = at_s + (count - 0.4) * apart_s
        through = (own + lag_s - begins_s) / max(at_s + period_s - begins_s, 0.4 * period_s)
        waves[:, near] -= np.exp(random.normal(0, 0.15)) * np.sin(np.pi * through.clip(0, 1))
        at_s += period_s
    spike_field, wave_field = _fields(random)
    rows = spike_field * spikes + wave_field * waves
    rows = (rows - rows.mean(axis=1, keepdims=True)) * fade(t, 0.03)
    return np.asarray(300 * rows / np.ptp(rows, axis=1).max())

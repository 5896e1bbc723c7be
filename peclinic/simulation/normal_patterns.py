"""Simulated patterns of sleep and activation, which are no discharges. Each is a `Maker`."""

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
    moments,
    noise,
    times,
    uneven,
)
from peclinic.simulation.spikes import turned


def _widespread(random: Generator, count: int, rate_hz: float, band: tuple[float, float]) -> Rows:
    """Noise of unit variance that neighbouring electrodes share."""
    distance = np.hypot(RIGHTWARD - RIGHTWARD.T, FORWARD - FORWARD.T)
    mixing = np.exp(-distance / random.uniform(0.3, 0.9))
    mixing /= np.linalg.norm(mixing, axis=1, keepdims=True)
    return np.asarray(mixing @ noise(random, len(mixing), count, rate_hz, band))


def _spindle(random: Generator, t: Rows, at_s: float) -> Rows:
    wave = np.sin(2 * np.pi * random.uniform(11, 15) * t + 1.5 * FORWARD)
    spread = field(0, random.uniform(-0.3, 0.5), 0.9) * uneven(random, 0.15)
    return np.asarray(
        random.uniform(10, 55) * spread * wave * bump(t, at_s, random.uniform(0.2, 0.45))
    )


def vertex_waves(random: Generator, seconds: float, rate_hz: float) -> Rows:
    """A child's can be large and as sharp as spikes, and come in runs or amid spindles."""
    t, width_s = times(seconds, rate_hz), log_uniform(random, 0.016, 0.06)
    spread = field(0, random.uniform(-0.1, 0.35), random.uniform(0.45, 0.9)) * uneven(random, 0.12)
    rows, size_uv = np.zeros((len(spread), t.size)), log_uniform(random, 50, 300)
    spindles = random.choice([0, 0.5, 1])
    for at_s in moments(random, seconds, log_uniform(random, 0.3, 4), 0.4):
        wave = random.uniform(0, 0.4) * bump(t, at_s - 2.5 * width_s, width_s)
        wave += random.uniform(0.2, 0.9) * bump(t, at_s + 3 * width_s, 1.8 * width_s)
        wave -= bump(t, at_s, width_s) + random.uniform(0, 0.4) * bump(t, at_s + 0.25, 0.08)
        rows += random.uniform(0.5, 1.2) * size_uv * spread * wave
        if random.random() < spindles:
            rows += _spindle(random, t, at_s + random.uniform(-0.4, 0.6))
    return rows


def k_complexes(random: Generator, seconds: float, rate_hz: float) -> Rows:
    """Each often with a spindle on it."""
    t = times(seconds, rate_hz)
    spread = field(0, random.uniform(0.1, 0.6), random.uniform(0.8, 1.3)) * uneven(random, 0.1)
    rows = np.zeros((len(spread), t.size))
    for at_s in moments(random, seconds, log_uniform(random, 1.5, 8), 0.4):
        width_s = random.uniform(0.06, 0.16)
        wave = 0.25 * bump(t, at_s - 2 * width_s, 0.04) - bump(t, at_s, width_s)
        wave += 0.7 * bump(t, at_s + 3 * width_s, 1.7 * width_s)
        rows += log_uniform(random, 70, 280) * spread * wave
        rows += random.integers(2) * _spindle(random, t, at_s + random.uniform(0, 0.9))
    return rows


def light_sleep(random: Generator, seconds: float, rate_hz: float) -> Rows:
    """Theta activity with spindles."""
    t = times(seconds, rate_hz)
    rows = random.uniform(8, 18) * _widespread(random, t.size, rate_hz, (1, 6))
    for at_s in moments(random, seconds, 8, 0.5):
        rows += _spindle(random, t, at_s)
    return np.asarray(rows * fade(t, 1))


def deep_sleep(random: Generator, seconds: float, rate_hz: float) -> Rows:
    t = times(seconds, rate_hz)
    slow = _widespread(random, t.size, rate_hz, (0.5, random.uniform(1.5, 3)))
    rows = log_uniform(random, 25, 110) * (0.4 + field(0, 0.6, 1.2)) * slow * fade(t, 1)
    return rows + light_sleep(random, seconds, rate_hz)


def rhythmic_slowing(random: Generator, seconds: float, rate_hz: float) -> Rows:
    """Smooth large waves, as under hyperventilation and in a drowsy child."""
    t = times(seconds, rate_hz)
    drift, swell = noise(random, 2, t.size, rate_hz, (0.1, 0.8))
    hz = random.uniform(1.8, 5.5) * (1 + 0.1 * drift)
    phase = 2 * np.pi * np.cumsum(hz) / rate_hz + random.uniform(-0.8, 0.8) * FORWARD
    wave = np.sin(phase) + random.uniform(0, 0.3) * np.sin(2 * phase + random.uniform(0, 6))
    spread = field(0, random.uniform(-0.9, 0.9), 1.3, 0.9) * uneven(random, 0.12)
    size = log_uniform(random, 35, 220) * np.exp(0.25 * swell)
    return np.asarray(size * spread * wave * fade(t, 0.3))


def photic_driving(random: Generator, seconds: float, rate_hz: float) -> Rows:
    t = times(seconds, rate_hz)
    phase = 2 * np.pi * random.choice([3, 6, 10, 14, 18]) * t
    wave = np.exp(2 * (np.cos(phase) - 1))
    return np.asarray(random.uniform(15, 60) * field(0, -1, 0.7) * (wave - wave.mean()))


def arciform_rhythm(random: Generator, seconds: float, rate_hz: float) -> Rows:
    """Sharp-looking alpha, mu or wicket rhythm, which waxes and wanes."""
    t = times(seconds, rate_hz)
    drift, swell = noise(random, 2, t.size, rate_hz, (0.3, 1.5))
    phase = 2 * np.pi * np.cumsum(random.uniform(6.5, 12) * (1 + 0.06 * drift)) / rate_hz
    wave = np.cos(phase) + random.uniform(0.1, 0.45) * np.cos(2 * phase)
    sideways, forward = [(0.5, 0), (1, 0), (0.4, -0.9)][random.integers(3)]
    spread = field(sideways, forward, 0.6) + random.uniform() ** 2 * field(-sideways, forward, 0.6)
    size = log_uniform(random, 12, 50) * np.exp(0.4 * swell) * fade(t, 0.3)
    rows = -size * spread * uneven(random, 0.1) * wave
    return turned(rows, 0, mirrored=random.random() < 0.5)


def occipital_transients(random: Generator, seconds: float, rate_hz: float) -> Rows:
    """Lambda waves, or the positive occipital sharp transients of sleep."""
    t, wave = times(seconds, rate_hz), np.zeros(round(seconds * rate_hz))
    for at_s in moments(random, seconds, log_uniform(random, 0.22, 1.2), 0.4):
        wave += random.uniform(0.5, 1.2) * np.interp(t - at_s, [-0.06, 0, 0.09], [0, 1, 0])
    spread = field(random.normal(0, 0.1), -1, 0.9, 0.5) * uneven(random, 0.15)
    return np.asarray(random.uniform(25, 90) * spread * wave)

"""Simulated artifacts, to add to an EEG. Each function is a `Maker`."""

import numpy as np
from numpy.random import Generator
from scipy import signal

from peclinic.eeg.electrodes import STANDARD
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


def blinks(random: Generator, seconds: float, rate_hz: float) -> Rows:
    """A run of blinks, from one in 2 s to the flutter of the lids."""
    t, every_s = times(seconds, rate_hz), log_uniform(random, 0.3, 2)
    width_s, wave = min(random.uniform(0.05, 0.12), every_s / 5), np.zeros(t.size)
    for at_s in moments(random, seconds, every_s, random.uniform(0.02, 0.3)):
        lid = np.where(t < at_s, bump(t, at_s, 0.8 * width_s), bump(t, at_s, 1.3 * width_s))
        wave += random.uniform(0.75, 1.25) * lid
    from_the_eyes = np.hypot(np.abs(RIGHTWARD) - 0.31, FORWARD - 0.95)
    spread = np.exp(-from_the_eyes / random.uniform(0.35, 0.65)) * uneven(random, 0.08)
    return np.asarray(log_uniform(random, 90, 350) * spread * wave)


def eye_movements(random: Generator, seconds: float, rate_hz: float) -> Rows:
    """Glances from side to side."""
    t = times(seconds, rate_hz)
    gaze = np.zeros(t.size)
    for at_s in moments(random, seconds, log_uniform(random, 0.3, 1.5), 0.4):
        gaze += (random.uniform(-1, 1) - gaze[-1]) * (1 + np.tanh((t - at_s) / 0.02)) / 2
    spread = field(-0.85, 0.6, 0.5) - field(0.85, 0.6, 0.5)
    return log_uniform(random, 40, 120) * spread * gaze * fade(t, 0.3)


def _jaw(random: Generator) -> Rows:
    width = random.uniform(0.5, 0.9)
    return (field(-1, 0.15, width) + field(1, 0.15, width) + 0.08) * uneven(random, 0.2)


def chewing(random: Generator, seconds: float, rate_hz: float) -> Rows:
    """Bursts of temporal muscle activity, each with a slow wave from jaw and tongue."""
    t, every_s = times(seconds, rate_hz), random.uniform(0.45, 1.0)
    bites, slow = np.zeros((2, t.size))
    width_s, lag_s = every_s * random.uniform(0.08, 0.2), random.uniform(0, 0.2)
    for at_s in moments(random, seconds, every_s, 0.08):
        bites += random.uniform(0.7, 1.3) * bump(t, at_s, width_s)
        slow += bump(t, at_s + lag_s, every_s / 5)
    size, band_hz = log_uniform(random, 30, 200), (random.uniform(12, 30), 120)
    own, shared = (noise(random, rows, t.size, rate_hz, band_hz) for rows in (len(STANDARD), 1))
    share = random.choice([0, random.uniform()])
    muscle = (np.sqrt(1 - share) * own + np.sqrt(share) * shared) * bites
    return np.asarray(size * _jaw(random) * (muscle + random.uniform(-1.2, 1.2) * slow))


def muscle(random: Generator, seconds: float, rate_hz: float) -> Rows:
    t = times(seconds, rate_hz)
    spread = _jaw(random) if random.random() < 0.6 else field(0, 1, 1.2, 0.6)
    activity = noise(random, len(STANDARD), t.size, rate_hz, (random.uniform(12, 30), 120))
    return log_uniform(random, 15, 120) * spread * activity * fade(t, 0.15)


def electrode_pops(random: Generator, seconds: float, rate_hz: float) -> Rows:
    t = times(seconds, rate_hz)
    rows, electrode = np.zeros((len(STANDARD), t.size)), random.integers(len(STANDARD))
    size, decay_s = (
        random.choice([-1, 1]) * log_uniform(random, 120, 900),
        random.uniform(0.05, 0.4),
    )
    for at_s in moments(random, seconds, log_uniform(random, 0.3, 3), 0.4):
        rows[electrode] += size * np.exp(-np.abs(t - at_s) / decay_s) * (t >= at_s)
    return rows * fade(t, 0.1)


def cable_pops(random: Generator, seconds: float, rate_hz: float) -> Rows:
    """Sharp swings that a few leads share, wherever on the head they end."""
    t, width_s = times(seconds, rate_hz), log_uniform(random, 0.006, 0.05)
    spread = random.normal(0, 1, (len(STANDARD), 1)) ** 3
    spread *= random.random(spread.shape) < random.uniform(0.15, 0.6)
    spread[random.integers(len(STANDARD))] = 1
    wave, rebound = np.zeros(t.size), random.uniform(0, 0.6)
    for at_s in moments(random, seconds, log_uniform(random, 0.5, 3), 0.4):
        after = rebound * bump(t, at_s + 3 * width_s, 2.5 * width_s)
        wave += random.uniform(0.5, 1.5) * (bump(t, at_s, width_s) - after)
    return np.asarray(log_uniform(random, 100, 1500) * spread / abs(spread).max() * wave)


def movement(random: Generator, seconds: float, rate_hz: float) -> Rows:
    """Large slow swings, different at each electrode, often with muscle activity."""
    t = times(seconds, rate_hz)
    swings = noise(random, len(STANDARD), t.size, rate_hz, (0.4, random.uniform(1.5, 5)))
    rows = log_uniform(random, 50, 300) * uneven(random, 0.5) * swings * fade(t, 0.3)
    return np.asarray(rows + random.integers(2) * muscle(random, seconds, rate_hz))


def heartbeat(random: Generator, seconds: float, rate_hz: float) -> Rows:
    t = times(seconds, rate_hz)
    wave, width_s = np.zeros(t.size), random.uniform(0.009, 0.019)
    for at_s in moments(random, seconds, random.uniform(0.4, 1.1), 0.03):
        wave += bump(t, at_s, width_s) - 0.3 * bump(t, at_s + 2.5 * width_s, width_s)
        wave += 0.25 * bump(t, at_s + 0.24, 0.045)
    spread = (RIGHTWARD + random.uniform(-0.7, 0.7) * FORWARD) * uneven(random, 0.2)
    return np.asarray(log_uniform(random, 10, 110) * spread * wave)


def calibration(random: Generator, seconds: float, rate_hz: float) -> Rows:
    """A recorder's test signal with its amplifier's noise. It takes the place of the EEG."""
    t, form = times(seconds, rate_hz), random.choice(["sine", "square", "filtered", "triangle"])
    phase = 2 * np.pi * t * random.choice([5, 10] if form == "sine" else [0.25, 0.5, 1, 2])
    if form == "sine":
        wave = np.sin(phase)
    elif form == "triangle":
        wave = signal.sawtooth(phase, 0.5)
    else:
        wave = signal.square(phase)
    if form == "filtered":
        wave = signal.lfilter(*signal.butter(1, 0.5, "high", fs=rate_hz), wave)
    hiss = random.normal(0, random.uniform(0.3, 3), (len(STANDARD), t.size))
    return np.asarray(random.choice([25, 50, 100]) * uneven(random, 0.01) * wave + hiss)

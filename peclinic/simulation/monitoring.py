"""Simulated monitoring and operations, for the demo and the tests."""

from collections.abc import Sequence
from datetime import date

import numpy as np
from scipy import signal

from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.simulation.routine_eeg import as_edf, resting_eeg

MONITORED = ("F3-C3", "C3-P3", "F4-C4", "C4-P4")
_RATE = 128
_SEIZURE_S = 50
_MINUTES_PER_DRIFT = 20


def _coloured(random: np.random.Generator, count: int, band_hz: tuple[float, float]) -> np.ndarray:
    sections = signal.butter(2, band_hz, "band", fs=_RATE, output="sos").astype(np.float32)
    noise = signal.sosfilt(sections, random.standard_normal(count, np.float32))
    return np.asarray(noise / noise.std())


def simulated_monitoring(
    hours: float,
    onsets_s: Sequence[int],
    *,
    warning_s: int,
    seed: int = 0,
    day: date | None = None,
) -> tuple[bytes, list[Mark]]:
    """Four channels whose background drifts, and seizures: slow on the left, fast on the right.

    For `warning_s` before each seizure, a theta rhythm is planted on the left.
    """
    random, seconds = np.random.default_rng(seed), round(hours * 3600)
    knots = np.arange(0, seconds + 60 * _MINUTES_PER_DRIFT, 60 * _MINUTES_PER_DRIFT)
    drift = np.exp(np.interp(np.arange(seconds), knots, random.normal(0, 0.3, knots.size)))
    planted = np.zeros(seconds, np.float32)
    for onset_s in onsets_s:
        planted[max(onset_s - warning_s, 0) : onset_s] = 1

    t, rows = np.arange(_SEIZURE_S * _RATE) / _RATE, {}
    for name in MONITORED:
        count, on_left = seconds * _RATE, "3" in name
        row = 12 * _coloured(random, count, (0.5, 4)) + 3 * _coloured(random, count, (4, 40))
        row += 6 * drift.astype(np.float32).repeat(_RATE) * _coloured(random, count, (8.5, 11.5))
        if on_left and warning_s:
            row += 16 * planted.repeat(_RATE) * _coloured(random, count, (5, 7))
        for onset_s in onsets_s:
            phase = 2 * np.pi * random.uniform(0.9, 1.1) * (6 * t - 0.03 * t**2)
            slow = 130 * np.sin(phase) + 35 * np.sin(2 * phase + 1)
            fast = 14 * _coloured(random, t.size, (25, 55))
            row[onset_s * _RATE :][: t.size] += np.minimum(2 * t, 1) * (slow if on_left else fast)
        rows[name] = row
    marks = [Mark(MarkKind.SEIZURE, onset_s, _SEIZURE_S, "simulated") for onset_s in onsets_s]
    return as_edf(rows, _RATE, day), marks


def simulated_operation(
    *, without: Sequence[str] = (), seed: int = 0, day: date | None = None
) -> tuple[bytes, list[Mark]]:
    """Twenty minutes on a full cap, unconscious from the fifth to the fifteenth."""
    random, seconds, rate_hz = np.random.default_rng(seed), 1200, 2 * _RATE
    depth = np.interp(np.arange(seconds * rate_hz) / rate_hz, [280, 320, 880, 920], [0, 1, 1, 0])
    rows = {}
    for name, awake in zip(STANDARD, resting_eeg(seconds, rate_hz, seed), strict=True):
        slow, alpha = (_coloured(random, seconds * _RATE, band) for band in ((0.5, 3), (9, 12)))
        asleep = signal.resample_poly(28 * slow + 14 * alpha, 2, 1)
        muscle = 2.5 * random.standard_normal(awake.size)
        if name not in without:
            rows[f"{name}-Ref"] = (1 - 0.8 * depth) * (awake + muscle) + depth * asleep
    stretches = (
        (MarkKind.CONSCIOUS, 0, 270),
        (MarkKind.UNCONSCIOUS, 330, 540),
        (MarkKind.CONSCIOUS, 930, 270),
    )
    return as_edf(rows, rate_hz, day), [Mark(*stretch, "simulated") for stretch in stretches]

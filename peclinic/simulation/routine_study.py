"""A whole simulated routine EEG, as a technician runs and annotates it."""

from collections.abc import Sequence
from datetime import date

import edfio
import numpy as np

from peclinic.eeg.electrodes import STANDARD
from peclinic.simulation import artifacts, normal_patterns
from peclinic.simulation.building_blocks import FORWARD, add_event, times
from peclinic.simulation.routine_eeg import as_edf, resting_eeg, spike_wave

SECONDS = 1200
_RATE_HZ = 256
_CALIBRATION_S = 15
_EYES_OPEN = ((90, 120), (260, 320), (1080, 1130))
_HYPERVENTILATION = (480, 660)
_FLASHES = ((840, 6), (860, 10), (880, 14), (900, 18))


def simulated_routine_edf(
    bursts: Sequence[tuple[float, float]] = (),
    *,
    seed: int = 0,
    day: date | None = None,
    alpha_hz: float = 10,
) -> bytes:
    """20 min with calibration, eyes opening, activation, artifacts and (start, length) bursts."""
    random, t = np.random.default_rng(seed), times(SECONDS, _RATE_HZ)
    is_open = sum(np.clip(2 * np.minimum(t - a, b - t), 0, 1) for a, b in _EYES_OPEN)
    alpha_gain = (1 + 0.6 * np.maximum(-FORWARD, 0)) * (1 - 0.75 * is_open)
    rows = resting_eeg(SECONDS, _RATE_HZ, seed, alpha_hz=alpha_hz, alpha_gain=alpha_gain)
    rows += spike_wave(SECONDS, _RATE_HZ, bursts, largest_uv=350)
    notes: list[tuple[float, str]] = [(0, "Cal"), (_CALIBRATION_S, "Cal end"), (20, "Eyes closed")]
    for start_s, end_s in _EYES_OPEN:
        notes += [(start_s, "Eyes open"), (end_s, "Eyes closed")]
        for at_s in range(start_s, end_s, 7):
            add_event(rows, artifacts.blinks(random, 0.7, _RATE_HZ), at_s, _RATE_HZ)
    start_s, end_s = _HYPERVENTILATION
    notes += [(start_s, "HV start"), (end_s, "HV end")]
    build_up = 0.3 * normal_patterns.rhythmic_slowing(random, 110, _RATE_HZ)
    add_event(rows, build_up, end_s - 90, _RATE_HZ)
    for at_s, flash_hz in _FLASHES:
        notes.append((at_s, f"Photic {flash_hz} Hz"))
        add_event(rows, normal_patterns.photic_driving(random, 10, _RATE_HZ), at_s, _RATE_HZ)
    add_event(rows, artifacts.chewing(random, 8, _RATE_HZ), 400, _RATE_HZ)
    rows[:, : _CALIBRATION_S * _RATE_HZ] = artifacts.calibration(random, _CALIBRATION_S, _RATE_HZ)
    named = {f"{name}-Ref": row for name, row in zip(STANDARD, rows, strict=True)}
    return as_edf(
        named, _RATE_HZ, day, [edfio.EdfAnnotation(at, None, words) for at, words in notes]
    )

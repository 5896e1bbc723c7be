"""Simulated EEG for the demo and the tests. It supports no claim about accuracy."""

import io
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, time

import edfio
import numpy as np
from numpy.typing import NDArray

from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.recording import SIMULATOR
from peclinic.simulation.building_blocks import FORWARD, RIGHTWARD


def _noise(random: np.random.Generator, spectrum: NDArray[np.float64], count: int) -> np.ndarray:
    """One row of unit variance per electrode, correlated between neighbours."""
    white = np.fft.rfft(random.standard_normal((len(STANDARD), count)))
    distance = np.hypot(RIGHTWARD - RIGHTWARD.T, FORWARD - FORWARD.T)
    rows = np.exp(-3 * distance) @ np.fft.irfft(white * spectrum, count)
    return np.asarray(rows / rows.std(axis=1, keepdims=True))


def resting_eeg(
    seconds: int,
    rate_hz: int,
    seed: int,
    *,
    alpha_hz: float = 10,
    alpha_gain: float | NDArray[np.float64] = 1,
) -> NDArray[np.float64]:
    """The standard electrodes in µV: a 1/f background, and alpha that is largest at the back."""
    random, count = np.random.default_rng(seed), seconds * rate_hz
    hz = np.fft.rfftfreq(count, 1 / rate_hz)
    background = _noise(random, (hz > 0.3) / (1 + hz) ** 0.75 / np.hypot(1, (hz / 40) ** 3), count)
    alpha = _noise(random, np.exp(-(((hz - alpha_hz) / 1.0) ** 2)), count)
    return np.asarray(7 * background + (3.5 + 4 * np.maximum(-FORWARD, 0)) * alpha * alpha_gain)


def spike_wave(
    seconds: int,
    rate_hz: int,
    bursts: Iterable[tuple[float, float]],
    *,
    largest_uv: float = 500.0,
    far_gain: float = -0.5,
) -> NDArray[np.float64]:
    """Generalised 3 Hz spike-wave in (start, length) bursts, `largest_uv` from trough to crest.

    It is largest at Fz and takes 50 ms to travel to the back. Far from Fz its gain tends to
    `far_gain`: the default inverts it there, as a dipole's field does, while a positive one
    leaves it alike everywhere, so that an average reference cancels most of it.
    """
    times = np.arange(seconds * rate_hz) / rate_hz
    envelope = np.zeros(times.size)
    for start, length in bursts:
        envelope += np.clip(np.minimum(times - start, start + length - times) / 0.15, 0, 1)
    phase = 2 * np.pi * 3 * (times - 0.025 * (1 - FORWARD) - 0.0125 * np.abs(RIGHTWARD))
    spike = np.exp(12 * (np.cos(phase) - 1))
    cycle = 1.2 * (spike - spike.mean()) + 0.6 * np.cos(phase - 2.3)
    field = far_gain + (1 - far_gain) * np.exp(-(RIGHTWARD**2 + (FORWARD - 0.5) ** 2))
    return np.asarray(-largest_uv / np.ptp(cycle) * field * cycle * envelope)


def simulated_edf(
    seconds: int,
    bursts: Sequence[tuple[float, float]] = (),
    *,
    seed: int = 0,
    day: date | None = None,
) -> bytes:
    """An EDF+ file of resting EEG and spike-wave."""
    rate_hz = 256
    rows = resting_eeg(seconds, rate_hz, seed) + spike_wave(seconds, rate_hz, bursts)
    named = {f"{name}-Ref": row for name, row in zip(STANDARD, rows, strict=True)}
    notes = [edfio.EdfAnnotation(start, length, "Simulated spike-wave") for start, length in bursts]
    return as_edf(named, rate_hz, day, notes)


def as_edf(
    rows: Mapping[str, np.ndarray],
    rate_hz: int,
    day: date | None,
    notes: Sequence[edfio.EdfAnnotation] = (),
) -> bytes:
    """Rows in µV as an EDF+ file whose header says that it is simulated."""
    signals = [
        edfio.EdfSignal(
            row, rate_hz, label=f"EEG {name}", physical_dimension="uV", physical_range=(-3200, 3200)
        )
        for name, row in rows.items()
    ]
    about = edfio.Recording(startdate=day, equipment_code=SIMULATOR)
    file = io.BytesIO()
    edfio.Edf(signals, recording=about, starttime=time(9, 30), annotations=notes).write(file)
    return file.getvalue()

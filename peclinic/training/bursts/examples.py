"""Examples to learn from: real EEG, as it is and with bursts and their look-alikes added."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import ndimage, signal

from peclinic.classifiers.bursts.features import PROFILE, measure
from peclinic.classifiers.derivations import choose_derivations
from peclinic.eeg.electrodes import LONGITUDINAL, LONGITUDINAL_NAMES, STANDARD
from peclinic.eeg.in_memory import recording_from_arrays
from peclinic.eeg.recording import Recording, Samples
from peclinic.eeg.signals import PieceReader
from peclinic.simulation import artifacts, normal_patterns
from peclinic.simulation.building_blocks import Maker, add_event, fade, log_uniform, times
from peclinic.simulation.spike_wave_bursts import spike_wave_burst
from peclinic.training.bursts.sources import RATE_HZ, Source
from peclinic.training.perceptrons import Examples
from peclinic.training.variation import at_another_speed_and_gain

_TO_BIPOLAR = np.array([[(e == a) - (e == b) for e in STANDARD] for a, b in LONGITUDINAL], float)
_LOOK_ALIKES: tuple[Maker, ...] = (
    artifacts.blinks, artifacts.blinks, artifacts.chewing, artifacts.chewing,
    artifacts.eye_movements, artifacts.muscle, artifacts.electrode_pops, artifacts.movement,
    artifacts.cable_pops, artifacts.heartbeat,
    *[normal_patterns.vertex_waves] * 3, *[normal_patterns.k_complexes] * 2,
    normal_patterns.rhythmic_slowing, normal_patterns.photic_driving,
)  # fmt: skip
# The derivations come in chains of four: left and right temporal, left and right parasagittal.
_MIRRORED = np.r_[4:8, 0:4, 12:16, 8:12, 16, 17]
_BACK_TO_FRONT = np.r_[3:-1:-1, 7:3:-1, 11:7:-1, 15:11:-1, 17, 16]
_SIZES_UV = (110, 900)
# A burst stands out at least this far from the EEG around it, or nobody could tell it was there.
_LEAST_CONTRAST = 1.8
_BACKGROUND_KEPT = 0.3


def as_recording(rows: Samples, present: NDArray[np.bool_]) -> Recording:
    named = {
        name: row for name, row, has in zip(LONGITUDINAL_NAMES, rows, present, strict=True) if has
    }
    return recording_from_arrays(named, RATE_HZ)


def piece_of(
    random: Generator, burst: Samples, seconds: float, speed: float = 1
) -> NDArray[np.float64]:
    """A piece of a real burst, played at another speed. It is shorter if the burst is."""
    faster = signal.resample_poly(burst, 40, round(40 * speed), axis=1)
    count = min(round(seconds * RATE_HZ), faster.shape[1])
    first = random.integers(faster.shape[1] - count + 1)
    return np.asarray(
        faster[:, first : first + count] * fade(times(count / RATE_HZ, RATE_HZ), 0.05)
    )


def _varied(random: Generator, burst: Samples, seconds: float) -> NDArray[np.float64]:
    """A real burst at another speed, with other spikes and another field."""
    rows = piece_of(random, burst, seconds, log_uniform(random, 0.75, 1.5))
    spikes = rows - ndimage.gaussian_filter1d(rows, 3, axis=1)
    rows += (log_uniform(random, 0.8, 2.5) - 1) * spikes
    if random.random() < 0.25:
        rows += random.uniform(0.6, 1) * np.roll(spikes, -random.integers(6, 10), axis=1)
    if random.random() < 0.5:
        rows = rows[_MIRRORED]
    if random.random() < 0.25:
        rows = rows[_BACK_TO_FRONT]
    return np.asarray(rows * np.exp(random.normal(0, 0.3, (len(rows), 1))))


def _burst(
    random: Generator, donors: Sequence[Source], seconds: float
) -> tuple[NDArray[np.float64], str]:
    if donors and random.random() < 0.5:
        donor = donors[int(random.integers(len(donors)))]
        return _varied(
            random, donor.bursts[random.integers(len(donor.bursts))], seconds
        ), donor.person
    return _TO_BIPOLAR @ spike_wave_burst(random, seconds, RATE_HZ), ""


def _sized(random: Generator, burst: NDArray[np.float64], around: Samples) -> NDArray[np.float64]:
    sizes = burst.std(axis=1)
    largest = np.argsort(sizes)[-4:]
    background = (around - ndimage.uniform_filter1d(around, RATE_HZ, axis=1))[largest].std()
    least = _LEAST_CONTRAST * background / sizes[largest].mean()
    return np.asarray(
        burst * max(log_uniform(random, *_SIZES_UV) / np.ptp(burst, axis=1).max(), least)
    )


def _louder(random: Generator, others: Sequence[Source], around: Samples) -> NDArray[np.float64]:
    """Somebody's ordinary EEG at the size of a burst, so that size alone is not taken for one."""
    backgrounds = others[int(random.integers(len(others)))].backgrounds
    background = backgrounds[random.integers(len(backgrounds))]
    first = random.integers(background.shape[1] - 6 * RATE_HZ)
    rows = background[:, first:][:, : round(random.uniform(1, 6) * RATE_HZ)].astype(float)
    rows -= ndimage.uniform_filter1d(rows, RATE_HZ, axis=1)
    rows = ndimage.gaussian_filter1d(rows, random.uniform(0.5, 2.5), axis=1)
    rows += random.normal(0, 1e-3, rows.shape)
    return 0.7 * _sized(random, rows * fade(times(rows.shape[1] / RATE_HZ, RATE_HZ), 0.2), around)


def _in_another_state(random: Generator, background: Samples) -> Samples:
    """The EEG at another speed and size, and at times with a simulated heartbeat or sleep."""
    rows = at_another_speed_and_gain(random, background)
    seconds = rows.shape[1] / RATE_HZ
    if random.random() < 0.2:
        beats = random.uniform(1, 1.6) * artifacts.heartbeat(random, seconds, RATE_HZ)
        add_event(rows, _TO_BIPOLAR @ beats, 0, RATE_HZ)
    if random.random() < 0.2:
        asleep = (
            normal_patterns.deep_sleep if random.random() < 0.6 else normal_patterns.light_sleep
        )
        rows *= np.float32(0.6)
        add_event(rows, _TO_BIPOLAR @ asleep(random, seconds, RATE_HZ), 0, RATE_HZ)
    return rows


def _add_events(
    random: Generator, rows: Samples, everyone: Sequence[Source]
) -> list[tuple[float, float, str | None]]:
    """Add events in place, and list them. A look-alike is drawn from None."""
    events: list[tuple[float, float, str | None]] = []
    seconds, at_s = rows.shape[1] / RATE_HZ, random.uniform(0, 3)
    donors = [each for each in everyone if each.bursts]
    others = [each for each in everyone if each.backgrounds]
    without_pause = random.random() < 0.06
    while at_s < seconds - 2:
        donor, around = None, rows[:, round(at_s * RATE_HZ) :][:, : 3 * RATE_HZ]
        if without_pause or random.random() < 0.5:
            length_s = 20 if without_pause else log_uniform(random, 0.5, 4)
            event, donor = _burst(random, donors, min(length_s, seconds - at_s))
            event = _sized(random, event, around)
        elif random.random() < 0.25:
            event = _louder(random, others, around)
        else:
            make = _LOOK_ALIKES[random.integers(len(_LOOK_ALIKES))]
            event = _TO_BIPOLAR @ make(random, log_uniform(random, 1, 10), RATE_HZ)
        add_event(rows, event, at_s, RATE_HZ)
        events.append((at_s, at_s + event.shape[1] / RATE_HZ, donor))
        at_s = events[-1][1] + (0 if without_pause else random.uniform(1.5, 6))
    return events


def _windows(
    random: Generator,
    source: Source,
    rows: Samples,
    events: Sequence[tuple[float, float, str | None]],
) -> Examples:
    present = source.present
    if events and random.random() < 0.2:
        present = present & (random.random(present.size) < random.uniform(0.4, 0.9))
        present[np.argmax(source.present)] = True
    recording = as_recording(rows, present)
    found = measure(
        PieceReader(recording, 0), choose_derivations(recording)[0], range(int(recording.end_s))
    )
    middle_s = np.arange(len(found.usable)) * PROFILE.step_s + PROFILE.window_s / 2
    labels, unsure = np.zeros((2, middle_s.size), bool)
    kept = random.random(middle_s.size) < (_BACKGROUND_KEPT if events else 1)
    drawn_from = np.full(middle_s.size, "", object)
    for start_s, end_s, donor in events:
        outside_s = np.maximum(start_s - middle_s, middle_s - end_s)
        kept |= outside_s < 0.75
        if donor is not None:
            labels |= outside_s < -0.05
            unsure |= abs(outside_s - 0.05) < 0.1
            drawn_from[outside_s < 0.75] = donor
    kept &= found.usable & ~unsure
    return Examples(source.person, found.features[kept], labels[kept], drawn_from[kept].astype(str))


def make_examples(
    source: Source, everyone: Sequence[Source], copies: int, seed: int
) -> list[Examples]:
    """Measure each of the source's backgrounds as it is, and in `copies` with events added.

    The real ones among those are drawn from `everyone`.
    """
    random, made = np.random.default_rng(seed), []
    for background in source.backgrounds:
        made.append(_windows(random, source, background, ()))
        for _ in range(copies):
            rows = _in_another_state(random, background)
            made.append(_windows(random, source, rows, _add_events(random, rows, everyone)))
    return made

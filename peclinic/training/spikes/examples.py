"""Examples to learn from: real EEG, as it is and with spikes and their look-alikes added."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import signal

from peclinic.classifiers.spikes.features import against_the_median, measure
from peclinic.classifiers.spikes.found import Spikes, joined
from peclinic.classifiers.spikes.potentials import RATE_HZ, Scalp, open_scalp
from peclinic.classifiers.spikes.transients import (
    BEFORE,
    find_transients,
    sharp_part,
)
from peclinic.eeg.electrodes import LONGITUDINAL, STANDARD
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.in_memory import recording_from_arrays
from peclinic.eeg.recording import Recording, Samples
from peclinic.eeg.signals import PieceReader
from peclinic.errors import InputError
from peclinic.simulation import artifacts, normal_patterns, spikes
from peclinic.simulation.building_blocks import Maker, Rows, add_event, fade, log_uniform, times
from peclinic.simulation.spike_wave_bursts import spike_wave_burst
from peclinic.training.datasets import CONTROL_SETS, ListedFile
from peclinic.training.perceptrons import Examples
from peclinic.training.variation import at_another_speed_and_gain

SETS = (*CONTROL_SETS, "patterns")
_PERIODIC, _OTHER_PATTERNS = ("lpd", "gpd"), ("sz", "lrda", "grda", "other")
_SHAPES_PER_CLIP, _MOST_BACKGROUND_S = 16, 1500
_SIZES_UV = (60, 350)
# A spike stands out at least this far from the EEG around it, or nobody could tell it was there.
_LEAST_CONTRAST = 4.5
_LOOK_ALIKES: tuple[Maker, ...] = (
    artifacts.blinks, artifacts.chewing, artifacts.eye_movements, artifacts.muscle,
    artifacts.electrode_pops, artifacts.cable_pops, artifacts.cable_pops, artifacts.movement,
    artifacts.heartbeat, artifacts.heartbeat,
    *[normal_patterns.vertex_waves] * 3, normal_patterns.k_complexes,
    normal_patterns.k_complexes, normal_patterns.rhythmic_slowing, normal_patterns.photic_driving,
    normal_patterns.arciform_rhythm, normal_patterns.arciform_rhythm,
    normal_patterns.occipital_transients,
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Background:
    """A piece of EEG of a person without epilepsy, with a row for each standard electrode."""

    rows: Samples
    present: NDArray[np.bool_]
    file: ListedFile
    start_s: float

    @property
    def person(self) -> str:
        return self.file.person

    @property
    def seconds(self) -> int:
        return len(self.rows.T) // RATE_HZ


@dataclass(frozen=True, eq=False)
class Donor:
    """A patient's real sharp waves: the largest of a clip of periodic discharges."""

    person: str
    is_focal: bool
    waves: Samples


def _pieces(recording: Recording, piece_s: int) -> Iterator[tuple[PieceReader, range]]:
    for index, segment in enumerate(recording.segments):
        seconds = range(segment.sample_count(1))
        for first in seconds[::piece_s]:
            yield PieceReader(recording, index), seconds[first : first + piece_s]


def _largest_waves(scalp: Scalp) -> Samples:
    parts = []
    for piece in _pieces(scalp.recording, 300):
        found = find_transients(scalp, *piece)
        excerpts = against_the_median(found.excerpts(), found.usable)
        size_uv = np.sort(abs(found.sharp[:, found.at]), axis=0)[-3:].mean(axis=0)
        parts.append(Spikes(found.at_s, size_uv, excerpts.astype(np.float16)))
    every = joined(parts)
    waves = every.excerpts[np.argsort(-every.score)[:_SHAPES_PER_CLIP]].astype(np.float32)
    return np.asarray(waves * fade(times(spikes.LENGTH_S, RATE_HZ), 0.12), np.float32)


def load_sources(files: Sequence[ListedFile]) -> tuple[list[Background], list[Donor]]:
    backgrounds, donors = [], []
    for file in (each for each in files if each.condition not in _OTHER_PATTERNS):
        try:
            scalp = open_scalp(open_recording(file.path))
        except InputError as error:
            raise InputError(f"{file.path}: {error}") from error
        if file.condition in _PERIODIC:
            donors.append(Donor(file.person, file.condition == "lpd", _largest_waves(scalp)))
            continue
        for reader, seconds in _pieces(scalp.recording, 330):
            if len(seconds) >= 20 and seconds.start < _MOST_BACKGROUND_S:
                rows = scalp.read(reader, seconds).samples
                start_s = reader.stretch.start_s + seconds.start
                backgrounds.append(Background(rows, scalp.present, file, start_s))
    return backgrounds, [donor for donor in donors if len(donor.waves)]


def as_scalp(rows: Samples, present: NDArray[np.bool_], *, bipolar: bool = False) -> Scalp:
    own = {name: row for name, row, has in zip(STANDARD, rows, present, strict=True) if has}
    named = {f"{name}-Ref": row for name, row in own.items()}
    if bipolar:
        named = {f"{a}-{b}": own[a] - own[b] for a, b in LONGITUDINAL if a in own and b in own}
    return open_scalp(recording_from_arrays(named, RATE_HZ))


def main_wave(wave: Samples) -> Samples:
    """The row at which a wave's peak is largest."""
    return np.asarray(wave[abs(sharp_part(wave)[:, BEFORE]).argmax()])


def _real(random: Generator, donor: Donor) -> Rows:
    """At another speed, in another place, and either way up."""
    wave = donor.waves[random.integers(len(donor.waves))]
    slower = round(24 * log_uniform(random, 0.6, 1.2))
    padded = np.pad(wave, [(0, 0), (BEFORE, 2 * BEFORE)])
    wave = signal.resample_poly(padded, slower, 24, axis=1)
    wave = wave[:, round(2 * BEFORE * slower / 24) - BEFORE :][:, : donor.waves.shape[2]]
    if donor.is_focal and random.random() < 0.5:
        rows = spikes.turned(wave, random.uniform(-60, 60), mirrored=random.random() < 0.5)
    else:
        rows = spikes.focal_field(random)[0] * main_wave(wave)
    return np.asarray(rows * random.choice([-1, 1]))


def _spike(random: Generator, donors: Sequence[Donor]) -> tuple[Rows, str]:
    chance = random.random()
    if donors and chance < 0.4:
        donor = donors[int(random.integers(len(donors)))]
        return _real(random, donor), donor.person
    if chance > 0.92:
        cycle = spike_wave_burst(random, 0.35, RATE_HZ)
        first = abs(sharp_part(cycle.astype(np.float32))).max(axis=0)[:16].argmax()
        return np.pad(cycle, [(0, 0), (BEFORE - first, 0)]), ""
    return spikes.focal_spike(random, RATE_HZ) * random.choice([1, -1], p=[0.75, 0.25]), ""


def _add_events(
    random: Generator, rows: Samples, donors: Sequence[Donor]
) -> list[tuple[float, str]]:
    """Add events in place, and list the spikes' peaks with whose they are."""
    added, at_s, seconds = [], random.uniform(1, 3), rows.shape[1] / RATE_HZ
    sharp = sharp_part(rows)
    while at_s < seconds - 3:
        if random.random() < 0.35:
            make = _LOOK_ALIKES[random.integers(len(_LOOK_ALIKES))]
            length_s = log_uniform(random, 0.7, 8)
            add_event(rows, make(random, length_s, RATE_HZ), at_s, RATE_HZ)
            at_s += length_s + random.uniform(0.5, 2)
            continue
        event, donor = _spike(random, donors)
        sizes = np.ptp(event, axis=1)
        around = sharp[sizes.argmax(), round((at_s - 1) * RATE_HZ) :][: 3 * RATE_HZ]
        size_uv = max(log_uniform(random, *_SIZES_UV), _LEAST_CONTRAST * around.std())
        for _ in range(1 if random.random() < 0.85 else random.integers(2, 6)):
            add_event(rows, event * size_uv * random.uniform(0.8, 1.2) / sizes.max(), at_s, RATE_HZ)
            added.append((at_s + spikes.PEAK_S, donor))
            at_s += random.uniform(0.7, 1.6)
        at_s += random.uniform(0.5, 5)
    return added


def _examples(person: str, scalp: Scalp, added: Sequence[tuple[float, str]]) -> Examples:
    found = find_transients(
        scalp, PieceReader(scalp.recording, 0), range(int(scalp.recording.end_s))
    )
    peaks_s = np.array([-10, *(at_s for at_s, _ in added)])
    nearest = abs(found.at_s[:, None] - peaks_s).argmin(axis=1)
    after_s = found.at_s - peaks_s[nearest]
    labels = abs(after_s) < 0.1
    kept = labels | (after_s < -0.25) | (after_s > 0.5)
    drawn_from = np.where(labels, np.array(["", *(donor for _, donor in added)])[nearest], "")
    return Examples(person, measure(found)[kept], labels[kept], drawn_from[kept])


def make_examples(
    background: Background, donors: Sequence[Donor], copies: int, seed: int
) -> list[Examples]:
    """Measure the background as it is, and in `copies` at other sizes, with events added."""
    random, present = np.random.default_rng(seed), background.present
    made = [_examples(background.person, as_scalp(background.rows, present), ())]
    for _ in range(copies):
        rows = at_another_speed_and_gain(random, background.rows)
        rows = spikes.turned(rows, 0, mirrored=random.random() < 0.5).astype(np.float32)
        if random.random() < 0.15:
            rows *= np.float32(0.6)
            asleep = [normal_patterns.deep_sleep, normal_patterns.light_sleep][random.integers(2)]
            add_event(rows, asleep(random, rows.shape[1] / RATE_HZ, RATE_HZ), 0, RATE_HZ)
        added, is_bipolar = _add_events(random, rows, donors), random.random() < 0.2
        fewer = present & (random.random(present.size) < random.choice([1, 1, 0.9]))
        own = present if is_bipolar or fewer.sum() < 13 else fewer
        made.append(_examples(background.person, as_scalp(rows, own, bipolar=is_bipolar), added))
    return made

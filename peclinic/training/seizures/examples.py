"""Labelled recordings, measured once for training and scoring, by the code that measures in use."""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from peclinic.classifiers.derivations import choose_derivations
from peclinic.classifiers.seizures.baselines import FARTHEST, Values
from peclinic.classifiers.seizures.features import Stretch
from peclinic.classifiers.seizures.measures import PROFILE, Windows, lay_out
from peclinic.eeg.formats.events_files import marks_beside
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.marks import MarkKind
from peclinic.errors import InputError
from peclinic.threads import share_out
from peclinic.training.datasets import ListedFile, list_files, spelled_alike
from peclinic.training.seizures.added_events import KINDS, REACH_S, with_artifact, with_seizure
from peclinic.training.seizures.szcore import Event

# Each gives a whole number of samples a second.
_OTHER_SPEEDS = (128 / 180, 128 / 156, 128 / 104, 128 / 88)
_FULL_CAP = 8
_UNCERTAIN_S = 2.0
# The share of the recordings without seizures that get a simulated one, its start and its length.
_SIMULATED_SHARE, _SIMULATED_START_S, _SIMULATED_S = 0.3, (50, 80), (20, 45)


@dataclass(frozen=True, eq=False)
class Excerpt:
    """Measured windows with their labels. A window at a seizure's edge has no weight."""

    values: Values
    segment: NDArray[np.int64]
    labels: NDArray[np.bool_]
    weights: NDArray[np.float64]

    def stretch(self) -> Stretch:
        return Stretch(self.values, self.segment)


@dataclass(frozen=True, eq=False)
class Example:
    set_name: str
    file: str
    person: str
    source: str
    seizures: tuple[Event, ...]
    windows: Windows
    whole: Excerpt
    # For training only: at other speeds, and with simulated artifact or a simulated seizure.
    copies: tuple[Excerpt, ...]
    # Itself with each kind of simulated artifact, if it has a full cap and seizures.
    disturbed: dict[str, "Example"]

    @property
    def other_s(self) -> float:
        """Recorded time outside the seizures."""
        recording = self.windows.recording
        return recording.recorded_s - sum(recording.recorded_between(*s) for s in self.seizures)

    @property
    def has_full_cap(self) -> bool:
        return len(self.windows.derivations) >= _FULL_CAP


def _excerpt(windows: Windows, seizures: Sequence[Event], first: int, end: int) -> Excerpt:
    middle_s = windows.start_s[first:end] + PROFILE.window_s * windows.speed / 2
    labels, weights = np.zeros(end - first, bool), np.ones(end - first)
    for start, stop in seizures:
        inside = (middle_s >= start) & (middle_s <= stop)
        labels |= inside
        # A short seizure counts for more than its few windows would give it.
        weights[inside] = (40 / max(stop - start, 5)) ** 0.7
    for edge_s in np.ravel(seizures):
        weights[abs(middle_s - edge_s) < _UNCERTAIN_S] = 0
    return Excerpt(windows.measure(first, end), windows.segment[first:end], labels, weights)


def _around_seizures(windows: Windows, seizures: Sequence[Event]) -> Iterator[Excerpt]:
    wanted = np.zeros(len(windows), np.int8)
    for first, end in np.searchsorted(windows.start_s, seizures):
        wanted[max(first - FARTHEST, 0) : end + FARTHEST] = 1
    for first, end in np.flatnonzero(np.diff(wanted, prepend=0, append=0)).reshape(-1, 2):
        yield _excerpt(windows, seizures, int(first), int(end))


def _copies_of_control(windows: Windows, random: np.random.Generator) -> Iterator[Excerpt]:
    recording, end = windows.recording, min(len(windows), REACH_S)
    disturbed = with_artifact(recording, (), None, random)
    yield _excerpt(lay_out(disturbed, windows.derivations), (), 0, end)
    if random.random() < _SIMULATED_SHARE and end == REACH_S:
        start_s = random.uniform(*_SIMULATED_START_S)
        seizure = start_s, start_s + random.uniform(*_SIMULATED_S)
        changed = with_seizure(recording, seizure, random)
        yield _excerpt(lay_out(changed, windows.derivations), [seizure], 0, end)


def _example(listed: ListedFile, set_name: str, vary: bool) -> Example:
    recording = open_recording(listed.path)
    marks = marks_beside(listed.path, recording) or []
    seizures = tuple(sorted((m.onset_s, m.end_s) for m in marks if m.kind is MarkKind.SEIZURE))
    if any(start == end for start, end in seizures):
        raise InputError("A seizure in its events table has no duration.")
    derivations, _ = choose_derivations(recording)
    windows = lay_out(recording, derivations)
    whole = _excerpt(windows, seizures, 0, len(windows))
    names = set_name, listed.path.name, listed.person, listed.source
    plain = Example(*names, seizures, windows, whole, (), {})
    if not plain.has_full_cap:
        return plain
    random = np.random.default_rng(zlib.crc32(listed.path.name.encode()))
    if not seizures:
        return replace(plain, copies=tuple(_copies_of_control(windows, random))) if vary else plain
    disturbed = {}
    for kind in KINDS:
        changed = lay_out(with_artifact(recording, seizures, kind, random), derivations)
        own = _excerpt(changed, seizures, 0, len(changed))
        disturbed[kind] = replace(plain, windows=changed, whole=own)
    copies = [
        excerpt
        for speed in (_OTHER_SPEEDS if vary else ())
        for excerpt in _around_seizures(lay_out(recording, derivations, speed), seizures)
    ]
    copies += [each.whole for each in disturbed.values()]
    return replace(plain, copies=tuple(copies), disturbed=disturbed)


def load_examples(folders: Sequence[Path], *, for_training: bool = True) -> list[Example]:
    """A recording without an events table counts as free of seizures."""
    listed = [(each, folder.resolve().name) for folder in folders for each in list_files(folder)]
    files = spelled_alike(each for each, _ in listed)
    loaded: dict[int, Example] = {}

    def load(index: int) -> None:
        try:
            loaded[index] = _example(files[index], listed[index][1], for_training)
        except InputError as error:
            raise InputError(f"{files[index].path}: {error}") from error

    share_out(load, range(len(listed)))
    return [loaded[index] for index in range(len(listed))]

"""What training draws on: each recording's EEG without discharges, and its real spike-wave."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from peclinic.classifiers.bursts.wave_forms import WINDOW
from peclinic.classifiers.derivations import LOWEST_RATE_HZ
from peclinic.eeg.electrodes import LONGITUDINAL, LONGITUDINAL_NAMES
from peclinic.eeg.formats.events_files import marks_beside
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.formats.text_tables import read_table
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.eeg.montages import derivations_between
from peclinic.eeg.recording import Recording, Samples
from peclinic.eeg.signals import Conditioning, read_piece
from peclinic.errors import InputError
from peclinic.resources import MODELS
from peclinic.training.datasets import CONTROL_SETS, ListedFile

RATE_HZ = WINDOW
SETS = (*CONTROL_SETS, "patterns", "seizures")
# Clips under these labels may hold discharges at any time, so they are no background.
_EPILEPTIFORM = ("sz", "lpd", "gpd", "other")
_SHORTEST_BACKGROUND_S, _LONGEST_BACKGROUND_S, _MOST_BACKGROUND_S = 20, 320, 3600
_CLEAR_OF_EVENTS_S = 5
_FEWEST_DERIVATIONS = 12


@dataclass(frozen=True, eq=False)
class Source:
    """One recording. Each stretch has a row at 128 Hz for every longitudinal derivation.

    Only the `present` rows hold signal.
    """

    file: ListedFile
    has_epilepsy: bool
    present: NDArray[np.bool_]
    backgrounds: tuple[Samples, ...]
    bursts: tuple[Samples, ...]

    @property
    def person(self) -> str:
        return self.file.person


def _shipped_labels(name: str) -> list[Mark]:
    """The public sets give no times of spike-wave, so model-labelled ones come with PE Clinic."""
    columns = {"file": (), "onset": (), "duration": ()}
    rows = read_table((MODELS / "discharges-labels.tsv").read_bytes(), columns, list(columns))
    own = (row for row in rows if row.get("file") == name)
    return [Mark(MarkKind.DISCHARGE, float(r.get("onset")), float(r.get("duration"))) for r in own]


def _free_seconds(recording: Recording, segment: int, events: Sequence[Mark]) -> list[range]:
    stretch = recording.segments[segment]
    at_s = stretch.start_s + np.arange(int(stretch.duration_s))
    free = np.ones(at_s.size, np.int8)
    for mark in events:
        # A seizure that is marked by its onset alone may last for minutes.
        end_s = mark.end_s if mark.duration_s else mark.onset_s + _LONGEST_BACKGROUND_S
        free[(at_s > mark.onset_s - _CLEAR_OF_EVENTS_S) & (at_s < end_s + _CLEAR_OF_EVENTS_S)] = 0
    return [
        range(int(part[0]), int(part[-1]) + 1)
        for first, end in np.flatnonzero(np.diff(free, prepend=0, append=0)).reshape(-1, 2)
        if end - first >= _SHORTEST_BACKGROUND_S
        for part in np.array_split(np.arange(first, end), -((first - end) // _LONGEST_BACKGROUND_S))
    ]


def _load(file: ListedFile) -> Source:
    recording = open_recording(file.path)
    marks = [*(marks_beside(file.path, recording) or []), *_shipped_labels(file.path.name)]
    events = [mark for mark in marks if mark.kind in (MarkKind.SEIZURE, MarkKind.DISCHARGE)]
    derivations = derivations_between(recording.channels, LONGITUDINAL, (), LOWEST_RATE_HZ)
    if len(derivations) < _FEWEST_DERIVATIONS:
        raise InputError(f"Training needs {_FEWEST_DERIVATIONS} of the longitudinal derivations.")
    present = np.isin(LONGITUDINAL_NAMES, [each.name for each in derivations])

    def read(segment: int, seconds: range, conditioning: Conditioning) -> Samples:
        samples = read_piece(recording, segment, seconds, derivations, conditioning).samples
        rows = np.zeros((present.size, samples.shape[1]), np.float32)
        rows[present] = samples
        return rows

    backgrounds: list[Samples] = []
    bursts = []
    for index, segment in enumerate(recording.segments):
        if file.condition not in _EPILEPTIFORM:
            for seconds in _free_seconds(recording, index, events):
                if sum(rows.shape[1] for rows in backgrounds) < _MOST_BACKGROUND_S * RATE_HZ:
                    backgrounds.append(read(index, seconds, Conditioning(RATE_HZ)))
        for mark in events:
            start_s, end_s = mark.onset_s - segment.start_s, mark.end_s - segment.start_s
            if mark.kind is MarkKind.DISCHARGE and 0 <= start_s < end_s <= segment.duration_s:
                rows = read(
                    index, range(int(start_s), int(np.ceil(end_s))), Conditioning(RATE_HZ, 0.7, 45)
                )
                bursts.append(
                    rows[:, round(start_s % 1 * RATE_HZ) :][:, : round(mark.duration_s * RATE_HZ)]
                )
    has_epilepsy = bool(events) or file.condition in (*_EPILEPTIFORM, "grda", "lrda")
    return Source(file, has_epilepsy, present, tuple(backgrounds), tuple(bursts))


def load_sources(files: Sequence[ListedFile]) -> list[Source]:
    sources = []
    for file in files:
        try:
            sources.append(_load(file))
        except InputError as error:
            raise InputError(f"{file.path}: {error}") from error
    return sources

"""The faults that last, found in a sample of a recording."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from peclinic.analysis.result_cache import Arrays
from peclinic.analysis.scanning import ScanRequest
from peclinic.analysis.studies import Study
from peclinic.classifiers.faults.field import electrode_of_lone_peaks, electrode_of_lone_rhythm
from peclinic.classifiers.faults.kinds import Fault, FaultKind
from peclinic.classifiers.spikes.heartbeat import Beats, find_beats, wave_at
from peclinic.classifiers.spikes.potentials import DISTANCES, Potentials, Scalp, open_scalp
from peclinic.classifiers.spikes.transients import sharp_part
from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.recording import Recording, Samples
from peclinic.eeg.signals import PieceReader
from peclinic.errors import InputError

# Raise it when a change alters what is found, so that cached results are not used.
_METHOD_VERSION = 1
# A sample divides a minute, so that it lies within one piece of the pass.
_SAMPLES, _SAMPLE_S, _SHORTEST_S = 8, 20, 10
# A fault lasts if it shows in this share of the samples.
_LASTING = 0.25
_NEIGHBOURS = [(a, b) for a, b in combinations(range(len(STANDARD)), 2) if DISTANCES[a, b] < 0.85]
# Between bridged electrodes there is less than this, in µV and against the median neighbours.
_BRIDGE_UV, _BRIDGE_SHARE = 2.5, 0.12
# In its sharp part. That is a QRS complex of about 25 µV.
_HEARTBEAT_UV = 16.0
# Against an electrode's whole signal. Less is left of any large EEG at the beats, by chance.
_HEARTBEAT_SHARE = 0.8


def _samples(recording: Recording) -> list[tuple[int, range]]:
    every = [
        (index, range(first, end))
        for index, segment in enumerate(recording.segments)
        for first in range(0, segment.sample_count(1), _SAMPLE_S)
        if (end := min(first + _SAMPLE_S, segment.sample_count(1))) - first >= _SHORTEST_S
    ]
    count = min(_SAMPLES, len(every))
    return [every[(2 * number + 1) * len(every) // (2 * count)] for number in range(count)]


def _bridges(potentials: Potentials) -> Iterator[tuple[str, str]]:
    usable, rows = np.asarray(potentials.usable.all(axis=1)), potentials.samples
    between = {(a, b): (rows[a] - rows[b]).std() for a, b in _NEIGHBOURS if usable[[a, b]].all()}
    limit = min(_BRIDGE_UV, _BRIDGE_SHARE * float(np.median([*between.values()] or 0)))
    return ((STANDARD[a], STANDARD[b]) for (a, b), size in between.items() if size < limit)


def _go_on(beats: Beats, sample_count: int) -> bool:
    """Whether they fill half of the time. A burst of spike-wave is as regular, but ends."""
    return bool(beats.size * np.median(np.diff(beats)) >= sample_count / 2)


class _Seen(NamedTuple):
    """What one sample shows."""

    faults: list[Fault]
    # The electrode that has a rhythm of its own.
    rhythm: str | None
    heartbeat: Samples | None


def _examine(scalp: Scalp, reader: PieceReader, seconds: range, at_s: float) -> _Seen:
    potentials = scalp.read(reader, seconds)
    faults = [Fault(FaultKind.BRIDGE, pair, at_s) for pair in _bridges(potentials)]
    sharp, usable = sharp_part(potentials.samples), potentials.usable.mean(axis=1) > 0.5
    rhythm = electrode_of_lone_rhythm(scalp, potentials)
    if electrode := rhythm or electrode_of_lone_peaks(potentials, sharp):
        faults.append(Fault(FaultKind.NO_FIELD, (electrode,), at_s))
    beats = find_beats(reader, seconds, sharp, usable)
    if beats is None or not _go_on(beats, sharp.shape[1]):
        return _Seen(faults, rhythm, None)
    wave = wave_at(sharp, beats)
    stands_out = abs(wave).max(axis=1) > _HEARTBEAT_SHARE * sharp.std(axis=1)
    return _Seen(faults, rhythm, wave * stands_out[:, None])


class _FaultScanner:
    margin_s = 0.0

    def __init__(self, scalp: Scalp) -> None:
        self._scalp, self._samples = scalp, _samples(scalp.recording)
        self._seen: dict[float, _Seen] = {}

    def add(self, reader: PieceReader, seconds: range) -> None:
        for segment, own in self._samples:
            if segment == reader.segment and own.start in seconds:
                at_s = reader.stretch.start_s + own.start
                self._seen[at_s] = _examine(self._scalp, reader, own, at_s)

    def finish(self) -> Iterator[Fault]:
        seen, count = dict(sorted(self._seen.items())), len(self._samples)
        least = max(_LASTING * count, min(count, 2), 1)
        rhythms = Counter(each.rhythm for each in seen.values())
        for fault, times in Counter(f for each in seen.values() for f in each.faults).items():
            if times >= least:
                is_lone = fault.kind is FaultKind.NO_FIELD
                yield replace(fault, masks=is_lone and 2 * rhythms[fault.electrodes[0]] >= count)
        waves = {at_s: each.heartbeat for at_s, each in seen.items() if each.heartbeat is not None}
        if len(waves) >= least and abs(np.median([*waves.values()], axis=0)).max() >= _HEARTBEAT_UV:
            yield Fault(FaultKind.HEARTBEAT, (), next(iter(waves)))


def _to_arrays(faults: Iterator[Fault]) -> Arrays:
    rows = [(each.kind.name, " ".join(each.electrodes), each.at_s, each.masks) for each in faults]
    return {"faults": np.array(rows, str)}


def faults_request(study: Study) -> ScanRequest:
    def start() -> _FaultScanner:
        return _FaultScanner(open_scalp(study.recording, study.excluded_electrodes))

    settings = _METHOD_VERSION, sorted(study.excluded_electrodes)
    return ScanRequest("lasting-faults", settings, start, _to_arrays)


def lasting_faults(study: Study) -> list[Fault]:
    """There are none where too few electrodes are left to show a field."""
    try:
        rows = study.scans.take(faults_request(study))["faults"].tolist()
    except InputError:
        return []
    return [
        Fault(FaultKind[kind], tuple(electrodes.split()), float(at_s), masks == "True")
        for kind, electrodes, at_s, masks in rows
    ]

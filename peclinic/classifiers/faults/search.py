"""Finding a recording's faults: those that last, in a sample of it, and those behind candidates."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from peclinic.analysis.result_cache import Arrays, cached_arrays
from peclinic.analysis.studies import Study
from peclinic.classifiers.faults.field import electrode_of_lone_peaks, electrode_of_lone_rhythm
from peclinic.classifiers.faults.kinds import Fault, FaultKind
from peclinic.classifiers.spikes.heartbeat import Beats, find_beats, wave_at
from peclinic.classifiers.spikes.potentials import DISTANCES, Potentials, Scalp, open_scalp
from peclinic.classifiers.spikes.transients import sharp_part
from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.recording import Recording, Samples
from peclinic.eeg.seconds import Span
from peclinic.eeg.signals import PieceReader
from peclinic.errors import InputError

# Raise it when a change alters what is found, so that cached results are not used.
_METHOD_VERSION = 1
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
# So much of a candidate is looked at, at a time.
_CANDIDATE_S = 10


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


def _lasting(scalp: Scalp) -> Iterator[Fault]:
    samples = _samples(scalp.recording)
    seen: list[Fault] = []
    rhythms: Counter[str] = Counter()
    beats: dict[float, Samples] = {}
    for segment, seconds in samples:
        reader = PieceReader(scalp.recording, segment)
        potentials, at_s = scalp.read(reader, seconds), reader.stretch.start_s + seconds.start
        seen += [Fault(FaultKind.BRIDGE, pair, at_s) for pair in _bridges(potentials)]
        sharp, usable = sharp_part(potentials.samples), potentials.usable.mean(axis=1) > 0.5
        if rhythm := electrode_of_lone_rhythm(scalp, potentials):
            rhythms[rhythm] += 1
        if electrode := rhythm or electrode_of_lone_peaks(potentials, sharp):
            seen.append(Fault(FaultKind.NO_FIELD, (electrode,), at_s))
        found = find_beats(reader, seconds, sharp, usable)
        if found is not None and _go_on(found, sharp.shape[1]):
            wave = wave_at(sharp, found)
            stands_out = abs(wave).max(axis=1) > _HEARTBEAT_SHARE * sharp.std(axis=1)
            beats[at_s] = wave * stands_out[:, None]
    least = max(_LASTING * len(samples), min(len(samples), 2), 1)
    for fault in (fault for fault, count in Counter(seen).items() if count >= least):
        is_rhythm = fault.kind is FaultKind.NO_FIELD and 2 * rhythms[fault.electrodes[0]] >= len(
            samples
        )
        yield replace(fault, masks=is_rhythm)
    if len(beats) >= least:
        size_uv = float(abs(np.median(list(beats.values()), axis=0)).max())
        if size_uv >= _HEARTBEAT_UV:
            yield Fault(FaultKind.HEARTBEAT, (), next(iter(beats)))


def _around(scalp: Scalp, middle_s: float, reach_s: float) -> str | None:
    for index, segment in enumerate(scalp.recording.segments):
        first, end = (middle_s - segment.start_s + way * reach_s for way in (-1, 1))
        seconds = range(segment.sample_count(1))[max(int(first), 0) : max(int(end) + 1, 0)]
        if seconds and segment.start_s <= middle_s < segment.end_s:
            reader = PieceReader(scalp.recording, index)
            return electrode_of_lone_rhythm(scalp, scalp.read(reader, seconds))
    return None


def _behind(scalp: Scalp, span: Span) -> str:
    """It must hold at the start, the middle and the end: an electrode can fail within a seizure."""
    length_s = span[1] - span[0]
    reach_s = min(length_s, _CANDIDATE_S) / 2
    middles_s = np.linspace(span[0] + reach_s, span[1] - reach_s, 1 + 2 * (length_s > _CANDIDATE_S))
    found = (_around(scalp, middle_s, reach_s) for middle_s in middles_s.tolist())
    first = next(found)
    return first if first and all(each == first for each in found) else ""


def find_faults(study: Study, spans: Sequence[Span]) -> tuple[list[Fault], dict[Span, str]]:
    """Give the faults that last, and the electrode of each span that is confined to one."""
    try:
        scalp = open_scalp(study.recording, study.excluded_electrodes)
    except InputError:
        return [], {}

    def compute() -> Arrays:
        rows = [(f.kind.name, " ".join(f.electrodes), f.at_s, f.masks) for f in _lasting(scalp)]
        return {
            "lasting": np.array(rows, str),
            "behind": np.array([_behind(scalp, s) for s in spans]),
        }

    settings = _METHOD_VERSION, sorted(study.excluded_electrodes), spans
    stored = cached_arrays(study.cache_folder, study.recording, "faults", settings, compute)
    lasting = [
        Fault(FaultKind[kind], tuple(electrodes.split()), float(at_s), masks == "True")
        for kind, electrodes, at_s, masks in stored["lasting"].tolist()
    ]
    behind = zip(spans, stored["behind"].tolist(), strict=True)
    return lasting, {span: electrode for span, electrode in behind if electrode}

"""A real recording with simulated artifact, or a simulated seizure, laid over it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from peclinic.eeg.electrodes import STANDARD, canonical
from peclinic.eeg.recording import Recording, Samples, SampleSource, Span
from peclinic.simulation import artifacts
from peclinic.simulation.building_blocks import Maker, Rows, add_event
from peclinic.simulation.seizures import evolving_rhythm
from peclinic.training.seizures.szcore import Event

# Without seizures, only so much of the start is disturbed; with them, so much before each.
REACH_S, _BEFORE_S = 150, 1500
_BOUT_S, _STRETCH_S = (3, 8), (10, 40)


def _bouts_of_movement(random: Generator, seconds: float, rate_hz: float) -> Rows:
    """They fill half of the time. Under movement without pause, nobody sees the EEG."""
    rows, at_s = np.zeros((len(STANDARD), round(seconds * rate_hz))), random.uniform(0, 3)
    while at_s < seconds:
        length_s = random.uniform(*_BOUT_S)
        add_event(rows, artifacts.movement(random, length_s, rate_hz), at_s, rate_hz)
        at_s += 2 * length_s
    return rows


KINDS: dict[str, Maker] = {
    "Blinks": artifacts.blinks,
    "Chewing": artifacts.chewing,
    "Movement": _bouts_of_movement,
}
# In people without epilepsy, these come too.
_OTHERS = (artifacts.movement, artifacts.electrode_pops, artifacts.heartbeat)


class _Added(NamedTuple):
    segment: int
    first: int
    rows: Samples


@dataclass(frozen=True, eq=False)
class _WithAdded:
    source: SampleSource
    # Channels × standard electrodes.
    wiring: Samples
    added: Sequence[_Added]

    def read(self, segment: int, spans: Sequence[Span], gains: Sequence[float]) -> list[Samples]:
        read = [samples.copy() for samples in self.source.read(segment, spans, gains)]
        for each in (each for each in self.added if each.segment == segment):
            for span, samples in zip(spans, read, strict=True):
                rows = each.rows[:, max(span.first - each.first, 0) : max(span.end - each.first, 0)]
                part = samples[max(each.first - span.first, 0) :][: rows.shape[1]]
                part += self.wiring[span.channel] @ rows[:, : part.size]
        return read


def _stretches(random: Generator, seizures: Sequence[Event]) -> Iterator[Event]:
    """Each seizure, and about half of the time before it, so that artifact tells nothing."""
    at_s = 0.0
    for start_s, end_s in seizures or [(REACH_S, REACH_S)]:
        at_s = max(at_s, start_s - _BEFORE_S)
        while (at_s := at_s + random.uniform(*_STRETCH_S)) < start_s - _STRETCH_S[0]:
            first_s, at_s = at_s, min(at_s + random.uniform(*_STRETCH_S), start_s)
            yield first_s, at_s
        yield start_s, (at_s := end_s)


def _with_events(
    recording: Recording, stretches: Iterable[Event], makers: Sequence[Maker], random: Generator
) -> Recording:
    """Each stretch gets an event from one of the makers."""
    scalp = [each for each in recording.channels if each.electrode in STANDARD]
    rate_hz = scalp[0].sampling_rate_hz if scalp else 1
    wiring = [
        [(e == c.electrode) - (e == canonical(c.reference)) for e in STANDARD]
        if c.sampling_rate_hz == rate_hz
        else [0] * len(STANDARD)
        for c in recording.channels
    ]
    added = []
    for start_s, end_s in stretches if scalp else ():
        for index, segment in enumerate(recording.segments):
            first_s = max(start_s, segment.start_s)
            if (seconds := min(end_s, segment.end_s) - first_s) >= 1:
                rows = makers[int(random.integers(len(makers)))](random, seconds, rate_hz)
                first = round((first_s - segment.start_s) * rate_hz)
                added.append(_Added(index, first, rows.astype(np.float32)))
    source = _WithAdded(recording.source, np.array(wiring, np.float32), added)
    return replace(recording, source=source)


def with_artifact(
    recording: Recording, seizures: Sequence[Event], kind: str | None, random: Generator
) -> Recording:
    """Lay artifact over the seizures and over other stretches. Without a `kind`, each gets any."""
    makers = [KINDS[kind]] if kind else [*KINDS.values(), *_OTHERS]
    return _with_events(recording, _stretches(random, seizures), makers, random)


def with_seizure(recording: Recording, seizure: Event, random: Generator) -> Recording:
    """Real seizures are never as smooth as a sine, so by them alone one would pass for artifact."""
    return _with_events(recording, [seizure], [evolving_rhythm], random)

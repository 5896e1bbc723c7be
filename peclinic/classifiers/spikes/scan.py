"""Going along a recording for the transients that something picks out."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from peclinic.analysis.scanning import scan_alone
from peclinic.classifiers.discharge_models import DischargeModel
from peclinic.classifiers.spikes.features import against_the_median, measure
from peclinic.classifiers.spikes.found import Spikes, joined
from peclinic.classifiers.spikes.heartbeat import heartbeats
from peclinic.classifiers.spikes.potentials import Scalp
from peclinic.classifiers.spikes.repetition import FAINTEST, repeating
from peclinic.classifiers.spikes.transients import (
    MARGIN_S,
    Transients,
    find_transients,
)
from peclinic.eeg.signals import PieceReader
from peclinic.errors import InputError

# Raise it when a change alters a scan, so that cached ones are not used.
METHOD_VERSION = 3

Score = Callable[[Transients], NDArray[np.float32]]


def picked(found: Transients, scores: NDArray[np.float32], lowest: float = 0) -> Spikes:
    kept = scores > lowest
    own = replace(found, at=found.at[kept], lead=found.lead[kept])
    excerpts = against_the_median(own.excerpts(), own.usable).astype(np.float16)
    return Spikes(own.at_s, scores[kept], excerpts)


class SpikeScanner:
    """`by_repetition` also lists fainter waves that are like a group of those picked out."""

    margin_s: float = MARGIN_S

    def __init__(self, scalp: Scalp, score: Score, *, by_repetition: bool = False) -> None:
        if not any(segment.sample_count(1) for segment in scalp.recording.segments):
            raise InputError("The recording is too short: it has no second without a gap.")
        self.scalp, self.score = scalp, score
        self.lowest = FAINTEST if by_repetition else 0
        self.parts: list[Spikes] = []

    def add(self, reader: PieceReader, seconds: range) -> None:
        if own := range(reader.stretch.sample_count(1))[seconds.start : seconds.stop]:
            found = find_transients(self.scalp, reader, own)
            scores = self.score(found)
            scores[heartbeats(reader, found, scores > 0)] = self.lowest
            self.parts.append(picked(found, scores, self.lowest))

    def finish(self) -> Spikes:
        clear = joined([part.take(part.score > 0) for part in self.parts])
        faint = [part.take(part.score <= 0) for part in self.parts]
        return joined([clear, *repeating(faint, clear, self.scalp.recording.recorded_s)])


def scan_for(scalp: Scalp, score: Score) -> Spikes:
    return scan_alone(scalp.recording, SpikeScanner(scalp, score))


def over_the_threshold(model: DischargeModel, found: Transients) -> NDArray[np.float32]:
    """The detector's score."""
    return model.network.log_odds(measure(found)) - np.float32(np.log(model.least_evidence))


def detector_scanner(scalp: Scalp, model: DischargeModel) -> SpikeScanner:
    """The false alarms of a model of version 1 were counted without repetition."""
    score = partial(over_the_threshold, model)
    return SpikeScanner(scalp, score, by_repetition=model.earlier_version is None)


def detect_in(scalp: Scalp, model: DischargeModel, *, piece_s: int | None = None) -> Spikes:
    return scan_alone(scalp.recording, detector_scanner(scalp, model), piece_s=piece_s)

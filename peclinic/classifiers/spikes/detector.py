"""The spike detector on one recording."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from peclinic.analysis.scanning import ScanRequest
from peclinic.analysis.studies import Study
from peclinic.classifiers.conditions.signal import read_signal
from peclinic.classifiers.detections import Detection
from peclinic.classifiers.discharge_models import DischargeModel
from peclinic.classifiers.lost_time import examined_windows
from peclinic.classifiers.spikes.found import Spikes
from peclinic.classifiers.spikes.potentials import Scalp, open_scalp
from peclinic.classifiers.spikes.scan import METHOD_VERSION, SpikeScanner, detector_scanner
from peclinic.classifiers.spikes.search import MarkedSpike, matcher

CAVEAT = (
    "The spike detector has not been scored against experts' labels. It misses small and midline "
    "spikes, and lists some normal sharp transients and artifacts."
)


@dataclass(frozen=True, eq=False)
class SpikeDetection(Detection):
    """Its candidates are too many for a list, and are in `found`."""

    model: DischargeModel
    found: Spikes

    def search(self, study: Study, examples: Sequence[MarkedSpike]) -> list[Spikes]:
        """Find what is like each example."""
        searches = []
        for each in examples:
            scanner = partial(SpikeScanner, score=matcher(each, self.model, self.found))
            searches.append(_request(study, self.model, scanner, each.excerpt.tobytes()))
        study.scans.prepare(searches)
        return [Spikes(**study.scans.take(search)) for search in searches]


def _request(
    study: Study, model: DischargeModel, scanner: Callable[[Scalp], SpikeScanner], *basis: object
) -> ScanRequest:
    recording, excluded = study.recording, study.excluded_electrodes
    return ScanRequest(
        "spikes",
        (METHOD_VERSION, model.fingerprint, sorted(excluded), *basis),
        lambda: scanner(open_scalp(recording, excluded)),
    )


def request(study: Study, model: DischargeModel) -> ScanRequest:
    return _request(study, model, partial(detector_scanner, model=model))


def detect_spikes(study: Study, model: DischargeModel) -> SpikeDetection:
    found, signal = Spikes(**study.scans.take(request(study, model))), read_signal(study)
    middle_s, usable = signal.seconds.start_s + 0.5, np.isfinite(signal.measures.general[:, 0])
    at_s = middle_s[examined_windows(study, middle_s, 1, usable)[0]]
    return SpikeDetection([], at_s, at_s.size, model.false_alarms, (), model, found)

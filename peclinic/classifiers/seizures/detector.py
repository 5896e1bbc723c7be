"""The seizure detector on one recording."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from peclinic import text
from peclinic.analysis.scanning import ScanRequest
from peclinic.analysis.studies import Study
from peclinic.classifiers.conditions.annotations import noted_stretches
from peclinic.classifiers.conditions.causes import Cause
from peclinic.classifiers.conditions.signal import measures_request, read_signal
from peclinic.classifiers.derivations import choose_derivations
from peclinic.classifiers.detections import Detection, FalseAlarms
from peclinic.classifiers.lost_time import examined_windows
from peclinic.classifiers.seizures.candidates import find_candidates
from peclinic.classifiers.seizures.measures import PROFILE, lay_out
from peclinic.classifiers.seizures.model import SeizureModel, Sensitivity
from peclinic.classifiers.seizures.scan import (
    METHOD_VERSION,
    Scan,
    SeizureScanner,
    typical_amplitude_uv,
)
from peclinic.eeg.notes.reading import read_notes

CAVEAT = (
    "The detector misses seizures and raises false alarms. None detected does not mean no "
    "seizures, and a candidate is not a seizure until a doctor has confirmed it."
)
NO_BACKGROUND = (
    "The EEG is slowed or abnormal throughout, so there is no normal background to compare with, "
    "and a seizure can be missed."
)
_AMPLITUDE_LEEWAY = 1.5
_SHORT_S = 60
# In people without epilepsy, of any age. The model files do not hold this. They are the budgets on
# which the thresholds are chosen.
FALSE_PER_HOUR = {Sensitivity.LOW: 0.1, Sensitivity.STANDARD: 0.35, Sensitivity.HIGH: 1.0}
_FALSE_MEAN_S = 15


@dataclass(frozen=True, eq=False)
class SeizureDetection(Detection):
    scan: Scan
    method: str


def request(study: Study, model: SeizureModel) -> ScanRequest:
    """The scan does not depend on marks, so it is kept while they change."""
    recording, excluded = study.recording, study.excluded_electrodes

    def start() -> SeizureScanner:
        windows = lay_out(recording, choose_derivations(recording, excluded)[0])
        return SeizureScanner(windows, model.networks)

    return ScanRequest("seizures", (METHOD_VERSION, model.fingerprint, sorted(excluded)), start)


def _caveats(model: SeizureModel, scan: Scan, examined_s: float) -> list[str]:
    notes, usable = [], ~np.isnan(scan.log_odds)
    missing = np.isnan(scan.attention[usable])
    lost = missing.mean(axis=0) > 0.5
    if (
        partly_s := float((missing[:, ~lost].sum(axis=1) * 2 > (~lost).sum()).sum())
        * PROFILE.step_s
    ):
        notes.append(
            f"For {text.length(partly_s)}, more than half of the channels were unusable. "
            "A seizure then can be missed."
        )
    if lost.any():
        names = text.listed(name for name, gone in zip(scan.channels, lost, strict=True) if gone)
        notes.append(f"Unusable for most of the time: {names}. A seizure there can be missed.")
    typical, (low, high) = typical_amplitude_uv(scan), model.amplitudes_uv
    if not low / _AMPLITUDE_LEEWAY <= typical <= high * _AMPLITUDE_LEEWAY:
        notes.append(
            f"The EEG's typical amplitude is {typical:.1f} µV, and the detector was trained on "
            f"{low:.0f} to {high:.0f} µV. Results are unreliable: check the unit."
        )
    if (alone_s := float((usable & ~scan.has_baseline).sum()) * PROFILE.step_s) > 0:
        notes.append(
            f"For {text.length(alone_s)} there was no calm EEG nearby to compare with, so it was "
            "judged by its own appearance alone, which is less reliable."
        )
    elif examined_s < _SHORT_S:
        notes.append("Under a minute of EEG gives the detector little baseline to compare with.")
    return notes


def _in_hyperventilation(study: Study, at_s: NDArray[np.float64]) -> NDArray[np.bool_]:
    """By the file's own notes, so that no mark changes the candidates under a doctor's hands."""
    found = np.zeros(at_s.size, bool)
    noted = noted_stretches(read_notes(study.recording.annotations, study.glossary))
    for span in noted.causes[Cause.HYPERVENTILATION]:
        found[slice(*np.searchsorted(at_s, span))] = True
    return found


def detect_seizures(study: Study, model: SeizureModel) -> SeizureDetection:
    _, notes = choose_derivations(study.recording, study.excluded_electrodes)
    study.scans.prepare([request(study, model), measures_request(study)])
    stored = study.scans.take(request(study, model))
    scan = Scan(tuple(map(str, stored.pop("channels"))), **stored)
    middle_s = scan.start_s + PROFILE.window_s / 2
    examined, lost = examined_windows(study, middle_s, PROFILE.window_s, ~np.isnan(scan.log_odds))
    lenience = model.networks.lenience
    # Hyperventilation brings long faint rhythms in anyone.
    log_odds = scan.log_odds - np.float32(lenience) * _in_hyperventilation(study, middle_s)
    scan = replace(scan, log_odds=np.where(examined, log_odds, np.nan))
    examined_s = study.recorded_s * float(examined.mean())
    notes = [*study.recording.warnings, *notes, *lost, *_caveats(model, scan, examined_s)]
    if read_signal(study).is_slow_throughout:
        notes.append(NO_BACKGROUND)
    least, sensitivity = model.least_evidence, Sensitivity(study.sensitivity)
    candidates = [
        replace(found, confidence=found.evidence / (found.evidence + least[Sensitivity.STANDARD]))
        for found in find_candidates(scan, least[sensitivity], lenience)
    ]
    derivations = text.counted(len(scan.channels), "derivation")
    method = f'The model "{model.name}" at {sensitivity} sensitivity, on {derivations}.'
    alarms = FalseAlarms(FALSE_PER_HOUR[sensitivity], _FALSE_MEAN_S, FALSE_PER_HOUR[sensitivity])
    common = candidates, middle_s[examined], examined_s, alarms, tuple(notes)
    return SeizureDetection(*common, scan, method)

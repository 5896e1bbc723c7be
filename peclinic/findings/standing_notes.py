"""The notes on a recording that tell only of how it was set up. They are shown quietly."""

from contextlib import suppress

from peclinic.analysis.studies import Study
from peclinic.classifiers.derivations import choose_derivations
from peclinic.eeg.channels import SIMULATED
from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.montages import build_montage
from peclinic.eeg.profiles import MontageKind
from peclinic.errors import InputError

# A cap without the midline. With fewer, what is missing is a reason for doubt.
_FEWEST_ELECTRODES = 16


def standing_notes(study: Study) -> set[str]:
    recording, excluded, notes = study.recording, study.excluded_electrodes, {SIMULATED}
    if len(set(STANDARD).intersection(recording.excludable) - excluded) >= _FEWEST_ELECTRODES:
        with suppress(InputError):
            for kind in (MontageKind.AVERAGE, MontageKind.LONGITUDINAL):
                notes.update(build_montage(recording.channels, kind, excluded=excluded).notes)
            notes.update(choose_derivations(recording, excluded)[1])
    return notes

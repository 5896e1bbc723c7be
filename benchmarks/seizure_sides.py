"""The side of seizures, also for the patients who were set aside while its rule was designed.

Run: python -m benchmarks.seizure_sides SETS
"""

import sys
from collections import Counter, defaultdict
from pathlib import Path

from peclinic.analysis.result_table import Table, markdown_sections
from peclinic.analysis.studies import Study
from peclinic.classifiers.seizures.detector import detect_seizures
from peclinic.classifiers.seizures.model import SEIZURES
from peclinic.classifiers.seizures.side import side_of_onset
from peclinic.eeg.formats.events_files import marks_beside
from peclinic.eeg.formats.reading import open_recording
from peclinic.threads import keep_libraries_on_one_thread

_PATIENTS_ASIDE = ("PN03", "PN09", "PN14")
# As the Siena database states them.
_SIDES = dict.fromkeys(("PN00", "PN03", "PN11"), "right")
_SIDES |= dict.fromkeys(("PN05", "PN07", "PN09", "PN12", "PN14", "PN16"), "left")


def side_table(sets: Path) -> Table:
    """A seizure has the side of its first candidate. The side's rule is not fitted."""
    counts = defaultdict(Counter)
    for person, stated in _SIDES.items():
        path = sets / "seizures" / f"{person}.edf"
        detection = detect_seizures(study := Study("", open_recording(path)), SEIZURES.shipped)
        for seizure in marks_beside(path, study.recording):
            spans = ((each.onset_s, each.end_s) for each in detection.candidates)
            own = [(a, b) for a, b in spans if a < seizure.end_s and seizure.onset_s < b]
            side = side_of_onset(study, *own[0]) if own else "unclear"
            outcome = {stated: "agrees", "both": "both", "unclear": "unclear"}.get(side, "opposite")
            for group in ("Set aside" if person in _PATIENTS_ASIDE else "Design", "All"):
                counts[group][outcome] += 1
    rows = [
        (group, each.total(), *(each[key] for key in ("agrees", "opposite", "both", "unclear")))
        for group, each in sorted(counts.items())
    ]
    return Table(("Patients", "Seizures", "Side agrees", "Opposite", "Both", "Unclear"), rows)


if __name__ == "__main__":
    keep_libraries_on_one_thread()
    folder = Path(sys.argv[1])
    tables = {"Side of the Siena seizures": side_table(folder)}
    print(markdown_sections(tables), end="")

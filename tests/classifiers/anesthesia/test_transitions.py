import numpy as np
import pytest

from peclinic.analysis.studies import Study
from peclinic.classifiers.anesthesia.model import ANESTHESIA
from peclinic.classifiers.anesthesia.review import review_anesthesia
from peclinic.classifiers.anesthesia.transitions import find_transitions
from peclinic.eeg.formats.reading import open_recording

ASLEEP = "u" * 40


@pytest.mark.parametrize(
    ("epochs", "expected"),
    [
        ("C" * 40, [(True, True), (False, True)]),
        ("C" * 20, [(True, False), (False, False)]),
        ("C.." * 40, [(True, False), (False, False)]),
        ("C.." * 20 + "C" * 40, [(True, True), (False, True)]),
        ("C" * 10, []),
    ],
)
def test_a_return_that_is_brief_or_amid_artifact_is_uncertain(epochs, expected):
    states = np.array([".suC".index(each) for each in ASLEEP + epochs + ASLEEP], np.int8)
    found = find_transitions(states, 2.0 * np.arange(states.size))
    assert [(each.to_conscious, each.is_certain) for each in found] == expected


def test_a_clipped_trace_at_a_low_bis_claims_no_return(real_eeg):
    study = Study("", open_recording(real_eeg("anesthesia") / "bis-03.edf"))
    stated, uncertain = review_anesthesia(study, ANESTHESIA.shipped).headline.split("Uncertain")
    assert ("1:22:28" in stated, "1:22:28" in uncertain) == (False, True)
    assert "return of consciousness at 3:19:36" in stated

import pytest
from hypothesis import given
from hypothesis import strategies as st

from peclinic.analysis.bands import Eyes
from peclinic.classifiers.conditions.annotations import noted_stretches
from peclinic.classifiers.conditions.causes import Cause
from peclinic.eeg.notes.reading import read_notes
from peclinic.eeg.recording import Annotation


def noted(*notes):
    found = noted_stretches(read_notes(Annotation(at_s, 0, words) for at_s, words in notes))
    return {key: spans for key, spans in [*found.causes.items(), *found.eyes.items()] if spans}


@pytest.mark.parametrize("case", [str, str.upper, str.lower])
@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("HV start", "HV end"),
        ("HV", "Post HV"),
        ("Hyperventilation", "Hyperventilation stopped"),
        ("hv_on", "hv_off"),
        ("Begin HV", "End of HV"),
        ("HVT 00:00", "POST HVT 00:00"),
        ("Start overbreathing", "Stop overbreathing"),
    ],
)
def test_hyperventilation_takes_the_minute_after_it(start, end, case):
    assert noted((100, case(start)), (250, case(end))) == {Cause.HYPERVENTILATION: [(100, 310)]}


def test_hyperventilation_without_an_end_is_taken_to_last_3_min():
    assert noted((100, "HV start"), (160, "HV 1 min")) == {Cause.HYPERVENTILATION: [(100, 340)]}


@pytest.mark.parametrize("form", ["Photic {} Hz", "PHOTO {}Hz", "IPS {}hz", "{} Hz", "Flash {} Hz"])
def test_the_steps_of_photic_stimulation_are_one_run(form):
    notes = [(100 + 20 * n, form.format(hz)) for n, hz in enumerate((3, 10, 20))]
    assert noted(*notes) == {Cause.PHOTIC_STIMULATION: [(100, 155)]}


@pytest.mark.parametrize("words", ["cal", "CAL", "Calibration", "Bio-cal", "Cal. in"])
def test_calibration(words):
    assert noted((0, words)) == {Cause.CALIBRATION: [(0, 15)]}


@pytest.mark.parametrize(
    ("opened", "closed"),
    [("eyes open", "Eyes Closed"), ("EO", "EC"), ("eo", "ec"), ("Open eyes", "closes her eyes")],
)
def test_an_eye_state_holds_until_the_next(opened, closed):
    found = noted((10, opened), (40, closed), (100, opened))
    assert found == {Eyes.OPEN: [(10, 40), (100, 120)], Eyes.CLOSED: [(40, 100)]}


@pytest.mark.parametrize(
    "words",
    [
        "HV not done", "no HV", "Photic refused", "Sleep deprived", "ECG artifact",
        "clinical event", "focal slowing",
        "3 Hz spike-wave", "chewing automatisms", "sec", "Video on", "will do HV later",
    ],
)  # fmt: skip
def test_other_notes_set_nothing_aside(words):
    assert noted((100, words)) == {}


def test_sleep_without_a_noted_end_is_only_proposed():
    assert noted((100, "Drowsy"), (300, "awake")) == {Cause.SLEEP: [(100, 300)]}
    assert noted((100, "Drowsy")) == {Cause.POSSIBLE_DROWSINESS: [(100, 160)]}


def test_sleep_is_proposed_until_a_note_shows_the_patient_awake():
    assert noted((100, "asleep")) == {Cause.POSSIBLE_DROWSINESS: [(100, float("inf"))]}
    assert noted((100, "N2"), (400, "eyes open"))[Cause.POSSIBLE_DROWSINESS] == [(100, 400)]


WORDS = st.sampled_from(
    ["HV", "photic", "10 Hz", "start", "end", "post", "cal", "EO", "EC", "awake", "asleep"]
)


@given(
    st.lists(st.tuples(st.floats(0, 3000), st.lists(WORDS | st.text(), max_size=3).map(" ".join)))
)
def test_any_notes_give_stretches_that_run_forward(notes):
    assert all(start <= end for spans in noted(*notes).values() for start, end in spans)

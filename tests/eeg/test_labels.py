import pytest

from peclinic.eeg.electrodes import STANDARD, position, side
from peclinic.eeg.labels import PHOTIC, interpret
from peclinic.eeg.recording import ChannelKind


@pytest.mark.parametrize(
    ("label", "name", "reference"),
    [("EEG Fp1-Ref", "Fp1", "Ref"), ("EEG FP1-LE", "Fp1", "LE"), ("Fp1.", "Fp1", "Ref"),
     ("Fp1-A1", "Fp1", "A1"), ("POL Fp1", "Fp1", "Ref"), ("FP1-F7", "Fp1-F7", "F7"),
     ("T7-P7", "T3-T5", "T5"), ("T8-P8-1", "T4-T6", "T6"), ("P3-01", "P3-O1", "O1"),
     ("EEG A2-A1", "A2-A1", "A1"), ("Fcz.", "FCz", "Ref"), ("C3:M2", "C3", "M2")],
)  # fmt: skip
def test_scalp_labels(label, name, reference):
    [meaning] = interpret([label])
    assert (meaning.kind, meaning.name, meaning.reference) == (ChannelKind.SCALP, name, reference)


@pytest.mark.parametrize(
    ("label", "kind"),
    [("ECG ECG", "ecg"), ("EEG EKG1-REF", "ecg"), ("EEG ROC-REF", "other"), ("PHOTIC-REF", "other"),
     ("POL DC01", "other"), ("POL $A2", "other"), ("-", "other"), ("Cz-Cz", "other"),
     ("Ch1", "unnamed"), ("EEG1", "unnamed"), ("EEG", "unnamed"), ("LAH3", "unnamed")],
)  # fmt: skip
def test_other_labels(label, kind):
    assert interpret([label])[0].kind == kind


@pytest.mark.parametrize(
    "labels",
    [
        [f"{shaft}{contact}" for shaft in "CFPT" for contact in range(1, 7)],
        [f"{bank}{pin}" for bank in "ABCD" for pin in range(1, 33)],
        [f"{number:02d}" for number in range(1, 20)],
        ["01", "02"],
    ],
)
def test_numbered_contacts_are_not_taken_for_scalp_electrodes(labels):
    assert {meaning.kind for meaning in interpret(labels)} == {ChannelKind.UNNAMED}


def test_odd_numbers_are_left_on_maps_and_traces():
    for name in STANDARD:
        rightward, _ = position(name)
        assert side(name) == (
            "left" if rightward < -0.1 else "right" if rightward > 0.1 else "midline"
        )
    assert (side("F3"), side("Fz-F4"), side("Fp1-Fp2")) == ("left", "right", "midline")
    assert position("Fz")[1] > 0 > position("P3-O1")[1]


def test_t1_and_t2_on_a_cap_without_a_midline_are_no_depth_contacts():
    labels = [*(name for name in STANDARD if not name.endswith("z")), "T1", "T2"]
    assert {meaning.kind for meaning in interpret(labels)} == {ChannelKind.SCALP}


@pytest.mark.parametrize("rows", ["F", "F FT", "F T P"])
def test_a_cap_that_goes_on_to_11_and_12_is_no_depth_electrode(rows):
    more = [f"{row}{n}" for row in rows.split() for n in (1, 2, 9, 10, 11, 12)]
    meanings = interpret([*STANDARD, "F5", "F6", *more])
    assert [meaning.name for meaning in meanings if meaning.kind == "scalp"][:19] == list(STANDARD)


def test_labels_as_recorders_write_them():
    written = ["1 Fp1", "Ch12-C3", "T3/T7", "Fp2Ref", "\uff2f\uff11", "\u0421z"]
    assert [each.name for each in interpret(written)] == ["Fp1", "C3", "T3", "Fp2", "O1", "Cz"]
    assert {each.kind for each in interpret(["心電図", "Herz", "ЭКГ"])} == {ChannelKind.ECG}
    photic = ["Foto", "Fotostim", "SLI", "Flits", "光刺激"]
    assert all(map(PHOTIC.search, photic))
    assert {each.kind for each in interpret(photic)} == {ChannelKind.OTHER}

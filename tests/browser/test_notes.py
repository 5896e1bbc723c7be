"""How notes were understood is shown, and a doctor and an administrator can change it."""

from playwright.sync_api import expect

from tests.edf_files import electrodes, write_edf
from tests.vendor_files import write_brainvision


def understood(doctor):
    doctor.go("EEG")
    doctor.tab("Annotations")
    return [row[3] for row in doctor.table("annotations")]


def test_a_note_is_corrected_and_an_abbreviation_is_added(doctor, resting, tmp_path):
    notes = [(20, 0, "not asleep"), (50, 0, "KrA"), (250, 0, "spasm")]
    doctor.add_patient("Test Notes")
    doctor.file(
        {write_edf(tmp_path / "a.edf", electrodes(resting), annotations=notes): "2026-03-04"}
    )
    assert understood(doctor) == ["not asleep", "", "sign of a seizure"]
    doctor.press("Correct a note")
    doctor.choose("Note", "spasm", doctor.dialog)
    doctor.choose("It means", "Nothing", doctor.dialog)
    doctor.press("Save", doctor.dialog)
    doctor.go("Hospital")
    doctor.type("Abbreviation", "kra")
    doctor.choose("Stands for", "seizure start")
    doctor.press("Add")
    assert understood(doctor)[1:] == ["seizure start", "nothing (corrected)"]
    doctor.go("Seizures")
    expect(doctor.headline).to_contain_text("1 not reviewed")
    expect(doctor.page.get_by_text('note "KrA"').first).to_be_attached()


def test_a_table_after_a_pause_is_asked_about(doctor, resting, tmp_path):
    write_brainvision(tmp_path, resting, pauses={100: 60})
    (tmp_path / "study_events.tsv").write_text("onset\tduration\ttrial_type\n200\t40\tseizure\n")
    doctor.add_patient("Test Pause")
    doctor.drop(*tmp_path.glob("study*"))
    doctor.tick("Recorded time, without pauses and cuts: 0:04:20 into the recording")
    doctor.press("File 1 recording")
    doctor.go("EEG")
    assert "09:34:20" in "".join(doctor.table("marks")[0])

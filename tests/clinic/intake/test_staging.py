"""What people really upload: archives, consecutive files, tables, wrong units and code pages."""

import os
import tempfile
import zipfile
from dataclasses import replace
from datetime import date
from functools import partial

import numpy as np
import pytest

from peclinic.clinic.intake import arrivals
from peclinic.clinic.intake.identity import can_be_checked, mismatch
from peclinic.clinic.intake.imports import file_recording, overlapping
from peclinic.clinic.intake.staging import events_of, stage, with_unit
from peclinic.clinic.records.deletion import delete_patient, purge
from peclinic.clinic.records.entries import Hospital, Patient
from peclinic.clinic.records.hospital import save_hospital
from peclinic.clinic.records.marks import list_marks
from peclinic.clinic.records.patients import save_patient
from peclinic.clinic.records.recordings import list_recordings, open_study, set_unit
from peclinic.clinic.records.visits import list_visits
from peclinic.clinic.storage import schema
from peclinic.eeg.formats.reading import open_recording
from peclinic.errors import InputError
from peclinic.history.records import Visit
from tests.clinic.intake.test_imports import DAY, file_under, upload_of
from tests.edf_files import electrodes, write_edf
from tests.shortcuts import notes_of, samples_of, segments_of
from tests.vendor_files import WRITERS, edit, write_persyst


@pytest.fixture
def rows(resting):
    return resting[:, : 40 * 256]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "export").mkdir()
    return tmp_path / "export"


@pytest.fixture
def patient_id(clinic):
    return save_patient(clinic, Patient("A"))


@pytest.fixture
def halves(folder, rows):
    """The second has a table with a seizure 5 s into it."""
    (folder / "b_events.tsv").write_text("onset\tduration\ttrial_type\n5\t8\tseizure\n")
    return [
        write_edf(folder / "a.edf", electrodes(rows[:, : 20 * 256]), time="09.30.00"),
        write_edf(folder / "b.edf", electrodes(rows[:, 20 * 256 :]), time="09.30.20"),
    ]


def recording_of(clinic, filed):
    return open_study(clinic, filed).recording


@pytest.mark.parametrize("vendor", WRITERS)
def test_a_zipped_export_is_filed_like_its_files(clinic, patient_id, folder, rows, vendor):
    main = WRITERS[vendor](folder, rows, pauses={20: 60})
    with zipfile.ZipFile(folder.parent / "study.zip", "w") as archive:
        for path in folder.iterdir():
            archive.write(path, f"study/{path.name}")
        archive.writestr("study/Thumbs.db", b"no EEG")
    recording = recording_of(clinic, file_under(clinic, patient_id, folder.parent / "study.zip"))
    assert segments_of(recording) == [(0, 20), (80, 100)]
    assert np.array_equal(samples_of(recording), samples_of(open_recording(main)))


def test_consecutive_files_are_filed_as_one_with_their_marks(clinic, patient_id, halves, rows):
    upload = upload_of(clinic, *sorted(halves[0].parent.iterdir(), reverse=True))
    assert len(stage(clinic, upload, join=False)[0]) == 2
    [staged], refused = stage(clinic, upload)
    assert (staged.name, refused) == ("a.edf and b.edf", [])
    marks = events_of(clinic, staged).marks
    visit_id = file_recording(clinic, staged, Visit(patient_id, DAY), marks)
    upload.discard()
    [filed] = list_recordings(clinic, visit_id)
    assert segments_of(recording_of(clinic, filed)) == [(0, 40)]
    assert np.allclose(samples_of(recording_of(clinic, filed)), rows, atol=0.06)
    assert [(m.kind, m.onset_s, m.duration_s) for m in list_marks(clinic, filed.id)] == [
        ("seizure", 25, 8)
    ]
    [again], _ = stage(clinic, upload_of(clinic, halves[1]))
    assert overlapping(clinic, patient_id, again) == ["a.edf and b.edf"]


def test_consecutive_files_in_the_import_folder_are_one_arrival(clinic, patient_id, halves, folder):
    for path in folder.iterdir():
        os.utime(path, (0, 0))
    arrivals.scan_import_folder(clinic, folder)
    [arrival] = arrivals.list_arrivals(clinic)
    file = partial(
        arrivals.file_arrival, clinic, folder, arrival, Visit(patient_id, DAY), lambda _: None
    )
    with pytest.raises(arrivals.UnansweredError, match="were joined") as asked:
        file()
    assert list_visits(clinic, patient_id) == []
    file(asked.value.warnings)
    [filed] = list_recordings(clinic, list_visits(clinic, patient_id)[0].id)
    assert filed.recorded_s == 40
    assert [mark.onset_s for mark in list_marks(clinic, filed.id)] == [25]
    arrivals.scan_import_folder(clinic, folder)
    assert arrivals.list_arrivals(clinic) == []


def test_a_table_that_fits_no_recording_is_named(clinic, halves, folder):
    staged, [refused] = stage(clinic, upload_of(clinic, halves[0], folder / "b_events.tsv"))
    assert (len(staged), refused.name) == (1, "b_events.tsv")
    assert "was not read" in refused.cause


def test_a_unit_can_be_stated_before_and_after_filing(clinic, patient_id, folder, rows):
    path = write_edf(folder / "a.edf", electrodes(rows, unit="mV"))
    upload = upload_of(clinic, path)
    [staged], _ = stage(clinic, upload)
    assert "µV would fit" in staged.recording.unit_doubt
    visit_id = file_recording(clinic, with_unit(clinic, staged, "µV"), Visit(patient_id, DAY))
    [filed] = list_recordings(clinic, visit_id)
    assert np.allclose(samples_of(recording_of(clinic, filed)), rows, atol=0.06)
    with pytest.raises(InputError, match="The unit must be"):
        set_unit(clinic, filed.id, "ohm")
    set_unit(clinic, filed.id, "")
    assert recording_of(clinic, *list_recordings(clinic, visit_id)).unit_doubt


def test_the_hospitals_code_page_applies_to_what_is_filed(clinic, patient_id, folder, rows):
    notes = [(5, 0, "początek napadu")]
    path = write_edf(folder / "a.edf", electrodes(rows), annotations=notes, encoding="cp1250")
    filed = file_under(clinic, patient_id, path)
    assert notes_of(recording_of(clinic, filed)) != notes
    save_hospital(clinic, Hospital(code_page="1250"))
    assert notes_of(recording_of(clinic, filed)) == notes


def test_a_recording_with_marks_from_before_keeps_its_times(clinic, patient_id, folder, rows):
    write_persyst(folder, rows, pauses={20: 60}, notes=[(30, 0, "cough")])
    filed = replace(file_under(clinic, patient_id, *folder.iterdir()), close_pauses=True)
    assert segments_of(recording_of(clinic, filed)) == [(0, 20), (20, 40)]
    assert notes_of(recording_of(clinic, filed)) == [(30, 0, "cough")]


@pytest.mark.parametrize("vendor", ["Nihon Kohden", "Persyst", "Persyst with FullName"])
def test_a_vendors_header_raises_the_wrong_patient_question(clinic, folder, rows, vendor):
    main = WRITERS[vendor.removesuffix(" with FullName")](folder, rows)
    if "FullName" in vendor:
        edit(main, b"First=\xc5sa\r\nLast=\xd6berg", b"FullName=\xd6berg, \xc5sa")
    [staged], _ = stage(clinic, upload_of(clinic, *folder.iterdir()))
    header = staged.recording.patient
    assert mismatch(header, Patient("Åsa Öberg", birth_date=date(1980, 2, 3))) == ""
    asked = mismatch(header, Patient("Bo Ek", birth_date=date(1990, 1, 2)))
    assert "Öberg" in asked and "3 Feb 1980" in asked


@pytest.mark.parametrize("vendor", ["BrainVision", "EEGLAB"])
def test_a_file_without_a_patient_cannot_be_checked(clinic, folder, rows, vendor):
    WRITERS[vendor](folder, rows)
    [staged], _ = stage(clinic, upload_of(clinic, *folder.iterdir()))
    assert not can_be_checked(staged.recording.patient, Patient("Bo Ek", "17", date(1990, 1, 2)))


@pytest.mark.parametrize("vendor", WRITERS)
def test_vendor_files_need_no_links_and_leave_nothing_after_a_purge(
    clinic, patient_id, folder, rows, tmp_path, monkeypatch, vendor
):
    def refuse(*_, **__):
        raise PermissionError

    WRITERS[vendor](folder, rows)
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    for name in ("os.symlink", "os.link", "pathlib.Path.symlink_to", "pathlib.Path.hardlink_to"):
        monkeypatch.setattr(name, refuse)
    recording = recording_of(clinic, file_under(clinic, patient_id, *folder.iterdir()))
    assert np.allclose(samples_of(recording), rows, atol=0.06)
    assert list(temporary.iterdir()) == []
    delete_patient(clinic, patient_id)
    purge(clinic, (schema.patients, patient_id))
    assert list(clinic.folder.rglob("recording.*")) == []

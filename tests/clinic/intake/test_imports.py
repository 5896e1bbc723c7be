import errno
import shutil
from datetime import date

import numpy as np
import pytest

from peclinic.clinic.intake.demo import add_demo_patient
from peclinic.clinic.intake.identity import mismatch
from peclinic.clinic.intake.imports import file_recording, filed_before
from peclinic.clinic.intake.jobs import run_next_job
from peclinic.clinic.intake.staging import stage
from peclinic.clinic.intake.uploads import Upload, copy_in
from peclinic.clinic.records import marks, recordings
from peclinic.clinic.records.channel_maps import save_channel_map
from peclinic.clinic.records.deletion import delete_patient, purge
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.histories import patient_history
from peclinic.clinic.records.mark_changes import change_marks
from peclinic.clinic.records.patients import find_patient, save_patient
from peclinic.clinic.records.visits import list_visits
from peclinic.clinic.storage import recording_files, schema
from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.eeg.recording import HeaderPatient
from peclinic.errors import InputError
from peclinic.history.records import Visit
from peclinic.treatment.course import follow_treatment
from tests.edf_files import Signal, electrodes, write_edf
from tests.vendor_files import WRITERS, write_brainvision

DAY = date(2026, 3, 4)


def upload_of(clinic, *paths):
    upload = Upload(clinic)
    for path in paths:
        upload.add(path.name, path.read_bytes())
    return upload


def file_under(clinic, patient_id, *paths):
    upload = upload_of(clinic, *paths)
    [staged], refused = stage(clinic, upload)
    assert refused == []
    visit_id = file_recording(clinic, staged, Visit(patient_id, DAY))
    upload.discard()
    return recordings.list_recordings(clinic, visit_id)[0]


def test_a_digest_taken_on_the_way_in_is_that_of_the_file(clinic, monkeypatch):
    monkeypatch.setattr("peclinic.clinic.intake.uploads._FLUSH_BYTES", 1000)
    upload, content = Upload(clinic), np.random.default_rng(0).bytes(5000)
    with upload.receiving("a.edf") as file:
        file.write(content[:1], b"", content[1:3000])
        file.write()
        file.write(content[3000:])
    [path] = upload.paths
    assert path.read_bytes() == content
    assert upload.digests == {path: recording_files.digest_of({".edf": path})}


def stored(clinic):
    return sorted(path.relative_to(clinic.folder).parts[0] for path in clinic.folder.glob("*/*"))


@pytest.fixture
def patient_id(clinic):
    return save_patient(clinic, Patient("A"))


@pytest.fixture
def edf(tmp_path, resting):
    return write_edf(tmp_path / "a.edf", electrodes(resting[:, : 30 * 256]))


def test_bad_files_are_refused_with_their_cause_and_leave_nothing(clinic, tmp_path, resting, edf):
    (tmp_path / "empty.edf").touch()
    (tmp_path / "letter.edf").write_text("Dear colleague")
    write_edf(tmp_path / "ecg.edf", [Signal("ECG", resting[0])])
    write_edf(tmp_path / "short.edf", electrodes(resting[:, :2560]))
    shutil.copy(edf, tmp_path / "copy.edf")
    upload = upload_of(clinic, *sorted(tmp_path.glob("*.edf")))
    staged, refused = stage(clinic, upload)
    assert [each.name for each in staged] == ["a.edf"]
    causes = {each.name: each.cause for each in refused}
    expected = {
        "empty": "empty",
        "letter": "not an EDF",
        "ecg": "no EEG",
        "short": "too short",
        "copy": "same recording as a.edf",
    }
    assert len(causes) == len(expected)
    assert all(cause in causes[f"{stem}.edf"] for stem, cause in expected.items())
    upload.discard()
    assert stored(clinic) == []


def test_a_file_name_is_only_a_name(clinic, edf, tmp_path, resting):
    other = write_edf(tmp_path / "b.edf", electrodes(resting[:, : 40 * 256]))
    upload = Upload(clinic)
    for name, path in (("../../x.edf", edf), ("C:\\x.edf", other)):
        upload.add(name, path.read_bytes())
    assert all(path.is_relative_to(upload.folder) for path in upload.paths)
    assert [(s.name, s.recording.recorded_s) for s in stage(clinic, upload)[0]] == [
        ("x.edf", 30),
        ("x.edf", 40),
    ]


def test_a_failure_while_filing_leaves_no_visit_and_no_file(clinic, patient_id, edf, monkeypatch):
    def disk_full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(recording_files, "keep", disk_full)
    upload = upload_of(clinic, edf)
    with pytest.raises(InputError, match="disk is full"):
        file_recording(clinic, stage(clinic, upload)[0][0], Visit(patient_id, DAY))
    upload.discard()
    assert (list_visits(clinic, patient_id), stored(clinic)) == ([], [])


def test_a_file_is_known_again_under_any_name_and_filed_once(clinic, patient_id, edf):
    filed = file_under(clinic, patient_id, edf)
    assert [earlier.visit_id for earlier in filed_before(clinic, filed.digest)] == [filed.visit_id]
    assert file_under(clinic, patient_id, edf.rename(edf.with_name("b.EDF"))) == filed
    assert len(list_visits(clinic, patient_id)) == 1


def test_a_lost_file_is_named_and_loading_it_again_restores_it(clinic, patient_id, edf):
    filed = file_under(clinic, patient_id, edf)
    damaged = clinic.recording_folder(filed.digest) / "recording.edf"
    damaged.write_bytes(damaged.read_bytes()[:-100_000])
    assert recordings.open_study(clinic, filed).trend().start_s.size < 10
    shutil.rmtree(damaged.parent)
    [visit] = recordings.open_visits(clinic, Patient(""), list_visits(clinic, patient_id))
    assert visit.unreadable == "a.edf: The file is missing from the data folder."
    file_under(clinic, patient_id, edf)
    assert recordings.open_study(clinic, filed).recording.recorded_s == 30


def test_a_file_goes_with_its_last_patient(clinic, patient_id, edf):
    other = save_patient(clinic, Patient("B"))
    file_under(clinic, patient_id, edf)
    file_under(clinic, other, edf)
    assert run_next_job(clinic)
    for each in (patient_id, other):
        delete_patient(clinic, each)
    purge(clinic, (schema.patients, patient_id))
    assert stored(clinic) == ["recordings", "results"]
    purge(clinic, (schema.patients, other))
    assert stored(clinic) == []


@pytest.mark.parametrize("vendor", WRITERS)
def test_a_recording_of_several_files_is_filed_as_one(
    clinic, patient_id, tmp_path, resting, vendor
):
    (tmp_path / "export").mkdir()
    WRITERS[vendor](tmp_path / "export", resting[:, : 30 * 256])
    filed = file_under(clinic, patient_id, *(tmp_path / "export").iterdir())
    shutil.rmtree(tmp_path / "export")
    assert recordings.open_study(clinic, filed).trend().channels == STANDARD


def test_a_channel_map_serves_every_file_of_its_recorder(clinic, patient_id, tmp_path, resting):
    names = [f"Ch{n}" for n in range(1, 20)]
    first, second = (
        file_under(
            clinic,
            patient_id,
            write_edf(tmp_path / "a.edf", electrodes(part, label="{}", names=names)),
        )
        for part in np.split(resting, 2, axis=1)
    )
    assert recordings.open_study(clinic, second).trend().channels == tuple(names)
    save_channel_map(clinic, first.recorder, dict(zip(names, STANDARD, strict=True)))
    assert recordings.open_study(clinic, second).trend().channels == STANDARD


def test_marks_are_not_doubled_and_leave_the_file_alone(clinic, patient_id, edf):
    filed, mark = file_under(clinic, patient_id, edf), Mark(MarkKind.ARTIFACT, 1, 2, author="AB")
    assert change_marks(clinic, filed.id, [mark, mark]) == 1
    assert change_marks(clinic, filed.id, [mark], seen=marks.list_marks(clinic, filed.id)) == 0
    [saved] = marks.list_marks(clinic, filed.id)
    change_marks(clinic, filed.id, [Mark(MarkKind.SEIZURE, 3, 4, "left")], [saved])
    assert marks.list_marks(clinic, filed.id) == [
        Mark(MarkKind.SEIZURE, 3, 4, "left", "command line", saved.id + 1)
    ]
    change_marks(clinic, filed.id, [], marks.list_marks(clinic, filed.id))
    assert marks.list_marks(clinic, filed.id) == []
    assert (
        clinic.recording_folder(filed.digest) / "recording.edf"
    ).read_bytes() == edf.read_bytes()


@pytest.mark.parametrize(
    ("header", "differs"),
    [
        (HeaderPatient(), False),
        (HeaderPatient("MUELLER, ZOE", "999", date(1990, 1, 2)), False),
        (HeaderPatient("Muller Z"), False),
        (HeaderPatient("Anonymous", "0017"), False),
        (HeaderPatient("Max Müller"), True),
        (HeaderPatient("山田"), True),
        (HeaderPatient("Zoë Müller", birth_date=date(1960, 1, 2)), True),
        (HeaderPatient(code="4711"), True),
    ],
)
def test_a_header_that_names_someone_else_is_noticed(header, differs):
    assert bool(mismatch(header, Patient("Zoë Müller", "17", date(1990, 1, 2)))) == differs


@pytest.mark.parametrize(
    ("header", "name"), [("Smith Mary", "John M. Smith"), ("Jones Mary", "J. M. Smith")]
)
def test_a_middle_initial_does_not_stand_for_someone_else_s_name(header, name):
    assert mismatch(HeaderPatient(header), Patient(name))
    assert not mismatch(HeaderPatient("SMITH, JOHN"), Patient("John M. Smith"))


def test_recordings_of_one_name_never_swap_their_other_files(clinic, tmp_path, resting):
    for number, name in enumerate("AB"):
        (tmp_path / name).mkdir()
        write_brainvision(tmp_path / name, resting[:, number : number + 20 * 256])
    (tmp_path / "A" / "study.vmrk").unlink()
    upload = Upload(clinic)
    copy_in(upload, tmp_path, ["A/study.vhdr", "B/study.vhdr"], lambda _done: None)
    assert [len(each.recording.annotations) for each in stage(clinic, upload)[0]] == [0, 1]

    staged, refused = stage(clinic, upload_of(clinic, *sorted(tmp_path.glob("[AB]/*"))))
    assert staged == []
    assert ["one at a time" in each.cause for each in refused] == [True, True]


def test_a_purge_needs_no_results_folder(clinic, edf):
    patient_id = save_patient(clinic, Patient("Test"))
    file_under(clinic, patient_id, edf)
    shutil.rmtree(clinic.folder / "results")
    delete_patient(clinic, patient_id)
    purge(clinic, (schema.patients, patient_id))
    assert list((clinic.folder / "recordings").iterdir()) == []


def test_the_demo_is_simulated_and_shows_a_response(clinic, band):
    patient = find_patient(clinic, add_demo_patient(clinic))
    visits = recordings.open_visits(clinic, patient, list_visits(clinic, patient.id))
    assert patient.simulated
    assert [study.recording.simulated for visit in visits for study in visit.studies] == [True] * 3
    review = follow_treatment(visits, band, None, patient_history(clinic, patient)).to_dict()
    assert [review[key] for key in ("change", "clinical_change", "eeg_change")] == ["improved"] * 3
    assert (len(visits), visits[-1].day.year - visits[0].day.year) in ((12, 4), (12, 5))

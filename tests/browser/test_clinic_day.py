"""From the worklist to a signed report, and back out of each mistake."""

import os
from datetime import date

import pytest
from playwright.sync_api import expect

from peclinic.clinic.intake.imports import file_recording
from peclinic.clinic.intake.staging import stage
from peclinic.clinic.intake.uploads import Upload
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.mark_changes import change_marks
from peclinic.clinic.records.marks import list_marks
from peclinic.clinic.records.patients import save_patient, search_patients
from peclinic.clinic.records.recordings import list_recordings, main_file
from peclinic.clinic.records.visits import list_visits
from peclinic.clinic.storage.database import opened
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.history.records import Visit
from peclinic.simulation.routine_eeg import spike_wave
from tests.browser.driver import Server
from tests.edf_files import electrodes, write_edf
from tests.shortcuts import pdf_pages, squeezed

BORN = date(1990, 5, 2)


@pytest.fixture(scope="module")
def inbox(tmp_path_factory):
    return tmp_path_factory.mktemp("inbox")


@pytest.fixture(scope="module")
def server(browser, inbox, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("day"), import_dir=inbox) as server:
        with opened(server.data) as clinic:
            for n in range(39):
                save_patient(clinic, Patient(f"Test Other {n:02}", f"R{n}", date(1950 + n, 3, 9)))
        yield server


@pytest.fixture
def clinic(server):
    with opened(server.data) as clinic:
        yield clinic


@pytest.fixture
def eeg(healthy):
    def write(path, bursts=(), month=3, **options):
        day = date(2026, month, 4)
        options["recording"] = f"Startdate {day.strftime('%d-%b-%Y').upper()} X X X"
        rows = healthy + spike_wave(300, 256, bursts)
        return write_edf(path, electrodes(rows), day=f"{day:%d.%m.%y}", **options)

    return write


def with_a_visit(clinic, name, path):
    """Give a new patient's id, and their recording with one mark."""
    patient_id, upload = save_patient(clinic, Patient(name, birth_date=BORN)), Upload(clinic)
    upload.add(path.name, path.read_bytes())
    [staged], _ = stage(clinic, upload)
    visit_id = file_recording(clinic, staged, Visit(patient_id, date(2026, 3, 4)))
    upload.discard()
    [filed] = list_recordings(clinic, visit_id)
    change_marks(clinic, filed.id, [Mark(MarkKind.NOTE, 5, 0, "kept")])
    return patient_id, filed


def recordings_of(clinic, patient_id):
    return [r.id for v in list_visits(clinic, patient_id) for r in list_recordings(clinic, v.id)]


def press_key(doctor, key):
    doctor.page.keyboard.press(key)
    doctor.settle()


def test_a_new_recording_becomes_a_signed_pdf_in_12_clicks(doctor, clinic, inbox, eeg, tmp_path):
    patient_id, _ = with_a_visit(clinic, "Test Arrival", eeg(tmp_path / "march.edf"))
    bursts = [(start, 2) for start in range(10, 290, 20)]
    arrived = eeg(inbox / "new.edf", bursts, 9, patient="X F 02-MAY-1990 Test_Arrival")
    os.utime(arrived, (0, 0))
    doctor.open()
    doctor.page.evaluate("window.clicks = 0; addEventListener('pointerdown', () => ++clicks, true)")
    expect(doctor.page.get_by_text("For Test Arrival")).to_be_visible()
    assert len(doctor.table("worklist")) == 40

    doctor.press("File")
    expect(doctor.page.get_by_role("cell", name="worsened (provisional)")).to_be_visible()
    assert doctor.table("worklist")[0][0] == "Test Arrival"
    doctor.press("Review 14 bursts")
    expect(doctor.page.locator(".tile")).to_have_count(14)
    assert f"patient={patient_id}" in doctor.page.url
    doctor.page.locator(".gallery .save").click()
    expect(doctor.headline).to_contain_text("14 confirmed")
    doctor.go("Report")
    doctor.page.get_by_label("Impression").click()
    doctor.page.keyboard.type("Raise the dose.")
    expect(doctor.page.get_by_text("Written by Test Administrator")).to_be_visible()
    pages = pdf_pages(doctor.sign())
    assert 0 < doctor.page.evaluate("window.clicks") <= 12
    assert len(pages) == 2
    for words in ("Worsened since", "Raise the dose.", "Version 1, signed by Test Administrator"):
        assert squeezed(words) in squeezed(pages[0])
    assert "DRAFT" not in "".join(pages).upper()

    doctor.go("Worklist")
    assert "patient=" not in doctor.page.url
    for typed in ("2.5.1990", "2 May 90", "1990-05-02"):
        doctor.type("Search", typed)
        assert [row[0] for row in doctor.table("worklist")] == ["Test Arrival"]
    expect(doctor.page.get_by_role("cell", name="signed", exact=True)).to_be_visible()
    doctor.type("Search", "Other")
    doctor.press("Born")
    doctor.press("Born")
    assert doctor.table("worklist")[0][0] == "Test Other 38"


def test_an_impression_outlives_a_refresh_but_not_its_result(doctor, clinic, eeg, tmp_path):
    patient_id, filed = with_a_visit(clinic, "Test Report", eeg(tmp_path / "a.edf", [(9, 1)]))
    doctor.open(f"?patient={patient_id}")
    expect(doctor.banner).to_contain_text("Test Report")
    doctor.go("Report")
    field = doctor.page.get_by_label("Impression")
    field.press_sequentially("Fit to drive.", delay=100)
    expect(doctor.page.get_by_text("Written by Test Administrator")).to_be_visible()
    field.blur()
    doctor.settle()
    doctor.page.reload()
    expect(field).to_have_value("Fit to drive.")
    assert all("DRAFT" in page.upper() for page in pdf_pages(doctor.pdf()))
    doctor.press("Preview")
    expect(doctor.page.get_by_alt_text("Page 2 of the draft")).to_be_attached()
    doctor.press("Copy as text")
    expect(doctor.page.get_by_test_id("stCode")).to_contain_text("Fit to drive.")
    doctor.sign()

    change_marks(clinic, filed.id, [Mark(MarkKind.SEIZURE, 60, 20)])
    doctor.page.reload()
    expect(doctor.page.get_by_text("Outdated by a change to the marks")).to_be_visible()
    expect(field).to_have_value("")
    assert "Fittodrive" not in squeezed("".join(pdf_pages(doctor.pdf())))
    doctor.press("Earlier versions (1)")
    doctor.press("Start from this")
    doctor.page.keyboard.press("Escape")
    expect(field).to_have_value("Fit to drive.")
    corrected = squeezed(pdf_pages(doctor.sign())[0])
    assert "Version2" in corrected
    assert "replacesversion1" in corrected


def test_what_was_deleted_moved_or_merged_comes_back_whole(doctor, clinic, eeg, tmp_path):
    patient_id, filed = with_a_visit(clinic, "Test Wrong", eeg(tmp_path / "a.edf", [(19, 1)]))
    doctor.open(f"?patient={patient_id}")
    for button in ("Remove", "Delete visit"):
        doctor.press(button)
        expect(doctor.dialog).to_contain_text("1 mark")
        doctor.press("Delete", doctor.dialog)
        assert recordings_of(clinic, patient_id) == []
        doctor.press("Restore")
        assert recordings_of(clinic, patient_id) == [filed.id]

    right_id = save_patient(clinic, Patient("Test Right", birth_date=BORN))
    doctor.press("Move")
    doctor.type("Find a patient", "Test Right", doctor.dialog)
    doctor.tick("Only this recording is", doctor.dialog)
    doctor.press("Move", doctor.dialog)
    assert (recordings_of(clinic, patient_id), recordings_of(clinic, right_id)) == ([], [filed.id])

    doctor.press("Add patient")
    doctor.dialog.get_by_label("Name", exact=True).fill("test right")
    doctor.enter_date(BORN.isoformat(), doctor.dialog, "Date of birth")
    doctor.press("Save", doctor.dialog)
    expect(doctor.dialog).to_contain_text("There is already a patient Test Right")
    doctor.press("Save", doctor.dialog)
    doctor.press("Merge them")
    doctor.press("Merge", doctor.dialog)
    [merged] = search_patients(clinic, "Test Right")
    assert recordings_of(clinic, merged.id) == [filed.id]
    doctor.go("Deleted items")
    doctor.press("Restore")
    assert recordings_of(clinic, right_id) == [filed.id]
    assert [mark.text for mark in list_marks(clinic, filed.id)] == ["kept"]


def test_a_wrong_year_is_questioned_and_a_lost_file_is_restored(doctor, clinic, eeg, tmp_path):
    first = eeg(tmp_path / "a.edf", [(29, 1)])
    patient_id, filed = with_a_visit(clinic, "Test Dates", first)
    doctor.open(f"?patient={patient_id}")
    doctor.drop(later := eeg(tmp_path / "b.edf", month=9))
    for day, doubt in (("2025-09-04", "recorded on 4 Sep 2026"), ("2126-09-04", "in the future")):
        doctor.enter_date(day, doctor.staged(later))
        expect(doctor.staged(later)).to_contain_text(doubt)
    doctor.enter_date("2026-09-04", doctor.staged(later))
    doctor.press("File 1 recording")
    doctor.press("Edit visit")
    doctor.enter_date("2025-09-04", doctor.dialog, "Date")
    doctor.press("Save", doctor.dialog)
    expect(doctor.dialog).to_contain_text("Is the date right? The file was recorded on 4 Sep 2026")
    doctor.press("Cancel", doctor.dialog)
    doctor.press("Discard what was typed", doctor.dialog)
    assert [visit.day.year for visit in list_visits(clinic, patient_id)] == [2026, 2026]

    main_file(clinic, filed).unlink()
    doctor.go("EEG")
    expect(doctor.trace).to_be_visible()
    doctor.go("Patients")
    expect(doctor.page.get_by_text("Its file is missing")).to_be_visible()
    doctor.drop(first)
    doctor.press("File 1 recording")
    expect(doctor.page.get_by_text("Its file is missing")).to_have_count(0)
    assert main_file(clinic, filed).read_bytes() == first.read_bytes()
    assert len(list_marks(clinic, filed.id)) == 1


def test_u_takes_back_a_decision_after_the_screen_has_moved_on(doctor, clinic, eeg, tmp_path):
    path = eeg(tmp_path / "a.edf", [(60, 20), (200, 20)])
    patient_id, filed = with_a_visit(clinic, "Test Keys", path)
    doctor.open(f"?patient={patient_id}")
    doctor.go("Treatment")
    doctor.press("Review 2 possible seizures")
    box = doctor.trace.bounding_box()
    assert box["y"] + box["height"] <= 768
    doctor.page.get_by_role("combobox", name="Type").click()
    doctor.page.get_by_role("option", name="absence").click()
    doctor.settle()
    press_key(doctor, "y")
    expect(doctor.page.get_by_text("2 of 2 ·")).to_be_visible()
    assert list_marks(clinic, filed.id)[-1].seizure_type == "absence"
    press_key(doctor, "u")
    expect(doctor.page.get_by_text("1 of 2 ·")).to_contain_text("not reviewed")
    assert len(list_marks(clinic, filed.id)) == 1

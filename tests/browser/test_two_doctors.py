"""Two doctors at once, key by key: no decision and no typed word is lost."""

from datetime import date
from itertools import count

import pytest
from playwright.sync_api import expect

from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.marks import insert_marks
from peclinic.clinic.records.patients import save_patient
from peclinic.clinic.records.recordings import list_recordings
from peclinic.clinic.records.visits import save_visit
from peclinic.clinic.storage.database import opened
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.history.records import SeizureCount, Visit
from peclinic.simulation.routine_eeg import spike_wave
from tests.browser.driver import Doctor, Server
from tests.clinic.shortcuts import file_edf
from tests.edf_files import electrodes, write_edf
from tests.shortcuts import LEFT_TEMPORAL, RIGHT_FRONTAL, with_spikes

NAMES = (f"Test {number}" for number in count())


@pytest.fixture(scope="module")
def ward(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("ward")) as server:
        server.add_user("colleague", "clinician")
        doctors = [Doctor(browser, server.url, login=login) for login in ("admin", "colleague")]
        yield server, *doctors
        for doctor in doctors:
            doctor.close()
            assert doctor.script_errors == []
        assert ".py:" not in server.log.read_text()


def add_visit(server, patient_id, month):
    with opened(server.data) as clinic:
        save_visit(
            clinic, Visit(patient_id, date(2026, month, 4), (SeizureCount(month, per="month"),))
        )


@pytest.fixture
def writing(ward):
    server, one, two = ward
    with opened(server.data) as clinic:
        patient_id = save_patient(clinic, Patient(next(NAMES)))
    add_visit(server, patient_id, 3)
    for doctor in (one, two):
        doctor.open(f"report?patient={patient_id}")
    return server, patient_id, one, two


@pytest.fixture
def reviewing(ward, resting, tmp_path):
    """Open a screen for both, on an EEG with two seizures, three bursts and two spike foci."""
    server, one, two = ward
    rows = resting + spike_wave(300, 256, [(20, 12), (60, 12), (100, 2), (110, 2), (120, 2)])
    rows = with_spikes(
        with_spikes(rows, range(140, 210, 8), LEFT_TEMPORAL), range(220, 280, 10), RIGHT_FRONTAL
    )
    edf = write_edf(tmp_path / "a.edf", electrodes(rows)).read_bytes()

    def open_both(screen, stored_by_a_release=()):
        with opened(server.data) as clinic:
            patient_id = save_patient(clinic, Patient(next(NAMES)))
            visit_id = file_edf(clinic, "a.edf", edf, Visit(patient_id, date(2026, 3, 4)))
            with clinic.writing() as connection:
                insert_marks(
                    connection, list_recordings(clinic, visit_id)[0].id, stored_by_a_release
                )
        for doctor in (one, two):
            doctor.open(f"{screen}?patient={patient_id}")
            expect(doctor.headline).to_be_visible()
            doctor.settle()
        return one, two

    return open_both


def box(doctor):
    return doctor.page.get_by_label("Impression", exact=True)


def keys(doctor, words):
    """Type on wherever the cursor is, as fingers do."""
    doctor.page.keyboard.type(words, delay=25)
    doctor.page.wait_for_function(
        "[...typedFields.values()].every((f) => f.text === f.sent && f.count <= f.savedCount)"
    )
    doctor.settle()


def key(doctor, letter):
    doctor.page.keyboard.press(letter)
    doctor.settle()


def within_reach(doctor):
    """Give all the words that can be had after a reload."""
    doctor.page.reload()
    doctor.settle()
    words = box(doctor).input_value()
    if (earlier := doctor.page.get_by_text("Earlier versions (")).count():
        earlier.click()
        words += doctor.page.get_by_test_id("stPopoverBody").inner_text()
        doctor.page.keyboard.press("Escape")
    return words + doctor.page.get_by_test_id("stMain").inner_text()


def says(doctor, words):
    expect(doctor.page.locator(".pe-notice").filter(has_text=words)).to_be_visible()


def test_a_colleague_s_typing_replaces_nothing_under_one_s_fingers(writing):
    _, _, one, two = writing
    box(one).click()
    keys(one, "Fewer absences")
    box(two).click()
    keys(two, "Tremor is new")
    says(two, "Test Administrator changed this text while you typed")
    keys(one, " since May.")
    keys(two, " and severe.")
    expect(box(one)).to_have_value("Fewer absences since May.")
    expect(box(two)).to_have_value("Tremor is new and severe.")
    assert all(each in within_reach(two) for each in ("since May.", "Tremor is new and severe."))
    two.press("Keep both")
    expect(box(two)).to_have_value("Fewer absences since May.\nTremor is new and severe.")
    keys(one, " Drives.")
    expect(box(one)).to_have_value("Fewer absences since May. Drives.")
    assert all(each in within_reach(one) for each in ("Drives.", "and severe."))


def test_a_signer_is_told_of_words_left_out_and_sees_what_changed(writing):
    _, _, one, two = writing
    for doctor, words in ((one, "Start it."), (two, "Do not start it.")):
        box(doctor).click()
        keys(doctor, words)
    one.press("Sign the report")
    expect(one.dialog).to_contain_text('it is not in the report: "Do not start it."')
    one.conclude("Mixed")
    two.press("Use mine")
    one.press("Sign", one.dialog)
    says(one, "Nothing was signed")
    expect(box(one)).to_have_value("Do not start it.")
    expect(one.page.get_by_text("Written by Test colleague")).to_be_visible()


def test_typing_goes_on_through_a_new_visit_a_signature_and_a_restart(writing):
    server, patient_id, one, two = writing
    box(one).click()
    keys(one, "One.")
    add_visit(server, patient_id, 9)
    keys(one, " Two.")
    two.open(f"report?patient={patient_id}")
    two.press("Sign the report")
    two.conclude("Mixed")
    for question in two.dialog.get_by_text("I have read the impression again").all():
        question.click()
    two.press("Sign", two.dialog)
    keys(one, " Three.")
    server.__exit__()
    one.page.keyboard.type(" Four.", delay=25)
    server.__enter__()
    keys(one, " Five.")
    expect(box(one)).to_have_value("One. Two. Three. Four. Five.")
    assert within_reach(one).startswith("One. Two. Three. Four. Five.")


def test_a_new_visit_or_one_left_out_hides_no_impression_and_discard_asks(writing):
    server, patient_id, one, two = writing
    box(one).click()
    keys(one, "A careful paragraph of the first doctor.")
    add_visit(server, patient_id, 9)
    two.open(f"report?patient={patient_id}")
    expect(box(two)).to_have_value("A careful paragraph of the first doctor.")
    says(two, "The result has changed since this was written")
    two.press("Sign the report")
    two.conclude("Mixed")
    expect(two.dialog.get_by_role("button", name="Sign", exact=True)).to_be_disabled()
    key(two, "Escape")
    box(two).select_text()
    keys(two, "One line.")
    two.page.get_by_role("button", name="Remove 4 Sep 2026").click()
    two.settle()
    expect(box(two)).to_have_value("One line.")
    two.press("Discard the draft")
    expect(box(two)).to_have_value("One line.")
    two.press("Discard", two.dialog)
    expect(box(two)).to_have_value("")
    assert all(
        each in within_reach(two)
        for each in ("A careful paragraph of the first doctor.", "One line.")
    )


def test_the_second_to_decide_is_told_and_each_undoes_only_their_own(reviewing):
    one, two = reviewing("seizures")
    key(one, "y")
    key(two, "n")
    says(two, 'Nothing was saved: meanwhile, Test Administrator marked "seizure" there')
    expect(two.page.get_by_role("button", name="Undo")).to_be_disabled()
    two.press("Edit")
    two.dialog.get_by_label("Text").press_sequentially("Eyelids flutter")
    two.press("Save", two.dialog)
    key(one, "u")
    says(one, "Nothing was undone: since then, Test colleague")
    key(two, "u")
    says(two, 'Undone: you marked "seizure", and took away "seizure"')
    expect(two.headline).to_contain_text("1 confirmed")

    one.go("Discharges")
    expect(one.page.get_by_role("button", name="Undo")).to_be_disabled()
    key(one, "y")
    one.go("Seizures")
    one.page.reload()
    one.settle()
    key(one, "u")
    expect(one.headline).to_contain_text("2 not reviewed")
    one.go("Discharges")
    expect(one.headline).to_contain_text("3 confirmed")
    one.go("EEG")
    one.tick("History of the marks")
    assert "Eyelids flutter" in str(one.table("history of the marks"))


def test_undo_takes_back_a_drag_and_a_cancelled_text_goes_nowhere(reviewing):
    one, _ = reviewing("seizures")
    key(one, "y")

    def drag():
        area = one.trace.bounding_box()
        one.page.mouse.move(area["x"] + 200, area["y"] + 200)
        one.page.mouse.down()
        one.page.mouse.move(area["x"] + 300, area["y"] + 200)
        one.page.mouse.up()
        return one.page.get_by_placeholder("Text (optional)")

    drag().fill("Not this")
    one.press("Cancel")
    expect(drag()).to_have_value("")
    one.press("Save mark")
    key(one, "u")
    says(one, 'Undone: you marked "artifact"')
    expect(one.headline).to_contain_text("1 confirmed")


def test_spikes_are_decided_once_and_undo_returns_to_their_group(reviewing):
    one, two = reviewing("discharges")
    for doctor in (one, two):
        doctor.page.get_by_text("Spikes (").click()
        doctor.settle()
    key(one, "y")
    expect(one.page.get_by_text("Group 2 of")).to_be_visible()
    key(two, "n")
    says(two, 'Test Administrator marked "spike"')
    key(one, "u")
    expect(one.page.get_by_text("Group 1 of")).to_contain_text("not reviewed")


def test_striking_out_one_spike_leaves_the_rest_of_a_longer_mark(reviewing):
    one, _ = reviewing("discharges", [Mark(MarkKind.SPIKE, 135, 80, author="A")])
    one.page.get_by_text("Spikes (").click()
    one.settle()
    one.press("Previous")
    before = int(one.headline.inner_text().split(" confirmed")[0].split()[-1])
    one.page.locator(".tile .toggle").first.click()
    expect(one.headline).to_contain_text(f"{before - 1} confirmed and 1 rejected")


def test_what_a_release_stored_in_contradiction_is_disputed_until_it_is_decided(reviewing):
    marks = [
        Mark(MarkKind.SEIZURE, 20, 12, author="A"),
        Mark(MarkKind.NOT_SEIZURE, 20, 12, author="B"),
    ]
    one, _ = reviewing("treatment", marks)
    says(one, "Decisions contradict each other on 1 event")
    one.go("Seizures")
    key(one, "j")
    expect(one.page.get_by_text('A: "seizure". B: "not a seizure".')).to_be_visible()
    one.press("Confirm")
    assert [row[5] for row in one.table("candidates")] == ["confirmed", "not reviewed"]

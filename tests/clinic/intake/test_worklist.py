import os
from dataclasses import replace
from datetime import date

import pytest

from peclinic.clinic.intake import arrivals, statuses
from peclinic.clinic.intake.worklist import Task, worklist
from peclinic.clinic.records.drafts import Field, save_draft
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.merging import merge_patients
from peclinic.clinic.records.patients import save_patient, search_patients
from peclinic.clinic.records.reports import sign_report
from peclinic.clinic.records.visits import list_visits, save_visit
from peclinic.history.records import SeizureCount, Visit
from tests.clinic.shortcuts import signing_of
from tests.edf_files import electrodes, write_edf

BORN = date(1990, 5, 2)


def refreshed(clinic):
    while statuses.refresh_next_status(clinic):
        pass
    [item] = worklist(clinic)
    return item


def test_a_worsening_waits_until_it_is_reported(clinic):
    patient_id = save_patient(clinic, Patient("A"))
    for month, count in ((3, 1), (9, 10)):
        visit = Visit(patient_id, date(2026, month, 4), (SeizureCount(count, per="month"),))
        save_visit(clinic, visit)
    assert worklist(clinic)[0].status is None
    assert refreshed(clinic).status.answer == "worsened"
    save_draft(clinic, Field(patient_id), "Worse.", "", before="")
    assert refreshed(clinic).tasks == (Task.WORSENED, Task.DRAFT)
    partly = replace(signing_of(clinic, patient_id), left_out="4 Sep 2026")
    sign_report(clinic, patient_id, b"%PDF", partly)
    assert refreshed(clinic).tasks == (Task.WORSENED,)
    sign_report(clinic, patient_id, b"%PDF", signing_of(clinic, patient_id))
    assert refreshed(clinic).tasks == ()
    later = list_visits(clinic, patient_id)[-1]
    save_visit(clinic, replace(later, seizures=(SeizureCount(1, per="month"),)))
    assert not worklist(clinic)[0].is_current
    assert refreshed(clinic).tasks == (Task.OUTDATED,)


@pytest.fixture
def arrived(clinic, resting, tmp_path):
    def arrive(header):
        (folder := tmp_path / "inbox").mkdir()
        path = write_edf(folder / "a.edf", electrodes(resting[:, : 256 * 20]), patient=header)
        arrivals.scan_import_folder(clinic, folder)
        assert arrivals.list_arrivals(clinic) == []
        os.utime(path, (0, 0))
        arrivals.scan_import_folder(clinic, folder)
        return folder, *arrivals.list_arrivals(clinic)

    return arrive


@pytest.mark.parametrize(
    ("header", "is_matched"),
    [
        ("X F 02-MAY-1990 Test_Anna", True),
        ("X F 02-MAY-1990 Test_Maria", False),
        ("X F 03-MAY-1990 Test_Anna", False),
        ("X X X Test_Anna", False),
        ("X X X X", False),
    ],
)
def test_only_a_header_beyond_doubt_is_matched(clinic, arrived, header, is_matched):
    save_patient(clinic, Patient("Anna Test", birth_date=BORN))
    _, arrival = arrived(header)
    assert bool(arrivals.match_patient(arrival, search_patients(clinic))) == is_matched


def test_a_filed_recording_is_not_offered_again(clinic, arrived):
    patient_id = save_patient(clinic, Patient("Anna Test", birth_date=BORN))
    folder, arrival = arrived("X F 02-MAY-1990 Test_Anna")
    arrivals.file_arrival(clinic, folder, arrival, Visit(patient_id, arrival.day), lambda _: None)
    arrivals.scan_import_folder(clinic, folder)
    assert arrivals.list_arrivals(clinic) == []
    assert worklist(clinic)[0].tasks == (Task.ANALYSING,)


def test_another_record_number_is_no_match_unless_it_was_merged(clinic, arrived):
    kept = save_patient(clinic, Patient("Anna Test", "1234", BORN))
    _, arrival = arrived("5678 F 02-MAY-1990 Test_Anna")
    assert not arrivals.match_patient(arrival, search_patients(clinic))
    merge_patients(clinic, kept, save_patient(clinic, Patient("Anna Test", "5678", BORN)))
    assert arrivals.match_patient(arrival, search_patients(clinic)).id == kept


def test_what_was_dismissed_can_be_brought_back(clinic, arrived):
    folder, arrival = arrived("X X X X")
    arrivals.dismiss_arrival(clinic, arrival)
    arrivals.scan_import_folder(clinic, folder)
    assert (arrivals.list_arrivals(clinic), arrivals.list_arrivals(clinic, dismissed=True)) == (
        [],
        [arrival],
    )
    arrivals.dismiss_arrival(clinic, arrival, False)
    assert arrivals.list_arrivals(clinic) == [arrival]

"""No way leads to one EEG counted twice, or to one day compared with itself."""

from dataclasses import replace
from datetime import date

import pytest

from peclinic.clinic.records import deletion
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.mark_changes import change_marks
from peclinic.clinic.records.marks import list_marks
from peclinic.clinic.records.merging import merge_patients, move_recording, move_visit
from peclinic.clinic.records.patients import find_patient, save_patient, search_patients
from peclinic.clinic.records.recordings import list_recordings
from peclinic.clinic.records.visits import list_visits, save_visit
from peclinic.clinic.storage import schema
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.errors import InputError
from peclinic.history.records import SeizureCount, Visit
from peclinic.simulation.routine_eeg import simulated_edf
from tests.clinic.shortcuts import file_edf

DAY, LATER = date(2026, 3, 4), date(2026, 9, 4)


def file(clinic, patient_id, edf, day=LATER, name="b.edf"):
    visit_id = file_edf(clinic, name, edf, Visit(patient_id, day))
    return list_recordings(clinic, visit_id)[-1]


@pytest.mark.parametrize("noun", ["recording", "visit"])
def test_what_was_removed_and_dropped_again_is_not_restored(clinic, case, short_edf, noun):
    key = case.filed.id if noun == "recording" else case.visit.id
    getattr(deletion, f"delete_{noun}")(clinic, key)
    file(clinic, case.patient.id, short_edf)
    with pytest.raises(InputError, match="would count twice"):
        deletion.restore(clinic, deletion.deleted_parts(clinic)[0].entry)


def test_the_whole_file_takes_the_place_and_the_marks_of_a_half_copied_one(clinic, short_edf):
    key, half = save_patient(clinic, Patient("A")), short_edf[: len(short_edf) // 2]
    part = file(clinic, key, half, DAY)
    change_marks(clinic, part.id, [Mark(MarkKind.SEIZURE, 60, 10)])
    whole = file(clinic, key, short_edf)
    assert [list_recordings(clinic, visit.id) for visit in list_visits(clinic, key)] == [[whole]]
    assert (whole.recorded_s, len(list_marks(clinic, whole.id))) == (160, 1)
    with pytest.raises(InputError, match="already has this EEG"):
        file(clinic, key, half)


def test_a_copy_under_another_header_comes_by_no_way(clinic, case, short_edf):
    other, copy = save_patient(clinic, Patient("B")), short_edf[:8] + b"Y" + short_edf[9:]
    filed = file(clinic, other, copy)
    for attempt in (
        lambda: file(clinic, case.patient.id, copy),
        lambda: move_recording(clinic, filed.id, case.visit),
        lambda: move_visit(clinic, filed.visit_id, case.patient.id),
        lambda: merge_patients(clinic, case.patient.id, other),
    ):
        with pytest.raises(InputError, match="already has this EEG"):
            attempt()


def test_an_eeg_that_only_begins_alike_is_another(clinic, case):
    assert file(clinic, case.patient.id, simulated_edf(160, [(100, 10)])).id != case.filed.id


def test_a_merge_makes_one_visit_of_one_day_s_two_and_restoring_parts_them(clinic, case):
    kept, counts = save_patient(clinic, Patient("B", "99")), (SeizureCount(3, per="month"),)
    save_visit(clinic, Visit(kept, DAY, counts, notes="Tired"))
    before = list_visits(clinic, kept)
    merge_patients(clinic, kept, case.patient.id)
    [visit] = list_visits(clinic, kept)
    assert (visit.seizures, visit.notes) == (counts, "Tired\nSecret")
    assert [each.id for each in list_recordings(clinic, visit.id)] == [case.filed.id]
    assert [each.id for each in search_patients(clinic, "Secret-17")] == [kept]
    deletion.restore(clinic, (schema.patients, case.patient.id))
    assert (list_visits(clinic, kept), list_visits(clinic, case.patient.id)) == (
        before,
        [case.visit],
    )
    assert list_recordings(clinic, case.visit.id) == [case.filed]
    save_visit(clinic, replace(case.visit, seizures=(SeizureCount(9, per="month"),)))
    with pytest.raises(InputError, match="different seizure counts"):
        merge_patients(clinic, kept, case.patient.id)


def test_no_birth_date_comes_after_a_visit(clinic, case):
    with pytest.raises(InputError, match="before the patient's birth"):
        save_patient(clinic, replace(case.patient, birth_date=LATER), case.patient)
    with pytest.raises(InputError, match="before the patient's birth"):
        merge_patients(
            clinic, case.patient.id, save_patient(clinic, Patient("B", birth_date=LATER))
        )
    assert find_patient(clinic, case.patient.id).birth_date is None

"""Deleting, moving and merging, each with the way back."""

from dataclasses import replace
from datetime import date

import pytest

from peclinic.clinic.accounts import audit
from peclinic.clinic.accounts.access import ConflictError
from peclinic.clinic.records import deletion
from peclinic.clinic.records.catalogues import BANDS
from peclinic.clinic.records.drafts import Field, find_draft, save_draft
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.fingerprints import source_digests
from peclinic.clinic.records.mark_changes import change_marks
from peclinic.clinic.records.marks import list_marks
from peclinic.clinic.records.merging import merge_patients, move_recording
from peclinic.clinic.records.own_montages import list_montages, save_montage
from peclinic.clinic.records.patients import find_patient, save_patient
from peclinic.clinic.records.pins import list_pins
from peclinic.clinic.records.recordings import list_recordings, main_file, set_under_anesthesia
from peclinic.clinic.records.reports import list_reports, sign_report
from peclinic.clinic.records.visits import list_visits
from peclinic.clinic.storage import schema
from peclinic.errors import InputError
from peclinic.history.records import Visit
from tests.clinic.shortcuts import signing_of


def actions(clinic):
    return [row[2] for row in audit.audit_table(clinic, audit.Filter()).rows]


@pytest.mark.parametrize("noun", ["visit", "recording"])
def test_a_deletion_is_undone_whole_until_it_is_purged(clinic, case, noun):
    before = source_digests(clinic, case.patient.id)
    key = case.visit.id if noun == "visit" else case.filed.id
    delete = getattr(deletion, f"delete_{noun}")
    delete(clinic, key)
    assert source_digests(clinic, case.patient.id) != before
    [part] = deletion.deleted_parts(clinic)
    deletion.restore(clinic, part.entry)
    assert source_digests(clinic, case.patient.id) == before
    assert list_pins(clinic, case.filed.id) == [case.pin]
    delete(clinic, key)
    deletion.purge(clinic, part.entry)
    assert not main_file(clinic, case.filed).exists()
    assert actions(clinic)[:3] == [f"{verb} a {noun}" for verb in ("purged", "deleted", "restored")]


def test_a_recording_moves_with_its_marks(clinic, case):
    other = save_patient(clinic, Patient("B"))
    move_recording(clinic, case.filed.id, Visit(other, date(2026, 3, 5)))
    [visit] = list_visits(clinic, other)
    assert [each.id for each in list_recordings(clinic, visit.id)] == [case.filed.id]
    assert list_marks(clinic, case.filed.id) == [case.mark]
    demo = save_patient(clinic, Patient("C", simulated=True))
    with pytest.raises(InputError, match="Simulated and real"):
        move_recording(clinic, case.filed.id, Visit(demo, date(2026, 3, 5)))


def test_a_merge_brings_visits_reports_and_details_and_is_undone(clinic, case):
    kept = save_patient(clinic, Patient("B"))
    merge_patients(clinic, kept, case.patient.id)
    assert [visit.id for visit in list_visits(clinic, kept)] == [case.visit.id]
    assert [report.id for report in list_reports(clinic, kept)] == [case.report]
    assert find_patient(clinic, kept).record_number == "Secret-17"
    assert {"merged a patient", "took over a patient"} <= set(actions(clinic))
    deletion.restore(clinic, (schema.patients, case.patient.id))
    assert (list_visits(clinic, kept), list_reports(clinic, kept)) == ([], [])
    assert find_patient(clinic, kept).record_number == ""
    assert list_visits(clinic, case.patient.id) == [case.visit]


def test_signing_ends_the_draft_and_refuses_what_was_not_seen(clinic, case):
    patient_id = case.patient.id
    save_draft(clinic, Field(patient_id), "Fit to drive", "a result", before="")
    seen = signing_of(clinic, patient_id)
    change_marks(clinic, case.filed.id, [replace(case.mark, onset_s=100)])
    with pytest.raises(ConflictError, match="changed meanwhile"):
        sign_report(clinic, patient_id, b"%PDF", seen)
    change_marks(clinic, case.filed.id, [], list_marks(clinic, case.filed.id)[-1:])
    sign_report(clinic, patient_id, b"%PDF", seen)
    latest, first = list_reports(clinic, patient_id)
    assert (latest.version, latest.replaces, latest.impression) == (2, first.id, "Fit to drive")
    assert find_draft(clinic, Field(patient_id)) is None


def test_a_montage_is_its_makers_alone(clinic, acting):
    reader = acting("reader")
    save_montage(reader, "Left", "fp1-F7 - T7, C3-cz")
    assert list_montages(reader) == {"Left": "Fp1-F7 F7-T3 C3-Cz"}
    assert list_montages(acting("clinician")) == {}
    assert "saved a montage" in actions(clinic)
    with pytest.raises(InputError):
        save_montage(reader, "Odd", "Fp1-Nowhere")


def test_a_report_signed_during_a_wrong_merge_says_so_afterwards(clinic, case):
    kept = save_patient(clinic, Patient("B"))
    merge_patients(clinic, kept, case.patient.id)
    sign_report(clinic, kept, b"%PDF", signing_of(clinic, kept))
    assert not any(report.holds_another for report in list_reports(clinic, kept))
    deletion.restore(clinic, (schema.patients, case.patient.id))
    assert [report.holds_another for report in list_reports(clinic, kept)] == [True]
    assert [report.holds_another for report in list_reports(clinic, case.patient.id)] == [False]


def test_the_audit_names_a_band_and_says_how_the_anesthesia_review_changed(clinic, case, band):
    key = BANDS.add(clinic, replace(band, name="Own band"))
    BANDS.select(clinic, key)
    BANDS.delete(clinic, key)
    set_under_anesthesia(clinic, case.filed.id, False)
    latest, *of_the_band = audit.audit_table(clinic, audit.Filter()).rows[:4]
    assert "called a recording not under anesthesia" in latest
    assert all("Own band" in str(row) for row in of_the_band)

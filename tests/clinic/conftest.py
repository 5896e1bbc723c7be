from dataclasses import replace
from datetime import date
from types import SimpleNamespace

import pytest

from peclinic.clinic.accounts.access import Role
from peclinic.clinic.accounts.users import User, add_user
from peclinic.clinic.intake.imports import file_recording
from peclinic.clinic.intake.staging import stage
from peclinic.clinic.intake.uploads import Upload
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.mark_changes import change_marks
from peclinic.clinic.records.marks import list_marks
from peclinic.clinic.records.patients import find_patient, save_patient
from peclinic.clinic.records.pins import add_pin, list_pins
from peclinic.clinic.records.recordings import list_recordings
from peclinic.clinic.records.reports import sign_report
from peclinic.clinic.records.visits import list_visits
from peclinic.eeg.display_pages import View
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.history.records import Visit
from peclinic.simulation.routine_eeg import simulated_edf
from tests.clinic.shortcuts import signing_of


@pytest.fixture
def acting(clinic):
    """The clinic as a new user of a role sees it."""

    def as_new_user(role, login=None):
        user = User(login or role, f"Test {login or role}", Role(role))
        return replace(clinic, user_id=add_user(clinic, user))

    return as_new_user


@pytest.fixture(scope="session")
def short_edf():
    return simulated_edf(160, [(60, 10)])


@pytest.fixture
def case(clinic, short_edf):
    """A patient with one of everything. Each text about them holds the word Secret."""
    patient_id = save_patient(clinic, Patient("Secret Name", "Secret-17"))
    upload = Upload(clinic)
    upload.add("Secret.edf", short_edf)
    [staged], _ = stage(clinic, upload)
    visit_id = file_recording(clinic, staged, Visit(patient_id, date(2026, 3, 4), notes="Secret"))
    upload.discard()
    [filed] = list_recordings(clinic, visit_id)
    change_marks(clinic, filed.id, [Mark(MarkKind.SEIZURE, 60, 10, "Secret")])
    add_pin(clinic, filed.id, View(), "Secret")
    return SimpleNamespace(
        patient=find_patient(clinic, patient_id),
        visit=list_visits(clinic, patient_id)[0],
        filed=filed,
        staged=staged,
        mark=list_marks(clinic, filed.id)[0],
        pin=list_pins(clinic, filed.id)[0],
        report=sign_report(clinic, patient_id, b"%PDF Secret", signing_of(clinic, patient_id)),
    )

from datetime import date

import pytest

from peclinic.clinic.accounts.access import ConflictError
from peclinic.clinic.records.entries import Patient, Source
from peclinic.clinic.records.fingerprints import data_fingerprint, source_digests
from peclinic.clinic.records.glossary import (
    add_abbreviation,
    correct_note,
    list_abbreviations,
    remove_abbreviation,
)
from peclinic.clinic.records.patients import save_patient
from peclinic.clinic.records.recordings import studies_of
from peclinic.eeg.notes.reading import Sense
from peclinic.errors import InputError
from peclinic.findings.event_list import noted_events
from peclinic.history.records import Visit
from tests.clinic.shortcuts import file_edf
from tests.edf_files import electrodes, write_edf


@pytest.fixture
def patient_id(clinic, resting, tmp_path):
    notes = [(20, 0, "KrA"), (45, 0, "KrA Ende"), (200, 0, "spasm")]
    path = write_edf(tmp_path / "a.edf", electrodes(resting), annotations=notes)
    own = save_patient(clinic, Patient("Test Notes"))
    file_edf(clinic, path.name, path.read_bytes(), Visit(own, date(2026, 3, 4)))
    return own


def noted(clinic, patient_id):
    [study] = studies_of(clinic, patient_id)
    return [(mark.onset_s, mark.end_s) for mark in noted_events(study)]


def digests(clinic, patient_id):
    return source_digests(clinic, patient_id)[Source.NOTES], data_fingerprint(clinic, patient_id)


def test_an_abbreviation_outdates_only_reports_on_notes_that_have_it(clinic, patient_id):
    before = digests(clinic, patient_id)
    add_abbreviation(clinic, "FS", "photic")
    assert (noted(clinic, patient_id), digests(clinic, patient_id)) == ([(200, 200)], before)
    add_abbreviation(clinic, "kra", "seizure")
    assert noted(clinic, patient_id)[0] == (20, 45)
    assert not set(digests(clinic, patient_id)) & set(before)
    for short, cause in (("KRA", "Remove that first"), (" * ", "needs a letter")):
        with pytest.raises(InputError, match=cause):
            add_abbreviation(clinic, short, "asleep")
    remove_abbreviation(clinic, list_abbreviations(clinic)[1].id)
    assert digests(clinic, patient_id) == before


def test_a_correction_holds_until_it_is_taken_back_and_overwrites_nobody(clinic, patient_id):
    [study], before = studies_of(clinic, patient_id), digests(clinic, patient_id)
    correct_note(clinic, study.id, "spasm", Sense.NOTHING)
    assert noted(clinic, patient_id) == []
    assert not set(digests(clinic, patient_id)) & set(before)
    with pytest.raises(ConflictError):
        correct_note(clinic, study.id, "spasm", Sense.ARTIFACT)
    correct_note(clinic, study.id, "spasm", None, Sense.NOTHING)
    assert (noted(clinic, patient_id), digests(clinic, patient_id)) == ([(200, 200)], before)

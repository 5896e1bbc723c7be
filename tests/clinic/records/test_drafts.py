"""No typed word is lost, and a signed report knows what has changed since."""

from dataclasses import replace
from datetime import date, datetime

import numpy as np
import pytest

from peclinic.classifiers.personal.calibration import Calibration
from peclinic.clinic.accounts.access import ConflictError
from peclinic.clinic.records import deletion
from peclinic.clinic.records.drafts import (
    Field,
    find_draft,
    list_versions,
    replace_draft,
    save_draft,
)
from peclinic.clinic.records.entries import DocumentKind, Patient, Source
from peclinic.clinic.records.merging import merge_patients
from peclinic.clinic.records.patients import save_patient
from peclinic.clinic.records.personal_models import load_fitted, put_to_use, save_fitted
from peclinic.clinic.records.pins import delete_pin
from peclinic.clinic.records.reports import Series, changed_since, list_reports, sign_report
from peclinic.clinic.records.visits import save_visit
from peclinic.clinic.storage import schema
from peclinic.history.records import Visit
from tests.clinic.shortcuts import signing_of


@pytest.fixture
def field(case):
    return Field(case.patient.id)


def words_of(clinic, field):
    return [(each.words, each.state) for each in list_versions(clinic, field)]


def test_typing_on_is_one_version_and_typing_over_keeps_the_one_before(clinic, field):
    for words in ("Few", "Fewer absences", "Fewer absences since May.", "x"):
        assert save_draft(clinic, field, words, "", before="", editor="a tab")
    assert words_of(clinic, field) == [("x", "current"), ("Fewer absences since May.", "earlier")]


def test_what_is_typed_over_a_colleague_s_change_is_kept_beside_it(clinic, acting, field):
    one, two = acting("clinician", "one"), acting("clinician", "two")
    assert save_draft(one, field, "Better.", "", before="", editor="1")
    for words in ("Wo", "Worse."):
        assert not save_draft(two, field, words, "", before="", editor="2")
    assert words_of(clinic, field)[:1] == [("Worse.", "clashing")]
    seen = find_draft(two, field)
    save_draft(one, field, "Better. Much.", "", before="", editor="1")
    with pytest.raises(ConflictError):
        replace_draft(two, field, seen, "Worse.")
    replace_draft(two, field, find_draft(two, field), None)
    assert {("Better. Much.", "earlier"), ("Worse.", "earlier")} <= {*words_of(clinic, field)}


def test_a_draft_does_not_block_a_merge_and_stays_within_reach(clinic, field):
    other = save_patient(clinic, Patient("B"))
    save_draft(clinic, Field(other), "Seen in the ward.", "", before="")
    merge_patients(clinic, field.patient_id, other)
    assert words_of(clinic, field) == [("Seen in the ward.", "earlier")]


def test_no_version_repeats_after_a_merge_is_undone_and_no_clock_reorders_them(
    clinic, case, monkeypatch
):
    kept = save_patient(clinic, Patient("B"))
    merge_patients(clinic, kept, case.patient.id)
    sign_report(clinic, kept, b"%PDF", signing_of(clinic, kept))
    deletion.restore(clinic, (schema.patients, case.patient.id))
    monkeypatch.setattr("peclinic.clinic.storage.database.now", lambda: datetime(2001, 1, 1))
    sign_report(clinic, kept, b"%PDF", signing_of(clinic, kept))
    assert [each.version for each in list_reports(clinic, kept)] == [3, 2]


def test_the_notice_names_what_changed_and_a_refitted_calibration_stays_in_use(clinic, case):
    key, [report] = case.patient.id, list_reports(clinic, case.patient.id)
    model = Calibration(["Cz"], np.ones(1), 0.0, [], [])
    save_fitted(clinic, [key], model, [])
    assert changed_since(clinic, key, report) == ["the models fitted on this patient"]
    put_to_use(clinic, load_fitted(clinic, key, Calibration), True)
    delete_pin(clinic, case.pin.id)
    assert changed_since(clinic, key, report)[:2] == [
        "the pinned pages",
        "the anesthesia calibration or model in use",
    ]
    save_fitted(clinic, [key], replace(model, intercept=1.0, fitted_on="a.edf"), [])
    stored = load_fitted(clinic, key, Calibration)
    assert (stored.in_use, stored.result.headline.endswith("fitted on a.edf.")) == (True, True)


def test_a_later_visit_leaves_an_eeg_report_current(clinic, case):
    key, series = case.patient.id, Series(DocumentKind.EEG, case.filed.id)
    signing = signing_of(clinic, key, series)
    digests = {
        source: own for source, own in signing.digests.items() if source is not Source.VISITS
    }
    sign_report(clinic, key, b"%PDF", replace(signing, digests=digests))
    [report] = list_reports(clinic, key, series)
    save_visit(clinic, Visit(key, date(2026, 9, 4)))
    assert report.version == 1
    assert changed_since(clinic, key, report) == []
    save_visit(clinic, replace(case.visit, day=date(2026, 3, 5)))
    assert "the medicines or the rest of the history" in changed_since(clinic, key, report)

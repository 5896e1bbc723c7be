"""The EEG report's draft, the page for the patient, and the export."""

import json
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from peclinic.classifiers.anesthesia.consciousness import State
from peclinic.classifiers.anesthesia.model import ANESTHESIA
from peclinic.classifiers.anesthesia.review import review_anesthesia
from peclinic.clinic.records import exports
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.patients import find_patient, save_patient
from peclinic.clinic.records.reports import list_reports
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.history.records import Dose, History, SeizureCount, Visit
from peclinic.report.eeg_draft import Part, draft_parts
from peclinic.report.patient_page import PatientPage
from peclinic.report.pdf import write_pdf
from peclinic.report.signing import sign
from peclinic.report.summary import Report
from peclinic.simulation.routine_eeg import spike_wave
from peclinic.treatment.conclusion import Conclusion, Judgement
from peclinic.treatment.course import follow_treatment
from peclinic.web.server.status.export_status import exports as export_status
from tests.clinic.shortcuts import signing_of
from tests.edf_files import electrodes, write_edf
from tests.shortcuts import pdf_pages, review_of

BURSTS = [(20, 2), (80, 2)]


@pytest.fixture(scope="module")
def edf(tmp_path_factory, resting):
    rows = resting + spike_wave(300, 256, BURSTS)
    return write_edf(tmp_path_factory.mktemp("report") / "a.edf", electrodes(rows))


def drafted(path, kind=None, *more):
    marks = (*(Mark(kind, *each) for each in BURSTS if kind), *more)
    return draft_parts(Patient("A"), History(), review_of(path, marks=marks).visits[0])


def test_what_waits_is_no_finding_and_no_absence_of_one(edf):
    parts = drafted(edf)
    assert parts[Part.DISCHARGES] == "The review of discharges is not complete."
    assert parts[Part.IMPRESSION] == parts[Part.CORRELATION] == ""


def test_the_draft_follows_the_review(edf):
    confirmed, rejected = drafted(edf, MarkKind.DISCHARGE), drafted(edf, MarkKind.NOT_DISCHARGE)
    assert confirmed[Part.DISCHARGES].startswith("There were 2 bursts of generalized ")
    assert rejected[Part.IMPRESSION] == "No epileptiform discharges or seizures were seen."
    slowed = drafted(
        edf, MarkKind.NOT_DISCHARGE, Mark(MarkKind.FOCAL_SLOWING, 5, 5, "left temporal")
    )
    assert slowed[Part.IMPRESSION].startswith("The recording shows focal slowing (left temporal).")


def test_a_child_is_not_said_to_have_no_diffuse_slowing_and_the_band_is_no_norm(edf):
    adult, child = (review_of(edf, age=age) for age in (25, 9))
    parts = [draft_parts(Patient("A"), History(), each.visits[0]) for each in (adult, child)]
    assert ["no diffuse slowing" in each[Part.BACKGROUND] for each in parts] == [True, False]
    assert "no norm for a child" in " ".join(
        pdf_pages(write_pdf(Report(Patient("A"), child)))[0].split()
    )


def test_an_event_in_an_excluded_stretch_counts_no_more_than_its_time(edf):
    marks = (
        *(Mark(MarkKind.DISCHARGE, *each) for each in BURSTS),
        Mark(MarkKind.SEIZURE, 40, 10),
        Mark(MarkKind.SPIKE, 10, 0.2),
        Mark(MarkKind.EXCLUDED, 0, 60),
    )
    review = review_of(edf, marks=marks)
    [visit] = review.to_dict()["visits"]
    assert (visit["bursts"], visit["confirmed_seizures"], visit["spikes_per_hour"]) == (1, 0, 0)
    assert any("lies in an excluded stretch" in each for each in review.caveats)


def test_a_doctor_s_note_sets_nothing_aside(edf):
    note = Mark(MarkKind.NOTE, 30, 0, "Same shape as after HV in January")
    assert review_of(edf, marks=(note,)).to_dict() == review_of(edf).to_dict()


def test_an_operation_leads_beside_a_routine_eeg_and_no_change_of_state_is_cut(edf, band):
    visit = review_of(edf).visits[0].visit
    both = follow_treatment([replace(visit, operations=visit.studies)], band)
    text = Report(Patient("A"), both).as_text()
    assert text.index("Anesthesia, 4 Mar 2026") < text.index("Computed summary")
    review = review_anesthesia(visit.studies[0], ANESTHESIA.shipped)
    states = np.resize(np.repeat([State.UNCONSCIOUS, State.CONSCIOUS], 40), 640)
    many = replace(
        review, states=states, epochs=replace(review.epochs, start_s=2.0 * np.arange(640))
    )
    assert (
        many.in_words().count(" of consciousness at ") == len(many.transitions_table().rows) == 15
    )
    assert many.headline.endswith("to return of consciousness at 09:50:00.")


def test_the_patient_s_page_is_one_plain_page():
    visits = (
        Visit("", date(2020 + n // 4, 1 + 3 * (n % 4), 4), (SeizureCount(20 - n, per="month"),))
        for n in range(20)
    )
    doses = (Dose("Keppra", 1000), Dose("Midazolam", 10, "mg as needed"))
    [page] = pdf_pages(
        write_pdf(PatientPage(Patient("A"), History(tuple(visits), doses), "Sleep well. " * 150))
    )
    for words in ("Keppra (Levetiracetam)", "1000 mg a day", "only when needed", "about 1 a month"):
        assert words in page
    assert not any(word in page.lower() for word in ("improved", "worsened", "eeg", "entropy", "%"))


@pytest.mark.parametrize(
    ("said", "computed_then", "computed_now", "stands"),
    [
        ("worsened", "improved", "mixed", True),
        ("improved", "worsened", "worsened", True),
        ("improved", "improved", "worsened", False),
    ],
)
def test_a_conclusion_stands_until_the_data_look_worse(said, computed_then, computed_now, stands):
    conclusion = Conclusion(Judgement(said), (), Judgement(computed_then), "a visit")
    assert conclusion.outranks(Judgement(computed_now), "a visit") is stands
    assert not conclusion.outranks(Judgement(computed_now), "a later visit")


def test_a_full_folder_loses_no_signature_and_gets_no_half_report(clinic, tmp_path, monkeypatch):
    patient = find_patient(clinic, save_patient(clinic, Patient("A ../B", "../17")))
    page, folder = PatientPage(patient, History(), "Well."), tmp_path / "record"
    sign(clinic, page, signing_of(clinic, patient.id), is_exported=True)
    folder.mkdir()

    def full(*_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patched:
        patched.setattr(exports, "flush", full)
        assert not exports.export_next_report(clinic, folder)
    [finding] = export_status(clinic, str(folder))
    assert (list(folder.iterdir()), len(list_reports(clinic, patient.id))) == ([], 1)
    assert "No space left" in finding.state
    assert finding.advice
    assert exports.export_next_report(clinic, folder)
    resource, pdf = sorted(folder.iterdir())
    assert json.loads(resource.read_text())["presentedForm"][0]["size"] == pdf.stat().st_size
    assert not export_status(clinic, str(folder))[0].advice

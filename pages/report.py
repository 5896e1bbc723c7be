"""Report: choose visits, write an impression, download the PDF."""

from dataclasses import replace
from datetime import date

import streamlit as st

from peclinic.analysis.onsets import onset_requirement
from peclinic.classifiers.personal.calibration import Calibration
from peclinic.classifiers.personal.prediction_result import Prediction
from peclinic.classifiers.personal.three_states import ThreeStates
from peclinic.clinic.records.marks import list_pins
from peclinic.clinic.records.patients import LONGEST_IMPRESSION, save_impression
from peclinic.clinic.records.personal_models import anesthesia_model, load_fitted, stale_in_use
from peclinic.clinic.records.reports import keep_report
from peclinic.report import sections
from peclinic.report.summary import PAPERS, PinnedPage, font_warning, write_summary
from peclinic.web.components import recording_choice, widgets
from peclinic.web.screens import report as screen
from peclinic.web.session import cache, identity, place

clinic = identity.clinic()
# First, since reports stay within reach where this screen ends early.
with st.container():
    screen.issued_reports(place.current_patient())
patient, visits = recording_choice.patient_with_recordings()

labels = [visit.label for visit in visits]
wanted = widgets.choose_several("Visits", labels, labels, f"report-{patient.id}")
chosen = [visit for visit in visits if visit.label in wanted]
if not chosen:
    widgets.notice("Choose at least one visit.")
    st.stop()

with st.spinner("Comparing the visits…"):
    review = cache.treatment_review(clinic, visits, chosen)
    sentence = review.sentence
with st.container(gap="xsmall"):
    widgets.headline(sentence, attention=review.needs_attention)
    widgets.cautions([*review.caveats, *filter(None, [font_warning(patient, review)])])

# The key follows what is saved, so that the field always shows what the PDF will print.
draft = f"impression-{patient.id}-{hash(patient.impression)}"
st.text_area(
    "Impression",
    patient.impression,
    height=120,
    max_chars=LONGEST_IMPRESSION,
    key=draft,
    placeholder="Your own reading. It is printed on page one, and kept for the next report.",
    disabled=not identity.may_change(),
    on_change=lambda: screen.keep_impression(patient, st.session_state[draft]),
)
st.caption("Saved when you leave the field.")

pinned = [
    PinnedPage(visit.label, study, pin)
    for visit in chosen
    for study in visit.studies
    for pin in list_pins(clinic, study.id)
]
with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
    paper = st.radio("Paper", PAPERS, horizontal=True, key="paper", persist_state="session")
    if pinned and not st.checkbox(f"Include pinned EEG pages ({len(pinned)})", True):
        pinned = []
    studies = [study for visit in chosen for study in visit.studies]
    with_onsets = onset_requirement(studies).is_met and st.checkbox("Onset pattern")
    calibration = load_fitted(clinic, patient.id, Calibration)
    stored = (
        load_fitted(clinic, patient.id, ThreeStates),
        load_fitted(clinic, patient.id, Prediction),
        calibration,
    )
    included = [each for each in stored if each and st.checkbox(each.result.TITLE)]

# Made on request and offered for that run only, so that a download is never older than the screen.
with st.container(horizontal=True):
    if st.button("Make the PDF", type="primary"):
        if st.session_state[draft] != patient.impression:
            save_impression(clinic, patient, st.session_state[draft])
            patient = replace(patient, impression=st.session_state[draft])
        with st.spinner("Writing the PDF…"):
            more = [sections.onsets(studies)] if with_onsets else []
            more += [sections.fitted(each.result, is_stale=each.is_stale) for each in included]
            pdf = write_summary(
                patient,
                review,
                paper=paper,
                pinned=pinned,
                anesthesia_model=anesthesia_model(clinic, calibration),
                anesthesia_cautions=stale_in_use(calibration),
                more=more,
            )
            report_id = keep_report(clinic, patient.id, pdf)
        screen.download(
            "Download the PDF", report_id, date.today(), key="download-pdf", type="primary"
        )

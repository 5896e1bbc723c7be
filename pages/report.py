"""Report: choose visits, write an impression, download the PDF."""

from datetime import date

import streamlit as st

from peclinic.analysis.treatment import follow_treatment
from peclinic.classifiers.seizures.tables import review_visits, warnings
from peclinic.clinic.catalogues import ANESTHESIA_MODELS, BANDS, SEIZURE_MODELS
from peclinic.clinic.marks import list_pins
from peclinic.clinic.patients import LONGEST_IMPRESSION, save_impression
from peclinic.report.summary import PAPERS, PinnedPage, font_warning, write_summary
from peclinic.web import seizure_panels, session, widgets

clinic = session.clinic()
patient, visits = session.patient_with_recordings()

labels = [visit.label for visit in visits]
wanted = session.choose_several("Visits", labels, labels, f"report-{patient.id}")
chosen = [visit for visit in visits if visit.label in wanted]
if not chosen:
    widgets.notice("Choose at least one visit.")
    st.stop()

with st.spinner("Comparing the visits…"):
    course = follow_treatment(chosen, BANDS.selected(clinic))
    sensitivity = seizure_panels.sensitivity_in_use()
    seizures = review_visits(chosen, SEIZURE_MODELS.selected(clinic), sensitivity)
with st.container(gap="xsmall"):
    widgets.headline(course.headline, attention=course.needs_attention)
    widgets.cautions(
        [*warnings(seizures), *course.doubts, *filter(None, [font_warning(patient, course)])]
    )

# The key follows what is saved, so that the field always shows what the PDF will print.
draft = f"impression-{patient.id}-{hash(patient.impression)}"
st.text_area(
    "Impression",
    patient.impression,
    height=160,
    max_chars=LONGEST_IMPRESSION,
    key=draft,
    placeholder="Your own reading. It is printed on page one, and kept for the next report.",
    on_change=lambda: save_impression(clinic, patient.id, st.session_state[draft]),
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

# Made on request and offered for that run only, so that a download is never older than the screen.
with st.container(horizontal=True):
    if st.button("Make the PDF", type="primary"):
        with st.spinner("Writing the PDF…"):
            model = ANESTHESIA_MODELS.selected(clinic)
            pdf = write_summary(
                patient,
                course,
                paper=paper,
                pinned=pinned,
                anesthesia_model=model,
                seizures=seizures,
            )
        st.download_button(
            "Download the PDF",
            pdf,
            f"pe-summary-{date.today()}.pdf",
            "application/pdf",
            key="download-pdf",
            type="primary",
            on_click="ignore",
            icon=":material/download:",
        )

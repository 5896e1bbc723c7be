"""Seizures: the detector's candidates, each on the trace, to confirm or reject."""

import streamlit as st

from peclinic.classifiers.seizures.review import CAVEAT
from peclinic.classifiers.seizures.tables import CONFIDENCE, candidates_table
from peclinic.clinic.catalogues import SEIZURE_MODELS
from peclinic.web import catalogue_panel, seizure_panels, session, widgets

patient, visits = session.patient_with_recordings()
model = SEIZURE_MODELS.selected(session.clinic())

with st.container(horizontal=True, vertical_alignment="bottom"):
    visit, study = session.choose_study(visits)
    sensitivity = seizure_panels.choose_sensitivity(model)

with st.container(gap="xsmall"), widgets.showing_errors("Cannot tell. "):
    review = seizure_panels.review_with_progress(study, model, sensitivity)
    widgets.headline(review.headline, attention=review.needs_attention)
    widgets.cautions(review.notes)
    seizure_panels.over_time(review)
    if review.entries:
        seizure_panels.review_one_by_one(review)
        st.header("All candidates")
        widgets.table(candidates_table(review.entries), "candidates")
    widgets.plain(f"{CAVEAT} {CONFIDENCE} {review.method}", "muted")

catalogue_panel.model_card(SEIZURE_MODELS, "seizures")

"""Discharges: the detected bursts as small traces, to confirm or reject many at once."""

import streamlit as st

from peclinic.classifiers.discharges.review import CAVEAT
from peclinic.clinic.records.catalogues import DISCHARGE_MODELS
from peclinic.web.components import catalogue_picker, recording_choice, widgets
from peclinic.web.screens.discharges.bursts import burst_gallery
from peclinic.web.session import cache, identity

patient, visits = recording_choice.patient_with_recordings()

with st.container(gap="xsmall"):
    visit, study = recording_choice.choose_study(visits)
    with st.spinner("Looking for discharges…"):
        found = cache.recording_review(identity.clinic(), study)
    if review := found.discharges:
        widgets.headline(review.headline, attention=bool(review.counted))
        burst_gallery(review)
        widgets.cautions(review.notes)
    else:
        widgets.notice(f"Cannot tell. {found.discharge_refusal}", "error")
    st.caption(CAVEAT)

catalogue_picker.model_card(DISCHARGE_MODELS, "discharges")

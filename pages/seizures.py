"""Seizures: each possible one on the trace, to confirm or reject."""

import streamlit as st

from peclinic.classifiers.detections import EventKind
from peclinic.classifiers.registry import caveat_of, detectors
from peclinic.classifiers.seizures.detector import NO_BACKGROUND, SeizureDetection
from peclinic.classifiers.seizures.model import SEIZURES
from peclinic.findings.event_tables import CONFIDENCE, headline, seizures_table
from peclinic.findings.recording import reviewed
from peclinic.findings.standing_notes import standing_notes
from peclinic.web.components import catalogue_picker, decisions, recording_choice, widgets
from peclinic.web.screens import seizures as screen
from peclinic.web.session import cache, identity

patient, visits = recording_choice.patient_with_recordings()
with st.spinner("Looking for seizures…"):
    treatment, kind = cache.treatment_review(identity.clinic(), patient, visits), EventKind.SEIZURE

# The trace comes early, so that all of it fits the window.
with st.container(gap="xsmall"), widgets.showing_errors("Cannot tell. "):
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(width=340):
            visit, study = recording_choice.choose_study(visits, is_labelled=False)
        review = reviewed(study, treatment.models)
        events, detection = review.events(kind), review.result(SeizureDetection)
        is_clear = detection and NO_BACKGROUND not in detection.notes and not review.spans(kind)
        widgets.headline(headline(review, kind), attention=not is_clear)
        decisions.review_buttons(treatment, kind, but_for=study.id)
    if events:
        screen.review_one_by_one(review)
    else:
        decisions.undo_button(study)
    widgets.cautions(review.notes(kind), standing_notes(study))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        screen.choose_sensitivity(study, treatment.models.of(SEIZURES))
        recording_choice.choose_time_axis(study)
    screen.over_time(review)
    if events:
        st.header("All candidates")
        widgets.table(seizures_table(review, events), "candidates")
    widgets.plain(
        f"{caveat_of(kind)} {CONFIDENCE} {detection.method if detection else ''}", "muted"
    )

for detector in detectors(kind):
    catalogue_picker.model_card(detector.format)

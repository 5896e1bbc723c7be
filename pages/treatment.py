"""Treatment: whether the patient is better, and the evidence for it."""

import streamlit as st

from peclinic.clinic.records.reports import list_reports
from peclinic.treatment.evidence import Line
from peclinic.treatment.wording.sentences import CANNOT_SEE
from peclinic.web.components import figures, recording_choice, widgets
from peclinic.web.components.answer import show_answer
from peclinic.web.components.decisions import review_buttons
from peclinic.web.screens.treatment import details, why
from peclinic.web.screens.treatment.baseline import choose_baseline
from peclinic.web.screens.treatment.waiting import caveats, slowing_that_waits
from peclinic.web.session import cache, identity, prefetch

with st.spinner("Comparing the visits…"):
    prefetch.finish()
patient, visits = recording_choice.patient_with_visits()
with st.spinner("Comparing the visits…"):
    review = cache.treatment_review(identity.clinic(), patient, visits)
    course = review.course

with st.container(gap="xsmall"):
    apart, beside = st.columns([7, 3], gap="medium")
    with apart, st.container(gap="xsmall"):
        at_last = "write and sign the report" if identity.may_change() else ""
        show_answer(review, list_reports(identity.clinic(), patient.id), at_last)
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            is_asked = st.button("Why?")
            review_buttons(review)
            choose_baseline(review, patient)
        widgets.plain(" ".join(review.remarks), "muted")
        slowing_that_waits(review)
    with beside, st.container(gap="xxsmall"):
        with st.container(gap="xsmall", key="beside-the-answer"):
            caveats(review, patient)
        if review.recorded:
            widgets.plain(CANNOT_SEE, "fine")
    clicked = figures.clicked_moment(cache.timeline_figure(review), f"timeline-{patient.id}")
    if is_asked or clicked:
        why.explain(course, Line(clicked) if clicked else None)
    findings = details.against_the_band(review, patient.id)

details.tabs(review, findings)

"""Discharges: bursts and groups of spikes as small traces, to confirm or reject many at once."""

import streamlit as st

from peclinic.classifiers.bursts.detector import BurstDetection
from peclinic.classifiers.detections import EventKind
from peclinic.classifiers.registry import caveat_of, detectors
from peclinic.findings.event_tables import headline
from peclinic.findings.recording import reviewed
from peclinic.findings.standing_notes import standing_notes
from peclinic.web.components import catalogue_picker, decisions, recording_choice, widgets
from peclinic.web.screens.discharges.bursts import burst_gallery
from peclinic.web.screens.discharges.kind import choose_kind
from peclinic.web.screens.discharges.spikes import spike_groups
from peclinic.web.session import cache, identity

patient, visits = recording_choice.patient_with_recordings()
with st.spinner("Looking for discharges…"):
    review = cache.treatment_review(identity.clinic(), patient, visits)

with st.container(gap="xsmall"):
    with st.container(horizontal=True, vertical_alignment="bottom"):
        visit, study = recording_choice.choose_study(visits)
        kind = choose_kind(found := reviewed(study, review.models))
        decisions.review_buttons(review, kind, but_for=study.id)
    is_clear = found.detections(kind) and not found.spans(kind)
    widgets.headline(headline(found, kind), attention=not is_clear)
    if kind is EventKind.SPIKE and found.spikes:
        studies = [each for v in visits for each in v.studies]
        spike_groups(review.visits[visits.index(visit)], found.spikes, studies)
    elif kind is EventKind.BURST and (detection := found.result(BurstDetection)):
        burst_gallery(found, detection)
    widgets.cautions(found.notes(EventKind.BURST), standing_notes(study))
    st.caption(caveat_of(kind))

for detector in detectors(kind):
    catalogue_picker.model_card(detector.format)

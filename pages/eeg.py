"""EEG: the trace behind every number, and the doctor's marks on it."""

import streamlit as st

from peclinic.clinic.marks import list_pins
from peclinic.web import eeg_panels, marks_panel, session, widgets
from peclinic.web.viewer.component import eeg_viewer

patient, visits = session.patient_with_recordings(analysed=False)

with st.container(horizontal=True, vertical_alignment="bottom", key="eeg-bar"):
    visit, study = session.choose_study(visits)
    eeg_panels.go_to_annotation(study)
    if st.button("Pin to PDF", icon=":material/push_pin:"):
        eeg_panels.pin_page(study)
    if st.button("Export EDF+", icon=":material/download:"):
        eeg_panels.export_dialog(study)

with st.container(), widgets.showing_errors():
    eeg_viewer(study)
widgets.cautions(study.recording.warnings)

marks, annotations, pins, channels = st.tabs(["Marks", "Annotations", "Pinned pages", "Channels"])
with marks:
    marks_panel.mark_tools(study)
    marks_panel.mark_list(study)
with annotations:
    eeg_panels.annotation_table(study)
with pins:
    eeg_panels.pin_list(study, list_pins(session.clinic(), study.id))
with channels:
    eeg_panels.channel_table(study)

"""EEG: the trace behind every number, and the doctor's marks on it."""

import streamlit as st

from peclinic.clinic.records.pins import list_pins
from peclinic.findings.standing_notes import standing_notes
from peclinic.web.components import mark_editor, notes, recording_choice, set_aside, widgets
from peclinic.web.components.eeg_viewer.component import eeg_viewer, findings_in
from peclinic.web.screens import eeg as screen
from peclinic.web.session import identity

patient, visits = recording_choice.patient_with_recordings(analysed=False)

with st.container(horizontal=True, vertical_alignment="bottom", key="eeg-bar"):
    visit, study = recording_choice.choose_study(visits)
    screen.go_to_annotation(study)
    other = screen.choose_other(visits, study)
    if widgets.change_button("Pin to PDF", icon=":material/push_pin:"):
        screen.pin_page(study)
    if st.button("Export EDF+", icon=":material/download:"):
        screen.export_dialog(study)

conditions = found.conditions if (found := findings_in(study)) else None
with st.container(gap="xxsmall"):
    if conditions:
        set_aside.ask_about_sleep(study, conditions)
    shown = [study, other] if other else [study]
    for column, each in zip(st.columns(len(shown)), shown, strict=True):
        with column, widgets.showing_errors():
            eeg_viewer(each, [own for own in shown if own is not each])
widgets.cautions(study.recording.warnings, standing_notes(study))

marks, aside, annotations, pins, channels, montages = st.tabs(
    ["Marks", "Set aside", "Annotations", "Pinned pages", "Channels", "My montages"]
)
with marks:
    mark_editor.mark_tools(study)
    mark_editor.mark_list(study)
    mark_editor.mark_history(study)
with aside:
    if conditions:
        set_aside.stretches(study, conditions)
    else:
        st.caption("The recording has not been analysed.")
with annotations:
    notes.note_table(study)
with pins:
    screen.pin_list(study, list_pins(identity.clinic(), study.id))
with channels:
    screen.channel_table(study)
with montages:
    screen.own_montages()

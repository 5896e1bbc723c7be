"""Three states: seizure-free, pre-seizure and seizure, told apart by multiscale PE."""

import streamlit as st

from peclinic.analysis.excerpts import has_channels
from peclinic.charts.three_states import labels_figure
from peclinic.classifiers.personal.state_epochs import PROFILE, Person, channel_choices
from peclinic.classifiers.personal.three_states import (
    NOT_A_DETECTOR,
    ThreeStates,
    fit_states,
    label_states,
    states_requirement,
)
from peclinic.clinic.records.personal_models import load_fitted, save_fitted
from peclinic.clinic.records.recordings import studies_of
from peclinic.web.components import fitting, recording_choice, widgets
from peclinic.web.components.figures import clickable
from peclinic.web.screens.patients import patient_list
from peclinic.web.session import audit_views, identity

clinic = identity.clinic()
patient, visits = recording_choice.patient_with_recordings(analysed=False)

st.header("Three states")
with st.container(horizontal=True):
    group = [patient.id, *patient_list.choose_others(patient, "Pool with other patients")]
    people = [Person(each, studies_of(clinic, each)) for each in group]
    channel = st.selectbox("Channel", channel_choices(people), placeholder="None", width=200) or ""
audit_views.note_pooled(group[1:])
fitting.show_requirement(requirement := states_requirement(people, channel))
if result := fitting.run_on_request(
    "Fit and test",
    lambda report: fit_states(people, channel, report),
    disabled=not requirement.is_met,
):
    save_fitted(clinic, group, result, [study for person in people for study in person.studies])
    st.rerun()

if stored := load_fitted(clinic, patient.id, ThreeStates):
    fitting.show_fitted(stored)

    st.header("Label a recording")
    st.caption(NOT_A_DETECTOR)
    model = stored.result
    visit, study = recording_choice.choose_study(
        visits, lambda each: has_channels(each, [model.channel], PROFILE)
    )
    recording_choice.choose_time_axis(study)
    if labelled := fitting.run_and_keep(
        "Label it", (stored.id, study.basis), lambda report: label_states(model, study, report)
    ):
        clickable(labels_figure(labelled, (0, study.recording.end_s), 400), study, "labels")
        widgets.csv_download("Every 2 s as CSV", "states", labelled.table().as_csv)

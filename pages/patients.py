"""Patients: find or add one, enter visits, and load recordings."""

from datetime import date
from functools import partial

import streamlit as st

from peclinic.clinic.records.deletion import delete_patient
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.histories import patient_history
from peclinic.clinic.records.patients import has_patients
from peclinic.history.records import Visit
from peclinic.history.seizure_counts import reported_seizures
from peclinic.web.components import dialogs, job_list, widgets
from peclinic.web.components.visit_dialog import edit_visit
from peclinic.web.screens.patients.corrections import merge_dialog, namesake_warnings
from peclinic.web.screens.patients.patient_list import patient_list
from peclinic.web.screens.patients.upload_panel import upload_panel
from peclinic.web.screens.patients.visit_cards import UNDOING, deleted_parts, visit_card
from peclinic.web.screens.patients.welcome import welcome
from peclinic.web.session import identity, navigation, place, prefetch

clinic, patient = identity.clinic(), place.current_patient()
read_only = not identity.may_change()

if not has_patients(clinic):
    welcome()

finder, details = st.columns([1, 2.4], gap="large")
with finder:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.header("Patients")
        if widgets.change_button("Add patient", icon=":material/person_add:"):
            dialogs.edit_patient(Patient(""))
    patient_list(patient)

with details:
    if patient is None:
        widgets.notice("Open a patient from the list, or add one.")
        st.stop()
    history = patient_history(clinic, patient)
    visits = list(history.visits)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.header("Visits")
        if widgets.change_button("Add visit", icon=":material/add:"):
            edit_visit(patient, Visit(patient.id, date.today()))
        if widgets.change_button("Edit patient", icon=":material/edit:"):
            dialogs.edit_patient(patient)
        if widgets.change_button("Delete patient", icon=":material/delete:"):
            what = f"{patient.name} goes, with their history, and every visit, recording and mark."
            dialogs.confirm_deletion(what, partial(delete_patient, clinic, patient.id), UNDOING)
        if widgets.change_button("Merge", icon=":material/merge:"):
            merge_dialog(patient)

    with st.container():
        namesake_warnings(patient)
    if patient.simulated:
        st.caption("Real recordings cannot be filed under the demo patient.")
    elif not read_only:
        with st.container(), widgets.showing_errors():
            upload_panel(patient, visits)
    jobs = job_list.show_jobs(patient.id, then_rerun=False)
    if not read_only:
        with st.container(gap="xxsmall"):
            deleted_parts(patient)
    for visit, reported in reversed(list(zip(visits, reported_seizures(history), strict=True))):
        visit_card(patient, history, visit, reported)
    if visits:
        navigation.link("treatment", "See the course of treatment")
        if not jobs:
            prefetch.start(clinic, patient)

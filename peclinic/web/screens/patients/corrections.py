"""Putting right a recording or a visit in the wrong place, and a patient who is there twice."""

import streamlit as st

from peclinic.clinic.intake.identity import mismatch
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.merging import merge_patients, move_recording, move_visit
from peclinic.clinic.records.patients import namesakes
from peclinic.clinic.records.recordings import (
    FiledRecording,
    list_recordings,
    main_file,
    open_study,
)
from peclinic.clinic.records.visits import list_visits
from peclinic.history.records import Visit
from peclinic.web.components import dialogs, widgets
from peclinic.web.components.patient_choice import choose_patient
from peclinic.web.session import identity, messages


@st.dialog("Move recording", width="medium")
def move_dialog(patient: Patient, filed: FiledRecording) -> None:
    clinic = identity.clinic()
    widgets.plain(f"{filed.name} moves with its marks and pinned pages.")
    if (target := choose_patient("To the patient", patient)) is None:
        return
    [own] = (each for each in list_visits(clinic, patient.id) if each.id == filed.visit_id)
    if target.id != patient.id:
        choices = ["The whole visit is theirs", "Only this recording is"]
        whose = st.radio(f"The visit of {own.label}, with what was entered at it", choices, None)
        if whose == choices[0]:
            _move_visit(own, target)
        if whose != choices[1]:
            return
    visits = {v.label: v for v in list_visits(clinic, target.id) if v.id != filed.visit_id}
    same_day = next((n for n, each in enumerate(visits.values(), 1) if each.day == own.day), 0)
    visit = visits.get(st.selectbox("To the visit of", ["New visit", *visits], same_day))
    if visit is None and (day := dialogs.date_field("Visit date", own.day)):
        visit = Visit(target.id, day)
    if visit is None:
        return
    recorded_on = [filed.recorded_on] if filed.recorded_on else []
    is_sure = visit.day == own.day or dialogs.is_date_confirmed(visit.day, recorded_on, "move")
    with widgets.showing_errors():
        is_checked = target.id != patient.id and main_file(clinic, filed).is_file()
        if is_checked and (doubt := mismatch(open_study(clinic, filed).recording.patient, target)):
            widgets.notice(f"Is this the right patient? {doubt}", "warning")
            is_sure &= st.checkbox("Yes, it is this patient's recording", key=f"sure-{target.id}")
        if st.button("Move", type="primary", disabled=not is_sure):
            move_recording(clinic, filed.id, visit)
            messages.say(f"Moved {filed.name} to {target.name}.")
            st.rerun()


@st.dialog("Move visit", width="medium")
def move_visit_dialog(patient: Patient, visit: Visit) -> None:
    widgets.plain(f"The visit of {visit.label} moves, with its recordings and its entries.")
    if target := choose_patient("To the patient", None, patient.id):
        _move_visit(visit, target)


def _move_visit(visit: Visit, target: Patient) -> None:
    clinic, is_sure = identity.clinic(), True
    with widgets.showing_errors():
        filed = (e for e in list_recordings(clinic, visit.id) if main_file(clinic, e).is_file())
        doubts = (mismatch(open_study(clinic, each).recording.patient, target) for each in filed)
        if doubt := next(filter(None, doubts), ""):
            widgets.notice(f"Is this the right patient? {doubt}", "warning")
            is_sure = st.checkbox("Yes, it is this patient's recording", key=f"sure-{target.id}")
        if st.button("Move", type="primary", disabled=not is_sure):
            move_visit(clinic, visit.id, target.id)
            messages.say(f"Moved the visit of {visit.label} to {target.name}.")
            st.rerun()


@st.dialog("Merge two patients", width="medium")
def merge_dialog(patient: Patient, other: Patient | None = None) -> None:
    if (merged := choose_patient("The same person as", other, patient.id)) is None:
        return
    widgets.plain(
        f"The history, recordings and reports of {merged.name} join those of {patient.name}, "
        "whose details stay. Two visits of one day become one. It can be undone under Deleted "
        "items."
    )
    is_sure = merged in namesakes(identity.clinic(), patient)
    if not is_sure:
        widgets.notice("Their names or dates of birth differ.", "warning")
        is_sure = st.checkbox("Yes, they are one person", key=f"one-person-{merged.id}")
    if st.button("Merge", type="primary", disabled=not is_sure):
        with widgets.showing_errors():
            merge_patients(identity.clinic(), patient.id, merged.id)
            messages.say("The two patients are one now.")
            st.rerun()


def namesake_warnings(patient: Patient) -> None:
    for other in [] if patient.simulated else namesakes(identity.clinic(), patient):
        with st.container(horizontal=True, vertical_alignment="center"):
            who = ", ".join([other.name, *other.details])
            widgets.notice(f"Another patient has this name and birth date: {who}.", "warning")
            if widgets.change_button("Merge them", key=f"merge-{other.id}"):
                merge_dialog(patient, other)

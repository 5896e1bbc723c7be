"""Deleted patients: restore one, or purge one for good."""

from functools import partial

import streamlit as st

from peclinic import text
from peclinic.clinic.accounts.access import Role
from peclinic.clinic.records.deletion import purge_patient, restore_patient
from peclinic.clinic.records.patients import deleted_patients
from peclinic.web.components import dialogs, widgets
from peclinic.web.session import identity, messages, place

clinic, may_purge = identity.clinic(), identity.user().role is Role.ADMINISTRATOR

st.header("Deleted patients")
st.caption(
    "They stay whole until an administrator purges them. Backups keep them until those expire."
)
deleted = deleted_patients(clinic)
for patient, deleted_at in deleted:
    with st.container(
        border=True, horizontal=True, vertical_alignment="center", key=f"row-{patient.id}"
    ):
        with st.container(gap=None):
            widgets.plain(patient.name, "strong")
            details = [*patient.details, f"deleted {text.day(deleted_at)}", f"id {patient.id}"]
            widgets.plain(" · ".join(details), "muted")
        if st.button("Restore", key=f"restore-{patient.id}"):
            restore_patient(clinic, patient.id)
            place.select_patient(patient.id)
            messages.say(f"{patient.name} is back.")
            st.rerun()
        if st.button("Purge", key=f"purge-{patient.id}", disabled=not may_purge):
            what = f"{patient.name} goes, with every visit, recording, result and report."
            dialogs.confirm_deletion(what, partial(purge_patient, clinic, patient.id))
if not deleted:
    widgets.notice("No patient is waiting to be restored or purged.")

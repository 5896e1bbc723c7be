"""What an empty clinic shows."""

from typing import Literal, NoReturn

import streamlit as st

from peclinic.clinic.intake.demo import add_demo_patient
from peclinic.clinic.records.entries import Patient
from peclinic.web.components import dialogs, widgets
from peclinic.web.session import identity, navigation


def add_patient_button(kind: Literal["primary", "secondary"] = "secondary") -> None:
    """One key, so that a click is not lost when the welcome gives way to the worklist."""
    if widgets.change_button(
        "Add patient", key="add-patient", type=kind, icon=":material/person_add:",
    ):  # fmt: skip
        dialogs.edit_patient(Patient(""))


def welcome() -> NoReturn:
    st.title("Welcome to PE Clinic")
    st.write(
        "Add a patient, enter their seizures and medicines, and load any EEG. PE Clinic counts its "
        "seizures and discharges, compares permutation entropy (PE), a measure of how irregular "
        "the EEG is, with healthy people's, "
        "and says whether the patient is better."
    )
    with st.container(horizontal=True):
        add_patient_button("primary")
        if widgets.change_button("Add a demo patient (simulated)"):
            with st.spinner("Generating five years of visits…"):
                navigation.go("patients", add_demo_patient(identity.clinic()))
    st.stop()

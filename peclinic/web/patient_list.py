"""The searchable list of patients."""

import streamlit as st

from peclinic.clinic.patients import Patient, search_patients
from peclinic.web import session, widgets

_MOST_SHOWN = 12


def patient_list(current: Patient | None) -> None:
    query = st.text_input(
        "Search", placeholder="Name, record number or birth date", live=True, autocomplete="off"
    )
    found = search_patients(session.clinic(), query)
    with st.container(gap="xsmall"):
        for patient in found[:_MOST_SHOWN]:
            is_current = current is not None and patient.id == current.id
            with st.container(
                border=True, horizontal=True, vertical_alignment="center", key=f"row-{patient.id}"
            ):
                with st.container(gap=None):
                    widgets.plain(patient.name, "strong")
                    widgets.plain(
                        " · ".join(patient.details + ["simulated"] * patient.simulated), "muted"
                    )
                st.button(
                    "Shown" if is_current else "Open",
                    key=f"open-{patient.id}",
                    disabled=is_current,
                    on_click=session.select_patient,
                    args=(patient.id,),
                )
    if not found:
        st.caption("No patient matches.")
    elif len(found) > _MOST_SHOWN:
        st.caption(f"{_MOST_SHOWN} of {len(found):,} patients. Search to narrow the list.")

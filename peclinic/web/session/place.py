"""The patient and the recording that this tab shows."""

import streamlit as st

from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.patients import find_patient
from peclinic.web.session import identity


def keep_place_in_url() -> None:
    """The URL holds the random ids of patient and recording, so that a refresh returns to them.

    Hidden bound fields do this without the extra history entries of `st.query_params`.
    """
    for name in ("patient", "recording"):
        if f"next_{name}" in st.session_state:
            st.session_state[name] = st.session_state.pop(f"next_{name}")
        elif not st.session_state.get(name) and st.session_state.get(f"last_{name}"):
            # A change of screen while the page is still loading drops the query.
            st.session_state[name] = st.session_state[f"last_{name}"]
        st.session_state[f"last_{name}"] = st.text_input(
            f"{name} id", key=name, bind="query-params"
        )


def is_linked_to_a_patient() -> bool:
    """Whether this tab has just been opened by an address that names one."""
    return "last_patient" not in st.session_state and bool(st.query_params.get("patient"))


def leave_place_out_of_url() -> None:
    """For the worklist, which a refresh must return to. The tab still remembers the place."""
    for name in ("patient", "recording"):
        latest = st.session_state.pop(f"next_{name}", st.session_state.get(f"last_{name}", ""))
        st.session_state[f"last_{name}"], st.session_state[name] = latest, ""
        # Streamlit writes a field's value to the URL only if the run before had that field.
        st.text_input(f"{name} id", key=name, bind="query-params")


def select_patient(patient_id: str) -> None:
    """Takes effect on the next run."""
    st.session_state.next_patient = patient_id


def current_patient() -> Patient | None:
    return find_patient(identity.clinic(), st.session_state.get("last_patient", ""))


def select_recording(recording_id: str) -> None:
    st.session_state.next_recording = recording_id
    st.session_state.recording_changes = st.session_state.get("recording_changes", 0) + 1


def set_screen(name: str) -> None:
    """Name what is shown. A change is kept under that name, and is undone only there."""
    st.session_state.screen = name


def screen() -> str:
    return str(st.session_state.get("screen", ""))

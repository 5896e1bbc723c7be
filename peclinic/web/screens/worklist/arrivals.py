"""The recordings that wait in the import folder."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

import streamlit as st

from peclinic import text
from peclinic.clinic.intake.arrivals import (
    Arrival,
    UnansweredError,
    dismiss_arrival,
    file_arrival,
    list_arrivals,
    match_patient,
)
from peclinic.clinic.intake.identity import NOT_CHECKED, can_be_checked, mismatch, other_number
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.patients import search_patients
from peclinic.history.records import Visit
from peclinic.web.components import dialogs, widgets
from peclinic.web.components.patient_choice import choose_patient
from peclinic.web.session import identity, messages

_MOST_SHOWN = 5


def _in_words(arrival: Arrival) -> str:
    header = arrival.header
    born = f"born {text.day(header.birth_date)}" if header.birth_date else ""
    recorded = f"recorded {text.day(arrival.day)}" if arrival.day else ""
    more = f" and {text.counted(len(arrival.later), 'consecutive file')}" if arrival.later else ""
    return " · ".join(
        filter(None, [arrival.path + more, header.name, born, recorded, arrival.fault])
    )


@st.fragment
def _file_button(
    folder: Path, arrival: Arrival, patient: Patient, day: date, seen: Sequence[str] = ()
) -> None:
    """A first press that finds something to warn of files nothing, and shows that."""
    key = f"warnings-{arrival.id}-{patient.id}"
    widgets.cautions(shown := st.session_state.get(key, []))
    if not st.button(
        "File it anyway" if shown else "File", f"file-{key}-{bool(shown)}", type="primary"
    ):
        return
    with widgets.showing_errors():
        try:
            with widgets.progress("Copying…") as report:
                visit = Visit(patient.id, day)
                file_arrival(identity.clinic(), folder, arrival, visit, report, [*seen, *shown])
        except UnansweredError as error:
            st.session_state[key] = error.warnings
            st.rerun(scope="fragment")
        messages.say(f"Filed {arrival.path} under {patient.name}, {text.day(day)}.")
        st.rerun()


@st.dialog("File a new recording", width="medium")
def _file_dialog(folder: Path, arrival: Arrival, patient: Patient | None) -> None:
    widgets.plain(_in_words(arrival))
    st.caption("For a new patient, close this and add them first.")
    patient, day = choose_patient("Patient", patient), dialogs.date_field("Visit date", arrival.day)
    if not (patient and day):
        return
    is_sure = dialogs.is_date_confirmed(day, filter(None, [arrival.day]), arrival.id)
    doubts = [mismatch(arrival.header, patient), other_number(arrival.header, patient)]
    if any(doubts):
        widgets.notice(" ".join(["Is this the right patient?", *filter(None, doubts)]), "warning")
        is_sure &= st.checkbox("Yes, it is this patient's recording", key=f"sure-{patient.id}")
    elif not can_be_checked(arrival.header, patient):
        widgets.plain(NOT_CHECKED, "muted")
    if patient.simulated:
        widgets.notice("Real recordings cannot be filed under the demo patient.", "warning")
    elif is_sure:
        _file_button(folder, arrival, patient, day, doubts)
    else:
        st.button("File", type="primary", disabled=True)


def _dismissed() -> None:
    with st.container():
        if arrivals := list_arrivals(identity.clinic(), dismissed=True):
            with st.popover(
                f"Dismissed recordings ({len(arrivals)})", type="tertiary", key="dismissed"
            ):
                first = widgets.choose_page(
                    len(arrivals), _MOST_SHOWN, "Page of dismissed recordings"
                )
                for arrival in arrivals[first : first + _MOST_SHOWN]:
                    widgets.plain(_in_words(arrival), "muted")
                    st.button(
                        "Bring back", key=f"back-{arrival.id}", on_click=messages.attempt,
                        args=(dismiss_arrival, arrival, False),
                    )  # fmt: skip


def new_recordings(folder: Path) -> None:
    clinic = identity.clinic()
    if not folder.is_dir():
        widgets.notice("The import folder cannot be read, so new recordings are not seen.", "error")
    _dismissed()
    if not (arrivals := list_arrivals(clinic)):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        widgets.plain(
            f"{text.counted(len(arrivals), 'new recording')} in the import folder", "strong"
        )
        first = widgets.choose_page(len(arrivals), _MOST_SHOWN, "Page of new recordings")
    patients = search_patients(clinic)
    for arrival in arrivals[first : first + _MOST_SHOWN]:
        patient = match_patient(arrival, patients)
        with st.container(
            horizontal=True, vertical_alignment="center", key=f"arrival-{arrival.id}"
        ):
            with st.container(gap=None):
                widgets.plain(
                    f"For {', '.join([patient.name, *patient.details])}"
                    if patient
                    else "No patient matches"
                )
                widgets.plain(_in_words(arrival), "muted")
            if patient and arrival.day:
                with st.container(width="content", gap="xsmall"):
                    _file_button(folder, arrival, patient, arrival.day)
            elif not arrival.fault and st.button("Choose where", key=f"choose-{arrival.id}"):
                _file_dialog(folder, arrival, patient)
            st.button(
                "Dismiss", key=f"dismiss-{arrival.id}", type="tertiary",
                on_click=messages.attempt, args=(dismiss_arrival, arrival),
            )  # fmt: skip

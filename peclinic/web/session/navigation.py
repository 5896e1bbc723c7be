"""The screens, and moving between them."""

from typing import NoReturn

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from peclinic.classifiers.detections import EventKind
from peclinic.clinic.accounts.access import Role
from peclinic.clinic.accounts.users import User
from peclinic.resources import PAGES
from peclinic.web.session import place

_SECTIONS = {
    "": {
        "worklist": "Worklist",
        "patients": "Patients",
        "history": "History",
        "eeg": "EEG",
        "seizures": "Seizures",
        "discharges": "Discharges",
        "treatment": "Treatment",
        "report": "Report",
        "trends": "Trends",
        "anesthesia": "Anesthesia",
    },
    "Research": {
        "onsets": "Onset pattern",
        "states": "Three states",
        "prediction": "Seizure prediction",
        "calibration": "Anesthesia calibration",
    },
    "Clinic": {
        "controls": "Healthy controls",
        "deleted": "Deleted items",
        "hospital": "Hospital",
        "users": "Users",
        "audit": "Audit trail",
        "status": "Status",
        "account": "My account",
    },
}
TITLES = {screen: title for section in _SECTIONS.values() for screen, title in section.items()}
_OFFERED_FROM = {
    "deleted": Role.CLINICIAN,
    "hospital": Role.ADMINISTRATOR,
    "users": Role.ADMINISTRATOR,
    "audit": Role.ADMINISTRATOR,
    "status": Role.ADMINISTRATOR,
}


def menu(user: User) -> dict[str, list[StreamlitPage]]:
    return {
        name: [page(s) for s in section if user.role.covers(_OFFERED_FROM.get(s, Role.READER))]
        for name, section in _SECTIONS.items()
    }


def is_of_a_patient(shown: StreamlitPage) -> bool:
    return shown.title not in (TITLES["worklist"], *_SECTIONS["Clinic"].values())


def page(screen: str) -> StreamlitPage:
    return st.Page(PAGES / f"{screen}.py", title=TITLES[screen], default=screen == "worklist")


def go(screen: str, patient_id: str = "", recording_id: str = "") -> NoReturn:
    if patient_id:
        place.select_patient(patient_id)
    if recording_id:
        place.select_recording(recording_id)
    st.switch_page(page(screen))


def review(kind: EventKind, recording_id: str, patient_id: str = "") -> NoReturn:
    """Open a recording's unreviewed events of one kind, whatever that screen last showed."""
    st.session_state[f"review-{kind}-{recording_id}"] = True
    go("seizures" if kind is EventKind.SEIZURE else "discharges", patient_id, recording_id)


def is_sent_to_review(kind: EventKind, recording_id: str) -> bool:
    """True once, on the screen that `review` opened."""
    return bool(st.session_state.pop(f"review-{kind}-{recording_id}", False))


def link(screen: str, label: str) -> None:
    st.page_link(page(screen), label=label, icon=":material/arrow_forward:")

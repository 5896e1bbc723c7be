"""The screens, and moving between them."""

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from peclinic.resources import PAGES

_SECTIONS = {
    "": {
        "patients": "Patients",
        "eeg": "EEG",
        "trends": "Trends",
        "seizures": "Seizures",
        "treatment": "Treatment",
        "report": "Report",
        "anesthesia": "Anesthesia",
        "controls": "Healthy controls",
    },
    "Learn this patient": {
        "onsets": "Onset pattern",
        "states": "Three states",
        "prediction": "Seizure prediction",
        "calibration": "Anesthesia calibration",
    },
}
TITLES = {screen: title for section in _SECTIONS.values() for screen, title in section.items()}


def menu() -> dict[str, list[StreamlitPage]]:
    return {name: [page(screen) for screen in section] for name, section in _SECTIONS.items()}


def page(screen: str) -> StreamlitPage:
    return st.Page(PAGES / f"{screen}.py", title=TITLES[screen], default=screen == "patients")


def link(screen: str, label: str) -> None:
    st.page_link(page(screen), label=label, icon=":material/arrow_forward:")

"""The screens, and moving between them."""

from typing import Literal

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from peclinic.resources import PAGES

Screen = Literal[
    "patients", "eeg", "trends", "seizures", "treatment", "anesthesia", "report", "controls"
]
TITLES: dict[Screen, str] = {
    "patients": "Patients",
    "eeg": "EEG",
    "trends": "Trends",
    "seizures": "Seizures",
    "treatment": "Treatment",
    "anesthesia": "Anesthesia",
    "report": "Report",
    "controls": "Healthy controls",
}


def page(screen: Screen) -> StreamlitPage:
    return st.Page(PAGES / f"{screen}.py", title=TITLES[screen], default=screen == "patients")


def link(screen: Screen, label: str) -> None:
    st.page_link(page(screen), label=label, icon=":material/arrow_forward:")

"""Which page of each recording this tab shows, and with which display settings."""

from dataclasses import dataclass, replace
from typing import NoReturn

import streamlit as st

from peclinic.analysis.studies import Study
from peclinic.eeg.display_pages import View
from peclinic.web.session import navigation
from peclinic.web.session.place import select_recording


@dataclass(frozen=True)
class Viewing:
    """What the viewer shows.

    `jump` counts the server's own moves, so that the canvas can tell them from echoes.
    """

    view: View
    jump: int = 0
    pointer_s: float | None = None


def of(study: Study) -> Viewing:
    found: Viewing = st.session_state.get(f"viewing-{study.id}", Viewing(View()))
    return found


def remember_view(study: Study, view: View) -> None:
    st.session_state[f"viewing-{study.id}"] = replace(of(study), view=view)


def show_view(study: Study, view: View, pointer_s: float | None = None) -> None:
    st.session_state[f"viewing-{study.id}"] = Viewing(view, of(study).jump + 1, pointer_s)


def point_at(study: Study, moment_s: float) -> None:
    """Put a moment near the middle of the recording's EEG page."""
    view = of(study).view
    latest_s = max(study.recording.end_s - view.page_s, 0)
    start_s = min(max(round(moment_s - view.page_s / 2), 0), latest_s)
    show_view(study, replace(view, start_s=start_s), moment_s)


def open_trace(study: Study, moment_s: float) -> NoReturn:
    point_at(study, moment_s)
    select_recording(study.id)
    st.switch_page(navigation.page("eeg"))

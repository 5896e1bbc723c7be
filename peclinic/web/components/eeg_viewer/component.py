"""Mounting the canvas, and acting on what it sends back."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from peclinic.analysis.studies import Study
from peclinic.clinic.intake.jobs import has_job
from peclinic.clinic.records.own_montages import list_montages
from peclinic.eeg.display_pages import View
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.errors import InputError
from peclinic.findings.recording import RecordingReview
from peclinic.web.components import mark_editor
from peclinic.web.components.eeg_viewer import payload
from peclinic.web.session import identity, messages, viewing
from peclinic.web.session.cache import recording_review


@cache
def _component() -> Any:
    def read(name: str) -> str:
        return Path(__file__).with_name(name).read_text("utf-8")

    script = "\n".join(map(read, ("drawing.js", "measuring.js", "viewer.js")))
    return st.components.v2.component(
        "eeg_viewer", html=read("viewer.html"), css=read("viewer.css"), js=script
    )


def findings_in(study: Study) -> RecordingReview | None:
    """None until the recording is analysed: the EEG is shown without waiting for that."""
    clinic = identity.clinic()
    return None if has_job(clinic, study.id) else recording_review(clinic, study)


def eeg_viewer(study: Study, beside: Sequence[Study] = ()) -> None:
    """Those `beside` it follow its display settings."""
    found = findings_in(study)
    about = payload.about_recording(study, found, list_montages(identity.clinic()))
    _canvas(study, found, about, beside)


@st.fragment
def _canvas(
    study: Study, found: RecordingReview | None, recording: dict[str, Any], beside: Sequence[Study]
) -> None:
    """A fragment, so that turning a page runs nothing else on the screen."""
    key = f"viewer-{study.id}"

    def moved() -> None:
        sent = st.session_state[key].get("view")
        # A request from before the server's own latest jump is out of date.
        if sent and sent["jump"] == viewing.of(study).jump:
            viewing.remember_view(study, View(**sent["view"]))

    shown = viewing.of(study)
    for other in beside:
        theirs = viewing.of(other)
        if (alike := replace(shown.view, start_s=theirs.view.start_s)) != theirs.view:
            # The one that was just changed leads, and at first the left one.
            viewing.show_view(other, alike, theirs.pointer_s)
            st.rerun()
    result = _component()(
        key=key,
        data={
            "recording": recording,
            "stretch": payload.stretch_around(study, shown.view, found),
            "jump": shown.jump,
            "may_mark": identity.may_change(),
            "pointer_s": shown.pointer_s,
        },
        on_view_change=moved,
        on_mark_change=lambda: None,
    )
    if sent := result.mark:
        try:
            start_s, end_s = float(sent["start_s"]), float(sent["end_s"])
            mark = Mark(MarkKind(sent["kind"]), start_s, end_s - start_s, sent["text"])
            mark_editor.save_mark(study, mark)
        except InputError as error:
            typed = f' Your text was "{sent["text"]}".' if sent["text"] else ""
            messages.say(f"{error}{typed}", "error")
        st.rerun()

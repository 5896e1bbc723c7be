"""A patient's visits, each with its recordings."""

from functools import partial

import streamlit as st

from peclinic import text
from peclinic.clinic.records import recordings
from peclinic.clinic.records.recordings import FiledRecording
from peclinic.clinic.records.visits import Visit, delete_visit
from peclinic.web.components import dialogs, widgets
from peclinic.web.session import identity


def visit_card(visit: Visit, all_visits: list[Visit]) -> None:
    clinic, may_change = identity.clinic(), identity.may_change()
    filed = recordings.list_recordings(clinic, visit.id)
    with st.container(border=True, gap="xxsmall", key=f"visit-{visit.id}"):
        with st.container(horizontal=True, vertical_alignment="center"):
            widgets.plain(visit.label, "strong")
            if may_change and st.button(
                "Edit visit", key=f"edit-{visit.id}", type="tertiary", icon=":material/edit:"
            ):
                dialogs.edit_visit(visit)
            if may_change and st.button(
                "Delete visit", key=f"delete-{visit.id}", type="tertiary", icon=":material/delete:"
            ):
                what = f"The visit of {visit.label} goes, with its recordings and marks."
                dialogs.confirm_deletion(what, partial(delete_visit, clinic, visit.id))
        widgets.plain(visit.treatment)
        if visit.notes:
            widgets.plain(visit.notes, "muted")
        for recording in filed:
            _recording_row(recording, [other for other in all_visits if other != visit])
        if not filed:
            widgets.plain("No recording yet.", "muted")


def _recording_row(filed: FiledRecording, other_visits: list[Visit]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        widgets.plain(f"{filed.name} · {text.length(filed.recorded_s)}", "muted")
        if not identity.may_change():
            return
        if other_visits and st.button("Move", key=f"move-{filed.id}", type="tertiary"):
            _move(filed, other_visits)
        if st.button("Remove", key=f"remove-{filed.id}", type="tertiary"):
            remove = partial(recordings.delete_recording, identity.clinic(), filed.id)
            dialogs.confirm_deletion(f"{filed.name} goes, with its marks.", remove)


@st.dialog("Move recording")
def _move(filed: FiledRecording, visits: list[Visit]) -> None:
    widgets.plain(filed.name)
    visit = st.selectbox("To the visit of", visits, format_func=lambda visit: visit.label)
    if st.button("Move", type="primary"):
        with widgets.showing_errors():
            recordings.move_recording(identity.clinic(), filed.id, visit.id)
            st.rerun()

"""A patient's visits, each with its recordings."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from peclinic import text
from peclinic.clinic.records import deletion, recordings
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.history_items import item_in_words, list_items
from peclinic.clinic.records.marks import list_marks
from peclinic.clinic.records.pins import list_pins
from peclinic.clinic.records.recordings import FiledRecording
from peclinic.history.records import History, Visit
from peclinic.history.seizure_counts import Reported
from peclinic.treatment.wording.record import visit_in_words
from peclinic.web.components import dialogs, widgets
from peclinic.web.components.visit_dialog import edit_visit
from peclinic.web.screens.patients.corrections import move_dialog, move_visit_dialog
from peclinic.web.session import identity, messages

UNDOING = "It can be undone until an administrator purges it."


def _what_goes(filed: Sequence[FiledRecording]) -> str:
    clinic = identity.clinic()
    marks = sum(len(list_marks(clinic, each.id)) for each in filed)
    pins = sum(len(list_pins(clinic, each.id)) for each in filed)
    return f"{text.counted(marks, 'mark')} and {text.counted(pins, 'pinned page')}"


def visit_card(patient: Patient, history: History, visit: Visit, reported: Reported | None) -> None:
    clinic, may_change = identity.clinic(), identity.may_change()
    filed = recordings.list_recordings(clinic, visit.id)
    with st.container(border=True, gap="xxsmall", key=f"visit-{visit.id}"):
        with st.container(horizontal=True, vertical_alignment="center"):
            widgets.plain(visit.label, "strong")
            if may_change and st.button(
                "Edit visit", key=f"edit-{visit.id}", type="tertiary", icon=":material/edit:"
            ):
                edit_visit(patient, visit)
            if may_change and st.button(
                "Move visit", key=f"move-{visit.id}", type="tertiary", icon=":material/move_item:"
            ):
                move_visit_dialog(patient, visit)
            if may_change and st.button(
                "Delete visit", key=f"delete-{visit.id}", type="tertiary", icon=":material/delete:"
            ):
                own = (e.item for e in list_items(clinic, patient.id) if e.visit_id == visit.id)
                what = (
                    f"The visit of {visit.label} goes, with its counts and notes, "
                    f"{''.join(f'{item_in_words(item)}, ' for item in own)}"
                    f"{text.counted(len(filed), 'recording')}, {_what_goes(filed)}."
                )
                dialogs.confirm_deletion(
                    what, partial(deletion.delete_visit, clinic, visit.id), UNDOING
                )
        widgets.plain("\n".join(visit_in_words(history, visit, reported)))
        if visit.notes:
            widgets.plain(visit.notes, "muted")
        for recording in filed:
            _recording_row(patient, recording)


def _recording_row(patient: Patient, filed: FiledRecording) -> None:
    clinic = identity.clinic()
    with st.container(horizontal=True, vertical_alignment="center"):
        widgets.plain(f"{filed.name} · {text.length(filed.recorded_s)}", "muted")
        if identity.may_change():
            if st.button("Move", key=f"move-{filed.id}", type="tertiary"):
                move_dialog(patient, filed)
            if st.button("Remove", key=f"remove-{filed.id}", type="tertiary"):
                remove = partial(deletion.delete_recording, clinic, filed.id)
                dialogs.confirm_deletion(
                    f"{filed.name} goes, with {_what_goes([filed])}.", remove, UNDOING
                )
    if not recordings.main_file(clinic, filed).is_file():
        widgets.notice(
            "Its file is missing from the data folder. Drop it above to restore it.", "error"
        )


def deleted_parts(patient: Patient) -> None:
    for part in deletion.deleted_parts(identity.clinic(), patient.id):
        with st.container(horizontal=True, vertical_alignment="center"):
            widgets.plain(f"{part.words} was deleted on {text.day(part.deleted_at)}.", "muted")
            st.button(
                "Restore", key=f"restore-{part.entry[1]}",
                on_click=messages.attempt, args=(deletion.restore, part.entry),
            )  # fmt: skip

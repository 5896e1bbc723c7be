"""History: the patient's medicines, side effects, serum levels, procedures and diaries."""

from datetime import date

import streamlit as st

from peclinic.clinic.records.entries import DocumentKind
from peclinic.clinic.records.histories import exported_history, patient_history
from peclinic.clinic.records.history_items import Edit, list_items, save_items
from peclinic.history.fields import ITEMS
from peclinic.history.records import Diary, Visit
from peclinic.report.file_names import file_stem
from peclinic.treatment.wording import history_tables, record
from peclinic.web.components import downloads, recording_choice, widgets
from peclinic.web.components.visit_dialog import edit_visit
from peclinic.web.screens.history.editing import edit_items
from peclinic.web.screens.history.imports import import_diary, import_file
from peclinic.web.screens.patients.visit_cards import deleted_parts
from peclinic.web.session import identity, messages

clinic, patient, may_change = (
    identity.clinic(),
    recording_choice.chosen_patient(),
    identity.may_change(),
)
history = patient_history(clinic, patient)

with st.container(horizontal=True, vertical_alignment="center"):
    st.header("History")
    if may_change and st.button("Add visit", icon=":material/add:"):
        edit_visit(patient, Visit(patient.id, date.today()))
    if may_change and st.button("Import a diary", icon=":material/upload:"):
        import_diary(patient, history)
    if may_change and st.button("Import a history", icon=":material/upload:"):
        import_file(patient)
    if history.visits:
        name = f"{file_stem(patient, date.today(), DocumentKind.SUMMARY, 'history')}.json"
        downloads.download(
            "Export the history", name, lambda: exported_history(clinic, patient).encode(),
            "the history", mime="application/json",
        )  # fmt: skip

with st.container(gap="xsmall"):
    widgets.plain(history_tables.about_the_patient(history), "strong")
    widgets.plain("\n".join(record.remarks(history, date.today())))
    widgets.cautions(list(record.doubts(history)))
    if may_change:
        deleted_parts(patient)

for section, kind in ITEMS.items():
    if title := history_tables.TITLES.get(kind):
        table = history_tables.table_of(history, kind)
        with st.container(gap="xxsmall", key=f"history-{section}"):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.subheader(title, width="content")
                label = "Edit" if table.rows else "Add"
                if may_change and st.button(
                    label, key=f"edit-{section}", type="tertiary", icon=":material/edit:"
                ):
                    edit_items(patient, history, section)
            if table.rows:
                widgets.table(table, section.replace("_", " "))

for stored in list_items(clinic, patient.id):
    if isinstance(stored.item, Diary):
        with st.container(horizontal=True, vertical_alignment="center"):
            widgets.plain(history_tables.diary_in_words(stored.item))
            if may_change:
                st.button(
                    "Remove", key=f"remove-{stored.id}", type="tertiary",
                    on_click=messages.attempt, args=(save_items, patient.id, [Edit(stored, None)]),
                )  # fmt: skip

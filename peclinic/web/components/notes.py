"""Technicians' notes as they are understood, a doctor's corrections, and the abbreviations."""

from collections import Counter

import streamlit as st

from peclinic import text
from peclinic.analysis.result_table import Table
from peclinic.analysis.studies import Study
from peclinic.clinic.intake.jobs import analyse_again
from peclinic.clinic.records import glossary
from peclinic.clinic.records.recordings import find_recording, open_study
from peclinic.eeg.notes.reading import ABBREVIATED, Glossary, Sense, in_words
from peclinic.web.components import widgets
from peclinic.web.session import identity, messages

_MOST_LISTED = 2000


def note_table(study: Study) -> None:
    if not (notes := study.technicians_notes):
        st.caption("The file has no annotations.")
        return
    if widgets.change_button("Correct a note", icon=":material/edit:"):
        _correct_note(study)
    corrected = dict(study.glossary.corrections)
    rows = [
        (
            study.recording.time_of(note.onset_s, 1),
            text.length(note.duration_s) if note.duration_s else "",
            note.text,
            (in_words(note.meanings) if note.meanings or note.text in corrected else "")
            + " (corrected)" * (note.text in corrected),
        )
        for note in notes
    ]
    widgets.table(Table(("Time", "Length", "Text", "Understood as"), rows), "annotations")


@st.dialog("Correct a note", width="medium")
def _correct_note(study: Study) -> None:
    counts = Counter(note.text for note in study.technicians_notes)
    if (note := st.selectbox("Note", list(counts)[:_MOST_LISTED], None)) is None:
        return
    own = in_words(Glossary(study.glossary.abbreviations).meanings(note))
    before = dict(study.glossary.corrections).get(note)
    senses = {f"As the software reads it: {own}": None} | {s.capitalize(): s for s in Sense}
    chosen = st.selectbox("It means", senses, [None, *map(str, Sense)].index(before))
    if counts[note] > 1:
        st.caption(f"This holds for all {counts[note]:,} notes with this text in this recording.")
    if st.button("Save", type="primary"):
        with widgets.showing_errors():
            clinic = identity.clinic()
            glossary.correct_note(clinic, study.id, note, senses[chosen], before)
            analyse_again(clinic, [open_study(clinic, find_recording(clinic, study.id))])
            st.rerun()


def abbreviations() -> None:
    clinic = identity.clinic()
    st.subheader("Abbreviations in technicians' notes")
    st.caption(
        "Add the words of your own that are not understood. They hold for every recording, also "
        "those already filed. Letter case does not count."
    )
    for each in glossary.list_abbreviations(clinic):
        with st.container(horizontal=True, vertical_alignment="center", width=600):
            widgets.plain(f'"{each.short}" stands for {each.meaning}')
            if st.button("Remove", key=f"remove-{each.id}"):
                glossary.remove_abbreviation(clinic, each.id)
                st.rerun()
    added = st.session_state.get("abbreviations-added", 0)
    with st.form(f"abbreviation-{added}", border=False, width=600):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            short = st.text_input("Abbreviation", max_chars=glossary.LONGEST_ABBREVIATION)
            meaning = st.selectbox("Stands for", ABBREVIATED, None)
            is_sent = st.form_submit_button("Add")
        if is_sent:
            with widgets.showing_errors():
                glossary.add_abbreviation(clinic, short, meaning or "")
                st.session_state["abbreviations-added"] = added + 1
                messages.say("Added.")
                st.rerun()

"""Listing, editing, importing and exporting a recording's marks."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from peclinic import text
from peclinic.analysis.result_table import Table
from peclinic.analysis.studies import Study
from peclinic.clinic.records import marks
from peclinic.clinic.records.hospital import code_page_of
from peclinic.clinic.records.mark_changes import import_table, list_changes
from peclinic.eeg.contradictions import coincide, disputes
from peclinic.eeg.formats.events_tables import Events, format_events, parse_events
from peclinic.eeg.formats.events_times import Origin
from peclinic.eeg.formats.stored_time import StoredTime
from peclinic.eeg.marks import DRAWN, EXCLUDING, SIDES, Mark, MarkKind
from peclinic.errors import InputError
from peclinic.web.components import decisions, downloads, widgets
from peclinic.web.components.events_import import preview_events
from peclinic.web.session import identity, messages, place, viewing

_TYPES = (
    "focal", "focal to bilateral tonic-clonic", "absence", "myoclonic", "tonic", "atonic",
    "generalized tonic-clonic", "electrographic only", "unclassified",
)  # fmt: skip
_MOST_TOLD = 5
NEW_EXCLUSION = Mark(MarkKind.EXCLUDED, 0, 0)
_EXCLUDING_WORDS = (
    "Artifact, hyperventilation, photic and excluded stretches are left out of the trends."
)


def save_mark(study: Study, mark: Mark, before: Mark | None = None) -> None:
    """Add the mark, or change a stored one from `before`."""
    mark.check_inside(study.recording.end_s)
    if mark.kind is not MarkKind.NOTE and not mark.duration_s:
        raise InputError("The mark must end after it starts.")
    mark = replace(mark, duration_s=min(mark.duration_s, study.recording.end_s - mark.onset_s))
    if mark.kind is not MarkKind.NOTE and not study.recording.recorded_between(
        mark.onset_s, mark.end_s
    ):
        raise InputError("Nothing was recorded then: the mark lies in a gap.")
    replaced = [before] if before and before.id else []
    # A release could store one seizure twice.
    if replaced and replaced[0].kind is MarkKind.SEIZURE:
        replaced += [
            m for m in study.marks if m.kind is MarkKind.SEIZURE and coincide(m, replaced[0])
        ]
    decisions.change(study, [mark], replaced)


def _remember(key: str, field: str) -> None:
    st.session_state[key] = st.session_state[field] or ""


def ask_side_and_type(mark: Mark, key: str, *, compact: bool = False) -> tuple[str, str]:
    """Neither is ever filled in from the software's guess."""
    answers = []
    for label, options, stored in (("Side", SIDES, mark.side), ("Type", _TYPES, mark.seizure_type)):
        offered = list(dict.fromkeys([*options, *filter(None, [stored])]))
        own = f"{label}-{key}"
        chosen = st.session_state.get(own, stored) if compact else stored
        # Beside the review keys, each choice gives a new field. The old one would keep the keys.
        field = f"{own}-field-{chosen}"
        answer = st.selectbox(
            label, offered, offered.index(chosen) if chosen else None, key=field,
            placeholder=f"{label}: not stated", width=150 if label == "Side" else 230,
            label_visibility="collapsed" if compact else "visible",
            on_change=_remember if compact else None, args=(own, field),
        )  # fmt: skip
        answers.append(answer or "")
    return answers[0], answers[1]


def _exact_time(study: Study, at_s: float) -> str:
    """With as many decimals as a stored mark has."""
    return re.sub(r"\.000|(?<=\.\d)00|(?<=\.\d\d)0", "", study.recording.time_of(at_s, 3))


@st.dialog("Mark")
def edit_mark(study: Study, mark: Mark) -> None:
    kinds = list(dict.fromkeys([*DRAWN, mark.kind]))
    with st.form("mark-form", border=False):
        kind = st.selectbox("Kind", kinds, kinds.index(mark.kind), str.capitalize)
        with st.container(horizontal=True):
            start = st.text_input("From", _exact_time(study, mark.onset_s))
            end = st.text_input("To", _exact_time(study, mark.end_s))
        st.caption(
            f"The recording runs from {study.recording.time_of(0)} to "
            f"{study.recording.time_of(study.recording.end_s)}. You can also type the time from "
            f"its start, as 90 s or +1:30. {_EXCLUDING_WORDS}"
        )
        side, seizure_type = "", ""
        if mark.kind is MarkKind.SEIZURE:
            with st.container(horizontal=True):
                side, seizure_type = ask_side_and_type(mark, f"edit-{mark.id}")
        words = st.text_input("Text", mark.text, marks.LONGEST_TEXT)
        if st.form_submit_button("Save", type="primary"):
            with widgets.showing_errors():
                onset_s = study.recording.parse_time(start)
                edited = Mark(kind, onset_s, study.recording.parse_time(end) - onset_s, words)
                if kind is MarkKind.SEIZURE:
                    edited = replace(
                        edited, side=side, seizure_type=seizure_type, detected_at=mark.detected_at
                    )
                save_mark(study, edited, mark)
                st.rerun()


def mark_list(study: Study, *, exclusions_only: bool = False) -> None:
    shown = {m.id: m for m in study.marks if m.kind in EXCLUDING or not exclusions_only}
    if not shown:
        return
    disputed = disputes(study.marks)
    rows = [
        (
            n,
            m.kind.capitalize() + " (disputed)" * (m in disputed),
            study.recording.time_of(m.onset_s, 1),
            study.recording.time_of(m.end_s, 1),
            ", ".join(filter(None, [m.seizure_type, m.side, m.text])),
            m.author,
            m.detected_at,
        )
        for n, m in enumerate(shown.values(), 1)
    ]
    columns = ("No.", "Kind", "From", "To", "Text", "Author", "Detector's leading channels")
    widgets.table(Table(columns, rows), "marks")
    labels = {
        key: f"{n}. {kind} at {start}"
        for key, (n, kind, start, *_) in zip(shown, rows, strict=True)
    }
    with st.container(horizontal=True, vertical_alignment="bottom"):
        key = st.selectbox("Mark", shown, format_func=labels.__getitem__, width=320)
        # Keyed by the mark: a colleague's change resets the list, and must not redirect a click.
        if st.button("Show mark", key=f"show-mark-{key}"):
            viewing.open_trace(study, shown[key].onset_s)
        if widgets.change_button("Edit mark", key=f"edit-mark-{key}"):
            edit_mark(study, shown[key])
        widgets.change_button(
            "Delete mark",
            key=f"delete-mark-{key}",
            on_click=decisions.replace_marks,
            args=(study, [], [shown[key]]),
        )


def mark_history(study: Study) -> None:
    """Nothing that was marked or typed is lost: what was taken away can be read here."""

    def told(own: Sequence[Mark]) -> str:
        each = (f"{m.caption} at {study.recording.time_of(m.onset_s, 1)}" for m in own[:_MOST_TOLD])
        rest = f", and {len(own) - _MOST_TOLD:,} more" if own[_MOST_TOLD:] else ""
        return "; ".join(each) + rest or text.NO_VALUE

    box = st.expander("History of the marks", key="mark-history", on_change="rerun")
    if box.open:
        rows = [
            (
                text.day(c.at),
                c.author,
                "Undo" if c.is_an_undoing else c.screen or "Filing",
                told(c.added),
                told(c.removed),
            )
            for c in list_changes(identity.clinic(), study.id)
        ]
        with box:
            widgets.table(
                Table(("Day", "By", "With", "Marked", "Taken away"), rows), "history of the marks"
            )


def mark_tools(study: Study) -> None:
    with st.container(horizontal=True):
        if widgets.change_button("Add by time", icon=":material/add:"):
            start_s = viewing.of(study).view.start_s
            edit_mark(study, Mark(MarkKind.ARTIFACT, start_s, 0))
        if widgets.change_button("Import events", icon=":material/upload:"):
            _import_events(study)
        downloads.download(
            "Export events", "events.tsv", lambda: format_events(study.marks).encode(),
            mime="text/tab-separated-values", disabled=not study.marks,
        )  # fmt: skip
        decisions.undo_button(study, partial(viewing.point_at, study))
    st.caption(f"Drag across the trace to mark a stretch. {_EXCLUDING_WORDS}")


@st.dialog("Import events")
def _import_events(study: Study) -> None:
    file = st.file_uploader(
        "A table of events with their times, such as one from BIDS, MNE, TUSZ or EDFbrowser."
    )
    if file is None:
        return
    recording, code_page = study.recording, code_page_of(identity.clinic())

    def read(origin: Origin | None) -> Events:
        data, stored = file.getvalue(), StoredTime.of(recording)
        return parse_events(data, recording.end_s, recording.clock, origin, code_page, stored)

    with widgets.showing_errors():
        events = preview_events(read, file.file_id)
        found = events.marks if events else []
        if st.button("Import", type="primary", disabled=not found):
            new, clashing = import_table(identity.clinic(), study.id, found, place.screen())
            known = len(found) - new - clashing
            messages.say(f"Imported {text.counted(new, 'mark')}; {known} were there already.")
            if clashing:
                left = text.counted(clashing, "mark")
                messages.say(f"Left out, as something else is decided there: {left}.", "warning")
            st.rerun()

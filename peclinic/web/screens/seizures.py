"""The Seizures screen: sensitivity, figures, and going through the candidates by key."""

from dataclasses import replace
from functools import partial

import streamlit as st

from peclinic import text
from peclinic.analysis.studies import Study
from peclinic.charts.seizures import seizure_figures
from peclinic.classifiers.detections import EventKind
from peclinic.classifiers.seizures.model import OPERATING_POINTS, SeizureModel, Sensitivity
from peclinic.classifiers.seizures.side import side_of_onset
from peclinic.clinic.records.recordings import set_sensitivity
from peclinic.findings.event_tables import length_of, other_notes_of, sources_of
from peclinic.findings.events import Event, Verdict
from peclinic.findings.fault_words import without_a_field
from peclinic.findings.recording import RecordingReview
from peclinic.web.components import decisions, faults, figures, mark_editor, widgets
from peclinic.web.components.eeg_viewer.component import eeg_viewer
from peclinic.web.session import identity, messages, navigation, viewing

_COLUMNS = 600
_LEAD_IN_S = 3


def choose_sensitivity(study: Study, model: SeizureModel) -> None:
    # The key follows what is saved, so that another doctor's change is shown, not undone.
    key = f"sensitivity-{study.id}-{study.sensitivity}"
    if identity.may_change():
        st.segmented_control(
            "Sensitivity for this recording",
            [setting.value for setting in Sensitivity],
            default=study.sensitivity,
            format_func=str.capitalize,
            required=True,
            key=key,
            on_change=lambda: messages.attempt(set_sensitivity, study.id, st.session_state[key]),
        )
    if points := model.scores.get(OPERATING_POINTS):
        with st.popover("What each finds"):
            widgets.table(points, "operating points")
            st.caption(
                "Measured on patients whom the model had not seen, in short clips. Long "
                "recordings hold more kinds of artifact, so expect more false detections there."
            )


def _show(study: Study, onset_s: float) -> None:
    st.session_state[f"candidate-{study.id}"] = onset_s
    view = replace(viewing.of(study).view, start_s=max(round(onset_s - _LEAD_IN_S), 0))
    viewing.show_view(study, view, onset_s)


def _show_near(review: RecordingReview, at_s: float) -> None:
    """An undone mark need not have started where its candidate does."""
    _show(review.study, at_s)
    st.session_state[f"near-{review.study.id}"] = at_s


def _show_among_all(study: Study, onset_s: float) -> None:
    st.session_state.pop(f"decided-before-{study.id}", None)
    _show(study, onset_s)


def over_time(review: RecordingReview) -> None:
    """A click shows that candidate, and anywhere else the EEG at that moment."""
    study = review.study
    with st.container(gap=None):
        for number, figure in enumerate(seizure_figures(review, _COLUMNS)):
            if (at_s := figures.clicked_moment(figure, f"seizures{number}-{study.id}")) is not None:
                for event in review.events(EventKind.SEIZURE):
                    if event.onset_s <= at_s <= event.span[1]:
                        _show_among_all(study, event.onset_s)
                        st.rerun()
                viewing.open_trace(study, at_s)


def _queue(review: RecordingReview) -> tuple[list[Event], int]:
    """Give the events to go through, and which is on show: at first the earliest that waits.

    After "Review N" they are those N, also once they are decided.
    """
    study, state, events = review.study, st.session_state, review.events(EventKind.SEIZURE)
    if navigation.is_sent_to_review(EventKind.SEIZURE, study.id):
        state[f"decided-before-{study.id}"] = {
            e.onset_s for e in events if e.verdict is not Verdict.UNREVIEWED
        }
        state.pop(f"candidate-{study.id}", None)
    events = [
        e for e in events if e.onset_s not in state.get(f"decided-before-{study.id}", ())
    ] or events
    onsets = [event.onset_s for event in events]
    if (at_s := state.pop(f"near-{study.id}", None)) is not None:
        state[f"candidate-{study.id}"] = min(onsets, key=lambda onset_s: abs(onset_s - at_s))
    if state.get(f"candidate-{study.id}") not in onsets:
        _show(
            study, next((e for e in events if e.verdict is Verdict.UNREVIEWED), events[0]).onset_s
        )
    return events, onsets.index(state[f"candidate-{study.id}"])


def _decide(review: RecordingReview, event: Event, kind: EventKind | None, key: str) -> None:
    marks = event.marks_for(kind)
    if kind is EventKind.SEIZURE:
        side, seizure_type = (st.session_state.get(f"{n}-{key}") or "" for n in ("Side", "Type"))
        marks = [replace(marks[0], side=side, seizure_type=seizure_type)]
    waiting = [e for e in review.events(EventKind.SEIZURE, Verdict.UNREVIEWED) if e is not event]
    later = [each for each in waiting if each.onset_s > event.onset_s]
    if not decisions.save(review.study, marks):
        return
    if kind is not EventKind.SEIZURE and (count := len(event.separate_bursts)):
        messages.say(f"Discharges now lists the {text.counted(count, 'burst')} within it.")
    if waiting:
        _show(review.study, (later or waiting)[0].onset_s)


def _decided_by(event: Event) -> str:
    every = (*event.marks, *event.disputed_by)
    return " ".join(dict.fromkeys(f'{mark.author}: "{mark.kind}".' for mark in every))


def _decision_buttons(review: RecordingReview, event: Event) -> None:
    # A key that was pressed for one candidate must never decide the next.
    study, own = review.study, f"{review.study.id}-{event.onset_s}"
    if event.verdict is Verdict.UNREVIEWED:
        mark_editor.ask_side_and_type(event.marks_for(EventKind.SEIZURE)[0], own, compact=True)
        choices = [("Confirm", "Y", EventKind.SEIZURE), ("Reject", "N", None)]
        for label, key, kind in choices + [("A burst", "B", EventKind.BURST)] * bool(
            event.duration_s
        ):
            st.button(
                label, key=f"{key}-{own}", shortcut=key,
                type="primary" if kind is EventKind.SEIZURE else "secondary",
                on_click=_decide, args=(review, event, kind, own),
            )  # fmt: skip
    if event.disputed_by:
        st.button(
            "Confirm",
            key=f"settle-{own}",
            on_click=decisions.replace_marks,
            args=(study, *event.settled()),
        )
        rejection = event.marks_for(None), event.marks
        st.button(
            "Reject",
            key=f"overrule-{own}",
            on_click=decisions.replace_marks,
            args=(study, *rejection),
        )
    if event.verdict is Verdict.CONFIRMED and st.button("Edit"):
        mark_editor.edit_mark(study, event.marks[0])
    # A doctor's own mark, of which nothing would be left, is deleted on purpose and not here.
    if event.own_marks and (event.clearest or event.notes or event.verdict is Verdict.REJECTED):
        reopen = partial(decisions.replace_marks, study, [], event.own_marks)
        st.button("Reopen", key=f"reopen-{own}", on_click=reopen)


def review_one_by_one(review: RecordingReview) -> None:
    study, (events, index) = review.study, _queue(review)
    event, count = events[index], len(review.events(EventKind.SEIZURE))
    with st.container(horizontal=True, vertical_alignment="center", key="candidate-bar"):
        for label, key, step in (("Previous", "J", -1), ("Next", "K", 1)):
            st.button(
                label, shortcut=key, disabled=not 0 <= index + step < len(events),
                on_click=_show, args=(study, events[(index + step) % len(events)].onset_s),
            )  # fmt: skip
        with st.container(gap=None):
            when = f"{study.recording.time_of(event.onset_s)} · {length_of(event)}"
            widgets.plain(f"{index + 1} of {len(events)} · {when} · {event.state}", "strong")
            if event.marks:
                widgets.plain(_decided_by(event), "muted")
            side = side_of_onset(study, *event.span)
            origin = f"Software's side: {side}. From {sources_of(study, event)}."
            widgets.plain(f"{origin} {other_notes_of(study, event)}".strip(), "muted")
            if electrode := review.confined_to(event):
                widgets.plain(text.as_sentence(f"It is {without_a_field(electrode)}"), "muted")
        if electrode:
            faults.exclude_button(study, [electrode], "exclude-electrode")
        if identity.may_change():
            _decision_buttons(review, event)
        decisions.undo_button(study, partial(_show_near, review))
        if count > len(events):
            st.button(f"All {count}", on_click=_show_among_all, args=(study, event.onset_s))
    eeg_viewer(study)

"""The bursts of one recording as a gallery."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from peclinic import text
from peclinic.classifiers.bursts.detector import BurstDetection
from peclinic.classifiers.detections import EventKind
from peclinic.findings.event_tables import bursts_table
from peclinic.findings.events import Event, Verdict
from peclinic.findings.recording import RecordingReview
from peclinic.findings.states import burst_hz
from peclinic.web.components import decisions, widgets
from peclinic.web.components.gallery import PAGE, Tile, gallery
from peclinic.web.session import messages

_SHOWN_S = (-0.75, 2.25)


def _tile(review: RecordingReview, detection: BurstDetection, event: Event) -> Tile:
    when, hz = review.study.recording.time_of(event.onset_s), burst_hz(review, event.span)
    caption = f"{when}, {text.length(event.duration_s)}" + (f", {hz:.1f} Hz" if hz else "")
    if electrode := review.confined_to(event):
        caption += f", only at {electrode}"
    caption += ", disputed" * bool(event.disputed_by)
    channels = detection.largest_channels([event.span], least_share=0)
    return Tile(*event.span, caption, channels, event.verdict is not Verdict.REJECTED)


def _decide(review: RecordingReview, kept: Mapping[float, bool]) -> None:
    marks, replaced = [], []
    for event in (each for each in review.events(EventKind.BURST) if each.onset_s in kept):
        wanted = Verdict.CONFIRMED if kept[event.onset_s] else Verdict.REJECTED
        if event.verdict is not wanted or event.disputed_by:
            marks += event.marks_for(EventKind.BURST if kept[event.onset_s] else None)
            replaced += event.own_marks
    decisions.save(review.study, marks, replaced)


def _call_seizure(review: RecordingReview, onset_s: float) -> None:
    for event in (each for each in review.events(EventKind.BURST) if each.onset_s == onset_s):
        if decisions.save(review.study, event.marks_for(EventKind.SEIZURE), event.own_marks):
            when = review.study.recording.time_of(onset_s)
            messages.say(f"The event at {when} is now a confirmed seizure.")


def burst_gallery(review: RecordingReview, detection: BurstDetection) -> None:
    """The clearest come first, so that doubtful ones stand together."""
    study, by_verdict = review.study, {v: review.events(EventKind.BURST, v) for v in Verdict}
    having = [verdict for verdict, events in by_verdict.items() if events]
    if not having:
        decisions.undo_button(study)
        return
    turn = st.session_state.get(f"turn-{study.id}")
    with st.container(horizontal=True, vertical_alignment="center"):
        # It starts anew once a list is used up, and then with nothing chosen: a key that is
        # pressed once too often must not decide anything.
        verdict = st.segmented_control(
            "Show", having, format_func=str.capitalize, label_visibility="collapsed",
            default=Verdict.UNREVIEWED if Verdict.UNREVIEWED in having else None,
            key=(key := f"shown-bursts-{study.id}-{Verdict.UNREVIEWED in having}-{turn}"),
            persist_state="session",
        )  # fmt: skip
        events = by_verdict[verdict] if verdict else []
        events.sort(key=lambda event: -(event.clearest.confidence if event.clearest else 1))
        first = widgets.choose_page(len(events), PAGE, memory=f"{key}-{verdict}")
        decisions.undo_button(study)
    if tiles := [_tile(review, detection, event) for event in events[first : first + PAGE]]:
        decide, call_seizure = partial(_decide, review), partial(_call_seizure, review)
        gallery(study, tiles, _SHOWN_S, "bursts", decide, call_seizure=call_seizure)
    with st.expander("All bursts"):
        widgets.table(bursts_table(review, detection), "all bursts")

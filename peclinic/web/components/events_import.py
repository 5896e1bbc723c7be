"""Showing what an events table holds before it is imported, and asking about its times."""

from collections.abc import Callable

import streamlit as st

from peclinic import text
from peclinic.eeg.formats.events_tables import Events
from peclinic.eeg.formats.events_times import BothFitError, Origin
from peclinic.eeg.marks import MarkKind
from peclinic.web.components import widgets

_WORDS = {
    Origin.CLOCK: "The time of day",
    Origin.ELAPSED: "Time since the start",
    Origin.STORED: "Recorded time, without pauses and cuts",
}


def preview_events(read: Callable[[Origin | None], Events | None], key: str) -> Events | None:
    """Give the table's events; None while a question is open. Without a table there are none."""
    try:
        events = read(None)
    except BothFitError as both:
        answers = {
            f"{words}: {text.elapsed(both.times_s[origin])} into the recording": origin
            for origin, words in _WORDS.items()
            if origin in both.times_s
        }
        widgets.notice(
            f"The table's times can be read in different ways. One of them is {both.written}."
        )
        answer = st.radio("What is that time?", answers, None, key=f"origin-{key}")
        if answer is None:
            return None
        events = read(answers[answer])
    if events is None:
        return Events([], [])
    counts = {kind: sum(mark.kind is kind for mark in events.marks) for kind in MarkKind}
    kinds = (f"{count} × {kind}" for kind, count in counts.items() if count)
    widgets.notice(f"The table holds {text.listed(kinds, 10) or 'no events'}.")
    widgets.cautions(events.warnings)
    return events

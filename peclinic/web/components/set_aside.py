"""What was set aside or proposed in a recording, and the doctor's last word on it."""

from collections.abc import Sequence

import streamlit as st

from peclinic import text
from peclinic.analysis.studies import Study
from peclinic.classifiers.conditions.causes import Cause
from peclinic.classifiers.conditions.timeline import Conditions
from peclinic.clinic.records.marks import add_marks
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.eeg.seconds import Span
from peclinic.web.components import widgets
from peclinic.web.session import identity, messages, viewing

_MOST_LISTED = 500
_OVERRULING = (MarkKind.COMPARABLE, MarkKind.AWAKE)


def _mark_button(label: str, study: Study, kind: MarkKind, spans: Sequence[Span], key: str) -> None:
    marks = [Mark(kind, start_s, end_s - start_s) for start_s, end_s in spans]
    # Keyed by the stretches, so that a click can never decide others than those on show.
    st.button(
        label, key=f"{key}-{study.id}-{hash(tuple(spans))}", disabled=not identity.may_change(),
        on_click=messages.attempt, args=(add_marks, study.id, marks),
    )  # fmt: skip


def drowsiness_buttons(study: Study, spans: Sequence[Span]) -> None:
    if st.button("Look", key=f"look-{study.id}"):
        viewing.open_trace(study, min(spans[0][0] + 15, spans[0][1]))
    _mark_button("Drowsy or asleep", study, MarkKind.SLEEP, spans, "drowsy")
    _mark_button("Awake", study, MarkKind.AWAKE, spans, "awake")


def drowsiness_bar(study: Study, conditions: Conditions) -> None:
    """Ask about the first proposed stretch."""
    with st.container(horizontal=True, vertical_alignment="center"):
        if proposed := conditions.proposed:
            start, end = map(text.elapsed, proposed[0])
            more = f" {len(proposed) - 1} more after it." if len(proposed) > 1 else ""
            widgets.plain(f"Slowed from {start} to {end}. Is that drowsiness?{more}", "strong")
            drowsiness_buttons(study, proposed[:1])


def stretches(study: Study, conditions: Conditions) -> None:
    """List the time set aside by cause, to take back whole or stretch by stretch."""
    st.caption(
        "These stretches stay out of the comparison with the healthy band. "
        "Seizures and discharges in them are still counted."
    )
    options: dict[str, Span] = {}
    with st.container(gap="xxsmall"):
        for cause, seconds in conditions.seconds_by_cause.items():
            spans = conditions.undoable(cause)
            options |= {f"{'–'.join(map(text.elapsed, s))}, {cause.words}": s for s in spans}
            with st.container(horizontal=True, vertical_alignment="center"):
                with st.container(width=280):
                    widgets.plain(f"{cause.words.capitalize()}: {text.length(seconds)}")
                if spans and cause is not Cause.POSSIBLE_DROWSINESS:
                    _mark_button("Compare after all", study, MarkKind.COMPARABLE, spans, cause.name)
    if not conditions.seconds_by_cause:
        widgets.plain("Nothing is set aside.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if options:
            in_order = sorted(options, key=options.__getitem__)[:_MOST_LISTED]
            span = options[st.selectbox("Stretch", in_order, width=340)]
            if st.button("Show stretch"):
                viewing.open_trace(study, span[0])
            _mark_button("Compare this stretch", study, MarkKind.COMPARABLE, [span], "one")
        if overruling := [mark for mark in study.marks if mark.kind in _OVERRULING]:
            st.button(
                "Undo my changes to this", disabled=not identity.may_change(),
                on_click=messages.attempt, args=(add_marks, study.id, [], overruling),
            )  # fmt: skip

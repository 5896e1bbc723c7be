"""What was set aside or proposed in a recording, and the doctor's last word on it."""

from collections.abc import Sequence

import streamlit as st

from peclinic import text
from peclinic.analysis.studies import Study
from peclinic.classifiers.conditions.causes import PROPOSED, Cause
from peclinic.classifiers.conditions.timeline import Conditions
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.eeg.seconds import Span
from peclinic.web.components import decisions, widgets
from peclinic.web.session import identity, viewing

_MOST_LISTED = 500
# Less than this of plain drowsiness is not worth a question.
_LEAST_ASKED_S = 60
_OVERRULING = (MarkKind.COMPARABLE, MarkKind.AWAKE)


def _mark_button(label: str, study: Study, kind: MarkKind, spans: Sequence[Span], key: str) -> None:
    marks = [Mark(kind, start_s, end_s - start_s) for start_s, end_s in spans]
    # Keyed by the stretches, so that a click can never decide others than those on show.
    widgets.change_button(
        label, key=f"{key}-{study.id}-{hash(tuple(spans))}",
        on_click=decisions.replace_marks, args=(study, marks),
    )  # fmt: skip


def _question(conditions: Conditions) -> str:
    seconds = conditions.seconds_by_cause
    asleep_s = seconds.get(Cause.DROWSINESS, 0) + seconds.get(Cause.PROBABLE_SLEEP, 0)
    parts = [f"{text.length(asleep_s)} looks drowsy or asleep"] if asleep_s else []
    if unclear_s := seconds.get(Cause.POSSIBLE_DROWSINESS):
        parts.append(f"{text.length(unclear_s)} is slowed with no sign of sleep")
    count = len(conditions.proposed)
    where = f", in {count} stretches" if count > 1 else ""
    return (
        f"{text.listed(parts)}{where}. {'Is that drowsiness?' if unclear_s else 'Is that right?'}"
    )


def ask_about_sleep(study: Study, conditions: Conditions, opening: str = "") -> None:
    """Ask once about all that is proposed. Each press of Look goes to the next stretch."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        spans = conditions.proposed
        if sum(b - a for a, b in spans) < _LEAST_ASKED_S and not conditions.has_unclear_slowing:
            return
        widgets.plain(opening + _question(conditions), "strong")
        if st.button("Look", key=f"look-{study.id}"):
            moments_s = [min(start_s + 15, (start_s + end_s) / 2) for start_s, end_s in spans]
            last_s = viewing.of(study).pointer_s or 0
            viewing.open_trace(study, next((at for at in moments_s if at > last_s), moments_s[0]))
        _mark_button("Drowsy or asleep", study, MarkKind.SLEEP, spans, "drowsy")
        _mark_button("Awake", study, MarkKind.AWAKE, spans, "awake")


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
            options |= {
                f"{'–'.join(map(study.recording.time_of, s))}, {cause.words}": s for s in spans
            }
            with st.container(horizontal=True, vertical_alignment="center"):
                with st.container(width=280):
                    widgets.plain(f"{cause.words.capitalize()}: {text.length(seconds)}")
                if spans and cause not in PROPOSED:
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
        own = (mark for mark in study.marks if mark.author == identity.user().name)
        if overruling := [mark for mark in own if mark.kind in _OVERRULING]:
            widgets.change_button(
                "Undo my changes to this",
                on_click=decisions.replace_marks, args=(study, [], overruling),
            )  # fmt: skip

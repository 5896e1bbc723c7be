"""The choice between bursts and spikes."""

import streamlit as st

from peclinic.classifiers.detections import EventKind
from peclinic.findings.recording import RecordingReview
from peclinic.web.session import navigation, place


def choose_kind(found: RecordingReview) -> EventKind:
    """A recording opens with the bursts, unless it has only spikes."""
    counts = {kind: len(found.events(kind)) for kind in (EventKind.BURST, EventKind.SPIKE)}
    state, key = st.session_state, found.study.id
    memory = f"discharge-kind-{key}"
    for wanted in (each for each in counts if navigation.is_sent_to_review(each, key)):
        state[memory] = wanted
        # So that it opens at those that wait, and not where it was left.
        state[f"turn-{key}"], state[f"group-{key}"] = state.get(f"turn-{key}", 0) + 1, -1
    kind: EventKind = state.setdefault(memory, next(filter(counts.get, counts), EventKind.BURST))
    for each, count in counts.items():
        st.button(
            f"{each.capitalize()}s ({count:,})", type="primary" if each is kind else "secondary",
            on_click=state.update, args=({memory: each},),
        )  # fmt: skip
    place.set_screen(f"{kind.capitalize()}s")
    return kind

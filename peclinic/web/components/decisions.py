"""Going to the events that wait, saving a decision on them, and taking it back."""

from collections.abc import Callable, Sequence
from typing import cast

import streamlit as st

from peclinic.analysis.studies import Study
from peclinic.classifiers.detections import EventKind
from peclinic.clinic.intake.statuses import open_candidates, review_label
from peclinic.clinic.records.marks import add_marks, list_marks
from peclinic.eeg.marks import Mark
from peclinic.errors import InputError
from peclinic.treatment.course import TreatmentReview
from peclinic.web.components import widgets
from peclinic.web.session import identity, messages, navigation

_History = list[tuple[list[Mark], Sequence[Mark]]]


def _history(study: Study) -> _History:
    """For each of this tab's decisions, the marks that it added and those that it replaced."""
    return cast(_History, st.session_state.setdefault(f"decisions-{study.id}", []))


def save(study: Study, marks: Sequence[Mark], replacing: Sequence[Mark]) -> bool:
    """False where it was refused, with a message that says why."""
    clinic = identity.clinic()
    before = {mark.id for mark in list_marks(clinic, study.id)}
    try:
        add_marks(clinic, study.id, marks, replacing)
    except InputError as error:
        messages.say(str(error), "error")
        return False
    added = [mark for mark in list_marks(clinic, study.id) if mark.id not in before]
    if added or replacing:
        _history(study).append((added, replacing))
    return True


def replace_marks(study: Study, marks: Sequence[Mark], replacing: Sequence[Mark]) -> None:
    """As `save`, for a button's callback."""
    save(study, marks, replacing)


def _undo(study: Study, show: Callable[[float], None] | None) -> None:
    if history := _history(study):
        added, replaced = history.pop()
        messages.attempt(add_marks, study.id, replaced, added)
        if show:
            show([*added, *replaced][0].onset_s)


def undo_button(study: Study, show: Callable[[float], None] | None = None) -> None:
    """`show` is told the onset of what was taken back."""
    widgets.change_button(
        "Undo", shortcut="U", disabled=not _history(study), on_click=_undo, args=(study, show)
    )


def review_buttons(review: TreatmentReview, *kinds: EventKind, but_for: str = "") -> None:
    """Each opens the latest recording with events of its kind, unless that is `but_for`."""
    for kind, waiting in open_candidates(review).items():
        is_offered = kind in (kinds or [kind]) and waiting.recording_id != but_for
        if is_offered and st.button(
            review_label(kind, waiting), f"review-{kind}", icon=":material/arrow_forward:"
        ):
            navigation.review(EventKind(kind), waiting.recording_id)

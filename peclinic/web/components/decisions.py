"""Going to the events that wait, saving a change of marks, and taking it back."""

from collections.abc import Callable, Sequence

import streamlit as st

from peclinic.analysis.studies import Study
from peclinic.classifiers.detections import EventKind
from peclinic.clinic.intake.statuses import open_candidates, review_label
from peclinic.clinic.records.mark_changes import Change, change_marks, last_own_change, undo_change
from peclinic.eeg.marks import Mark
from peclinic.errors import InputError
from peclinic.treatment.course import TreatmentReview
from peclinic.web.session import identity, messages, navigation, place


def change(study: Study, marks: Sequence[Mark], replacing: Sequence[Mark] = ()) -> None:
    """`study` must be the one that was on the screen. It raises where the change is refused."""
    screen = place.screen()
    change_marks(identity.clinic(), study.id, marks, replacing, seen=study.marks, screen=screen)


def save(study: Study, marks: Sequence[Mark], replacing: Sequence[Mark] = ()) -> bool:
    """As `change`, but False where it was refused, with a message that says why."""
    try:
        change(study, marks, replacing)
    except InputError as error:
        messages.say(str(error), "error")
        return False
    return True


def replace_marks(study: Study, marks: Sequence[Mark], replacing: Sequence[Mark] = ()) -> None:
    """As `save`, for a button's callback."""
    save(study, marks, replacing)


def _told(study: Study, last: Change) -> str:
    where = "from" if len(last.added) > 1 or len(last.removed) > 1 else "at"
    return f"you {last.in_words} {where} {study.recording.time_of(last.onset_s)}"


def _undo(study: Study, last: Change, show: Callable[[float], None] | None) -> None:
    try:
        undo_change(identity.clinic(), study.id, last)
    except InputError as error:
        messages.say(str(error), "error")
        return
    messages.say(f"Undone: {_told(study, last)}.")
    if show:
        show(last.onset_s)


def undo_button(study: Study, show: Callable[[float], None] | None = None) -> None:
    """It undoes this user's last change on this screen. `show` is told where that was."""
    if identity.may_change():
        last = last_own_change(identity.clinic(), study.id, place.screen())
        st.button(
            "Undo",
            "undo",
            shortcut="U",
            disabled=not last,
            on_click=_undo,
            args=(study, last, show),
        )


def review_buttons(review: TreatmentReview, *kinds: EventKind, but_for: str = "") -> None:
    """Each opens the latest recording with events of its kind, unless that is `but_for`."""
    for kind, waiting in open_candidates(review).items():
        is_offered = kind in (kinds or [kind]) and waiting.recording_id != but_for
        if is_offered and st.button(
            review_label(kind, waiting), f"review-{kind}", icon=":material/arrow_forward:"
        ):
            navigation.review(EventKind(kind), waiting.recording_id)

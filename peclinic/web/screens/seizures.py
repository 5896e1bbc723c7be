"""The Seizures screen: sensitivity, figures, and going through the candidates by key."""

from dataclasses import replace
from functools import partial

import streamlit as st

from peclinic import text
from peclinic.analysis.seizure_burden import marked_seizures
from peclinic.analysis.studies import Study
from peclinic.charts.seizures import events_figure, probability_figure
from peclinic.classifiers.seizures.model import OPERATING_POINTS, SeizureModel, Sensitivity
from peclinic.classifiers.seizures.review import Entry, SeizureReview, review_seizures
from peclinic.classifiers.verdicts import Verdict
from peclinic.clinic.records.recordings import set_sensitivity
from peclinic.eeg.marks import MarkKind
from peclinic.web.components import decisions, figures, mark_editor, widgets
from peclinic.web.components.eeg_viewer.component import eeg_viewer
from peclinic.web.session import identity, messages, viewing

_COLUMNS = 600
_LEAD_IN_S = 3


def choose_sensitivity(study: Study, model: SeizureModel) -> None:
    # The key follows what is saved, so that another doctor's change is shown, not undone.
    key = f"sensitivity-{study.id}-{study.sensitivity}"
    st.segmented_control(
        "Sensitivity for this recording",
        [setting.value for setting in Sensitivity],
        default=study.sensitivity,
        format_func=str.capitalize,
        required=True,
        key=key,
        disabled=not identity.may_change(),
        on_change=lambda: messages.attempt(set_sensitivity, study.id, st.session_state[key]),
    )
    if points := model.scores.get(OPERATING_POINTS):
        with st.popover("What each finds"):
            widgets.table(points, "operating points")
            st.caption(
                "Measured on patients whom the model had not seen, in short clips. Long "
                "recordings hold more kinds of artifact, so expect more false detections there."
            )


def review_with_progress(study: Study, model: SeizureModel) -> SeizureReview:
    with widgets.progress("Looking for seizures…") as report:
        return review_seizures(study, model, Sensitivity(study.sensitivity), report)


def _show(study: Study, entry: Entry) -> None:
    onset_s = entry.candidate.onset_s
    st.session_state[f"candidate-{study.id}"] = onset_s
    view = replace(viewing.of(study).view, start_s=max(round(onset_s - _LEAD_IN_S), 0))
    viewing.show_view(study, view, onset_s)


def _show_at(review: SeizureReview, onset_s: float) -> None:
    _show(review.study, min(review.entries, key=lambda e: abs(e.candidate.onset_s - onset_s)))


def over_time(review: SeizureReview) -> None:
    """A click shows that candidate, and anywhere else the EEG at that moment."""
    study = review.study
    drawn = [events_figure(review)] if review.entries or marked_seizures(study) else []
    drawn.append(probability_figure(review, _COLUMNS, 60))
    with st.container(gap=None):
        for number, figure in enumerate(drawn):
            if (at_s := figures.clicked_moment(figure, f"seizures{number}-{study.id}")) is not None:
                for entry in review.entries:
                    if entry.candidate.onset_s <= at_s <= entry.candidate.end_s:
                        _show(study, entry)
                        st.rerun()
                viewing.open_trace(study, at_s)


def _current(review: SeizureReview) -> int:
    """The candidate on show: at first the earliest that nobody has reviewed."""
    onsets = [entry.candidate.onset_s for entry in review.entries]
    key = f"candidate-{review.study.id}"
    if st.session_state.get(key) not in onsets:
        _show(review.study, (review.with_verdict(Verdict.UNREVIEWED) or review.entries)[0])
    return onsets.index(st.session_state[key])


def _decide(review: SeizureReview, entry: Entry, kind: MarkKind, key: str) -> None:
    mark = entry.as_mark(kind)
    if kind is MarkKind.SEIZURE:
        side, seizure_type = (st.session_state.get(f"{n}-{key}") or "" for n in ("Side", "Type"))
        mark = replace(mark, side=side, seizure_type=seizure_type)
    if not decisions.save(review.study, [mark], []):
        return
    waiting = [each for each in review.with_verdict(Verdict.UNREVIEWED) if each != entry]
    later = [each for each in waiting if each.candidate.onset_s > entry.candidate.onset_s]
    if waiting:
        _show(review.study, (later or waiting)[0])


def review_one_by_one(review: SeizureReview) -> None:
    study, entries, index = review.study, review.entries, _current(review)
    entry, found = entries[index], entries[index].candidate
    # A key that was pressed for one candidate must never decide the next.
    own = f"{study.id}-{found.onset_s}"
    with st.container(horizontal=True, vertical_alignment="center", key="candidate-bar"):
        for label, key, step in (("Previous", "J", -1), ("Next", "K", 1)):
            st.button(
                label, shortcut=key, disabled=not 0 <= index + step < len(entries),
                on_click=_show, args=(study, entries[(index + step) % len(entries)]),
            )  # fmt: skip
        widgets.plain(
            f"{index + 1} of {len(entries)} · {text.elapsed(found.onset_s)} · "
            f"{text.length(found.duration_s)} · software's side: {review.side(entry)} · "
            f"{entry.verdict}",
            "strong",
        )
        if entry.mark is None:
            mark_editor.ask_side_and_type(entry.as_mark(MarkKind.SEIZURE), own, compact=True)
            for label, key, kind in (
                ("Confirm", "Y", MarkKind.SEIZURE),
                ("Reject", "N", MarkKind.NOT_SEIZURE),
            ):
                st.button(
                    label, key=f"{kind.name}-{own}", shortcut=key,
                    type="primary" if kind is MarkKind.SEIZURE else "secondary",
                    on_click=_decide, args=(review, entry, kind, own),
                )  # fmt: skip
        else:
            if entry.verdict is Verdict.CONFIRMED and st.button("Edit"):
                mark_editor.edit_mark(study, entry.mark)
            # Only this candidate's own mark: a doctor's longer one is edited or deleted on purpose.
            is_own = (
                abs(entry.mark.onset_s - found.onset_s) + abs(entry.mark.end_s - found.end_s) < 0.01
            )
            if is_own:
                st.button(
                    "Reopen",
                    key=f"reopen-{own}",
                    on_click=decisions.replace_marks,
                    args=(study, [], [entry.mark]),
                )
        decisions.undo_button(study, partial(_show_at, review))
    eeg_viewer(
        study,
        [(e.candidate.onset_s, e.candidate.end_s) for e in review.with_verdict(Verdict.UNREVIEWED)],
    )

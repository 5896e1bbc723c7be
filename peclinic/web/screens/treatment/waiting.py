"""What the answer waits for, each with the way to it."""

import streamlit as st

from peclinic import text
from peclinic.classifiers.verdicts import Verdict
from peclinic.treatment.course import TreatmentReview
from peclinic.treatment.recording_review import RecordingReview
from peclinic.web.components import set_aside, widgets
from peclinic.web.session import navigation, place


def _review_button(waiting: list[tuple[RecordingReview, int]], noun: str, screen: str) -> None:
    """It opens the latest recording that has some."""
    if total := sum(count for _, count in waiting):
        latest = next(recording for recording, count in reversed(waiting) if count)
        label = f"Review {text.counted(total, noun)}"
        if st.button(label, icon=":material/arrow_forward:", key=f"review-{noun}"):
            place.select_recording(latest.study.id)
            st.session_state.wanted_discharge = noun
            st.switch_page(navigation.page(screen))


def what_waits(review: TreatmentReview) -> None:
    recordings = [each for visit in review.visits for each in visit.recordings]
    with st.container(horizontal=True, gap="xsmall"):
        seizures = [(each, len(each.seizure_candidates)) for each in recordings]
        _review_button(seizures, "seizure candidate", "seizures")
        bursts = [
            (each, len(each.discharges.with_verdict(Verdict.UNREVIEWED)))
            for each in recordings
            if each.discharges
        ]
        _review_button(bursts, "burst", "discharges")
        spikes = [
            (r, len(r.spikes.with_verdict(Verdict.UNREVIEWED))) for r in recordings if r.spikes
        ]
        _review_button(spikes, "spike", "discharges")
    for visit in reversed(review.visits):
        for each in visit.recordings:
            if each.conditions and (proposed := each.conditions.proposed):
                seconds = sum(end_s - start_s for start_s, end_s in proposed)
                widgets.plain(f"{visit.visit.label}: {text.length(seconds)} is slowed.", "strong")
                with st.container(horizontal=True, gap="xsmall"):
                    set_aside.drowsiness_buttons(each.study, proposed)

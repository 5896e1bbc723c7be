"""The choice of the baseline, with which the latest visit is compared."""

from datetime import date

import streamlit as st

from peclinic import text
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.histories import set_baseline
from peclinic.treatment.course import TreatmentReview
from peclinic.treatment.wording.record import baselines
from peclinic.web.session import identity, messages


def choose_baseline(review: TreatmentReview, patient: Patient) -> None:
    """It is kept with the patient, so the worklist and the report follow it."""
    options: dict[str, date | None] = {"The first visit": None}
    for day, words in baselines(review.history).items():
        if day == patient.baseline or not words.endswith(review.history.visits[0].label):
            options[text.as_sentence(words)[:-1]] = day
    if patient.baseline and patient.baseline not in options.values():
        options[text.day(patient.baseline)] = patient.baseline
    if len(options) == 1 or not identity.may_change():
        return
    key, index = (
        f"baseline-{patient.id}-{patient.baseline}",
        [*options.values()].index(patient.baseline),
    )
    st.caption("Compare with", width="content")
    st.selectbox(
        "Compare with", options, index, key=key,
        label_visibility="collapsed", width=340,
        on_change=lambda: messages.attempt(set_baseline, patient, options[st.session_state[key]]),
    )  # fmt: skip

"""The Anesthesia screen's figures, and its choice of classifier."""

import streamlit as st

from peclinic.analysis.studies import Study
from peclinic.charts.anesthesia import review_figures
from peclinic.classifiers.anesthesia.review import Review
from peclinic.classifiers.personal.calibration import Calibration
from peclinic.clinic.fitted import Stored, put_to_use
from peclinic.web import session, trend_panels

_COLUMNS = 320


def figures(study: Study, review: Review) -> None:
    st.caption("Click any of these to see the EEG at that moment.")
    with st.container(gap=None):
        for number, figure in enumerate(review_figures(study, review, _COLUMNS)):
            trend_panels.clickable(figure, study, f"anesthesia{number}")


def choose_classifier(stored: Stored[Calibration]) -> None:
    options, key = (
        ["Pretrained model", "This patient's calibration"],
        f"use-{stored.id}-{stored.in_use}",
    )
    st.radio(
        "The review and the PDF use", options, int(stored.in_use), horizontal=True, key=key,
        on_change=lambda: session.attempt(put_to_use, stored, st.session_state[key] == options[1]),
    )  # fmt: skip

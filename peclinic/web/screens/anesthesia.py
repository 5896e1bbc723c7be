"""The Anesthesia screen's figures, and its choice of classifier."""

from functools import lru_cache

import streamlit as st

from peclinic.analysis.studies import Study
from peclinic.charts.anesthesia import review_figures
from peclinic.charts.figure import Figure
from peclinic.classifiers.anesthesia.model import AnesthesiaModel
from peclinic.classifiers.anesthesia.review import Review, review_anesthesia
from peclinic.classifiers.personal.calibration import Calibration
from peclinic.clinic.records.personal_models import Stored, put_to_use
from peclinic.web.components.figures import clickable
from peclinic.web.session import identity, messages

_COLUMNS = 320
_KEPT = 4


@lru_cache(_KEPT)
def reviewed(study: Study, model: AnesthesiaModel | Calibration) -> Review:
    return review_anesthesia(study, model)


@lru_cache(_KEPT)
def _drawn(study: Study, review: Review) -> list[Figure]:
    return review_figures(study, review, _COLUMNS)


def figures(study: Study, review: Review) -> None:
    st.caption("Click any of these to see the EEG at that moment.")
    with st.container(gap=None):
        for number, figure in enumerate(_drawn(study, review)):
            clickable(figure, study, f"anesthesia{number}")


def choose_classifier(stored: Stored[Calibration]) -> None:
    if not identity.may_change():
        return
    options, key = (
        ["Pretrained model", "This patient's calibration"],
        f"use-{stored.id}-{stored.in_use}",
    )
    st.radio(
        "The review and the PDF use", options, int(stored.in_use), horizontal=True, key=key,
        on_change=lambda: messages.attempt(put_to_use, stored, st.session_state[key] == options[1]),
    )  # fmt: skip

"""The Anesthesia screen's figures."""

import streamlit as st

from peclinic.analysis.studies import Study
from peclinic.charts.anesthesia import review_figures
from peclinic.classifiers.anesthesia.review import Review
from peclinic.web import trend_panels

_COLUMNS = 320


def figures(study: Study, review: Review) -> None:
    st.caption("Click any of these to see the EEG at that moment.")
    with st.container(gap=None):
        for number, figure in enumerate(review_figures(study, review, _COLUMNS)):
            trend_panels.clickable(figure, study, f"anesthesia{number}")

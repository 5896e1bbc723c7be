"""The Anesthesia screen's figures and its model card."""

import streamlit as st

from peclinic.analysis.studies import Study
from peclinic.charts.anesthesia import review_figures
from peclinic.classifiers.anesthesia import Review
from peclinic.classifiers.model_files import model_from_json
from peclinic.clinic.catalogues import ANESTHESIA_MODELS, SHIPPED
from peclinic.resources import MODELS
from peclinic.web import session, trend_panels, widgets
from peclinic.web.catalogue_panel import choose_entry

_COLUMNS = 320


def figures(study: Study, review: Review) -> None:
    st.caption("Click any of these to see the EEG at that moment.")
    with st.container(gap=None):
        for number, figure in enumerate(review_figures(study, review, _COLUMNS)):
            trend_panels.clickable(figure, study, f"anesthesia{number}")


def model_card() -> None:
    key, model = choose_entry(ANESTHESIA_MODELS)
    for number, scores in enumerate(model.scores.values(), 1):
        widgets.table(scores, f"model scores {number}")
    if key == SHIPPED:
        card = (MODELS / "anesthesia.md").read_text("utf-8")
        st.markdown(card[card.index("## Data") :].replace("## ", "### "))
    file = st.file_uploader("Add your hospital's own model, made with peclinic train", type="json")
    if file and st.button("Add the model"):
        with widgets.showing_errors():
            added = ANESTHESIA_MODELS.add(session.clinic(), model_from_json(file.getvalue()))
            st.session_state.new_model = added
            st.rerun()

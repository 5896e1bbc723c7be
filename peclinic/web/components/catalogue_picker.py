"""Looking at a band or a model, and putting it to use."""

from functools import partial

import streamlit as st

from peclinic.classifiers.model_files import Model, ModelFormat
from peclinic.clinic.accounts.access import Role
from peclinic.clinic.records.catalogues import SHIPPED, Catalogue, Entry, models_of
from peclinic.resources import MODELS
from peclinic.web.components import dialogs, widgets
from peclinic.web.session import identity


def choose_entry(catalogue: Catalogue[Entry]) -> tuple[str, Entry]:
    """The one being looked at, which need not be the one in use."""
    clinic, noun = identity.clinic(), catalogue.noun
    names, in_use = catalogue.names(clinic), catalogue.selected_id(clinic)
    newest = st.session_state.get(f"new_{noun}")
    index = list(names).index(newest if newest in names else in_use)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        shown = st.selectbox(noun.capitalize(), names, index, names.__getitem__, width=380)
        if widgets.change_button(
            "In use" if shown == in_use else "Use for all patients",
            role=Role.ADMINISTRATOR,
            disabled=shown == in_use,
            key=f"use-{noun}-{shown}",
        ):
            catalogue.select(clinic, shown)
            st.rerun()
        if shown != SHIPPED and widgets.change_button(
            f"Delete {noun}", role=Role.ADMINISTRATOR, type="tertiary"
        ):
            delete = partial(catalogue.delete, clinic, shown)
            dialogs.confirm_deletion(f"The {noun} {names[shown]} goes.", delete)
    return shown, catalogue.load(clinic, shown)


def model_card(form: ModelFormat[Model]) -> None:
    """Its many tables are only sent once it is opened."""
    card = st.expander("About the model", key=f"card-{form.kind}", on_change="rerun")
    if card.open:
        with card:
            _card(models_of(form), form.kind)


def _card(catalogue: Catalogue[Model], kind: str) -> None:
    key, model = choose_entry(catalogue)
    for number, (title, scores) in enumerate(model.scores.items(), 1):
        widgets.plain(title, "strong")
        widgets.table(scores, f"model scores {number}")
    if key == SHIPPED:
        card = (MODELS / f"{kind}.md").read_text("utf-8")
        st.markdown(card[card.index("## Data") :].replace("## ", "### "))
    if not identity.may_change(Role.ADMINISTRATOR):
        return
    file = st.file_uploader("Add your hospital's own model, made with peclinic train", type="json")
    if file and st.button("Add the model"):
        with widgets.showing_errors():
            added = catalogue.parse(file.getvalue().decode("utf-8-sig", "replace"))
            st.session_state.new_model = catalogue.add(identity.clinic(), added)
            st.rerun()

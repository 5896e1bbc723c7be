"""What the screens that learn from one patient share: needs, running, and showing the result."""

from collections.abc import Callable
from typing import TypeVar

import streamlit as st

from peclinic import text
from peclinic.analysis.requirements import Requirement
from peclinic.analysis.result_table import Table
from peclinic.charts.personal_models import fitted_figures
from peclinic.classifiers.personal.result_files import Result
from peclinic.clinic.intake.demo import add_learning_demo
from peclinic.clinic.records.personal_models import STALE, Stored
from peclinic.errors import InputError
from peclinic.threads import Progress
from peclinic.web.components import figures, widgets
from peclinic.web.session import identity, messages, navigation, place

Outcome = TypeVar("Outcome")


def run_on_request(
    label: str,
    work: Callable[[Progress], Outcome],
    *,
    disabled: bool = False,
    is_stored: bool = True,
) -> Outcome | None:
    """Any click ends this run at its next report of progress, which is all that Cancel does."""
    place = st.empty()
    if is_stored and not identity.may_change():
        return None
    if not place.button(label, type="primary", disabled=disabled):
        if cause := st.session_state.pop(f"failed-{label}", None):
            widgets.notice(f"Cannot tell. {cause}", "error")
        return None
    with place.container(horizontal=True, vertical_alignment="center"):
        st.button("Cancel", on_click=messages.say, args=("Cancelled. Nothing was changed.",))
        bar = st.progress(0.0, "Working…")
    try:
        return work(lambda done: bar.progress(min(done, 1.0), "Working…"))
    except InputError as error:
        st.session_state[f"failed-{label}"] = str(error)
        st.rerun()


def run_and_keep(
    label: str, basis: object, work: Callable[[Progress], Outcome], *, disabled: bool = False
) -> Outcome | None:
    """The outcome stays with this tab, and needs no button, while its `basis` stays the same."""
    kept: tuple[object, Outcome] | None = st.session_state.get(f"kept-{label}")
    if kept and kept[0] == basis:
        return kept[1]
    if (outcome := run_on_request(label, work, disabled=disabled, is_stored=False)) is not None:
        st.session_state[f"kept-{label}"] = basis, outcome
        st.rerun()
    return None


def show_requirement(requirement: Requirement) -> None:
    if requirement.is_met:
        widgets.plain(str(requirement), "muted")
        return
    widgets.notice(str(requirement), "warning")
    with st.container(horizontal=True, vertical_alignment="center"):
        navigation.link("eeg", "Mark stretches on the EEG")
        navigation.link("seizures", "Confirm detected seizures")
        if widgets.change_button("Try it on a simulated patient", type="tertiary"):
            with st.spinner("Generating 12 hours and an operation…"):
                place.select_patient(add_learning_demo(identity.clinic()))
            st.rerun()


def titled_tables(tables: dict[str, Table]) -> None:
    for title, table in tables.items():
        with st.container(gap="xxsmall"):
            widgets.plain(title, "strong")
            widgets.table(table, title.split(",")[0].lower().replace("'", ""))


def show_fitted(stored: Stored[Result]) -> None:
    result = stored.result
    with st.container(gap="xsmall"):
        if stored.is_stale:
            widgets.notice(f"Out of date. {STALE}", "error")
        widgets.headline(result.headline, attention=result.is_chance or stored.is_stale)
        widgets.cautions(result.notes)
    drawn = fitted_figures(result)
    columns = st.columns(min(len(drawn), 2) or 1, gap="large")
    for number, figure in enumerate(drawn):
        with columns[number % 2]:
            figures.show([figure])
    titled_tables(result.tables)
    widgets.plain(f"{result.METHOD} Fitted on {text.day(stored.fitted_at)}.", "muted")

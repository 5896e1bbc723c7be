"""Forms for patients and visits, and the question before anything is deleted."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

import streamlit as st

from peclinic.analysis.studies import PERIODS_PER_MONTH, Medicine, SeizureFrequency
from peclinic.clinic import patients, visits
from peclinic.clinic.patients import Patient
from peclinic.clinic.visits import Visit
from peclinic.web import session, widgets

_DOSE_UNITS = ["mg/day", "g/day", "µg/day", "mg/kg/day", "mL/day", "mg as needed"]


def date_field(label: str, value: date | None, key: str | None = None) -> date | None:
    """Year first: 03/04 is another day in another country."""
    return st.date_input(label, value, date(1900, 1, 1), date(2200, 1, 1), key, format="YYYY-MM-DD")


@st.dialog("Patient")
def edit_patient(patient: Patient) -> None:
    with st.form("patient-form", border=False):
        name = st.text_input("Name", patient.name, patients.LONGEST_NAME, autocomplete="off")
        number = st.text_input(
            "Record number", patient.record_number, patients.LONGEST_NUMBER, autocomplete="off"
        )
        born = date_field("Date of birth", patient.birth_date)
        st.caption("The date of birth tells whether the healthy controls are of a comparable age.")
        if st.form_submit_button("Save", type="primary"):
            with widgets.showing_errors():
                changed = replace(patient, name=name, record_number=number, birth_date=born)
                session.select_patient(patients.save_patient(session.clinic(), changed))
                st.rerun()


def edit_visit(visit: Visit) -> None:
    # A fresh set of fields each time, so that an abandoned edit leaves nothing behind.
    st.session_state.visit_form = st.session_state.get("visit_form", 0) + 1
    _visit_dialog(visit, f"visit{st.session_state.visit_form}")


@st.dialog("Visit", width="medium")
def _visit_dialog(visit: Visit, key: str) -> None:
    day = date_field("Date", visit.day, f"{key}-day")
    medicines = _medicine_fields(visit.medicines, key)
    before, periods = visit.seizure_frequency, list(PERIODS_PER_MONTH)
    with st.container(horizontal=True):
        count = st.number_input(
            "Seizures", 0.0, value=float(before.count) if before else None, step=1.0, format="%g",
            placeholder="not known", key=f"{key}-count",
        )  # fmt: skip
        period = st.selectbox(
            "Per", periods, periods.index(before.period if before else "month"), key=f"{key}-per"
        )
    notes = st.text_area("Notes", visit.notes, key=f"{key}-notes")
    if not st.button("Save", type="primary"):
        return
    if day is None:
        widgets.notice("The visit needs a date.", "error")
        return
    frequency = None if count is None else SeizureFrequency(count, period)
    with widgets.showing_errors():
        changed = replace(
            visit, day=day, medicines=medicines, seizure_frequency=frequency, notes=notes
        )
        visits.save_visit(session.clinic(), changed)
        st.rerun()


def _medicine_fields(given: tuple[Medicine, ...], key: str) -> tuple[Medicine, ...]:
    """There is always one empty row at the end."""
    medicines: list[Medicine] = []
    while len(medicines) <= len(given) or medicines[-1].name:
        row = len(medicines)
        before = given[row] if row < len(given) else Medicine("")
        units = list(dict.fromkeys([*_DOSE_UNITS, before.unit]))
        name, dose, unit = st.columns([3, 2, 2])
        medicines.append(
            Medicine(
                name.text_input(
                    f"Medicine {row + 1}", before.name, visits.LONGEST_MEDICINE, f"{key}-name{row}"
                ).strip(),
                dose.number_input(
                    f"Dose {row + 1}",
                    0.0,
                    value=None if before.dose is None else float(before.dose),
                    step=50.0,
                    format="%g",
                    key=f"{key}-dose{row}",
                ),
                unit.selectbox(
                    f"Unit {row + 1}", units, units.index(before.unit), key=f"{key}-unit{row}"
                ),
            )
        )
    st.caption("To remove a medicine, clear its name.")
    return tuple(medicine for medicine in medicines if medicine.name)


@st.dialog("Delete?")
def confirm_deletion(what: str, delete: Callable[[], None]) -> None:
    widgets.plain(f"{what} This cannot be undone.")
    with st.container(horizontal=True):
        if st.button("Delete", type="primary", key="confirm-deletion"):
            with widgets.showing_errors():
                delete()
                st.rerun()
        if st.button("Keep"):
            st.rerun()

"""How a patient's screens begin: their visits, and the choice of one recording."""

from collections.abc import Callable
from typing import NoReturn

import streamlit as st

from peclinic.analysis.studies import Study, VisitRecord
from peclinic.clinic.records.patients import Patient
from peclinic.clinic.records.recordings import open_visits
from peclinic.clinic.records.visits import list_visits
from peclinic.web.components import job_list, widgets
from peclinic.web.session import navigation
from peclinic.web.session.identity import clinic
from peclinic.web.session.place import current_patient, select_recording


def _send_to_patients(why: str) -> NoReturn:
    widgets.notice(why)
    navigation.link("patients", "Go to Patients")
    st.stop()


def patient_with_recordings(*, analysed: bool = True) -> tuple[Patient, list[VisitRecord]]:
    """The current patient and all of their visits.

    The screen ends here without a recording or, if they must be `analysed`, while one is not.
    """
    patient = current_patient()
    if patient is None:
        _send_to_patients("Choose a patient first.")
    if analysed and (jobs := job_list.show_jobs(patient.id, then_rerun=True)):
        st.caption(
            "Results appear once every recording is analysed. The EEG can be read meanwhile."
        )
        if not all(job.is_under_way for job in jobs):
            navigation.link("patients", "Or delete that recording, under Patients")
        st.stop()
    visits = open_visits(clinic(), patient, list_visits(clinic(), patient.id))
    if not any(visit.studies for visit in visits):
        _send_to_patients("This patient has no recording yet.")
    return patient, visits


def choose_study(
    visits: list[VisitRecord], suits: Callable[[Study], object] = bool
) -> tuple[VisitRecord, Study]:
    """A list of the patient's recordings, whose choice every screen shares.

    Until one is chosen, it is the latest that `suits`.
    """
    options = {study.id: (visit, study) for visit in visits for study in visit.studies}
    current = st.session_state.get("recording")
    if current not in options:
        current = next(
            (key for key in reversed(options) if suits(options[key][1])), list(options)[-1]
        )
    labels: dict[str, str] = {}
    for key, (visit, study) in options.items():
        # Streamlit tells options apart by their labels.
        label = f"{visit.label} · {study.name}"
        labels[key] = f"{label} ({len(labels) + 1})" if label in labels.values() else label
    # A new widget for each choice, so that it always shows the recording that the screen shows.
    field = f"recording-{current}-{st.session_state.get('recording_changes', 0)}"
    st.selectbox(
        "Recording",
        options,
        list(options).index(current),
        labels.__getitem__,
        key=field,
        on_change=lambda: select_recording(st.session_state[field]),
    )
    return options[current]

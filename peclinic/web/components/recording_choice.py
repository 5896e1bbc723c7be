"""How a patient's screens begin: their visits, and the choice of one recording."""

from collections.abc import Callable
from typing import NoReturn

import streamlit as st

from peclinic.analysis.studies import Study, VisitRecord
from peclinic.clinic.intake.jobs import Job
from peclinic.clinic.records.entries import Patient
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


def chosen_patient() -> Patient:
    """The screen ends here without one."""
    return current_patient() or _send_to_patients("Choose a patient first.")


def _opened(patient: Patient, analysed: bool) -> tuple[list[VisitRecord], list[Job]]:
    jobs = job_list.show_jobs(patient.id, then_rerun=True) if analysed else []
    waiting = {job.recording_id for job in jobs}
    return open_visits(clinic(), patient, list_visits(clinic(), patient.id), waiting), jobs


def analysed_visits(patient: Patient) -> list[VisitRecord]:
    """Give the visits, and show the recordings that are not analysed yet."""
    return _opened(patient, analysed=True)[0]


def patient_with_visits() -> tuple[Patient, list[VisitRecord]]:
    """The current patient and their visits, of which there is one. None needs a recording."""
    patient = chosen_patient()
    if not (visits := analysed_visits(patient)):
        _send_to_patients("This patient has no visit yet.")
    return patient, visits


def patient_with_recordings(*, analysed: bool = True) -> tuple[Patient, list[VisitRecord]]:
    """The current patient and all of their visits.

    If they must be `analysed`, the recordings that are not are only named. The screen ends here
    where none is left.
    """
    patient = chosen_patient()
    visits, jobs = _opened(patient, analysed)
    if not any(visit.studies for visit in visits):
        if jobs:
            st.caption(
                "Results appear once a recording is analysed. The EEG can be read meanwhile."
            )
            st.stop()
        missing = " ".join(filter(None, (v.unreadable or v.unreadable_operations for v in visits)))
        _send_to_patients(missing or "This patient has no recording yet.")
    return patient, visits


def choose_time_axis(study: Study) -> None:
    """The figures that follow have clock time, unless it is turned off here for every screen."""
    clock = study.recording.wall_clock
    wanted = clock and st.toggle("Clock time", True, key="clock-time", persist_state="session")
    st.session_state.clock_start = clock if wanted else None


def choose_study(
    visits: list[VisitRecord], suits: Callable[[Study], object] = bool, *, is_labelled: bool = True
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
        label_visibility="visible" if is_labelled else "collapsed",
        on_change=lambda: select_recording(st.session_state[field]),
    )
    return options[current]

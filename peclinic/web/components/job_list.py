"""The analyses that a patient's recordings are waiting for."""

from contextlib import suppress

import streamlit as st

from peclinic.clinic.intake.jobs import Job, State, cancel_job, list_jobs, restart_job
from peclinic.errors import InputError
from peclinic.web.components import widgets
from peclinic.web.session import identity

_WORDS = {
    State.WAITING: "is waiting for its analysis.",
    State.RUNNING: "is being analysed. You can leave this screen, or close the tab.",
    State.CANCELLED: "has not been analysed: that was cancelled.",
    State.FAILED: "could not be analysed. Try again, and else tell whoever looks after PE Clinic.",
}


def show_jobs(patient_id: str, *, then_rerun: bool) -> list[Job]:
    """A rerun when one ends would close a dialog, so it is only for a screen that waits."""
    jobs = list_jobs(identity.clinic(), patient_id)
    with st.container():
        if jobs:
            every_s = 1 if any(job.is_under_way for job in jobs) else None
            st.fragment(_follow, run_every=every_s)(patient_id, _outline(jobs), then_rerun)
    return jobs


def _outline(jobs: list[Job]) -> list[tuple[str, bool]]:
    return [(job.id, job.is_under_way) for job in jobs]


def _follow(patient_id: str, shown: list[tuple[str, bool]], then_rerun: bool) -> None:
    clinic = identity.clinic()
    jobs = list_jobs(clinic, patient_id)
    if then_rerun and _outline(jobs) != shown:
        st.rerun()
    for job in jobs:
        with st.container(
            horizontal=True, vertical_alignment="center", border=True, key=f"job-{job.id}"
        ):
            widgets.plain(f"{job.name} {_WORDS[job.state]}")
            if job.is_under_way:
                st.progress(min(job.progress, 1.0), width=220)
            label, act = ("Cancel", cancel_job) if job.is_under_way else ("Analyse", restart_job)
            if widgets.change_button(label, key=f"{label}-{job.id}"):
                with suppress(InputError):  # It ended meanwhile.
                    act(clinic, job.id)
                st.rerun()

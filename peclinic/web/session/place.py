"""What one browser tab remembers: the patient, the recording, and messages for the next screen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NoReturn

import streamlit as st

from peclinic.analysis.studies import Study, VisitRecord
from peclinic.clinic.access import note_access
from peclinic.clinic.patients import Patient, find_patient
from peclinic.clinic.recordings import open_visits
from peclinic.clinic.visits import list_visits
from peclinic.eeg.pages import View
from peclinic.errors import InputError
from peclinic.web import identity, job_panel, navigation, widgets

clinic = identity.clinic


def keep_place_in_url() -> None:
    """The URL holds the random ids of patient and recording, so that a refresh returns to them.

    Hidden bound fields do this without the extra history entries of `st.query_params`.
    """
    for name in ("patient", "recording"):
        if f"next_{name}" in st.session_state:
            st.session_state[name] = st.session_state.pop(f"next_{name}")
        elif not st.session_state.get(name) and st.session_state.get(f"last_{name}"):
            # A change of screen while the page is still loading drops the query.
            st.session_state[name] = st.session_state[f"last_{name}"]
        st.session_state[f"last_{name}"] = st.text_input(
            f"{name} id", key=name, bind="query-params"
        )


def select_patient(patient_id: str) -> None:
    """Takes effect on the next run."""
    st.session_state.next_patient = patient_id


def current_patient() -> Patient | None:
    return find_patient(clinic(), st.session_state.get("patient", ""))


def audited_patient(screen: str, shows_them: bool) -> Patient | None:
    """The current patient, once the audit trail has this look at them."""
    patient = current_patient()
    shown_id = patient.id if patient and shows_them else None
    if st.session_state.get("last_viewed") != (shown_id, screen):
        note_access(clinic(), "viewed", shown_id, screen)
        st.session_state.last_viewed = (shown_id, screen)
    st.session_state.patient_on_screen = shown_id
    return patient


def note_pooled(patient_ids: Sequence[str]) -> None:
    """Other patients whose EEG a screen reads count as viewed, once a tab."""
    noted: set[str] = st.session_state.setdefault("pooled_viewed", set())
    for patient_id in set(patient_ids) - noted:
        note_access(clinic(), "viewed", patient_id, "pooled with another patient")
        noted.add(patient_id)


def attempt(change: Callable[..., object], *arguments: object) -> None:
    """For a callback, which has no place on the screen for an error."""
    try:
        change(clinic(), *arguments)
    except InputError as error:
        say(str(error), "error")


def say(message: str, tone: widgets.Tone = "info") -> None:
    """Show a message at the top of the next run."""
    st.session_state.setdefault("messages", []).append((message, tone))


def show_messages() -> None:
    # Always one container, so that what follows keeps its place and its state.
    with st.container():
        for message, tone in st.session_state.pop("messages", []):
            widgets.notice(message, tone)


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
    if analysed and (jobs := job_panel.show_jobs(patient.id, then_rerun=True)):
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


def select_recording(recording_id: str) -> None:
    st.session_state.next_recording = recording_id
    st.session_state.recording_changes = st.session_state.get("recording_changes", 0) + 1


def choose_several(
    label: str, options: Sequence[str], default: Sequence[str], memory: str
) -> list[str]:
    """Choices, in the options' order, that are still there after a look at another screen."""
    offered, chosen = st.session_state.get(memory, ((), []))
    # What was chosen stays so when the options change, and a new one follows the default.
    kept = [o for o in options if o in (chosen if o in offered else default)]
    field = f"field-{memory}-{hash(tuple(options))}"
    if field not in st.session_state:
        st.session_state[field] = kept
    chosen = st.multiselect(label, options, key=field, placeholder="None", disabled=not options)
    st.session_state[memory] = (tuple(options), chosen)
    return [option for option in options if option in chosen]


@dataclass(frozen=True)
class Viewing:
    """`jump` counts the server's own moves, so that the canvas can tell them from echoes."""

    view: View
    jump: int = 0
    pointer_s: float | None = None


def viewing(study: Study) -> Viewing:
    found: Viewing = st.session_state.get(f"viewing-{study.id}", Viewing(View()))
    return found


def remember_view(study: Study, view: View) -> None:
    st.session_state[f"viewing-{study.id}"] = replace(viewing(study), view=view)


def show_view(study: Study, view: View, pointer_s: float | None = None) -> None:
    st.session_state[f"viewing-{study.id}"] = Viewing(view, viewing(study).jump + 1, pointer_s)


def point_at(study: Study, moment_s: float) -> None:
    """Put a moment near the middle of the recording's EEG page."""
    view = viewing(study).view
    latest_s = max(study.recording.end_s - view.page_s, 0)
    start_s = min(max(round(moment_s - view.page_s / 2), 0), latest_s)
    show_view(study, replace(view, start_s=start_s), moment_s)


def open_trace(study: Study, moment_s: float) -> NoReturn:
    point_at(study, moment_s)
    select_recording(study.id)
    st.switch_page(navigation.page("eeg"))

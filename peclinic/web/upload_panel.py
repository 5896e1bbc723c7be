"""Dropping files on a patient: each is checked, given a visit, and filed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from peclinic import text
from peclinic.clinic.identity import mismatch
from peclinic.clinic.imports import Refused, Staged, Upload, file_recording, filed_before, stage
from peclinic.clinic.patients import Patient
from peclinic.clinic.visits import Visit
from peclinic.errors import InputError
from peclinic.web import dialogs, session, widgets

_NEW_VISIT = "New visit"


@dataclass(frozen=True)
class _Pending:
    file_ids: list[str]
    upload: Upload
    staged: list[Staged]
    refused: list[Refused]


def upload_panel(patient: Patient, visits: list[Visit]) -> None:
    files = st.file_uploader(
        "Drop EEG files here: EDF or BDF, or all the files of a Nihon Kohden, Persyst, "
        "BrainVision or EEGLAB recording",
        accept_multiple_files=True,
        key=f"files-{patient.id}-{st.session_state.get('upload_round', 0)}",
    )
    if not files:
        _discard_pending()
        return
    pending = _check(files)
    for refused in pending.refused:
        widgets.notice(f"{refused.name}: {refused.cause}", "error")
    plans = {s: _plan(s, patient, visits) for s in pending.staged if not _is_known(s, visits)}
    ready = {staged: visit for staged, visit in plans.items() if visit}
    with st.container(horizontal=True, vertical_alignment="center"):
        label = f"File {text.counted(len(plans), 'recording')}"
        go = bool(plans) and st.button(label, type="primary", disabled=len(ready) < len(plans))
        if st.button("Cancel" if plans else "Clear"):
            _start_over()
        if len(ready) < len(plans):
            st.caption("Each recording needs a date, and any question answered.")
    if go:
        _file(ready)


def _discard_pending() -> None:
    if pending := st.session_state.pop("pending", None):
        pending.upload.discard()


def _start_over() -> None:
    _discard_pending()
    st.session_state.upload_round = st.session_state.get("upload_round", 0) + 1
    st.rerun()


def _check(files: Sequence[UploadedFile]) -> _Pending:
    file_ids = [file.file_id for file in files]
    if "pending" not in st.session_state or st.session_state.pending.file_ids != file_ids:
        _discard_pending()
        with st.spinner("Checking the files…"):
            upload = Upload(session.clinic(), [(file.name, file) for file in files])
            st.session_state.pending = _Pending(file_ids, upload, *stage(session.clinic(), upload))
    pending: _Pending = st.session_state.pending
    return pending


def _is_known(staged: Staged, visits: list[Visit]) -> bool:
    places = {earlier.visit_id for earlier in filed_before(session.clinic(), staged.digest)}
    if visit := next((visit for visit in visits if visit.id in places), None):
        widgets.notice(f"{staged.name} was loaded before: it is in the visit of {visit.label}.")
    return visit is not None


def _plan(staged: Staged, patient: Patient, visits: list[Visit]) -> Visit | None:
    """The visit to file under; None while the doctor still has to answer something."""
    recording, key = staged.recording, f"{patient.id}-{staged.digest[:16]}"
    proposed = recording.start.date() if recording.start else None
    proposed = proposed if proposed and proposed <= date.today() else None
    with st.container(border=True, key=f"staged-{key}"):
        about, where, when = st.columns([3, 2, 2])
        with about, st.container(gap=None):
            widgets.plain(staged.name, "strong")
            channels = text.counted(sum(c.is_eeg for c in recording.channels), "EEG channel")
            widgets.plain(
                f"{recording.format}, {channels}, {text.length(recording.recorded_s)}", "muted"
            )
            if proposed is None:
                widgets.plain("The file gives no usable date.", "muted")
        by_label = {visit.label: visit for visit in visits}
        same_day = next((n for n, visit in enumerate(visits, 1) if visit.day == proposed), 0)
        visit = by_label.get(
            where.selectbox("File under", [_NEW_VISIT, *by_label], same_day, key=f"under-{key}")
        )
        if visit is None:
            with when:
                day = dialogs.date_field("Visit date", proposed, f"date-{key}")
            visit = Visit(patient.id, day) if day else None
        widgets.cautions(recording.warnings)

        questions = [mismatch(recording.patient, patient)]
        if filed_before(session.clinic(), staged.digest):
            questions.append("The same recording is already filed under another patient.")
        if any(questions):
            widgets.notice(
                " ".join(["Is this the right patient?", *filter(None, questions)]), "warning"
            )
            if not st.checkbox("Yes, it is this patient's recording", key=f"sure-{key}"):
                return None
    return visit


def _file(plans: dict[Staged, Visit]) -> None:
    """Recordings that are given the same new date share one new visit."""
    bar, filed = st.progress(0.0), 0
    created: dict[date, str] = {}
    for number, (staged, visit) in enumerate(plans.items()):
        label = f"Analysing recording {number + 1} of {len(plans)}…"

        def show(done: float, number: int = number, label: str = label) -> None:
            bar.progress((number + done) / len(plans), label)

        show(0)
        target = visit if visit.id else replace(visit, id=created.get(visit.day, ""))
        try:
            visit_id = file_recording(session.clinic(), staged, target, show)
        except InputError as error:
            session.say(f"{staged.name} was not filed. {error}", "error")
            continue
        filed += 1
        if not visit.id:
            created[visit.day] = visit_id
    if filed:
        session.say(
            f"Filed {text.counted(filed, 'recording')}. Add medicines and seizures with Edit visit."
        )
    _start_over()

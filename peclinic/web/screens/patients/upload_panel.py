"""Dropping files on a patient: each is checked, given a visit, and filed."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import NamedTuple

import streamlit as st

from peclinic import text
from peclinic.clinic.intake.identity import NOT_CHECKED, can_be_checked, other_number
from peclinic.clinic.intake.imports import (
    doubts_about,
    file_recording,
    filed_before,
    remarks_on,
    restores_a_file,
    twins,
)
from peclinic.clinic.intake.staging import (
    Refused,
    Staged,
    events_of,
    stage,
    why_not_joined,
    with_unit,
)
from peclinic.clinic.intake.uploads import Upload
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.storage.database import Clinic
from peclinic.eeg.marks import Mark
from peclinic.errors import InputError
from peclinic.history.records import Visit
from peclinic.web.components import dialogs, widgets
from peclinic.web.components.dropzone import dropzone, forget
from peclinic.web.components.events_import import preview_events
from peclinic.web.session import identity, messages

_NEW_VISIT = "New visit"
_WORDS = (
    "or drop EEG files here: EDF or BDF, or all the files of a Nihon Kohden, Persyst, BrainVision "
    "or EEGLAB recording, with any events table. They can be zipped"
)


class _Plan(NamedTuple):
    staged: Staged
    visit: Visit
    marks: Sequence[Mark] = ()


def upload_panel(patient: Patient, visits: list[Visit]) -> None:
    upload = dropzone(_WORDS, patient.id)
    if not upload.paths or upload.is_arriving:
        return
    checked, refusals = _check(upload)
    for refused in refusals:
        widgets.notice(f"{refused.name}: {refused.cause}", "error")
    new = [staged for staged in checked if not _is_known(staged, patient, visits)]
    plans = [_plan(staged, patient, visits) for staged in new]
    ready = [plan for plan in plans if plan]
    stated = {plan.staged.digest: plan.staged for plan in ready}
    widgets.cautions(_like_warnings_once([stated.get(each.digest, each) for each in new]))
    for note in why_not_joined(new):
        widgets.plain(note, "muted")
    apart = f"apart-{upload.id}"
    if st.session_state.get(apart) or any(len(each.recording.files) > 1 for each in checked):
        st.checkbox("Keep consecutive files apart", key=apart)
    with st.container(horizontal=True, vertical_alignment="center"):
        label = f"File {text.counted(len(plans), 'recording')}"
        go = bool(plans) and st.button(label, type="primary", disabled=len(ready) < len(plans))
        if st.button("Cancel" if plans else "Clear"):
            forget(patient.id)
            st.rerun()
        if len(ready) < len(plans):
            st.caption("Each recording needs a date, and any question answered.")
    if go:
        clinic = identity.clinic()
        with st.spinner("Filing…"):
            outcomes = _file(clinic, ready)
            for message in outcomes:
                messages.say(*message)
            # What was refused stays, so that it need not be sent again.
            if all(tone == "info" for _, tone in outcomes):
                forget(patient.id)
        st.rerun()


def _check(upload: Upload) -> tuple[list[Staged], list[Refused]]:
    """Again only when more files have arrived."""
    join = not st.session_state.get(f"apart-{upload.id}")
    arrived = (upload.id, len(upload.paths), join)
    if st.session_state.get("checked", (None,))[0] != arrived:
        with st.spinner("Checking the files…"):
            st.session_state.checked = (arrived, *stage(identity.clinic(), upload, join=join))
    return st.session_state.checked[1], st.session_state.checked[2]


def _filed_under(staged: Staged, visits: list[Visit]) -> Visit | None:
    places = {earlier.visit_id for earlier in filed_before(identity.clinic(), staged.digest)}
    return next((visit for visit in visits if visit.id in places), None)


def _is_known(staged: Staged, patient: Patient, visits: list[Visit]) -> bool:
    if (visit := _filed_under(staged, visits)) is None:
        found = twins(identity.clinic(), patient.id, staged)
        for twin in (each for each in found if not each.is_part_of_the_other):
            widgets.notice(f"{staged.name} is not filed. {twin.refusal}", "warning")
            return True
        return False
    if restores_a_file(identity.clinic(), staged):
        return False
    widgets.notice(f"{staged.name} was loaded before: it is in the visit of {visit.label}.")
    return True


def _like_warnings_once(checked: list[Staged]) -> list[str]:
    names = defaultdict(list)
    for staged in checked:
        for warning in staged.recording.warnings:
            names[warning].append(staged.name)
    return [
        warning if len(own) == len(checked) else f"{text.listed(own)}: {warning}"
        for warning, own in names.items()
    ]


def _plan(staged: Staged, patient: Patient, visits: list[Visit]) -> _Plan | None:
    """What to file, and where; None while the doctor still has to answer something."""
    if known := _filed_under(staged, visits):
        widgets.notice(f"{staged.name} restores the missing file in the visit of {known.label}.")
        return _Plan(staged, known)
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
        if visit and not dialogs.is_date_confirmed(visit.day, filter(None, [proposed]), key):
            visit = None
        if recording.unit_doubt and (unit := widgets.choose_unit("", f"unit-{key}")):
            staged = with_unit(identity.clinic(), staged, unit)
        marks = _marks(staged, key)
        for remark in remarks_on(identity.clinic(), patient.id, staged):
            widgets.plain(remark, "muted")

        if not can_be_checked(recording.patient, patient):
            widgets.plain(NOT_CHECKED, "muted")
        elif number := other_number(recording.patient, patient):
            widgets.plain(number, "muted")
        if doubts := doubts_about(identity.clinic(), patient, staged):
            widgets.notice(" ".join(["Is this the right patient?", *doubts]), "warning")
            if not st.checkbox("Yes, it is this patient's recording", key=f"sure-{key}"):
                return None
    return _Plan(staged, visit, marks) if visit and marks is not None else None


def _marks(staged: Staged, key: str) -> list[Mark] | None:
    """Those of the recording's events table; None while a question about it is open."""
    try:
        events = preview_events(partial(events_of, identity.clinic(), staged), key)
    except InputError as error:
        widgets.notice(str(error), "error")
        return [] if st.checkbox("File it without the table", key=f"no-table-{key}") else None
    return events.marks if events else None


def _file(clinic: Clinic, plans: list[_Plan]) -> list[tuple[str, messages.Tone]]:
    """Recordings that are given the same new date share one new visit.

    It calls nothing of Streamlit's, where a click could end the run with only some filed.
    """
    outcomes: list[tuple[str, messages.Tone]] = []
    created: dict[date, str] = {}
    for staged, visit, marks in plans:
        target = visit if visit.id else replace(visit, id=created.get(visit.day, ""))
        try:
            visit_id = file_recording(clinic, staged, target, marks)
        except InputError as error:
            outcomes.append((f"{staged.name} was not filed. {error}", "error"))
            continue
        if not visit.id:
            created[visit.day] = visit_id
    if filed := len(plans) - len(outcomes):
        done = f"Filed {text.counted(filed, 'recording')}."
        outcomes.append((f"{done} Add medicines and seizures with Edit visit.", "info"))
    return outcomes

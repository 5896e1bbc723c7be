"""Choosing which document the Report screen shows."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from peclinic.analysis.studies import Study, VisitRecord
from peclinic.clinic.records.drafts import open_drafts
from peclinic.clinic.records.entries import DocumentKind, Patient
from peclinic.web.components import recording_choice
from peclinic.web.session import identity, place

MESSAGE = "message"


def _in_draft(patient: Patient) -> tuple[DocumentKind, str]:
    """The summary, unless only another document waits to be signed."""
    kinds = {}
    for _, part, recording_id in identity.clinic().rows(open_drafts(patient.id)):
        kind = DocumentKind.PATIENT if part == MESSAGE else DocumentKind.SUMMARY
        kinds[DocumentKind.EEG if recording_id else kind] = recording_id or ""
    first = next((each for each in DocumentKind if each in kinds), DocumentKind.SUMMARY)
    return first, kinds.get(first, "")


def choose_document(
    patient: Patient, visits: Sequence[VisitRecord]
) -> tuple[DocumentKind, tuple[VisitRecord, Study] | None]:
    """Give its kind, and for an EEG report the recording, if there is any."""
    key, titles = f"document-{patient.id}", {each.title: each for each in DocumentKind}
    if key not in st.session_state:
        first, recording_id = _in_draft(patient)
        st.session_state[key] = first.title
        if recording_id:
            place.select_recording(recording_id)
    title = st.segmented_control(
        "Document", titles, key=key, required=True, label_visibility="collapsed",
        persist_state="session",
    )  # fmt: skip
    kind = titles[title or DocumentKind.SUMMARY.title]
    routine = [
        replace(visit, studies=tuple(each for each in visit.studies if not each.under_anesthesia))
        for visit in visits
    ]
    if kind is not DocumentKind.EEG or not any(visit.studies for visit in routine):
        return kind, None
    with st.container(width=380):
        return kind, recording_choice.choose_study(routine, is_labelled=False)

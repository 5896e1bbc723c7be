"""Report: write, preview and sign a treatment summary, an EEG report or a page for the patient."""

import streamlit as st

from peclinic.clinic.records.drafts import Field, find_draft
from peclinic.clinic.records.entries import DocumentKind
from peclinic.clinic.records.fingerprints import source_digests
from peclinic.clinic.records.reports import Series, list_reports
from peclinic.web.components import recording_choice, widgets
from peclinic.web.screens.report import documents
from peclinic.web.screens.report.choice import choose_document
from peclinic.web.screens.report.signed import issued_reports
from peclinic.web.screens.report.signing import Seen
from peclinic.web.session import identity

clinic, patient = identity.clinic(), recording_choice.chosen_patient()
# Before anything is read for the screen, so that no change slips in unseen before a signature.
digests, reports = source_digests(clinic, patient.id), list_reports(clinic, patient.id)

# Always these containers, so that a box keeps its place while somebody types in it.
with st.container(gap="xsmall"):
    top = st.container(horizontal=True, vertical_alignment="center")
    with st.container():
        visits = recording_choice.analysed_visits(patient)
    with top:
        kind, recorded = choose_document(patient, visits)
    series = Series(kind, recorded[1].id if recorded else "")
    issued_reports(patient, reports, series)
if recorded:
    own = source_digests(clinic, patient.id, series.recording_id)
    if digests != source_digests(clinic, patient.id):
        st.rerun()
    digests = own
seen = Seen(series, reports, digests)

if not visits:
    widgets.notice("This patient has no visit yet.")
    if draft := find_draft(clinic, Field(patient.id)):
        documents.impression(patient, draft.basis, seen)
elif kind is DocumentKind.SUMMARY:
    documents.summary(patient, visits, seen)
elif kind is DocumentKind.PATIENT:
    documents.patient_page(patient, visits, seen)
elif recorded:
    documents.eeg_report(patient, visits, *recorded, seen)
else:
    widgets.notice("This patient has no analysed EEG, other than any under anesthesia.")

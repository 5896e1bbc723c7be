"""Signing a document: its PDF, its text and its FHIR resource are made from the same content."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from peclinic import text
from peclinic.clinic.accounts.access import Role, require
from peclinic.clinic.records.reports import Export, Issued, Signing, list_reports, sign_report
from peclinic.clinic.storage.database import Clinic, now
from peclinic.report.document import Document
from peclinic.report.fhir import diagnostic_report
from peclinic.report.file_names import file_stem
from peclinic.report.pdf import write_pdf


def _first_of_the_corrected(reports: Sequence[Issued], signing: Signing) -> str:
    replaced, first_id = {each.id: each.replaces for each in reports}, signing.id
    replaced[signing.id] = signing.replaces
    while replaced.get(first_id):
        first_id = replaced[first_id]
    return first_id


def sign(clinic: Clinic, draft: Document, signing: Signing, *, is_exported: bool) -> str:
    """Keep the document as signed by the acting user, and give the report's id."""
    doctor, today, patient = require(clinic, Role.CLINICIAN).name, date.today(), draft.patient
    signature = f"Version {signing.version}, signed by {doctor} on {text.day(today)}"
    signed, export = replace(draft, signature=signature), None
    if is_exported:
        first_id = _first_of_the_corrected(list_reports(clinic, patient.id), signing)
        stem = file_stem(patient, today, signed.KIND, f"v{signing.version}_{signing.id[:8]}")
        resource = diagnostic_report(signed, first_id, signing.version, doctor, now())
        export = Export("SIMULATED_" * signed.is_simulated + stem, resource)
    kept = replace(
        signing,
        conclusion=signed.conclusion,
        impression=signed.doctors_words,
        plain_text=signed.as_text(),
    )
    return sign_report(clinic, patient.id, write_pdf(signed), kept, export)

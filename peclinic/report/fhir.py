"""A signed document as a FHIR R4 DiagnosticReport, for the hospital's record."""

import base64
from datetime import datetime
from typing import Any
from uuid import NAMESPACE_URL, uuid5

from peclinic.clinic.records.entries import DocumentKind, Patient
from peclinic.report.document import Document

_EEG_STUDY = {"system": "http://loinc.org", "code": "11523-8", "display": "EEG study"}
_RECORD_NUMBER = {"system": "http://terminology.hl7.org/CodeSystem/v2-0203", "code": "MR"}
_TEST_DATA = {"system": "http://terminology.hl7.org/CodeSystem/v3-ActReason", "code": "HTEST"}


def _filled(**members: object) -> dict[str, Any]:
    """FHIR allows no empty value."""
    return {name: value for name, value in members.items() if value}


def _patient(patient: Patient) -> dict[str, Any]:
    number = {"type": {"coding": [_RECORD_NUMBER]}, "value": patient.record_number}
    return _filled(
        resourceType="Patient",
        id="patient",
        identifier=patient.record_number and [number],
        name=[{"text": patient.name}],
        gender=patient.sex and patient.sex.value,
        birthDate=patient.birth_date and patient.birth_date.isoformat(),
    )


def diagnostic_report(
    document: Document, first_id: str, version: int, doctor: str, signed_at: datetime
) -> dict[str, Any]:
    """Give the resource, but for the PDF. It holds the doctor's conclusion, never the computed one.

    `first_id` is that of the first report which this one corrects, or else its own: a correction
    is the same resource in a later version. `signed_at` is in UTC.
    """
    concluded, issued = document.conclusion, f"{signed_at:%Y-%m-%dT%H:%M:%S}Z"
    is_of_eeg = document.studies and document.KIND is not DocumentKind.PATIENT
    letter = base64.b64encode(document.as_text().encode()).decode()
    return _filled(
        resourceType="DiagnosticReport",
        id=first_id,
        conclusion=f"{concluded.in_words}\n\n{document.doctors_words}".strip(),
        conclusionCode=concluded.word and [{"text": concluded.word}],
        meta=_filled(
            versionId=str(version),
            lastUpdated=issued,
            security=document.is_simulated and [_TEST_DATA],
        ),
        contained=[
            _patient(document.patient),
            {"resourceType": "Practitioner", "id": "doctor", "name": [{"text": doctor}]},
        ],
        identifier=[
            {
                "system": "urn:ietf:rfc:3986",
                "value": uuid5(NAMESPACE_URL, f"peclinic:{first_id}").urn,
            }
        ],
        status="amended" if document.replaces else "final",
        code=_filled(coding=is_of_eeg and [_EEG_STUDY], text=document.title),
        subject={"reference": "#patient", "display": document.patient.name},
        effectiveDateTime=document.day and document.day.isoformat(),
        issued=issued,
        performer=document.hospital.name and [{"display": document.hospital.name}],
        resultsInterpreter=[{"reference": "#doctor", "display": doctor}],
        presentedForm=[{"contentType": "text/plain; charset=utf-8", "data": letter}],
    )

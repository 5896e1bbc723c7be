"""The name of a document's file."""

import re
import unicodedata
from datetime import date

from peclinic.clinic.records.entries import DocumentKind, Patient

_OPENINGS = {
    DocumentKind.SUMMARY: "EEG",
    DocumentKind.EEG: "EEG-report",
    DocumentKind.PATIENT: "Patient-page",
}
_LONGEST_NUMBER = 60


def file_stem(patient: Patient, day: date, kind: DocumentKind, version: str) -> str:
    """Tell patients apart by initials and number, in letters that every file system takes.

    It holds no name or birth date, since a download's name stays in the browser's history.
    """
    plain = unicodedata.normalize("NFKD", patient.name).encode("ascii", "ignore").decode()
    initials = "".join(word[0] for word in re.findall(r"[A-Z]+", plain.upper()))[:4]
    number = re.sub(r"[^A-Za-z0-9]+", "-", patient.record_number).strip("-") or patient.id[:8]
    return "_".join(
        filter(None, [_OPENINGS[kind], initials, number[:_LONGEST_NUMBER], str(day), version])
    )

"""Whether a file's header names someone other than the patient it is about to be filed under."""

import re

from peclinic import text
from peclinic.clinic.records.entries import Patient
from peclinic.eeg.header_patients import is_same_name, name_words, named_in
from peclinic.eeg.recording import HeaderPatient
from peclinic.text import fold

NOT_CHECKED = (
    "The file does not say whose EEG it is, so the patient's identity could not be checked."
)


def _number(written: str) -> str:
    return re.sub(r"\W", "", fold(written)).lstrip("0")


def mismatch(header: HeaderPatient, patient: Patient) -> str:
    """What the header says, where that differs from the patient; otherwise empty."""
    named, ours = named_in(header), name_words(patient.name)
    differing = []
    if named and not (ours and is_same_name(named, ours)):
        differing.append(f'the name "{header.name}"')
    if header.birth_date and patient.birth_date and header.birth_date != patient.birth_date:
        differing.append(f"the date of birth {text.day(header.birth_date)}")
    # A recorder may number patients its own way, so a number counts only where no name does.
    if not named and _has_number(header, patient) is False:
        differing.append(f'the patient number "{header.code}"')
    return f"The file's header gives {text.listed(differing)}." if differing else ""


def _has_number(header: HeaderPatient, patient: Patient) -> bool | None:
    """None where one of the two gives none. That of a merged record counts too."""
    code, own = _number(header.code), {_number(each) for each in patient.numbers} - {""}
    return code in own if len(code) > 2 and own else None


def other_number(header: HeaderPatient, patient: Patient) -> str:
    """Say so where a named header has another number. A recorder may have its own."""
    if named_in(header) and _has_number(header, patient) is False:
        return f'The file\'s header gives another patient number, "{header.code}".'
    return ""


def is_certainly(header: HeaderPatient, patient: Patient) -> bool:
    """Whether two of full name, birth date and record number agree, and nothing differs."""
    named = set(named_in(header))
    agreeing = (
        len({word for word in named & set(name_words(patient.name)) if len(word) > 1}) > 1,
        header.birth_date is not None and header.birth_date == patient.birth_date,
        bool(_has_number(header, patient)),
    )
    return sum(agreeing) > 1 and not (mismatch(header, patient) or other_number(header, patient))


def can_be_checked(header: HeaderPatient, patient: Patient) -> bool:
    """Whether the header says anything that could differ from what is known of the patient."""
    has_numbers = _has_number(header, patient) is not None
    return bool(named_in(header) or (header.birth_date and patient.birth_date) or has_numbers)

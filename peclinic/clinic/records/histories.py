"""A patient's whole history: out of the store, and into it from a history file."""

from dataclasses import replace
from datetime import date

from peclinic import text
from peclinic.clinic.accounts.access import change, changing, update
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.history_items import Edit, apply_edits, list_items
from peclinic.clinic.records.patients import find_patient
from peclinic.clinic.records.recordings import list_recordings
from peclinic.clinic.records.visits import (
    insert_visit,
    list_visits,
    refuse_visits_before_birth,
    update_visit,
)
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic, deleted_meanwhile
from peclinic.errors import InputError
from peclinic.history.fields import FIELDS
from peclinic.history.history_file import format_history
from peclinic.history.records import History, Visit


def patient_history(clinic: Clinic, patient: Patient) -> History:
    return History(
        tuple(list_visits(clinic, patient.id)),
        tuple(each.item for each in list_items(clinic, patient.id)),
        patient.birth_date,
        patient.sex,
        patient.diagnosis,
        patient.baseline,
        patient.simulated,
    )


def set_baseline(clinic: Clinic, patient: Patient, day: date | None) -> None:
    """None returns to the first visit."""
    entry, before = (schema.patients, patient.id), {"baseline": patient.baseline}
    change(clinic, "chose the baseline", entry, {"baseline": day}, before)


def exported_history(clinic: Clinic, patient: Patient) -> str:
    """It names each visit's recordings as they were filed, but for those under anesthesia."""

    def with_files(visit: Visit) -> Visit:
        names = (e.name for e in list_recordings(clinic, visit.id) if not e.under_anesthesia)
        return replace(visit, files=tuple(dict.fromkeys(names)))

    history = patient_history(clinic, patient)
    return format_history(replace(history, visits=tuple(map(with_files, history.visits))))


def _joined(own: Visit, other: Visit) -> Visit:
    """Fill what the patient's visit lacks. Nothing that it has is replaced."""
    filled = {}
    for field in FIELDS[Visit]:
        mine, theirs = getattr(own, field.name), getattr(other, field.name)
        if field.name == "files" or theirs in (None, "", (), mine):
            continue
        if field.name == "notes" and mine:
            theirs = mine if theirs in mine else f"{mine}\n{theirs}"
        elif mine not in (None, "", ()):
            raise InputError(
                f"Nothing was imported: the visit of {own.label} has another entry under "
                f'"{field.label}" than the file. Correct one of the two.'
            )
        filled[field.name] = theirs
    return replace(own, **filled)


def check_import(patient: Patient, history: History) -> None:
    if history.simulated != patient.simulated:
        raise InputError("Simulated and real patients cannot share a history.")
    if history.born and patient.birth_date not in (None, history.born):
        born = text.day(history.born)
        raise InputError(f"The file is of someone born on {born}, which this patient was not.")


def import_history(clinic: Clinic, patient_id: str, history: History) -> None:
    """Add all of it, or nothing. Importing the same file again changes nothing."""
    entry = (schema.patients, patient_id)
    with changing(clinic, "imported a history", entry) as connection:
        if (patient := find_patient(clinic, patient_id)) is None:
            raise deleted_meanwhile()
        check_import(patient, history)
        details: dict[str, object] = {"birth_date": history.born, "sex": history.sex}
        details |= {"diagnosis": history.diagnosis, "baseline": history.baseline}
        update(
            connection, entry, {n: v for n, v in details.items() if v and not getattr(patient, n)}
        )
        if history.born and not patient.birth_date:
            refuse_visits_before_birth(connection, patient_id)
        visits = {visit.label: visit for visit in list_visits(clinic, patient_id)}
        for visit in history.visits:
            if own := visits.get(visit.label):
                update_visit(connection, _joined(own, visit), own)
            else:
                insert_visit(connection, replace(visit, patient_id=patient_id))
        apply_edits(clinic, connection, patient_id, [Edit(None, item) for item in history.items])

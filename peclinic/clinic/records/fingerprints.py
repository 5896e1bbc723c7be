"""Digests of what a report is made from. Each is the same again once a change has been undone."""

import hashlib
from collections.abc import Iterable
from typing import Any

import sqlalchemy as sa

from peclinic.classifiers.personal.calibration import Calibration
from peclinic.clinic.records.entries import Source
from peclinic.clinic.records.glossary import list_abbreviations
from peclinic.clinic.records.histories import patient_history
from peclinic.clinic.records.history_items import present_items
from peclinic.clinic.records.hospital import code_page_of
from peclinic.clinic.records.patients import find_patient
from peclinic.clinic.records.recordings import studies_of
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic
from peclinic.history.medicines import medicine_courses
from peclinic.treatment.wording.record import taking

_PATIENTS, _VISITS, _RECORDINGS = schema.patients, schema.visits, schema.recordings
# Reports of store 0008 hold a digest with a place for each, also where the shipped one is in use.
_FIRST_KINDS = ("band", "seizures", "discharges", "spikes", "anesthesia")
_SELECTED = sa.select(schema.catalogue.c.id).filter_by(selected=True)
_Query = sa.Select[*tuple[Any, ...]]


def _select(table: sa.Table, names: str) -> _Query:
    return sa.select(*(table.c[name] for name in names.split()))


def _patient(patient_id: str, names: str) -> _Query:
    return _select(_PATIENTS, names).filter_by(id=patient_id)


def _visits(patient_id: str, names: str) -> _Query:
    return _select(_VISITS, names).filter_by(patient_id=patient_id, deleted_at=None)


def _of_recordings(query: _Query, patient_id: str) -> _Query:
    return query.where(
        _RECORDINGS.c.visit_id == _VISITS.c.id, _VISITS.c.patient_id == patient_id, *schema.PRESENT
    )


def _recordings(patient_id: str) -> _Query:
    maps = schema.channel_maps
    query = _select(
        _RECORDINGS, "id visit_id excluded_electrodes under_anesthesia sensitivity unit"
    )
    query = _of_recordings(query.add_columns(maps.c.labels), patient_id)
    return query.outerjoin_from(_RECORDINGS, maps, maps.c.recorder == _RECORDINGS.c.recorder)


def _marks(patient_id: str) -> _Query:
    names = "recording_id kind onset_s duration_s text side seizure_type"
    return _of_recordings(
        _select(schema.marks, names).join_from(schema.marks, _RECORDINGS), patient_id
    )


def _sorted(rows: Iterable[Iterable[object]]) -> list[str]:
    return sorted(repr(tuple(row)) for row in rows)


def _digest(facts: object) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()


def _medicines_at(clinic: Clinic, patient_id: str, recording_id: str) -> list[tuple[object, ...]]:
    own = _of_recordings(sa.select(_VISITS.c.day), patient_id)
    patient, days = (
        find_patient(clinic, patient_id),
        clinic.rows(own.where(_RECORDINGS.c.id == recording_id)),
    )
    courses = medicine_courses(patient_history(clinic, patient)) if patient else []
    return [(day, taking(courses, day)) for (day,) in days]


def _glossary(clinic: Clinic, patient_id: str, recording_id: str = "") -> list[tuple[object, ...]]:
    """An abbreviation counts only for the recordings in whose notes it occurs."""
    own = _of_recordings(_select(_RECORDINGS, "id corrected_notes"), patient_id)
    facts = [(key, *pair) for key, notes in clinic.rows(own) for pair in notes.items()]
    for study in studies_of(clinic, patient_id) if list_abbreviations(clinic) else ():
        used = study.glossary.used_in(note.text for note in study.technicians_notes)
        facts += [(study.id, *pair) for pair in used]
    return [fact for fact in facts if recording_id in ("", fact[0])]


def source_digests(clinic: Clinic, patient_id: str, recording_id: str = "") -> dict[Source, str]:
    """Give a digest of each source of a patient's reports, or of one recording's."""

    def of_recordings(query: _Query) -> list[Any]:
        return clinic.rows(query.where(_RECORDINGS.c.id == recording_id) if recording_id else query)

    fitted = _select(schema.fitted_models, "kind content").filter_by(patient_id=patient_id)
    pins = _select(schema.pins, "recording_id view caption").join_from(schema.pins, _RECORDINGS)
    counts = "id day medicines seizure_count seizure_period notes seizures last_seizure rescue_uses"
    kind = schema.catalogue.c.kind
    facts = {
        Source.PATIENT: clinic.rows(
            _patient(patient_id, "name record_number birth_date sex diagnosis")
        ),
        Source.BASELINE: clinic.rows(_patient(patient_id, "baseline")),
        Source.VISITS: clinic.rows(_visits(patient_id, f"{counts} weight_kg")),
        Source.HISTORY: _medicines_at(clinic, patient_id, recording_id)
        if recording_id
        else [row[1:3] for row in clinic.rows(present_items(patient_id))],
        Source.RECORDINGS: of_recordings(_recordings(patient_id)),
        Source.NOTES: [[code_page_of(clinic)], *_glossary(clinic, patient_id, recording_id)],
        Source.MARKS: of_recordings(_marks(patient_id)),
        Source.PINS: of_recordings(_of_recordings(pins, patient_id)),
        Source.BAND: clinic.rows(_SELECTED.where(kind == "band")),
        Source.DETECTORS: clinic.rows(_SELECTED.where(kind.not_in(("band", "anesthesia")))),
        Source.CALIBRATION: clinic.rows(fitted.filter_by(kind=Calibration.KIND, in_use=True))
        or clinic.rows(_SELECTED.where(kind == "anesthesia")),
        Source.FITTED: clinic.rows(fitted),
    }
    return {source: _digest(_sorted(rows)) for source, rows in facts.items()}


def data_fingerprint(clinic: Clinic, patient_id: str) -> str:
    """Give the one digest that reports of stores up to 0010 hold. Its form must not change."""
    queries = [
        _patient(patient_id, "name record_number birth_date"),
        _visits(patient_id, "id day medicines seizure_count seizure_period notes"),
        _recordings(patient_id),
        _marks(patient_id),
        *(_SELECTED.filter_by(kind=kind) for kind in _FIRST_KINDS),
    ]
    facts = [_sorted(clinic.rows(query)) for query in queries]
    later_kinds = _SELECTED.where(schema.catalogue.c.kind.not_in(_FIRST_KINDS))
    facts += sorted([key] for (key,) in clinic.rows(later_kinds))
    # Only what has been entered, so that a report from before these existed stays current.
    entered = (
        _patient(patient_id, "id sex diagnosis baseline"),
        _visits(patient_id, "id seizures last_seizure rescue_uses weight_kg"),
    )
    rows = [
        row
        for query in entered
        for row in clinic.rows(query)
        if any(v not in (None, "") for v in row[1:])
    ]
    rows += [row[1:3] for row in clinic.rows(present_items(patient_id))]
    return _digest(facts + [[row] for row in _sorted([*rows, *_glossary(clinic, patient_id)])])

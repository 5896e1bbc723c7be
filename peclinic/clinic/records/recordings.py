"""Filed recordings, and opening them with what the doctor said about them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from peclinic import text
from peclinic.analysis.memory_cache import keep_recent
from peclinic.analysis.studies import Study, VisitRecord
from peclinic.classifiers.seizures.model import Sensitivity
from peclinic.clinic.accounts.access import change
from peclinic.clinic.records.channel_maps import channel_map
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.glossary import list_abbreviations
from peclinic.clinic.records.hospital import code_page_of
from peclinic.clinic.records.marks import list_marks
from peclinic.clinic.records.visits import list_visits
from peclinic.clinic.storage import recording_files, schema
from peclinic.clinic.storage.database import Clinic, deleted_meanwhile
from peclinic.eeg.channels import UNITS
from peclinic.eeg.formats.options import ReadOptions
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.notes.reading import Glossary
from peclinic.eeg.recording import Recording
from peclinic.errors import InputError
from peclinic.history.records import Visit


@dataclass(frozen=True)
class FiledRecording:
    id: str
    visit_id: str
    name: str
    digest: str
    suffix: str
    recorder: str
    recorded_s: float
    excluded_electrodes: frozenset[str]
    under_anesthesia: bool
    sensitivity: str
    recorded_on: date | None
    unit: str
    close_pauses: bool
    corrected_notes: tuple[tuple[str, str], ...]


def filed_from(row: sa.Row[Any]) -> FiledRecording:
    return FiledRecording(
        row.id,
        row.visit_id,
        row.name,
        row.digest,
        row.suffix,
        row.recorder,
        row.recorded_s,
        frozenset(row.excluded_electrodes),
        row.under_anesthesia,
        row.sensitivity,
        row.started_at and row.started_at.date(),
        row.unit,
        row.close_pauses,
        tuple(sorted(row.corrected_notes.items())),
    )


def list_recordings(clinic: Clinic, visit_id: str) -> list[FiledRecording]:
    table = schema.recordings
    query = table.select().where(table.c.visit_id == visit_id, table.c.deleted_at.is_(None))
    return list(
        map(filed_from, clinic.rows(query.order_by(table.c.started_at, table.c.created_at)))
    )


def find_recording(clinic: Clinic, recording_id: str) -> FiledRecording:
    for row in clinic.rows(
        schema.recordings.select().where(schema.recordings.c.id == recording_id)
    ):
        return filed_from(row)
    raise deleted_meanwhile()


def open_stored(main: Path, options: ReadOptions) -> Recording:
    """Open a recording's folder, where the files that continue the first are numbered."""
    later = sorted(main.parent.glob(f"{recording_files.STEM}-*{main.suffix}"))
    return open_recording(main, options, later)


@lru_cache(maxsize=768)
def _open(path: Path, options: ReadOptions, _written_at: int) -> Recording:
    """The time tells a file that was loaded again from the damaged one that it replaced."""
    return open_stored(path, options)


# While nothing about it changes it is the same object, so what was made from it can be kept too.
_kept_study = keep_recent(64)(Study)


def main_file(clinic: Clinic, filed: FiledRecording) -> Path:
    return clinic.recording_folder(filed.digest) / f"{recording_files.STEM}{filed.suffix}"


def open_study(clinic: Clinic, filed: FiledRecording) -> Study:
    if not (path := main_file(clinic, filed)).is_file():
        raise InputError("The file is missing from the data folder.")
    labels = channel_map(clinic, filed.recorder)
    options = ReadOptions(labels, filed.unit, code_page_of(clinic), filed.close_pauses)
    abbreviations = tuple((each.short, each.meaning) for each in list_abbreviations(clinic))
    return _kept_study(
        name=filed.name,
        recording=_open(path, options, path.stat().st_mtime_ns),
        marks=tuple(list_marks(clinic, filed.id)),
        excluded_electrodes=filed.excluded_electrodes,
        cache_folder=clinic.results_folder(filed.digest),
        id=filed.id,
        under_anesthesia=filed.under_anesthesia,
        sensitivity=filed.sensitivity,
        glossary=Glossary(abbreviations, filed.corrected_notes),
    )


def _open_visit(
    clinic: Clinic, patient: Patient, visit: Visit, passed_over: Collection[str]
) -> VisitRecord:
    studies: list[Study] = []
    absent: dict[bool, list[str]] = {False: [], True: []}
    for filed in list_recordings(clinic, visit.id):
        try:
            if filed.id in passed_over:
                raise InputError("It has not been analysed yet.")
            studies.append(open_study(clinic, filed))
        except InputError as error:
            absent[filed.under_anesthesia].append(f"{filed.name}: {error}")
    return VisitRecord(
        label=visit.label,
        studies=tuple(studies),
        day=visit.day,
        age_years=patient.age_on(visit.day),
        id=visit.id,
        unreadable=" ".join(absent[False]),
        unreadable_operations=" ".join(absent[True]),
    )


def open_visits(
    clinic: Clinic, patient: Patient, visits: Sequence[Visit], passed_over: Collection[str] = ()
) -> list[VisitRecord]:
    """A recording that cannot be opened, or is `passed_over` by its id, is named in its visit."""
    return [_open_visit(clinic, patient, visit, passed_over) for visit in visits]


def studies_of(clinic: Clinic, patient_id: str) -> list[Study]:
    """Those that can be opened."""
    visits = open_visits(clinic, Patient(""), list_visits(clinic, patient_id))
    return [study for visit in visits for study in visit.studies]


def exclude_electrodes(
    clinic: Clinic,
    recording_id: str,
    electrodes: Collection[str],
    before: Collection[str] | None = None,
) -> None:
    name, entry = "excluded_electrodes", (schema.recordings, recording_id)
    earlier = None if before is None else {name: sorted(before)}
    change(clinic, "excluded electrodes", entry, {name: sorted(electrodes)}, earlier)


def set_under_anesthesia(clinic: Clinic, recording_id: str, under_anesthesia: bool) -> None:
    values = {"under_anesthesia": under_anesthesia}
    action = f"called a recording {'' if under_anesthesia else 'not '}under anesthesia"
    change(clinic, action, (schema.recordings, recording_id), values)


def set_sensitivity(clinic: Clinic, recording_id: str, sensitivity: Sensitivity) -> None:
    values = {"sensitivity": Sensitivity(sensitivity).value}
    change(clinic, "changed the detector's sensitivity", (schema.recordings, recording_id), values)


def set_unit(clinic: Clinic, recording_id: str, unit: str) -> None:
    """An empty unit returns the recording to that of its file."""
    if unit not in ("", *UNITS):
        raise InputError(f"The unit must be one of {text.listed(UNITS)}.")
    change(clinic, "stated the unit", (schema.recordings, recording_id), {"unit": unit})

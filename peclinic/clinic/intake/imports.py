"""Filing a staged recording, whole or not at all."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import sqlalchemy as sa

from peclinic import text
from peclinic.clinic.accounts.access import Role, changing, require, update
from peclinic.clinic.intake.identity import mismatch
from peclinic.clinic.intake.jobs import queue_analysis
from peclinic.clinic.intake.staging import Staged
from peclinic.clinic.intake.uploads import not_stored
from peclinic.clinic.records.channel_maps import recorder_of
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.mark_changes import import_marks
from peclinic.clinic.records.recordings import FiledRecording
from peclinic.clinic.records.twins import Twin, twins_of
from peclinic.clinic.records.visits import insert_visit
from peclinic.clinic.storage import recording_files, schema
from peclinic.clinic.storage.database import Clinic, insert, new_id, now
from peclinic.eeg.marks import Mark
from peclinic.errors import InputError
from peclinic.history.records import Visit
from peclinic.writing import flush


@dataclass(frozen=True)
class Earlier:
    """Where the same content is filed already."""

    patient_id: str
    visit_id: str


def _filings(digest: str) -> sa.Select[str, str]:
    visits, recordings = schema.visits, schema.recordings
    query = sa.select(visits.c.patient_id, visits.c.id).join(recordings)
    return query.where(recordings.c.digest == digest, *schema.PRESENT)


def filed_before(clinic: Clinic, digest: str) -> list[Earlier]:
    return [Earlier(*row) for row in clinic.rows(_filings(digest))]


def twins(clinic: Clinic, patient_id: str, staged: Staged) -> list[Twin]:
    """List the patient's recordings that hold some of the same EEG."""
    with clinic.engine.connect() as connection:
        return list(twins_of(clinic, connection, patient_id, staged.recording, staged.digest))


def overlapping(clinic: Clinic, patient_id: str, staged: Staged) -> list[str]:
    """Name the patient's recordings from the same recorder that cover some of the same time."""
    table, visits, recording = schema.recordings, schema.visits, staged.recording
    if (start := recording.start) is None:
        return []
    query = sa.select(table).join(visits).where(*schema.PRESENT, visits.c.patient_id == patient_id)
    alike = query.where(table.c.recorder == recorder_of(recording), table.c.started_at.is_not(None))
    return [
        row.name
        for row in clinic.rows(alike)
        if 1 - row.recorded_s < (row.started_at - start).total_seconds() < recording.end_s - 1
    ]


def doubts_about(clinic: Clinic, patient: Patient, staged: Staged) -> list[str]:
    """Give the reasons to ask whether it is this patient's."""
    elsewhere = any(each.patient_id != patient.id for each in filed_before(clinic, staged.digest))
    again = "The same recording is already filed under another patient." * elsewhere
    return list(filter(None, [mismatch(staged.recording.patient, patient), again]))


def remarks_on(clinic: Clinic, patient_id: str, staged: Staged) -> list[str]:
    """Say how it stands to the patient's other recordings. It raises if it would count twice."""
    found = twins(clinic, patient_id, staged)
    if refused := [each for each in found if not each.is_part_of_the_other]:
        raise InputError(refused[0].refusal)
    if found:
        return [
            f"It is the whole of {each.place}, whose place and marks it takes." for each in found
        ]
    if others := overlapping(clinic, patient_id, staged):
        return [f"By its clock, it covers some of the same time as {text.listed(others, 3)}."]
    return []


def _take_over(connection: sa.Connection, part: FiledRecording, whole_id: str) -> None:
    """The part is deleted, and what was said of it holds for the whole."""
    for table in (schema.marks, schema.mark_changes, schema.pins):
        connection.execute(
            table.update().filter_by(recording_id=part.id), {"recording_id": whole_id}
        )
    settings = {
        "excluded_electrodes": sorted(part.excluded_electrodes),
        "under_anesthesia": part.under_anesthesia,
        "sensitivity": part.sensitivity,
    }
    update(connection, (schema.recordings, whole_id), settings)
    update(connection, (schema.recordings, part.id), {"deleted_at": now()})


def restores_a_file(clinic: Clinic, staged: Staged) -> bool:
    """Whether the store lacks some of this recording's files."""
    return not recording_files.is_kept(clinic, staged.folder, staged.digest)


def file_recording(clinic: Clinic, staged: Staged, visit: Visit, marks: Sequence[Mark] = ()) -> str:
    """File the recording with its marks, and queue its analysis. A visit without an id is created.

    Returns the visit's id. One that the patient has already only gets its files back, and
    the whole of one that they have a part of takes that one's place.
    """
    require(clinic, Role.CLINICIAN)
    recording, key, digest = staged.recording, new_id(), staged.digest
    entry, detail = (schema.patients, visit.patient_id), f"SHA-256 {digest}"
    try:
        flush(*staged.folder.iterdir(), staged.folder)
        twins(clinic, visit.patient_id, staged)
        with clinic.writing() as connection:
            recording_files.loosen(connection, [digest])
        with changing(clinic, "filed a recording", entry, detail=detail) as connection:
            visit_id = dict(connection.execute(_filings(digest)).all()).get(visit.patient_id)
            if visit_id is None:
                parts = list(twins_of(clinic, connection, visit.patient_id, recording, digest))
                for twin in (each for each in parts if not each.is_part_of_the_other):
                    raise InputError(twin.refusal)
                visit_id = parts[0].filed.visit_id if parts else visit.id
                visit_id = visit_id or insert_visit(connection, visit)
                insert(
                    connection,
                    schema.recordings,
                    id=key,
                    visit_id=visit_id,
                    digest=digest,
                    name=staged.name,
                    suffix=staged.suffix,
                    recorder=recorder_of(recording),
                    recorded_s=recording.recorded_s,
                    started_at=recording.start,
                    excluded_electrodes=[],
                    unit=staged.unit,
                )
                for twin in parts:
                    _take_over(connection, twin.filed, key)
                import_marks(clinic, connection, key, marks)
                queue_analysis(connection, key)
            recording_files.keep(clinic, staged.folder, digest)
    except (InputError, OSError) as error:
        with suppress(InputError, OSError):
            recording_files.sweep(clinic)
        if isinstance(error, OSError):
            raise not_stored(error) from error
        raise
    return visit_id

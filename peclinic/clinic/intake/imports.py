"""Bringing files in: first staged and checked, then filed whole or not at all."""

import shutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import sqlalchemy as sa

from peclinic.analysis.trends import check_analysable
from peclinic.clinic.accounts.access import Role, changing, require
from peclinic.clinic.intake.jobs import queue_analysis
from peclinic.clinic.intake.uploads import Upload, not_stored
from peclinic.clinic.records.channel_maps import channel_map, recorder_of
from peclinic.clinic.records.visits import Visit, insert_visit
from peclinic.clinic.storage import recording_files, schema
from peclinic.clinic.storage.database import Clinic, insert, new_id
from peclinic.eeg.formats.reading import open_recording, parts_of
from peclinic.eeg.profiles import STANDARD
from peclinic.eeg.recording import Recording
from peclinic.errors import InputError


@dataclass(frozen=True, eq=False)
class Staged:
    name: str
    folder: Path
    suffix: str
    digest: str
    recording: Recording


@dataclass(frozen=True)
class Refused:
    name: str
    cause: str


@dataclass(frozen=True)
class Earlier:
    """Where the same content is filed already."""

    patient_id: str
    visit_id: str


def stage(clinic: Clinic, upload: Upload) -> tuple[list[Staged], list[Refused]]:
    """Group an upload's files into recordings, and check that each can be analysed."""
    groups, causes = {}, {}
    for path in upload.paths:
        try:
            groups[path] = parts_of(path)
        except InputError as error:
            causes[path] = str(error)
    claimed = {part for parts in groups.values() for part in parts.values()}
    refused = [Refused(path.name, cause) for path, cause in causes.items() if path not in claimed]
    staged: list[Staged] = []
    folder = upload.folder / f"staged-{new_id()}"
    for number, (path, parts) in enumerate(groups.items()):
        try:
            if ".edf" not in parts and upload.has_namesake(path):
                raise InputError(
                    "Several recordings have this name, and their other files could be mixed up. "
                    "Load them one at a time."
                )
            digest = recording_files.digest_of(parts, upload.digests)
            new = _stage(clinic, path, parts, folder / str(number), digest)
            if twin := next((other for other in staged if other.digest == new.digest), None):
                raise InputError(f"It is the same recording as {twin.name}.")
            staged.append(new)
        except InputError as error:
            refused.append(Refused(path.name, str(error)))
        except OSError as error:
            refused.append(Refused(path.name, str(not_stored(error))))
    return staged, refused


def _stage(
    clinic: Clinic, path: Path, parts: Mapping[str, Path], folder: Path, digest: str
) -> Staged:
    folder.mkdir(parents=True)
    for suffix, part in parts.items():
        target = folder / f"{recording_files.STEM}{suffix}"
        try:
            target.hardlink_to(part)
        except OSError:
            shutil.copyfile(part, target)
    suffix = next(iter(parts))
    main = folder / f"{recording_files.STEM}{suffix}"
    recording = open_recording(main)
    if labels := channel_map(clinic, recorder_of(recording)):
        recording = open_recording(main, labels)
    check_analysable(recording, STANDARD)
    return Staged(path.name, folder, suffix, digest, recording)


def _filings(digest: str) -> sa.Select[str, str]:
    visits, recordings = schema.visits, schema.recordings
    query = sa.select(visits.c.patient_id, visits.c.id).join(recordings)
    present = (visits.c.deleted_at.is_(None), recordings.c.deleted_at.is_(None))
    return query.where(recordings.c.digest == digest, *present)


def filed_before(clinic: Clinic, digest: str) -> list[Earlier]:
    return [Earlier(*row) for row in clinic.rows(_filings(digest))]


def restores_a_file(clinic: Clinic, staged: Staged) -> bool:
    """Whether the store lacks some of this recording's files."""
    return not recording_files.is_kept(clinic, staged.folder, staged.digest)


def file_recording(clinic: Clinic, staged: Staged, visit: Visit) -> str:
    """File the recording, and queue its analysis. A visit without an id is created with it.

    Returns the visit's id. One that the patient has already only gets its files back.
    """
    require(clinic, Role.CLINICIAN)
    recording, key, digest = staged.recording, new_id(), staged.digest
    entry, detail = (schema.patients, visit.patient_id), f"SHA-256 {digest}"
    try:
        recording_files.flush(*staged.folder.iterdir(), staged.folder)
        with clinic.writing() as connection:
            recording_files.loosen(connection, [digest])
        with changing(clinic, "filed a recording", entry, detail=detail) as connection:
            visit_id = dict(connection.execute(_filings(digest)).all()).get(visit.patient_id)
            if visit_id is None:
                visit_id = visit.id or insert_visit(clinic, connection, visit)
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
                )
                queue_analysis(connection, key)
            recording_files.keep(clinic, staged.folder, digest)
    except (InputError, OSError) as error:
        with suppress(InputError, OSError):
            recording_files.sweep(clinic)
        if isinstance(error, OSError):
            raise not_stored(error) from error
        raise
    return visit_id

"""Recordings that wait in the import folder, each matched to a patient by its header."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from peclinic.clinic.accounts.access import Role, changing, require
from peclinic.clinic.intake.identity import is_certainly
from peclinic.clinic.intake.imports import file_recording, stage
from peclinic.clinic.intake.uploads import Upload, copy_in, importable
from peclinic.clinic.records.patients import Patient
from peclinic.clinic.records.visits import Visit, list_visits
from peclinic.clinic.storage import recording_files, schema
from peclinic.clinic.storage.database import Clinic, insert
from peclinic.eeg.formats.reading import open_recording, parts_of
from peclinic.eeg.recording import HeaderPatient
from peclinic.errors import InputError
from peclinic.threads import Progress

# A file that was written to more lately than this may still be arriving.
_SETTLED_S = 3
_TABLE = schema.arrivals


@dataclass(frozen=True)
class Arrival:
    """`fault` says why it cannot be read, if so."""

    id: str
    path: str
    header: HeaderPatient
    day: date | None
    fault: str


def _about(main: Path) -> dict[str, object]:
    try:
        recording = open_recording(main)
        digest = recording_files.digest_of(parts_of(main))
    except InputError as error:
        return {"fault": str(error)}
    header, start = recording.patient, recording.start
    return {
        "digest": digest,
        "name": header.name,
        "code": header.code,
        "born": header.birth_date and header.birth_date.isoformat(),
        "day": start.date().isoformat() if start and start.date() <= date.today() else None,
    }


def _stamp(main: Path) -> str | None:
    """It changes with any of a recording's files. None while they are being written."""
    try:
        stats = [path.stat() for path in parts_of(main).values()]
    except InputError:
        stats = [main.stat()]
    if any(0 <= time.time() - each.st_mtime < _SETTLED_S for each in stats):
        return None
    return " ".join(f"{each.st_size}:{each.st_mtime_ns}" for each in stats)


def scan_import_folder(clinic: Clinic, folder: Path) -> None:
    """Note each new or changed recording, and forget those that have gone."""
    names = importable(clinic, folder)
    known = {row.path: row.stamp for row in clinic.rows(sa.select(_TABLE.c.path, _TABLE.c.stamp))}
    for name in names:
        try:
            if (stamp := _stamp(folder / name)) in (None, known.get(name)):
                continue
            content = _about(folder / name)
        except OSError:
            continue
        with clinic.writing() as connection:
            connection.execute(_TABLE.delete().filter_by(path=name))
            insert(connection, _TABLE, path=name, stamp=stamp, content=content)
    # However it was filed, a recording stays dealt with, also once its patient is purged.
    is_filed = _TABLE.c.content["digest"].as_string().in_(sa.select(schema.recordings.c.digest))
    gone = known.keys() - set(names)
    if gone or clinic.rows(sa.select(_TABLE.c.id).where(is_filed)):
        with clinic.writing() as connection:
            connection.execute(_TABLE.update().where(is_filed).values(content=None))
            connection.execute(_TABLE.delete().where(_TABLE.c.path.in_(gone)))


def _arrival(row: sa.Row[Any]) -> Arrival:
    about = row.content
    born, day = (about.get(key) and date.fromisoformat(about[key]) for key in ("born", "day"))
    header = HeaderPatient(code=about.get("code", ""), name=about.get("name", ""), birth_date=born)
    return Arrival(row.id, row.path, header, day, about.get("fault", ""))


def list_arrivals(clinic: Clinic) -> list[Arrival]:
    """The latest first."""
    require(clinic, Role.CLINICIAN)
    waiting = _TABLE.select().where(_TABLE.c.content.is_not(None))
    return list(map(_arrival, clinic.rows(waiting.order_by(_TABLE.c.created_at.desc()))))


def match_patient(arrival: Arrival, patients: Sequence[Patient]) -> Patient | None:
    """Give the one patient whom the header names beyond doubt."""
    header = arrival.header
    likely = (
        each
        for each in patients
        if (header.birth_date and each.birth_date == header.birth_date)
        or (each.record_number and each.record_number[-1] == header.code[-1:])
    )
    found = [each for each in likely if not each.simulated and is_certainly(header, each)]
    return found[0] if len(found) == 1 else None


def dismiss_arrival(clinic: Clinic, arrival: Arrival) -> None:
    """The file stays in the folder, and can be loaded from a patient's screen."""
    with changing(clinic, "dismissed a new recording", detail=arrival.id) as connection:
        connection.execute(_TABLE.update().filter_by(id=arrival.id).values(content=None))


def file_arrival(
    clinic: Clinic, folder: Path, arrival: Arrival, visit: Visit, progress: Progress
) -> None:
    """File it under the patient's visit of that day, or else under a new one."""
    upload = Upload(clinic)
    try:
        copy_in(upload, folder, [arrival.path], progress)
        staged, refused = stage(clinic, upload)
        if not staged:
            raise InputError(refused[0].cause)
        header = staged[0].recording.patient
        if (header.name, header.birth_date) != (arrival.header.name, arrival.header.birth_date):
            raise InputError("The file has changed since it was listed. It will be listed again.")
        same_day = (each for each in list_visits(clinic, visit.patient_id) if each.day == visit.day)
        file_recording(clinic, staged[0], next(same_day, visit))
    finally:
        upload.discard()
    with clinic.writing() as connection:
        connection.execute(_TABLE.update().filter_by(id=arrival.id).values(content=None))

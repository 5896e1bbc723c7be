"""Recordings that wait in the import folder, each matched to a patient by its header."""

import time
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from peclinic.clinic.accounts.access import Role, changing, require, update
from peclinic.clinic.intake.identity import is_certainly
from peclinic.clinic.intake.imports import doubts_about, file_recording, filed_before, remarks_on
from peclinic.clinic.intake.staging import events_of, stage
from peclinic.clinic.intake.uploads import Upload, copy_in, importable
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.hospital import code_page_of
from peclinic.clinic.records.patients import find_patient
from peclinic.clinic.records.visits import list_visits
from peclinic.clinic.storage import recording_files, schema
from peclinic.clinic.storage.database import Clinic, deleted_meanwhile, insert
from peclinic.eeg.formats.consecutive import Extent, extent_of, group_consecutive
from peclinic.eeg.formats.events_tables import Events
from peclinic.eeg.formats.options import ReadOptions
from peclinic.eeg.formats.reading import open_recording, parts_of
from peclinic.eeg.recording import HeaderPatient
from peclinic.errors import InputError
from peclinic.history.records import Visit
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
    # The files that continue it.
    later: tuple[str, ...] = ()


def _about(clinic: Clinic, main: Path) -> dict[str, object]:
    options = ReadOptions(code_page=code_page_of(clinic), scratch=clinic.incoming)
    try:
        recording = open_recording(main, options)
        first = recording.files[0][1]
        digest = recording_files.digest_of(parts_of(first if len(recording.files) == 1 else main))
    except InputError as error:
        return {"fault": str(error)}
    header, start = recording.patient, recording.start
    return {
        "digest": digest,
        "name": header.name,
        "code": header.code,
        "born": header.birth_date and header.birth_date.isoformat(),
        "day": start.date().isoformat() if start and start.date() <= date.today() else None,
        "extent": extent_of(recording),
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
            content = _about(clinic, folder / name)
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


def _arrival(row: sa.Row[Any], *later: sa.Row[Any]) -> Arrival:
    about = row.content
    born, day = (about.get(key) and date.fromisoformat(about[key]) for key in ("born", "day"))
    header = HeaderPatient(code=about.get("code", ""), name=about.get("name", ""), birth_date=born)
    return Arrival(
        row.id, row.path, header, day, about.get("fault", ""), tuple(r.path for r in later)
    )


def list_arrivals(clinic: Clinic, *, dismissed: bool = False) -> list[Arrival]:
    """The latest first. Consecutive files of one study are one arrival."""
    require(clinic, Role.CLINICIAN)
    waiting = _TABLE.select().where(_TABLE.c.content.is_not(None))
    rows = clinic.rows(waiting.order_by(_TABLE.c.created_at.desc()))
    rows = [row for row in rows if row.content.get("dismissed", False) == dismissed]
    extents = {n: Extent(*row.content.get("extent", ("", "", 0))) for n, row in enumerate(rows)}
    return [_arrival(*(rows[n] for n in study)) for study in group_consecutive(extents)]


def match_patient(arrival: Arrival, patients: Sequence[Patient]) -> Patient | None:
    """Give the one patient whom the header names beyond doubt."""
    header = arrival.header
    likely = (
        each
        for each in patients
        if (header.birth_date and each.birth_date == header.birth_date)
        or any(number[-1] == header.code[-1:] for number in each.numbers)
    )
    found = [each for each in likely if not each.simulated and is_certainly(header, each)]
    return found[0] if len(found) == 1 else None


def _take_off_the_list(connection: sa.Connection, arrival: Arrival) -> None:
    own = _TABLE.c.path.in_([arrival.path, *arrival.later])
    connection.execute(_TABLE.update().where(own).values(content=None))


def dismiss_arrival(clinic: Clinic, arrival: Arrival, is_dismissed: bool = True) -> None:
    """Take it off the list, or put it back. The file stays in the folder."""
    action = "dismissed a new recording" if is_dismissed else "brought back a new recording"
    own = _TABLE.select().where(_TABLE.c.path.in_([arrival.path, *arrival.later]))
    with changing(clinic, action, detail=arrival.id) as connection:
        for row in connection.execute(own.where(_TABLE.c.content.is_not(None))).all():
            update(
                connection, (_TABLE, row.id), {"content": row.content | {"dismissed": is_dismissed}}
            )


class UnansweredError(InputError):
    """Nothing was filed, as there are `warnings` that nobody has seen."""

    def __init__(self, warnings: Sequence[str]) -> None:
        super().__init__(" ".join(warnings))
        self.warnings = list(warnings)


def file_arrival(
    clinic: Clinic,
    folder: Path,
    arrival: Arrival,
    visit: Visit,
    progress: Progress,
    seen: Collection[str] = (),
) -> None:
    """File it under the patient's visit of that day, or else under a new one.

    It has the warnings that an upload has, and is filed only once they have all been `seen`.
    """
    upload = Upload(clinic)
    try:
        copy_in(upload, folder, [arrival.path, *arrival.later], progress)
        checked, refused = stage(clinic, upload)
        if not checked:
            raise InputError(refused[0].cause)
        if len(checked) > 1:
            raise InputError("These are several recordings. Load them from the patient's screen.")
        staged, patient = checked[0], find_patient(clinic, visit.patient_id)
        if patient is None:
            raise deleted_meanwhile()
        try:
            events = events_of(clinic, staged) or Events([], [])
        except InputError as error:
            events = Events([], [f"{error} The table is not imported: use Import events."])
        header = staged.recording.patient
        if (header.name, header.birth_date) != (arrival.header.name, arrival.header.birth_date):
            raise InputError("The file has changed since it was listed. It will be listed again.")
        warnings = [*doubts_about(clinic, patient, staged), *staged.recording.warnings]
        warnings += [*(f"{each.name}: {each.cause}" for each in refused), *events.warnings]
        if all(each.patient_id != patient.id for each in filed_before(clinic, staged.digest)):
            warnings += remarks_on(clinic, patient.id, staged)
        if any(each not in seen for each in warnings):
            raise UnansweredError(warnings)
        same_day = (each for each in list_visits(clinic, visit.patient_id) if each.day == visit.day)
        file_recording(clinic, staged, next(same_day, visit), events.marks)
    finally:
        upload.discard()
    with clinic.writing() as connection:
        _take_off_the_list(connection, arrival)

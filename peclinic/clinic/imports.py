"""Bringing files in: first staged and checked, then filed whole or not at all."""

import shutil
import tempfile
import weakref
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import BinaryIO

import sqlalchemy as sa

from peclinic import text
from peclinic.analysis.studies import Study
from peclinic.analysis.trends import check_analysable
from peclinic.clinic import files, schema
from peclinic.clinic.channel_maps import channel_map, recorder_of
from peclinic.clinic.store import Clinic, insert
from peclinic.clinic.visits import Visit, insert_visit
from peclinic.eeg.profiles import STANDARD
from peclinic.eeg.reading import open_recording, parts_of
from peclinic.eeg.recording import Recording
from peclinic.errors import InputError
from peclinic.threads import Progress

_LONGEST_NAME_BYTES = 200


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


class Upload:
    """Files that arrived together. What is not filed goes when this is discarded or forgotten."""

    def __init__(self, clinic: Clinic, arrivals: Iterable[tuple[str, BinaryIO]]) -> None:
        self.folder = Path(tempfile.mkdtemp(dir=clinic.incoming))
        self.discard = weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)
        self.paths: list[Path] = []
        try:
            for name, stream in arrivals:
                self._receive(name, stream)
        except OSError as error:
            self.discard()
            raise InputError(f"The files could not be stored: {error.strerror}.") from error

    def _receive(self, name: str, stream: BinaryIO) -> None:
        name = text.printable(PureWindowsPath(name).name).lstrip(".") or "unnamed"
        name = name.encode()[-_LONGEST_NAME_BYTES:].decode(errors="ignore")
        # Exports of different visits often share a name, so each repeat gets its own folder.
        repeats = sum(path.name.lower() == name.lower() for path in self.paths)
        path = self.folder / f"arrived-{repeats}" / name
        path.parent.mkdir(exist_ok=True)
        stream.seek(0)
        with path.open("wb") as file:
            shutil.copyfileobj(stream, file)
        self.paths.append(path)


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
    for number, (path, parts) in enumerate(groups.items()):
        try:
            new = _stage(clinic, path, parts, upload.folder / f"staged-{number}")
            if twin := next((other for other in staged if other.digest == new.digest), None):
                raise InputError(f"It is the same recording as {twin.name}.")
            staged.append(new)
        except InputError as error:
            refused.append(Refused(path.name, str(error)))
    return staged, refused


def _stage(clinic: Clinic, path: Path, parts: Mapping[str, Path], folder: Path) -> Staged:
    folder.mkdir()
    for suffix, part in parts.items():
        target = folder / f"{files.STEM}{suffix}"
        try:
            target.hardlink_to(part)
        except OSError:
            shutil.copyfile(part, target)
    suffix = next(iter(parts))
    main = folder / f"{files.STEM}{suffix}"
    recording = open_recording(main)
    if labels := channel_map(clinic, recorder_of(recording)):
        recording = open_recording(main, labels)
    check_analysable(recording, STANDARD)
    return Staged(path.name, folder, suffix, files.digest_of(parts), recording)


def _filings(digest: str) -> sa.Select[str, str]:
    query = sa.select(schema.visits.c.patient_id, schema.visits.c.id).join(schema.recordings)
    return query.where(schema.recordings.c.digest == digest)


def filed_before(clinic: Clinic, digest: str) -> list[Earlier]:
    """Empty too where the file has gone missing, so that loading it again restores it."""
    if not clinic.recording_folder(digest).exists():
        return []
    return [Earlier(*row) for row in clinic.rows(_filings(digest))]


def file_recording(
    clinic: Clinic, staged: Staged, visit: Visit, progress: Progress | None = None
) -> str:
    """Analyse the recording and file it. A visit without an id is created with it.

    Returns the visit's id.
    """
    recording, results = staged.recording, clinic.results_folder(staged.digest)
    try:
        Study(staged.name, recording, cache_folder=results).trend(STANDARD, progress)
        with clinic.writing() as connection:
            visit_id = dict(connection.execute(_filings(staged.digest)).all()).get(visit.patient_id)
            if visit_id is None:
                visit_id = visit.id or insert_visit(clinic, connection, visit)
                insert(
                    connection,
                    schema.recordings,
                    visit_id=visit_id,
                    digest=staged.digest,
                    name=staged.name,
                    suffix=staged.suffix,
                    recorder=recorder_of(recording),
                    recorded_s=recording.recorded_s,
                    started_at=recording.start,
                    excluded_electrodes=[],
                )
            files.keep(clinic, staged.folder, staged.digest)
    except BaseException as error:
        files.remove_if_unused(clinic, {staged.digest})
        if isinstance(error, OSError):
            raise InputError(f"The recording could not be stored: {error.strerror}.") from error
        raise
    return visit_id

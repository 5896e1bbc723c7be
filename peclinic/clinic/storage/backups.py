"""A backup is one tar file: the database as of one moment, and the recordings that it refers to."""

import re
import shutil
import sqlite3
import tarfile
import tempfile
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from peclinic.clinic.storage import recording_files
from peclinic.clinic.storage.audit_log import COMMAND_LINE, write_audit
from peclinic.clinic.storage.checks import check_store, database_problems
from peclinic.clinic.storage.database import DATABASE, Clinic, opened
from peclinic.errors import InputError

_MEMBER = re.compile(
    rf"{re.escape(DATABASE)}|recordings/[0-9a-f]{{64}}/{recording_files.STEM}[^/\\]*"
)
_COPY_BYTES = 1 << 20


def _forget_sign_ins(database: Path) -> bool:
    """A restored store must let in nobody who was signed out since. False if it has no accounts."""
    with closing(sqlite3.connect(database)) as connection, connection:
        tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
        for table in tables & {"sign_ins", "invitations"}:
            connection.execute(f"DELETE FROM {table}")
    return "audit" in tables


def _hold(clinic: Clinic, staging: Path) -> dict[str, dict[str, Path]]:
    """The files of each recording, linked where a deletion meanwhile cannot reach them."""
    held = {}
    with clinic.writing() as connection:
        clinic.copy_database(staging / DATABASE)
        for digest in recording_files.digests_in_use(connection):
            held[digest] = recording_files.parts_in(clinic.recording_folder(digest))
            for suffix, path in held[digest].items():
                with suppress(OSError):
                    (staging / f"{digest}{suffix}").hardlink_to(path)
                    held[digest][suffix] = staging / f"{digest}{suffix}"
    return held


def write_backup(clinic: Clinic, target: Path) -> tuple[int, list[str]]:
    """The number of recordings, and which were missing or damaged. All else is still saved."""
    if target.exists():
        raise InputError(f"{target} exists already, and a backup overwrites nothing.")
    target.parent.mkdir(parents=True, exist_ok=True)
    problems: list[str] = []
    recording_files.clear_abandoned_backups(clinic)
    with ExitStack() as stack:
        scratch = tempfile.TemporaryDirectory(
            prefix=recording_files.BACKUP_PREFIX, dir=clinic.incoming
        )
        staging = Path(stack.enter_context(scratch))
        held = _hold(clinic, staging)
        has_audit = _forget_sign_ins(staging / DATABASE)
        with opened(staging, as_it_is=True) as copy, copy.engine.connect() as connection:
            problems += database_problems(connection)
        unfinished = target.with_name(f"{target.name}.part")
        stack.callback(unfinished.unlink, missing_ok=True)
        unfinished.unlink(missing_ok=True)
        unfinished.touch(0o600)
        with tarfile.TarFile(unfinished, "w", dereference=True, copybufsize=_COPY_BYTES) as archive:
            archive.add(staging / DATABASE, DATABASE)
            for digest, parts in held.items():
                try:
                    is_whole = bool(parts) and recording_files.digest_of(parts) == digest
                except OSError:
                    is_whole, parts = False, {}
                if not is_whole:
                    problems.append(f"recordings/{digest} is missing or damaged.")
                for suffix, path in parts.items():
                    archive.add(path, f"recordings/{digest}/{recording_files.STEM}{suffix}")
        recording_files.flush(unfinished)
        unfinished.rename(target)
        recording_files.flush(target.parent)
    if has_audit:
        with clinic.writing() as connection:
            write_audit(connection, COMMAND_LINE, "made a backup")
    return len(held), problems


def _unpack(source: Path, folder: Path) -> None:
    try:
        with tarfile.open(source) as archive:
            for member in archive:
                content = archive.extractfile(member) if member.isfile() else None
                if content is None or not _MEMBER.fullmatch(member.name):
                    raise tarfile.TarError
                (path := folder / member.name).parent.mkdir(0o700, parents=True, exist_ok=True)
                with path.open("wb") as file:
                    shutil.copyfileobj(content, file, _COPY_BYTES)
                recording_files.flush(path, path.parent)
        if not (folder / DATABASE).is_file():
            raise tarfile.TarError
    except (tarfile.TarError, EOFError) as error:
        raise InputError(f"{source} is not a PE Clinic backup, or it is cut short.") from error


def restore_backup(source: Path, folder: Path) -> tuple[int, list[str]]:
    """Into a folder that holds no store. Returns what `check_store` finds there."""
    folder = folder.expanduser().resolve()
    if (folder / DATABASE).exists() or any((folder / "recordings").glob("*")):
        raise InputError(f"{folder} holds a store already. Move it aside, or name another folder.")
    folder.mkdir(0o700, parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as name:
        staging = Path(name)
        _unpack(source, staging)
        with opened(staging) as clinic:
            found = check_store(clinic)
            with clinic.writing() as connection:
                write_audit(connection, COMMAND_LINE, "restored a backup")
        # The database last: without it there is no store, and so no half of one.
        for part in ("recordings", DATABASE):
            (staging / part).replace(folder / part)
    recording_files.flush(folder)
    with opened(folder):
        return found

"""Recordings on disk: one folder per content digest, never changed once it is there."""

import hashlib
import os
import shutil
import time
from collections.abc import Mapping
from pathlib import Path

import sqlalchemy as sa

from peclinic.clinic import schema
from peclinic.clinic.store import Clinic

STEM = "recording"
_ABANDONED_AFTER_S = 24 * 3600


def digest_of(parts: Mapping[str, Path]) -> str:
    """SHA-256 of the one file or, for a format of several, of their digests in order of suffix."""
    digests = []
    for _, path in sorted(parts.items()):
        with path.open("rb") as file:
            digests.append(hashlib.file_digest(file, "sha256").hexdigest())
    return (
        digests[0] if len(digests) == 1 else hashlib.sha256(" ".join(digests).encode()).hexdigest()
    )


def keep(clinic: Clinic, staged: Path, digest: str) -> None:
    """Move a folder into place whole. Call it inside the transaction that refers to it."""
    target = clinic.recording_folder(digest)
    if target.exists():
        return
    for path in staged.iterdir():
        with path.open("r+b") as file:
            os.fsync(file.fileno())
    staged.rename(target)


def delete_with_files(clinic: Clinic, table: sa.Table, key: str) -> None:
    """Delete a row, all that belongs to it, and the files that nothing else refers to."""
    with clinic.writing() as connection:
        before = _digests_in_use(connection)
        connection.execute(table.delete().where(table.c.id == key))
    remove_if_unused(clinic, before)


def remove_if_unused(clinic: Clinic, digests: set[str]) -> None:
    # Under the write lock, so that no import can adopt a folder while it is being removed.
    with clinic.writing() as connection:
        for digest in digests - _digests_in_use(connection):
            shutil.rmtree(clinic.recording_folder(digest), ignore_errors=True)
            shutil.rmtree(clinic.results_folder(digest), ignore_errors=True)


def _digests_in_use(connection: sa.Connection) -> set[str]:
    return set(connection.scalars(sa.select(schema.recordings.c.digest)))


def clear_abandoned_uploads(clinic: Clinic) -> None:
    for folder in clinic.incoming.iterdir():
        if time.time() - folder.stat().st_mtime > _ABANDONED_AFTER_S:
            shutil.rmtree(folder, ignore_errors=True)

"""Every finding about an installation, in the order in which they are shown."""

import platform
import sqlite3
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path

import sqlalchemy as sa

from peclinic import __version__
from peclinic.clinic.storage import faults
from peclinic.clinic.storage.database import Clinic, opened
from peclinic.clinic.storage.upgrades import format_of, known_formats
from peclinic.errors import InputError
from peclinic.web.server.settings import variable
from peclinic.web.server.status import (
    analysis_status,
    export_status,
    settings_status,
    storage_status,
)
from peclinic.web.server.status.findings import Finding

_LIBRARIES = ("streamlit", "numba", "numpy", "mne", "scikit-learn")


def _versions() -> Finding:
    own = f"PE Clinic {__version__}, Python {platform.python_version()}"
    libraries = ", ".join(f"{name} {version(name)}" for name in _LIBRARIES)
    system = f"{platform.system()} {platform.release()}"
    return Finding("Versions", f"{own}, SQLite {sqlite3.sqlite_version}, {libraries}, on {system}.")


def _database(clinic: Clinic) -> Finding:
    with clinic.engine.connect() as connection:
        stored = format_of(connection)
    state = f"It opens, in {clinic.folder}, and has format {stored}."
    is_latest = stored == known_formats()[0]
    return Finding("Database", state, "" if is_latest else "Restart the server to upgrade it.")


def _of_the_database(folder: Path, export_folder: str) -> list[Finding]:
    try:
        with opened(folder, as_it_is=True) as clinic:
            database = _database(clinic)
            # An older format may have no queues.
            found = [database, storage_status.recordings(clinic)]
            if not database.advice:
                found += [
                    analysis_status.queue(clinic),
                    *export_status.exports(clinic, export_folder),
                ]
            return found
    except InputError as error:
        state, _, advice = str(error).partition(". ")
    except sa.exc.DatabaseError as error:
        state, advice = f"It cannot be read: {faults.cause_of(error, folder)}", ""
    usual = "Check that this is the server's data folder, and that its disk is mounted and sound."
    return [Finding("Database", f"{state.removesuffix('.')}.", advice or usual)]


def examine(folder: Path, variables: Mapping[str, str]) -> list[Finding]:
    """It changes nothing that is stored, and also works where the database does not open."""
    return [
        storage_status.free_space(folder),
        *storage_status.backups_and_checks(folder),
        *_of_the_database(folder, variables.get(variable("export_dir"), "")),
        *analysis_status.processes(folder),
        *settings_status.judge(variables),
        _versions(),
    ]

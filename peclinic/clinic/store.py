"""The data folder and its SQLite database."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import platformdirs
import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from peclinic.errors import InputError

FOLDER_VARIABLE = "PECLINIC_DATA_DIR"


@dataclass(frozen=True)
class Clinic:
    folder: Path
    engine: sa.Engine

    @property
    def incoming(self) -> Path:
        return self.folder / "incoming"

    def recording_folder(self, digest: str) -> Path:
        return self.folder / "recordings" / digest

    def results_folder(self, digest: str) -> Path:
        return self.folder / "results" / digest

    def rows(self, query: sa.Executable) -> list[Any]:
        with self.engine.connect() as connection:
            return list(connection.execute(query))

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """A transaction that holds the write lock from its start, so what it reads stays true."""
        try:
            with self.engine.connect() as connection:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
                yield connection
                connection.commit()
        except sa.exc.IntegrityError as error:
            raise deleted_meanwhile() from error
        except sa.exc.OperationalError as error:
            raise InputError(f"Nothing was saved: {error.orig}.") from error

    def update(self, table: sa.Table, key: str | int, **values: object) -> None:
        with self.writing() as connection:
            if not connection.execute(table.update().where(table.c.id == key), values).rowcount:
                raise deleted_meanwhile()


def deleted_meanwhile() -> InputError:
    return InputError("Nothing was saved: this entry was deleted in the meantime.")


def now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


def insert(connection: sa.Connection, table: sa.Table, **values: object) -> str:
    """The new row's id, which is random so that it can stand in a URL and tell nothing."""
    key = secrets.token_hex(8)
    connection.execute(table.insert(), {"id": key, "created_at": now(), **values})
    return key


def data_folder() -> Path:
    named = os.environ.get(FOLDER_VARIABLE)
    return Path(named) if named else platformdirs.user_data_path("peclinic", appauthor=False)


def open_clinic(folder: Path) -> Clinic:
    """Create the store if it is new, and bring its tables up to date."""
    folder = folder.expanduser().resolve()
    url = sa.URL.create("sqlite", database=str(folder / "clinic.sqlite3"))
    # Parameters stay out of error messages, and so patients' details out of logs.
    engine = sa.create_engine(url, hide_parameters=True, connect_args={"timeout": 30})
    sa.event.listen(engine, "connect", _configure)
    clinic = Clinic(folder, engine)
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        for part in ("recordings", "results", "incoming"):
            (folder / part).mkdir(mode=0o700, exist_ok=True)
        _migrate(clinic)
    except (OSError, sa.exc.DatabaseError, InputError) as error:
        engine.dispose()
        cause = getattr(error, "strerror", None) or getattr(error, "orig", error)
        raise InputError(f"The data folder {folder} cannot be used: {cause}") from error
    return clinic


def _configure(connection: Any, _record: object) -> None:
    connection.isolation_level = None  # `Clinic.writing` opens transactions itself.
    for pragma in ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON", "secure_delete=ON"):
        connection.execute(f"PRAGMA {pragma}")


def _migrate(clinic: Clinic) -> None:
    config = Config()
    location = str(Path(__file__).with_name("migrations"))
    config.set_main_option("script_location", location.replace("%", "%%"))
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    with clinic.writing() as connection:
        if MigrationContext.configure(connection).get_current_revision() not in {None, *known}:
            raise InputError("it was written by a newer version of PE Clinic.")
        config.attributes["connection"] = connection
        command.upgrade(config, "head")

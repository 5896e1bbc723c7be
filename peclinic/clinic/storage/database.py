"""The data folder and its SQLite database."""

import os
import secrets
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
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
DATABASE = "clinic.sqlite3"
_PARTS = ("recordings", "results", "incoming", "before-upgrades")
DISK_FULL = "the server's disk is full. Tell whoever looks after PE Clinic"


@dataclass(frozen=True)
class Clinic:
    """An open data folder.

    `user_id` says who acts. Without one it is the command line, which owns the folder.
    """

    folder: Path
    engine: sa.Engine
    user_id: str | None = None

    @property
    def incoming(self) -> Path:
        return self.folder / "incoming"

    def recording_folder(self, digest: str) -> Path:
        return self.folder / "recordings" / digest

    def results_folder(self, digest: str) -> Path:
        return self.folder / "results" / digest

    def rows(self, query: sa.Executable, parameters: Mapping[str, object] = {}) -> list[Any]:
        with self.engine.connect() as connection:
            return list(connection.execute(query, parameters))

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """A transaction that holds the write lock from its start, so what it reads stays true.

        It is for bookkeeping. What a person changes goes through `access.changing`.
        """
        try:
            with self.engine.connect() as connection:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
                yield connection
                connection.commit()
        except sa.exc.IntegrityError as error:
            raise deleted_meanwhile() from error
        except sa.exc.OperationalError as error:
            full = getattr(error.orig, "sqlite_errorcode", 0) == sqlite3.SQLITE_FULL
            raise InputError(f"Nothing was saved: {DISK_FULL if full else error.orig}.") from error

    def copy_database(self, target: Path) -> None:
        """As of one moment, whatever is being written meanwhile."""
        target.touch(0o600)
        with (
            closing(self.engine.raw_connection()) as source,
            closing(sqlite3.connect(target)) as copy,
        ):
            source.backup(copy)
            copy.execute("PRAGMA journal_mode=DELETE")


def deleted_meanwhile() -> InputError:
    return InputError("Nothing was saved: this entry was deleted in the meantime.")


def now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


def new_id() -> str:
    """Random, so that it can stand in a URL and tell nothing."""
    return secrets.token_hex(8)


def insert(connection: sa.Connection, table: sa.Table, **values: object) -> str:
    key = str(values.get("id") or new_id())
    connection.execute(table.insert(), {"id": key, "created_at": now(), **values})
    return key


def data_folder() -> Path:
    named = os.environ.get(FOLDER_VARIABLE)
    return Path(named) if named else platformdirs.user_data_path("peclinic", appauthor=False)


def open_clinic(folder: Path, *, as_it_is: bool = False) -> Clinic:
    """Create the store if it is new, and bring its tables up to date; or neither, `as_it_is`."""
    folder = folder.expanduser().resolve()
    url = sa.URL.create("sqlite", database=str(folder / DATABASE))
    # Parameters stay out of error messages, and so patients' details out of logs.
    engine = sa.create_engine(
        url, hide_parameters=True, max_overflow=-1, connect_args={"timeout": 30}
    )
    sa.event.listen(engine, "connect", _configure)
    clinic = Clinic(folder, engine)
    try:
        if as_it_is and not (folder / DATABASE).is_file():
            raise InputError(f"it holds no {DATABASE}.")
        _make_private(folder)
        _migrate(clinic, as_it_is)
    except (OSError, sa.exc.DatabaseError, sqlite3.Error, InputError) as error:
        engine.dispose()
        cause = getattr(error, "strerror", None) or getattr(error, "orig", error)
        raise InputError(f"The data folder {folder} cannot be used: {cause}") from error
    return clinic


@contextmanager
def opened(folder: Path | None, *, as_it_is: bool = False) -> Iterator[Clinic]:
    clinic = open_clinic(folder or data_folder(), as_it_is=as_it_is)
    try:
        yield clinic
    finally:
        clinic.engine.dispose()


@contextmanager
def serving_alone(clinic: Clinic) -> Iterator[None]:
    """A second server would clear away the first one's uploads. The lock ends with the process."""
    with closing(sqlite3.connect(clinic.folder / f"{DATABASE}-server", timeout=2)) as lock:
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            raise InputError(f"Another server is using the data folder {clinic.folder}.") from error
        yield


def _make_private(folder: Path) -> None:
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    # Files that root made would be closed to the account that runs the server.
    database = folder / DATABASE
    if hasattr(os, "geteuid") and database.exists() and database.stat().st_uid != os.geteuid():
        raise InputError("it belongs to another account. Run the command as that one.")
    for part in _PARTS:
        (folder / part).mkdir(mode=0o700, exist_ok=True)
    if not database.exists():
        database.touch(0o600)
    own = {*folder.glob(f"{DATABASE}*"), *(folder / part for part in _PARTS)}
    # A folder that also holds other things, such as /srv, is not ours to close.
    for path in own | ({folder} if own.issuperset(folder.iterdir()) else set()):
        with suppress(FileNotFoundError, PermissionError):
            path.chmod(0o700 if path.is_dir() else 0o600)


def _configure(connection: Any, _record: object) -> None:
    connection.isolation_level = None  # `Clinic.writing` opens transactions itself.
    for pragma in ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON", "secure_delete=ON"):
        connection.execute(f"PRAGMA {pragma}")


def _migrate(clinic: Clinic, only_look: bool) -> None:
    config = Config()
    location = str(Path(__file__).with_name("migrations"))
    config.set_main_option("script_location", location.replace("%", "%%"))
    newest_first = [each.revision for each in ScriptDirectory.from_config(config).walk_revisions()]
    with clinic.writing() as connection:
        current = MigrationContext.configure(connection).get_current_revision()
        if current not in (None, *newest_first):
            raise InputError("it was written by a newer version of PE Clinic.")
        if only_look or current == newest_first[0]:
            return
        if current:
            copy = clinic.folder / "before-upgrades" / f"format-{current}.sqlite3"
            copy.unlink(missing_ok=True)
            clinic.copy_database(copy)
        config.attributes["connection"] = connection
        command.upgrade(config, "head")

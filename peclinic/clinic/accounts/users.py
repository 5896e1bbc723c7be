"""Accounts. They are disabled rather than deleted, so that the audit trail keeps its meaning."""

import re
import unicodedata
from dataclasses import asdict, dataclass
from typing import Any

import sqlalchemy as sa

from peclinic import text
from peclinic.clinic.accounts.access import Role, changing, require, update
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic, insert
from peclinic.errors import InputError

LONGEST_NAME = 80
SSO_PREFIX = "sso:"
_LOGIN = re.compile(r"\w[\w.@-]{0,63}")


@dataclass(frozen=True)
class User:
    login: str
    name: str
    role: Role
    disabled: bool = False
    id: str = ""
    has_password: bool = False

    @property
    def is_local(self) -> bool:
        return not self.login.startswith(SSO_PREFIX)

    @property
    def standing(self) -> str:
        if self.disabled:
            return "no: disabled"
        if not self.is_local:
            return "through the hospital"
        return "with a password" if self.has_password else "not yet: no password"


def as_user(row: sa.Row[Any]) -> User:
    return User(row.login, row.name, Role(row.role), row.disabled, row.id, bool(row.password_hash))


def tidy_login(typed: str) -> str:
    return unicodedata.normalize("NFKC", typed).strip().casefold()


def _checked_name(name: str) -> str:
    if not 0 < len(name := text.printable(name)) <= LONGEST_NAME:
        raise InputError(f"Give a full name of up to {LONGEST_NAME} characters.")
    return name


def list_users(clinic: Clinic) -> list[User]:
    require(clinic, Role.ADMINISTRATOR)
    return list(map(as_user, clinic.rows(schema.users.select().order_by(schema.users.c.login))))


def list_doctors(clinic: Clinic) -> dict[str, str]:
    """Give the names of those who can be responsible for a patient, by id. Any user may ask."""
    users = schema.users.c
    query = sa.select(users.id, users.name).where(users.role != Role.READER).order_by(users.name)
    return {row.id: row.name for row in clinic.rows(query)}


def find_user(clinic: Clinic, login: str) -> User:
    if found := [user for user in list_users(clinic) if user.login == tidy_login(login)]:
        return found[0]
    raise InputError(f"There is no user {text.printable(login)}.")


def count_administrators(connection: sa.Connection) -> int:
    """Those who can sign in."""
    users = schema.users.c
    able = users.password_hash.is_not(None) | users.subject.is_not(None)
    query = sa.select(sa.func.count()).where(
        users.role == Role.ADMINISTRATOR, ~users.disabled, able
    )
    return connection.scalar(query) or 0


def insert_user(connection: sa.Connection, user: User, password_hash: str | None = None) -> str:
    login = tidy_login(user.login)
    if not _LOGIN.fullmatch(login):
        raise InputError("A user name has up to 64 letters, digits, dots, hyphens and @ signs.")
    if connection.execute(schema.users.select().where(schema.users.c.login == login)).first():
        raise InputError("Another account already has this user name.")
    values = {"login": login, "name": _checked_name(user.name), "role": user.role.value}
    return insert(connection, schema.users, disabled=False, password_hash=password_hash, **values)


def add_user(clinic: Clinic, user: User) -> str:
    """Without a password: that comes through a link."""
    detail = f"{tidy_login(user.login)}, {user.role}"
    with changing(clinic, "added a user", role=Role.ADMINISTRATOR, detail=detail) as connection:
        return insert_user(connection, user)


def end_sign_ins(connection: sa.Connection, user_id: str) -> None:
    """And the links that would lead to one."""
    for table in (schema.sign_ins, schema.invitations):
        connection.execute(table.delete().where(table.c.user_id == user_id))


def change_user(clinic: Clinic, user: User, before: User | None = None) -> None:
    """Its name, its role and whether it is disabled."""
    detail = f"{user.login}, {user.role}" + (", disabled" if user.disabled else "")
    values = {"name": _checked_name(user.name), "role": user.role.value, "disabled": user.disabled}
    with changing(clinic, "changed a user", role=Role.ADMINISTRATOR, detail=detail) as connection:
        had_one = count_administrators(connection)
        update(connection, (schema.users, user.id), values, asdict(before) if before else None)
        if had_one and not count_administrators(connection):
            raise InputError("This is the last administrator. Make another one first.")
        if user.disabled:
            end_sign_ins(connection, user.id)

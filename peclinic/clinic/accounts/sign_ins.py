"""Sign-ins: a random token in the browser, and its digest with two clocks here."""

import secrets
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta

import sqlalchemy as sa

from peclinic import text
from peclinic.clinic.accounts.access import NotAllowedError, Role
from peclinic.clinic.accounts.passwords import digest
from peclinic.clinic.accounts.users import (
    LONGEST_NAME,
    SSO_PREFIX,
    User,
    as_user,
    end_sign_ins,
    tidy_login,
)
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.audit_log import write_audit
from peclinic.clinic.storage.database import Clinic, insert, now
from peclinic.errors import InputError

_TABLE = schema.sign_ins
# Built once, as every screen asks many times who is signed in.
_IN_TIME = (_TABLE.c.active_at > sa.bindparam("active_since")) & (
    _TABLE.c.created_at > sa.bindparam("made_since")
)
_OWN = (_TABLE.c.digest == sa.bindparam("own")) & _IN_TIME
_HOLDER = (
    sa.select(schema.users, _TABLE.c.active_at).join(_TABLE).where(_OWN, ~schema.users.c.disabled)
)


@dataclass(frozen=True)
class Limits:
    idle: timedelta
    absolute: timedelta

    def oldest(self) -> dict[str, datetime]:
        """The parameters of `_IN_TIME`."""
        return {"active_since": now() - self.idle, "made_since": now() - self.absolute}


def sign_in(clinic: Clinic, user: User, limits: Limits, address: str) -> str:
    """The token for the user's browser. The caller has established who they are."""
    token = secrets.token_urlsafe(32)
    with clinic.writing() as connection:
        connection.execute(_TABLE.delete().where(~_IN_TIME), limits.oldest())
        values = {"user_id": user.id, "created_at": now(), "active_at": now()}
        connection.execute(_TABLE.insert(), {"digest": digest(token), **values})
        write_audit(connection, user.login, "signed in", None, address)
    return token


def signed_in(clinic: Clinic, token: str, limits: Limits, *, active: bool = False) -> User | None:
    """Find who is signed in.

    `active` says that the user has just done something, which restarts the idle clock.
    """
    asked = {"own": digest(token), **limits.oldest()}
    rows = clinic.rows(_HOLDER, asked)
    # Not at every request, which would be a write to disk for each page of EEG.
    if rows and active and now() - rows[0].active_at > limits.idle / 60:
        with suppress(InputError), clinic.writing() as connection:
            connection.execute(_TABLE.update().where(_OWN).values(active_at=now()), asked)
    return as_user(rows[0]) if rows else None


def sign_out(clinic: Clinic, token: str) -> None:
    own = _TABLE.c.digest == digest(token)
    with clinic.writing() as connection:
        if login := connection.scalar(sa.select(schema.users.c.login).join(_TABLE).where(own)):
            connection.execute(_TABLE.delete().where(own))
            write_audit(connection, login, "signed out")


def admit(clinic: Clinic, subject: str, login: str, name: str, role: Role | None) -> User:
    """The account of someone whom the hospital's provider vouches for, with today's role.

    It is found by `subject` alone. A name can be changed or reused, so it never joins two accounts.
    """
    users, login = schema.users, SSO_PREFIX + text.printable(tidy_login(login))[:LONGEST_NAME]
    own = users.select().where(users.c.subject == subject)
    with clinic.writing() as connection:
        row = connection.execute(own).first()
        if role is None or (row and row.disabled):
            write_audit(connection, row.login if row else login, "failed to sign in", None, "sso")
            if row:
                end_sign_ins(connection, row.id)
        else:
            values = {"name": text.printable(name)[:LONGEST_NAME] or login, "role": role.value}
            if row:
                connection.execute(users.update().where(users.c.id == row.id), values)
            else:
                if connection.execute(users.select().where(users.c.login == login)).first():
                    login += f"-{digest(subject)[:6]}"
                insert(connection, users, login=login, subject=subject, disabled=False, **values)
            if row is None or row.role != role:
                who = row.login if row else login
                write_audit(
                    connection,
                    who,
                    "changed a user" if row else "added a user",
                    None,
                    f"{who}, {role}",
                )
        row = connection.execute(own).first()
    if role is None or row is None or row.disabled:
        raise NotAllowedError("Your account has no access to PE Clinic. Ask its administrator.")
    return as_user(row)

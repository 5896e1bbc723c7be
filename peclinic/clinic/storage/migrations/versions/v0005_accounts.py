"""Accounts, the audit trail, issued reports, deletion that can be undone, and analysis jobs."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def _needed(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def _key(name: str) -> sa.Column[str]:
    return sa.Column(name, sa.String, primary_key=True)


def _owner(name: str, table: str, *, nullable: bool = False) -> sa.Column[str]:
    key = sa.ForeignKey(f"{table}.id", ondelete="CASCADE")
    return sa.Column(name, sa.String, key, nullable=nullable, index=True)


def upgrade() -> None:
    op.add_column("patients", sa.Column("deleted_at", sa.DateTime))
    op.create_table(
        "users",
        _key("id"),
        sa.Column("login", sa.String, nullable=False, unique=True),
        *_needed(sa.String, "name", "role"),
        sa.Column("password_hash", sa.String),
        sa.Column("subject", sa.String, unique=True),
        *_needed(sa.Boolean, "disabled"),
        *_needed(sa.DateTime, "created_at"),
    )
    op.create_table(
        "sign_ins",
        _key("digest"),
        _owner("user_id", "users"),
        *_needed(sa.DateTime, "created_at", "active_at"),
    )
    op.create_table(
        "invitations",
        _key("digest"),
        _owner("user_id", "users", nullable=True),
        *_needed(sa.DateTime, "created_at"),
    )
    op.create_table(
        "guesses", _key("key"), *_needed(sa.Integer, "failed"), *_needed(sa.DateTime, "last_at")
    )
    op.create_table("loose_files", _key("digest"))
    op.create_table(
        "reports",
        _key("id"),
        _owner("patient_id", "patients"),
        *_needed(sa.String, "author", "digest"),
        *_needed(sa.DateTime, "created_at"),
        *_needed(sa.LargeBinary, "content"),
    )
    op.create_table(
        "jobs",
        _key("id"),
        _owner("recording_id", "recordings"),
        *_needed(sa.String, "state"),
        *_needed(sa.Float, "progress"),
        *_needed(sa.Integer, "attempts"),
        *_needed(sa.DateTime, "created_at"),
    )
    op.create_table(
        "audit",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("at", sa.DateTime, nullable=False, index=True),
        *_needed(sa.String, "who", "action", "detail"),
        sa.Column("patient_id", sa.String, index=True),
        sqlite_autoincrement=True,
    )
    for table, event in (("audit", "UPDATE"), ("audit", "DELETE"), ("reports", "UPDATE")):
        op.execute(
            f"CREATE TRIGGER {table}_no_{event.lower()} BEFORE {event} ON {table} "
            f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
        )

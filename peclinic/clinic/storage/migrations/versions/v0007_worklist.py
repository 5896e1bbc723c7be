"""The worklist, drafts and signatures, deletions that can be undone, and own montages."""

from datetime import datetime

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def _key() -> sa.Column[str]:
    return sa.Column("id", sa.String, primary_key=True)


def _owner(name: str, table: str) -> sa.Column[str]:
    key = sa.ForeignKey(f"{table}.id", ondelete="CASCADE")
    return sa.Column(name, sa.String, key, nullable=False, index=True)


def _texts(*names: str) -> list[sa.Column[str]]:
    return [sa.Column(name, sa.String, nullable=False) for name in names]


def _created() -> sa.Column[datetime]:
    return sa.Column("created_at", sa.DateTime, nullable=False)


def upgrade() -> None:
    op.add_column("patients", sa.Column("doctor_id", sa.String))
    op.add_column("patients", sa.Column("revision", sa.Integer, nullable=False, server_default="0"))
    op.add_column("patients", sa.Column("merged_into", sa.String))
    op.add_column("patients", sa.Column("merged", sa.JSON))
    for table in ("visits", "recordings"):
        op.add_column(table, sa.Column("deleted_at", sa.DateTime))
    op.add_column("reports", sa.Column("version", sa.Integer))
    for name in ("replaces", "impression", "fingerprint", "plain_text", "left_out", "merged"):
        op.add_column("reports", sa.Column(name, sa.String, nullable=False, server_default=""))
    op.create_index(
        "ix_reports_signed", "reports", ["version", "patient_id", "fingerprint", "left_out"]
    )
    op.create_table(
        "drafts",
        _key(),
        _owner("patient_id", "patients"),
        *_texts("impression", "author", "basis"),
        sa.Column("written_at", sa.DateTime, nullable=False),
        _created(),
    )
    op.create_table(
        "statuses",
        _key(),
        _owner("patient_id", "patients"),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("content", sa.JSON, nullable=False),
        _created(),
    )
    op.create_table(
        "arrivals",
        _key(),
        *_texts("path", "stamp"),
        sa.Column("content", sa.JSON(none_as_null=True)),
        _created(),
    )
    op.create_table(
        "montages", _key(), _owner("user_id", "users"), *_texts("name", "pairs"), _created()
    )
    op.create_table(
        "hospital", _key(), *_texts("name"), sa.Column("logo", sa.LargeBinary), _created()
    )

"""Patients, visits, recordings, marks, pinned pages, channel maps and bands."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _required(**kinds: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name, kind in kinds.items()]


def _table(name: str, *columns: sa.Column[Any], owner: str = "", key: Any = sa.String) -> None:
    if owner:
        parent = sa.ForeignKey(f"{owner}s.id", ondelete="CASCADE")
        columns = (
            sa.Column(f"{owner}_id", sa.String, parent, nullable=False, index=True),
            *columns,
        )
    op.create_table(
        name,
        sa.Column("id", key, primary_key=True),
        *columns,
        *_required(created_at=sa.DateTime),
        sqlite_autoincrement=key is sa.Integer,
    )


def upgrade() -> None:
    text, number = sa.String, sa.Float
    _table(
        "patients",
        *_required(name=text, record_number=text, simulated=sa.Boolean, impression=text),
        sa.Column("birth_date", sa.Date),
    )
    _table(
        "visits",
        *_required(day=sa.Date, medicines=sa.JSON, notes=text),
        sa.Column("seizure_count", number),
        sa.Column("seizure_period", text),
        owner="patient",
    )
    _table(
        "recordings",
        sa.Column("digest", text, nullable=False, index=True),
        *_required(name=text, suffix=text, recorder=text, recorded_s=number),
        *_required(excluded_electrodes=sa.JSON),
        sa.Column("started_at", sa.DateTime),
        owner="visit",
    )
    _table(
        "marks",
        *_required(kind=text, onset_s=number, duration_s=number, text=text, author=text),
        owner="recording",
        key=sa.Integer,
    )
    _table("pins", *_required(view=sa.JSON, caption=text), owner="recording")
    _table("bands", *_required(name=text, content=text, selected=sa.Boolean))
    op.create_table(
        "channel_maps", sa.Column("recorder", text, primary_key=True), *_required(labels=sa.JSON)
    )

"""A hospital's abbreviations in technicians' notes, and a doctor's corrections of single notes."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    op.add_column(
        "recordings", sa.Column("corrected_notes", sa.JSON, nullable=False, server_default="{}")
    )
    op.create_table(
        "abbreviations",
        sa.Column("id", sa.String, primary_key=True),
        *(sa.Column(name, sa.String, nullable=False) for name in ("short", "meaning")),
        sa.Column("created_at", sa.DateTime, nullable=False),
    )
    # Notes are understood anew, so each answer is computed again.
    op.execute("UPDATE patients SET revision = revision + 1")

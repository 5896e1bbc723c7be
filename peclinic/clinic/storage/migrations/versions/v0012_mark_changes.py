"""The history of each recording's marks, and which notes came from an events table.

Marks stay as they are, also where they contradict each other. A note counts as imported if it was
stored in one step with another mark, or with its recording: a typed one never was.
"""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def _flag(name: str) -> sa.Column[bool]:
    return sa.Column(name, sa.Boolean, nullable=False, server_default=sa.false())


def upgrade() -> None:
    op.add_column("marks", _flag("is_imported"))
    op.execute(
        """UPDATE marks SET is_imported = 1 WHERE kind = 'note' AND (
            (recording_id, created_at) IN (
                SELECT recording_id, created_at FROM marks GROUP BY 1, 2 HAVING count(*) > 1)
            OR 86400 * abs(julianday(created_at) - julianday(
                (SELECT created_at FROM recordings WHERE id = marks.recording_id))) < 1)"""
    )
    recording = sa.ForeignKey("recordings.id", ondelete="CASCADE")
    op.create_table(
        "mark_changes",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("recording_id", sa.String, recording, nullable=False, index=True),
        *(sa.Column(name, sa.String, nullable=False) for name in ("user_id", "author", "screen")),
        *(sa.Column(name, sa.JSON, nullable=False) for name in ("added", "removed")),
        _flag("is_undone"),
        _flag("is_an_undoing"),
        sa.Column("created_at", sa.DateTime, nullable=False),
        sqlite_autoincrement=True,
    )

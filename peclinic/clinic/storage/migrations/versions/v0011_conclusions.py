"""The doctor's conclusion, three kinds of document, their export, and the versions of a draft.

Signed reports stay as they are, as treatment summaries. The worklist's answers are computed again.
"""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def _text(name: str, default: str = "") -> sa.Column[str]:
    return sa.Column(name, sa.String, nullable=False, server_default=default)


def upgrade() -> None:
    op.add_column("reports", _text("kind", "summary"))
    op.add_column("reports", _text("recording_id"))
    op.add_column("reports", sa.Column("conclusion", sa.JSON))
    op.add_column("reports", sa.Column("digests", sa.JSON))
    op.drop_index("ix_reports_signed", "reports")
    with op.batch_alter_table("drafts") as drafts:
        drafts.add_column(sa.Column("recording_id", sa.String))
        drafts.create_foreign_key(
            "fk_drafts_recording_id", "recordings", ["recording_id"], ["id"], ondelete="CASCADE"
        )
        drafts.create_index("ix_drafts_recording_id", ["recording_id"])
        drafts.add_column(_text("part", "impression"))
        drafts.add_column(_text("state", "current"))
        drafts.add_column(_text("editor"))
    report = sa.ForeignKey("reports.id", ondelete="CASCADE")
    op.create_table(
        "exports",
        sa.Column("id", sa.String, primary_key=True),
        sa.Column("report_id", sa.String, report, nullable=False, index=True),
        sa.Column("file_stem", sa.String, nullable=False),
        sa.Column("resource", sa.JSON, nullable=False),
        sa.Column("created_at", sa.DateTime, nullable=False),
    )
    op.execute("UPDATE patients SET revision = revision + 1")

"""Own anesthesia models, and which recordings were made under anesthesia."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column(
        "recordings",
        sa.Column("under_anesthesia", sa.Boolean, nullable=False, server_default=sa.false()),
    )
    op.create_table(
        "anesthesia_models",
        sa.Column("id", sa.String, primary_key=True),
        *(sa.Column(name, sa.String, nullable=False) for name in ("name", "content")),
        sa.Column("selected", sa.Boolean, nullable=False),
        sa.Column("created_at", sa.DateTime, nullable=False),
    )

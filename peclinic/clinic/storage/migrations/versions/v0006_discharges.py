"""Own discharge models, and the seizure detector's sensitivity for each recording."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.create_table(
        "discharge_models",
        sa.Column("id", sa.String, primary_key=True),
        *(sa.Column(name, sa.String, nullable=False) for name in ("name", "content")),
        sa.Column("selected", sa.Boolean, nullable=False),
        sa.Column("created_at", sa.DateTime, nullable=False),
    )
    op.add_column(
        "recordings", sa.Column("sensitivity", sa.String, nullable=False, server_default="standard")
    )

"""Models that are fitted on one patient's marks."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    owner = sa.ForeignKey("patients.id", ondelete="CASCADE")
    op.create_table(
        "fitted_models",
        sa.Column("id", sa.String, primary_key=True),
        sa.Column("patient_id", sa.String, owner, nullable=False, index=True),
        *(
            sa.Column(name, sa.String, nullable=False)
            for name in ("kind", "content", "fingerprint")
        ),
        sa.Column("patient_ids", sa.JSON, nullable=False),
        sa.Column("in_use", sa.Boolean, nullable=False),
        sa.Column("created_at", sa.DateTime, nullable=False),
    )

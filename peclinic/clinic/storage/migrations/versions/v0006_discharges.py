"""Own discharge models, a sensitivity for each recording, and a seizure's side and type.

The detector's leading channels move out of a confirmed seizure's text, which is the doctor's.
"""

import re

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

_CHANNEL = r"[\w']*[\d-][\w'-]*"
_DETECTED = re.compile(rf"detected at ({_CHANNEL}(?:, {_CHANNEL}){{0,2}})[\s,;.:]*")


def upgrade() -> None:
    for table in ("discharge_models", "spike_models"):
        op.create_table(
            table,
            sa.Column("id", sa.String, primary_key=True),
            *(sa.Column(name, sa.String, nullable=False) for name in ("name", "content")),
            sa.Column("selected", sa.Boolean, nullable=False),
            sa.Column("created_at", sa.DateTime, nullable=False),
        )
    op.add_column(
        "recordings", sa.Column("sensitivity", sa.String, nullable=False, server_default="standard")
    )
    for name in ("side", "seizure_type", "detected_at"):
        op.add_column("marks", sa.Column(name, sa.String, nullable=False, server_default=""))
    connection = op.get_bind()
    move = sa.text("UPDATE marks SET text = :words, detected_at = :channels WHERE id = :id")
    seizures = connection.execute(sa.text("SELECT id, text FROM marks WHERE kind = 'seizure'"))
    for key, words in seizures.all():
        if found := _DETECTED.match(words):
            connection.execute(
                move, {"id": key, "words": words[found.end() :], "channels": found[1]}
            )

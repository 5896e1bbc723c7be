"""The tables as they are now. A change here needs a migration; a test compares the two."""

import sqlalchemy as sa

metadata = sa.MetaData()


def _owner(name: str, table: str) -> sa.Column[str]:
    key = sa.ForeignKey(f"{table}.id", ondelete="CASCADE")
    return sa.Column(name, sa.String, key, nullable=False, index=True)


patients = sa.Table(
    "patients",
    metadata,
    sa.Column("id", sa.String, primary_key=True),
    sa.Column("name", sa.String, nullable=False),
    sa.Column("record_number", sa.String, nullable=False),
    sa.Column("birth_date", sa.Date),
    sa.Column("simulated", sa.Boolean, nullable=False),
    sa.Column("impression", sa.String, nullable=False),
    sa.Column("created_at", sa.DateTime, nullable=False),
)

visits = sa.Table(
    "visits",
    metadata,
    sa.Column("id", sa.String, primary_key=True),
    _owner("patient_id", "patients"),
    sa.Column("day", sa.Date, nullable=False),
    sa.Column("medicines", sa.JSON, nullable=False),
    sa.Column("seizure_count", sa.Float),
    sa.Column("seizure_period", sa.String),
    sa.Column("notes", sa.String, nullable=False),
    sa.Column("created_at", sa.DateTime, nullable=False),
)

recordings = sa.Table(
    "recordings",
    metadata,
    sa.Column("id", sa.String, primary_key=True),
    _owner("visit_id", "visits"),
    sa.Column("digest", sa.String, nullable=False, index=True),
    sa.Column("name", sa.String, nullable=False),
    sa.Column("suffix", sa.String, nullable=False),
    sa.Column("recorder", sa.String, nullable=False),
    sa.Column("recorded_s", sa.Float, nullable=False),
    sa.Column("started_at", sa.DateTime),
    sa.Column("excluded_electrodes", sa.JSON, nullable=False),
    sa.Column("under_anesthesia", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.Column("created_at", sa.DateTime, nullable=False),
)

marks = sa.Table(
    "marks",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    _owner("recording_id", "recordings"),
    sa.Column("kind", sa.String, nullable=False),
    sa.Column("onset_s", sa.Float, nullable=False),
    sa.Column("duration_s", sa.Float, nullable=False),
    sa.Column("text", sa.String, nullable=False),
    sa.Column("author", sa.String, nullable=False),
    sa.Column("created_at", sa.DateTime, nullable=False),
    sqlite_autoincrement=True,
)

pins = sa.Table(
    "pins",
    metadata,
    sa.Column("id", sa.String, primary_key=True),
    _owner("recording_id", "recordings"),
    sa.Column("view", sa.JSON, nullable=False),
    sa.Column("caption", sa.String, nullable=False),
    sa.Column("created_at", sa.DateTime, nullable=False),
)

fitted_models = sa.Table(
    "fitted_models",
    metadata,
    sa.Column("id", sa.String, primary_key=True),
    _owner("patient_id", "patients"),
    sa.Column("kind", sa.String, nullable=False),
    sa.Column("content", sa.String, nullable=False),
    sa.Column("patient_ids", sa.JSON, nullable=False),
    sa.Column("fingerprint", sa.String, nullable=False),
    sa.Column("in_use", sa.Boolean, nullable=False),
    sa.Column("created_at", sa.DateTime, nullable=False),
)

channel_maps = sa.Table(
    "channel_maps",
    metadata,
    sa.Column("recorder", sa.String, primary_key=True),
    sa.Column("labels", sa.JSON, nullable=False),
)


def _catalogue(name: str) -> sa.Table:
    return sa.Table(
        name,
        metadata,
        sa.Column("id", sa.String, primary_key=True),
        sa.Column("name", sa.String, nullable=False),
        sa.Column("content", sa.String, nullable=False),
        sa.Column("selected", sa.Boolean, nullable=False),
        sa.Column("created_at", sa.DateTime, nullable=False),
    )


bands = _catalogue("bands")
anesthesia_models = _catalogue("anesthesia_models")
seizure_models = _catalogue("seizure_models")

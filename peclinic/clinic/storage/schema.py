"""The tables as they are now. A change here needs a migration; a test compares the two."""

from typing import Any

import sqlalchemy as sa

# A column's info gives the words for it in a message, where its name will not do.
metadata = sa.MetaData()


def _owner(name: str, table: str, *, nullable: bool = False) -> sa.Column[str]:
    key = sa.ForeignKey(f"{table}.id", ondelete="CASCADE")
    return sa.Column(name, sa.String, key, nullable=nullable, index=True)


patients = sa.Table(
    "patients",
    metadata,
    sa.Column("id", sa.String, primary_key=True),
    sa.Column("name", sa.String, nullable=False),
    sa.Column("record_number", sa.String, nullable=False, info={"as": "record number"}),
    sa.Column("birth_date", sa.Date, info={"as": "date of birth"}),
    sa.Column("simulated", sa.Boolean, nullable=False),
    # From before reports had their own. It is only offered as a starting point.
    sa.Column("impression", sa.String, nullable=False),
    sa.Column("deleted_at", sa.DateTime),
    sa.Column("created_at", sa.DateTime, nullable=False),
    sa.Column("doctor_id", sa.String, info={"as": "responsible doctor"}),
    # It rises with every change, by which a status is known to be out of date.
    sa.Column("revision", sa.Integer, nullable=False, server_default="0"),
    # Of a patient who was merged into another: which, and what that took over.
    sa.Column("merged_into", sa.String),
    sa.Column("merged", sa.JSON),
    sa.Column("sex", sa.String),
    sa.Column("diagnosis", sa.String, nullable=False, server_default=""),
    sa.Column("baseline", sa.Date),
)

visits = sa.Table(
    "visits",
    metadata,
    sa.Column("id", sa.String, primary_key=True),
    _owner("patient_id", "patients"),
    sa.Column("day", sa.Date, nullable=False, info={"as": "date"}),
    # `Visit.listed`, which is JSON's null where the medicines are among the history's items.
    sa.Column("medicines", sa.JSON, nullable=False),
    sa.Column("seizure_count", sa.Float, info={"as": "seizures"}),
    sa.Column("seizure_period", sa.String, info={"as": "seizures"}),
    sa.Column("notes", sa.String, nullable=False),
    sa.Column("created_at", sa.DateTime, nullable=False),
    sa.Column("deleted_at", sa.DateTime),
    sa.Column("seizures", sa.JSON(none_as_null=True)),
    # As in a history file, since only its month or year may be known.
    sa.Column("last_seizure", sa.String, info={"as": "seizures"}),
    sa.Column("rescue_uses", sa.Float, info={"as": "uses of rescue medicine"}),
    sa.Column("weight_kg", sa.Float, info={"as": "weight"}),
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
    sa.Column("excluded_electrodes", sa.JSON, nullable=False, info={"as": "excluded electrodes"}),
    sa.Column("under_anesthesia", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.Column("created_at", sa.DateTime, nullable=False),
    sa.Column("sensitivity", sa.String, nullable=False, server_default="standard"),
    sa.Column("deleted_at", sa.DateTime),
    # These two are `ReadOptions` of the same name.
    sa.Column("unit", sa.String, nullable=False, server_default=""),
    sa.Column("close_pauses", sa.Boolean, nullable=False, server_default=sa.false()),
    # A note's text, and the `Sense` that a doctor gave it.
    sa.Column("corrected_notes", sa.JSON, nullable=False, server_default="{}"),
)

# The conditions for a recording that is not deleted, by itself or with its visit.
PRESENT = (visits.c.deleted_at.is_(None), recordings.c.deleted_at.is_(None))

marks = sa.Table(
    "marks",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    _owner("recording_id", "recordings"),
    sa.Column("kind", sa.String, nullable=False),
    sa.Column("onset_s", sa.Float, nullable=False, info={"as": "times"}),
    sa.Column("duration_s", sa.Float, nullable=False, info={"as": "times"}),
    sa.Column("text", sa.String, nullable=False),
    sa.Column("author", sa.String, nullable=False),
    sa.Column("created_at", sa.DateTime, nullable=False),
    sa.Column("side", sa.String, nullable=False, server_default=""),
    sa.Column("seizure_type", sa.String, nullable=False, server_default="", info={"as": "type"}),
    sa.Column("detected_at", sa.String, nullable=False, server_default=""),
    sa.Column("is_imported", sa.Boolean, nullable=False, server_default=sa.false()),
    sqlite_autoincrement=True,
)

# Every change of marks, with the marks whole. Its `id` gives the order, whatever the clock said.
mark_changes = sa.Table(
    "mark_changes",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    _owner("recording_id", "recordings"),
    *(sa.Column(name, sa.String, nullable=False) for name in ("user_id", "author", "screen")),
    *(sa.Column(name, sa.JSON, nullable=False) for name in ("added", "removed")),
    sa.Column("is_undone", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.Column("is_an_undoing", sa.Boolean, nullable=False, server_default=sa.false()),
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

jobs = sa.Table(
    "jobs",
    metadata,
    sa.Column("id", sa.String, primary_key=True),
    _owner("recording_id", "recordings"),
    sa.Column("state", sa.String, nullable=False),
    sa.Column("progress", sa.Float, nullable=False),
    sa.Column("attempts", sa.Integer, nullable=False),
    sa.Column("created_at", sa.DateTime, nullable=False),
)

loose_files = sa.Table("loose_files", metadata, sa.Column("digest", sa.String, primary_key=True))

reports = sa.Table(
    "reports",
    metadata,
    sa.Column("id", sa.String, primary_key=True),
    _owner("patient_id", "patients"),
    sa.Column("author", sa.String, nullable=False),
    sa.Column("digest", sa.String, nullable=False),
    sa.Column("created_at", sa.DateTime, nullable=False),
    sa.Column("content", sa.LargeBinary, nullable=False),
    # None for one that was issued before reports were signed.
    sa.Column("version", sa.Integer),
    *(
        sa.Column(name, sa.String, nullable=False, server_default="")
        for name in ("replaces", "impression", "fingerprint", "plain_text", "left_out", "merged")
    ),
    sa.Column("kind", sa.String, nullable=False, server_default="summary"),
    # Of an EEG report, which outlasts its recording.
    sa.Column("recording_id", sa.String, nullable=False, server_default=""),
    sa.Column("conclusion", sa.JSON),
    sa.Column("digests", sa.JSON),
)


def _table(name: str, *columns: sa.Column[Any]) -> sa.Table:
    key = sa.Column("id", sa.String, primary_key=True)
    return sa.Table(
        name, metadata, key, *columns, sa.Column("created_at", sa.DateTime, nullable=False)
    )


def _texts(*names: str) -> list[sa.Column[str]]:
    return [sa.Column(name, sa.String, nullable=False) for name in names]


# `kind` and `content` are a list's name and one of its entries, as in a history file.
history_items = _table(
    "history_items",
    _owner("patient_id", "patients"),
    _owner("visit_id", "visits", nullable=True),
    *_texts("kind"),
    sa.Column("content", sa.JSON, nullable=False),
    sa.Column("deleted_at", sa.DateTime),
)
# A row for each version of each text, whose words are in `impression`.
drafts = _table(
    "drafts",
    _owner("patient_id", "patients"),
    *_texts("impression", "author", "basis"),
    sa.Column("written_at", sa.DateTime, nullable=False),
    _owner("recording_id", "recordings", nullable=True),
    sa.Column("part", sa.String, nullable=False, server_default="impression"),
    sa.Column("state", sa.String, nullable=False, server_default="current"),
    sa.Column("editor", sa.String, nullable=False, server_default=""),
)
# Signed reports that have yet to be written to the export folder.
exports = _table(
    "exports",
    _owner("report_id", "reports"),
    *_texts("file_stem"),
    sa.Column("resource", sa.JSON, nullable=False),
)
# What the worklist shows of a patient, as of a revision. It can be computed again.
statuses = _table(
    "statuses",
    _owner("patient_id", "patients"),
    sa.Column("revision", sa.Integer, nullable=False),
    sa.Column("content", sa.JSON, nullable=False),
)
# Files in the import folder. One that is dealt with has no content.
arrivals = _table(
    "arrivals", *_texts("path", "stamp"), sa.Column("content", sa.JSON(none_as_null=True))
)
montages = _table("montages", _owner("user_id", "users"), *_texts("name", "pairs"))
hospital = _table(
    "hospital",
    *_texts("name"),
    sa.Column("logo", sa.LargeBinary),
    sa.Column("code_page", sa.String, nullable=False, server_default=""),
)
abbreviations = _table("abbreviations", *_texts("short", "meaning"))

users = sa.Table(
    "users",
    metadata,
    sa.Column("id", sa.String, primary_key=True),
    sa.Column("login", sa.String, nullable=False, unique=True),
    sa.Column("name", sa.String, nullable=False),
    sa.Column("role", sa.String, nullable=False),
    sa.Column("password_hash", sa.String),
    # The provider and its own id of the person, under single sign-on.
    sa.Column("subject", sa.String, unique=True),
    sa.Column("disabled", sa.Boolean, nullable=False),
    sa.Column("created_at", sa.DateTime, nullable=False),
)

sign_ins = sa.Table(
    "sign_ins",
    metadata,
    sa.Column("digest", sa.String, primary_key=True),
    _owner("user_id", "users"),
    sa.Column("created_at", sa.DateTime, nullable=False),
    sa.Column("active_at", sa.DateTime, nullable=False),
)

invitations = sa.Table(
    "invitations",
    metadata,
    sa.Column("digest", sa.String, primary_key=True),
    _owner("user_id", "users", nullable=True),
    sa.Column("created_at", sa.DateTime, nullable=False),
)

guesses = sa.Table(
    "guesses",
    metadata,
    sa.Column("key", sa.String, primary_key=True),
    sa.Column("failed", sa.Integer, nullable=False),
    sa.Column("last_at", sa.DateTime, nullable=False),
)

# It refers to nothing, so that it outlasts what it tells of. Triggers keep it append-only.
audit = sa.Table(
    "audit",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("at", sa.DateTime, nullable=False, index=True),
    sa.Column("who", sa.String, nullable=False),
    sa.Column("action", sa.String, nullable=False),
    sa.Column("detail", sa.String, nullable=False),
    sa.Column("patient_id", sa.String, index=True),
    sqlite_autoincrement=True,
)

# The hospital's own bands and models. `kind` is "band", or a kind in the registry of classifiers.
catalogue = _table(
    "catalogue",
    *_texts("kind", "name", "content"),
    sa.Column("selected", sa.Boolean, nullable=False),
)

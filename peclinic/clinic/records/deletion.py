"""Deleting a patient or a part of one, which can be undone, and purging, which cannot."""

from dataclasses import dataclass
from datetime import datetime

import sqlalchemy as sa

from peclinic import text
from peclinic.clinic.accounts.access import Entry, Role, change, changing, noun_of, require, update
from peclinic.clinic.records.history_items import item_in_words, item_of
from peclinic.clinic.records.merging import take_back
from peclinic.clinic.records.twins import recordings_in, refuse_twins
from peclinic.clinic.records.visits import refuse_visits_before_birth
from peclinic.clinic.storage import recording_files, schema
from peclinic.clinic.storage.database import Clinic, now
from peclinic.errors import InputError


@dataclass(frozen=True)
class DeletedPart:
    """A visit, a recording or a history item of a patient who is not deleted."""

    entry: Entry
    patient_id: str
    patient_name: str
    words: str
    deleted_at: datetime


def _delete(clinic: Clinic, entry: Entry) -> None:
    change(clinic, f"deleted a {noun_of(entry)}", entry, {"deleted_at": now()})


def delete_patient(clinic: Clinic, patient_id: str) -> None:
    _delete(clinic, (schema.patients, patient_id))


def delete_visit(clinic: Clinic, visit_id: str) -> None:
    _delete(clinic, (schema.visits, visit_id))


def delete_recording(clinic: Clinic, recording_id: str) -> None:
    _delete(clinic, (schema.recordings, recording_id))


def restore(clinic: Clinic, entry: Entry) -> None:
    """A patient who was merged into another gets their visits back."""
    with changing(clinic, f"restored a {noun_of(entry)}", entry, is_deleted=True) as connection:
        update(connection, entry, {"deleted_at": None})
        table, key = entry[0], str(entry[1])
        if table is schema.patients:
            take_back(connection, key)
        elif table is schema.recordings:
            owner = sa.select(schema.visits.c.patient_id).join(table).where(table.c.id == key)
            refuse_twins(clinic, connection, connection.scalars(owner).one(), [key])
        elif table is schema.visits:
            patient_id = connection.scalars(sa.select(table.c.patient_id).filter_by(id=key)).one()
            refuse_visits_before_birth(connection, patient_id)
            refuse_twins(clinic, connection, patient_id, recordings_in(connection, key))


def _purge_patient(connection: sa.Connection, patient_id: str) -> None:
    patients, fitted = schema.patients, schema.fitted_models
    merged = sa.select(patients.c.id).where(patients.c.merged_into == patient_id)
    for each in connection.scalars(merged).all():
        _purge_patient(connection, each)
    pooled = sa.cast(fitted.c.patient_ids, sa.String).contains(f'"{patient_id}"')
    connection.execute(fitted.delete().where(pooled))
    recording_files.delete_with_files(connection, patients, patient_id)


def purge(clinic: Clinic, entry: Entry) -> None:
    """With the results, and the files that nobody else has.

    With a patient go their reports, pooled models, and the patients who were merged into them.
    """
    (table, key), action = entry, f"purged a {noun_of(entry)}"
    with changing(clinic, action, entry, role=Role.ADMINISTRATOR, is_deleted=True) as connection:
        if table is not schema.patients:
            recording_files.delete_with_files(connection, table, str(key))
        elif connection.scalar(sa.select(table.c.merged_into).where(table.c.id == key)):
            raise InputError("This patient was merged into another, and is purged with that one.")
        else:
            _purge_patient(connection, str(key))
    recording_files.sweep(clinic)
    # Or the write-ahead log would go on holding the old pages.
    clinic.rows(sa.text("PRAGMA wal_checkpoint(TRUNCATE)"))


def deleted_parts(clinic: Clinic, patient_id: str | None = None) -> list[DeletedPart]:
    """List one patient's or everyone's, the latest first."""
    require(clinic, Role.CLINICIAN)
    patients, visits, recordings = schema.patients, schema.visits, schema.recordings
    owners = sa.select(patients.c.id, patients.c.name, visits.c.day).select_from(
        visits.join(patients)
    )
    owners = owners.where(patients.c.deleted_at.is_(None))
    if patient_id:
        owners = owners.where(patients.c.id == patient_id)
    found = []
    for table, query, name in (
        (visits, owners, sa.literal("The visit")),
        (
            recordings,
            owners.join(recordings).where(visits.c.deleted_at.is_(None)),
            recordings.c.name,
        ),
    ):
        own = query.add_columns(table.c.id, name, table.c.deleted_at)
        found += [
            DeletedPart((table, key), owner, owner_name, f"{what} of {text.day(day)}", at)
            for owner, owner_name, day, key, what, at in clinic.rows(
                own.where(table.c.deleted_at.is_not(None))
            )
        ]
    items = schema.history_items
    removed = (
        sa.select(items, patients.c.name)
        .select_from(items.join(patients).outerjoin(visits, visits.c.id == items.c.visit_id))
        .where(items.c.deleted_at.is_not(None), visits.c.deleted_at.is_(None))
        .where(
            patients.c.deleted_at.is_(None),
            patients.c.id == patient_id if patient_id else sa.true(),
        )
    )
    for row in clinic.rows(removed):
        words = text.as_sentence(item_in_words(item_of(row.kind, row.content)))[:-1]
        found.append(DeletedPart((items, row.id), row.patient_id, row.name, words, row.deleted_at))
    return sorted(found, key=lambda part: part.deleted_at, reverse=True)

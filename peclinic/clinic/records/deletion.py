"""Deleting a patient, which can be undone, and purging one, which cannot."""

import sqlalchemy as sa

from peclinic.clinic.accounts.access import Role, change, changing, update
from peclinic.clinic.storage import recording_files, schema
from peclinic.clinic.storage.database import Clinic, now


def delete_patient(clinic: Clinic, patient_id: str) -> None:
    change(clinic, "deleted a patient", (schema.patients, patient_id), {"deleted_at": now()})


def restore_patient(clinic: Clinic, patient_id: str) -> None:
    entry = (schema.patients, patient_id)
    with changing(clinic, "restored a patient", entry, is_deleted=True) as connection:
        update(connection, entry, {"deleted_at": None})


def purge_patient(clinic: Clinic, patient_id: str) -> None:
    """With their reports, results, the files that no other patient has, and pooled models."""
    entry, fitted = (schema.patients, patient_id), schema.fitted_models
    role = Role.ADMINISTRATOR
    with changing(clinic, "purged a patient", entry, role=role, is_deleted=True) as connection:
        pooled = sa.cast(fitted.c.patient_ids, sa.String).contains(f'"{patient_id}"')
        connection.execute(fitted.delete().where(pooled))
        recording_files.delete_with_files(connection, *entry)
    recording_files.sweep(clinic)
    # Or the write-ahead log would go on holding the old pages.
    clinic.rows(sa.text("PRAGMA wal_checkpoint(TRUNCATE)"))

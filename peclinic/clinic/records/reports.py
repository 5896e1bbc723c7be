"""Each PDF that was made, kept as it was issued."""

import hashlib
from dataclasses import dataclass
from datetime import datetime

import sqlalchemy as sa

from peclinic.clinic.accounts.access import Role, changing, require
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic, insert


@dataclass(frozen=True)
class Issued:
    id: str
    at: datetime
    author: str


def keep_report(clinic: Clinic, patient_id: str, pdf: bytes) -> str:
    author, digest = require(clinic, Role.READER).name, hashlib.sha256(pdf).hexdigest()
    entry, detail = (schema.patients, patient_id), f"SHA-256 {digest}"
    with changing(clinic, "issued a report", entry, role=Role.READER, detail=detail) as connection:
        values = {"patient_id": patient_id, "author": author, "digest": digest, "content": pdf}
        return insert(connection, schema.reports, **values)


def list_reports(clinic: Clinic, patient_id: str) -> list[Issued]:
    """The latest first."""
    columns = schema.reports.c
    query = sa.select(columns.id, columns.created_at, columns.author)
    own = query.where(columns.patient_id == patient_id).order_by(columns.created_at.desc())
    return [Issued(*row) for row in clinic.rows(own)]


def export_report(clinic: Clinic, report_id: str) -> bytes:
    table = schema.reports
    with changing(clinic, "exported", (table, report_id), role=Role.READER) as connection:
        return bytes(
            connection.scalars(sa.select(table.c.content).where(table.c.id == report_id)).one()
        )

"""Signed reports. Each PDF is kept as it was issued, and a correction is a new version."""

import hashlib
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import sqlalchemy as sa

from peclinic import text
from peclinic.clinic.accounts.access import ConflictError, Role, changing, require
from peclinic.clinic.records.drafts import Draft, find_draft
from peclinic.clinic.records.fingerprints import data_fingerprint
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic, insert


@dataclass(frozen=True)
class Issued:
    """One without a `version` was issued before reports were signed."""

    id: str
    at: datetime
    author: str
    version: int | None
    replaces: str
    impression: str
    fingerprint: str
    plain_text: str
    # The visits and recordings that it does not cover, in words.
    left_out: str
    # Whether it was signed with the data of a merged patient who has since been separated.
    holds_another: bool

    @property
    def title(self) -> str:
        what = f"version {self.version}, signed" if self.version else "the report issued"
        return f"{what} by {self.author} on {text.day(self.at)}"


@dataclass(frozen=True)
class Signing:
    """What a clinician saw when they signed."""

    version: int
    fingerprint: str
    draft: Draft | None
    # The id of the report that this one corrects, if any.
    replaces: str
    impression: str
    plain_text: str
    left_out: str = ""


def _with_merged(patient_id: str) -> sa.Select[str]:
    """The patient, and all who were merged into them."""
    patients = schema.patients
    own = sa.select(patients.c.id).where(patients.c.id == patient_id).cte(recursive=True)
    merged = sa.select(patients.c.id).where(patients.c.merged_into == own.c.id)
    return sa.select(own.union(merged).c.id)


def list_reports(clinic: Clinic, patient_id: str) -> list[Issued]:
    """The latest first."""
    c = schema.reports.c
    query = sa.select(
        c.id,
        c.created_at,
        c.author,
        c.version,
        c.replaces,
        c.impression,
        c.fingerprint,
        c.plain_text,
        c.left_out,
        c.merged,
    )
    own = query.where(c.patient_id.in_(_with_merged(patient_id))).order_by(c.created_at.desc())
    together = {key for (key,) in clinic.rows(_with_merged(patient_id))}
    rows: list[tuple[Any, ...]] = [
        (*row[:-1], not together.issuperset(row.merged.split())) for row in clinic.rows(own)
    ]
    return [Issued(*row) for row in rows]


def sign_report(clinic: Clinic, patient_id: str, pdf: bytes, signing: Signing) -> str:
    """Keep the PDF, and end the draft. It is refused if anything has changed since it was made."""
    author, digest = require(clinic, Role.CLINICIAN).name, hashlib.sha256(pdf).hexdigest()
    entry, drafts = (schema.patients, patient_id), schema.drafts
    detail = f"version {signing.version}, SHA-256 {digest}"
    with changing(clinic, "signed a report", entry, detail=detail) as connection:
        now = data_fingerprint(clinic, patient_id), len(list_reports(clinic, patient_id)) + 1
        if (*now, find_draft(clinic, patient_id)) != (
            signing.fingerprint,
            signing.version,
            signing.draft,
        ):
            raise ConflictError("Nothing was signed: the report changed meanwhile. Read it again.")
        connection.execute(drafts.delete().where(drafts.c.patient_id == patient_id))
        return insert(
            connection,
            schema.reports,
            patient_id=patient_id,
            author=author,
            digest=digest,
            content=pdf,
            version=signing.version,
            replaces=signing.replaces,
            impression=signing.impression,
            fingerprint=signing.fingerprint,
            plain_text=signing.plain_text,
            left_out=signing.left_out,
            merged=" ".join(connection.scalars(_with_merged(patient_id))),
        )


def export_report(clinic: Clinic, patient_id: str, report_id: str) -> bytes:
    table, entry = schema.reports, (schema.patients, patient_id)
    own = (table.c.id == report_id, table.c.patient_id.in_(_with_merged(patient_id)))
    detail = f"report {report_id}"
    with changing(clinic, "exported", entry, role=Role.READER, detail=detail) as connection:
        return bytes(connection.scalars(sa.select(table.c.content).where(*own)).one())

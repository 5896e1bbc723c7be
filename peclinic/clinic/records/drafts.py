"""A patient's report while it is being written."""

from dataclasses import dataclass
from datetime import datetime

from peclinic.clinic.accounts.access import ConflictError, Role, changing, delete, require, update
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic, insert, now
from peclinic.errors import InputError

LONGEST_IMPRESSION = 4000
# Typing is saved all the time, and audited once in so long.
_AUDIT_EVERY_S = 600


@dataclass(frozen=True)
class Draft:
    """`basis` stands for the result under which the impression was written."""

    id: str
    impression: str
    author: str
    written_at: datetime
    basis: str


def find_draft(clinic: Clinic, patient_id: str) -> Draft | None:
    rows = clinic.rows(schema.drafts.select().where(schema.drafts.c.patient_id == patient_id))
    drafts = (Draft(r.id, r.impression, r.author, r.written_at, r.basis) for r in rows)
    return next(drafts, None)


def save_draft(
    clinic: Clinic,
    patient_id: str,
    impression: str,
    basis: str,
    *,
    before: str,
) -> None:
    """Save the acting user's impression over the one that they saw `before`."""
    if len(impression) > LONGEST_IMPRESSION:
        raise InputError(f"The impression can have {LONGEST_IMPRESSION:,} characters.")
    author, table = require(clinic, Role.CLINICIAN).name, schema.drafts
    values = {"impression": impression, "author": author, "basis": basis, "written_at": now()}
    draft, writing = find_draft(clinic, patient_id), clinic.writing()
    period = now().timestamp() // _AUDIT_EVERY_S
    if not draft or (draft.author, draft.written_at.timestamp() // _AUDIT_EVERY_S) != (
        author,
        period,
    ):
        writing = changing(clinic, "wrote in a draft", (schema.patients, patient_id))
    with writing as connection:
        stored = connection.execute(table.select().where(table.c.patient_id == patient_id)).first()
        if (stored.impression if stored else "") not in (before, impression):
            raise ConflictError("Nothing was saved: someone else changed the draft meanwhile.")
        if stored:
            update(connection, (table, stored.id), values)
        else:
            insert(connection, table, patient_id=patient_id, **values)


def discard_draft(clinic: Clinic, draft: Draft) -> None:
    delete(clinic, "discarded a draft", (schema.drafts, draft.id))

"""Signed reports. Each PDF is kept as it was issued, and a correction is a new version."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

import msgspec
import sqlalchemy as sa

from peclinic import text
from peclinic.clinic.accounts.access import ConflictError, Role, changing, require
from peclinic.clinic.records.drafts import Draft, DraftState, Field, end_draft, find_draft
from peclinic.clinic.records.entries import DocumentKind, Source
from peclinic.clinic.records.fingerprints import data_fingerprint, source_digests
from peclinic.clinic.records.merging import with_merged
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic, insert, new_id
from peclinic.treatment.conclusion import Conclusion


class Series(NamedTuple):
    """The reports whose versions are numbered together. Only an EEG report names a recording."""

    kind: DocumentKind = DocumentKind.SUMMARY
    recording_id: str = ""


@dataclass(frozen=True)
class Issued:
    """One without a `version` was issued before reports were signed."""

    id: str
    series: Series
    at: datetime
    author: str
    version: int | None
    replaces: str
    conclusion: Conclusion
    impression: str
    plain_text: str
    # The visits and recordings that it does not cover, in words.
    left_out: str
    # Whether it was signed with the data of a merged patient who has since been separated.
    holds_another: bool
    # Of what it was made from. A report of a store up to 0010 has only the one `fingerprint`.
    digests: Mapping[Source, str]
    fingerprint: str

    @property
    def title(self) -> str:
        what = f"version {self.version}, signed" if self.version else "the report issued"
        return f"{what} by {self.author} on {text.day(self.at)}"


class Export(NamedTuple):
    """What goes to the export folder beside the PDF: a FHIR resource, as yet without the PDF."""

    file_stem: str
    resource: Mapping[str, Any]


@dataclass(frozen=True)
class Signing:
    """What a clinician saw when they signed, and what they concluded."""

    series: Series
    version: int
    digests: Mapping[Source, str]
    drafts: Mapping[Field, Draft | None]
    # The id of the report that this one corrects, if any.
    replaces: str = ""
    conclusion: Conclusion = Conclusion()  # noqa: RUF009
    impression: str = ""
    plain_text: str = ""
    left_out: str = ""
    id: str = field(default_factory=new_id)


def list_reports(clinic: Clinic, patient_id: str, series: Series | None = None) -> list[Issued]:
    """List those of one series, or all. The latest of a series comes first, whatever the clock."""
    c = schema.reports.c
    query = sa.select(*(column for column in c if column is not c.content))
    query = query.where(c.patient_id.in_(with_merged(patient_id)))
    query = query.order_by(c.patient_id != patient_id, c.version.desc(), c.created_at.desc())
    together = {key for (key,) in clinic.rows(with_merged(patient_id))}
    every = (
        Issued(
            row.id, Series(DocumentKind(row.kind), row.recording_id), row.created_at, row.author,
            row.version, row.replaces, msgspec.convert(row.conclusion or {}, Conclusion),
            row.impression, row.plain_text, row.left_out,
            not together.issuperset(row.merged.split()),
            {Source[name]: digest for name, digest in (row.digests or {}).items()}, row.fingerprint,
        )
        for row in clinic.rows(query)
    )  # fmt: skip
    return [report for report in every if series in (None, report.series)]


def next_version(reports: Sequence[Issued]) -> int:
    """Of one series. No number is used twice, also after a merge has been undone."""
    return max([len(reports), *(each.version or 0 for each in reports)]) + 1


def changed_since(clinic: Clinic, patient_id: str, report: Issued) -> list[str]:
    """Name what has changed of all that a report was made from."""
    if not report.digests:
        is_current = report.fingerprint == data_fingerprint(clinic, patient_id)
        return [] if is_current else ["the patient's data"]
    now = source_digests(clinic, patient_id, report.series.recording_id)
    return [source.value for source, digest in report.digests.items() if now[source] != digest]


def _is_as_seen(clinic: Clinic, patient_id: str, signing: Signing) -> bool:
    now = source_digests(clinic, patient_id, signing.series.recording_id)
    return (
        signing.digests.items() <= now.items()
        and signing.version == next_version(list_reports(clinic, patient_id, signing.series))
        and all(find_draft(clinic, own) == draft for own, draft in signing.drafts.items())
    )


def sign_report(
    clinic: Clinic, patient_id: str, pdf: bytes, signing: Signing, export: Export | None = None
) -> str:
    """Keep the PDF, and end its drafts. It is refused if anything has changed since it was made."""
    author, digest = require(clinic, Role.CLINICIAN).name, hashlib.sha256(pdf).hexdigest()
    entry = (schema.patients, patient_id)
    detail = f"{signing.series.kind.title}, version {signing.version}, SHA-256 {digest}"
    with changing(clinic, "signed a report", entry, detail=detail) as connection:
        if not _is_as_seen(clinic, patient_id, signing):
            raise ConflictError("Nothing was signed: the report changed meanwhile. Read it again.")
        for own, draft in signing.drafts.items():
            if draft and draft.state is DraftState.CURRENT:
                end_draft(connection, own, DraftState.SIGNED)
        insert(
            connection,
            schema.reports,
            id=signing.id,
            patient_id=patient_id,
            kind=signing.series.kind.value,
            recording_id=signing.series.recording_id,
            author=author,
            digest=digest,
            content=pdf,
            version=signing.version,
            replaces=signing.replaces,
            conclusion=msgspec.to_builtins(signing.conclusion),
            impression=signing.impression,
            digests={source.name: own for source, own in signing.digests.items()},
            plain_text=signing.plain_text,
            left_out=signing.left_out,
            merged=" ".join(connection.scalars(with_merged(patient_id))),
        )
        if export:
            insert(connection, schema.exports, report_id=signing.id, **export._asdict())
    return signing.id


def export_report(clinic: Clinic, patient_id: str, report_id: str) -> bytes:
    table, entry = schema.reports, (schema.patients, patient_id)
    own = (table.c.id == report_id, table.c.patient_id.in_(with_merged(patient_id)))
    detail = f"report {report_id}"
    with changing(clinic, "exported", entry, role=Role.READER, detail=detail) as connection:
        return bytes(connection.scalars(sa.select(table.c.content).where(*own)).one())

"""Writing signed reports to the hospital's export folder. One that cannot be written waits."""

import base64
import hashlib
import json
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from peclinic.clinic.storage import schema, upkeep
from peclinic.clinic.storage.audit_log import write_audit
from peclinic.clinic.storage.database import Clinic
from peclinic.writing import flush

_EXPORTS, _REPORTS = schema.exports, schema.reports


def waiting_exports(clinic: Clinic) -> list[datetime]:
    """Give the time at which each was signed, the earliest first."""
    return [at for (at,) in clinic.rows(sa.select(_EXPORTS.c.created_at).order_by("created_at"))]


def with_pdf(resource: Mapping[str, Any], pdf: bytes, name: str) -> dict[str, Any]:
    """FHIR R4 defines an attachment's hash as SHA-1."""
    attachment = {
        "contentType": "application/pdf",
        "title": name,
        "size": len(pdf),
        "hash": base64.b64encode(hashlib.sha1(pdf, usedforsecurity=False).digest()).decode(),
        "data": base64.b64encode(pdf).decode(),
    }
    return {**resource, "presentedForm": [attachment, *resource["presentedForm"]]}


def _write_together(files: Mapping[Path, bytes]) -> None:
    """They get their names, in order, once all are on disk. A missing folder is not made."""
    unfinished = {path: path.with_name(f".{path.name}.part") for path in files}
    named: list[Path] = []
    try:
        for path, content in files.items():
            unfinished[path].write_bytes(content)
        flush(*unfinished.values())
        for path, part in unfinished.items():
            named.append(part.replace(path))
    except OSError:
        for path in (*named, *unfinished.values()):
            path.unlink(missing_ok=True)
        raise
    flush(named[0].parent)


def export_next_report(clinic: Clinic, folder: Path) -> bool:
    """Write the one that has waited longest, so that no correction overtakes what it corrects.

    False where none waits, or the folder takes none. The cause is then noted for the status.
    """
    query = sa.select(_EXPORTS, _REPORTS.c.patient_id, _REPORTS.c.content).join(_REPORTS)
    for row in clinic.rows(query.order_by(sa.text("exports.rowid")).limit(1)):
        pdf = folder / f"{row.file_stem}.pdf"
        resource = json.dumps(
            with_pdf(row.resource, row.content, pdf.name), ensure_ascii=False, indent=1
        )
        try:
            _write_together({pdf: row.content, pdf.with_suffix(".json"): resource.encode()})
        except OSError as error:
            upkeep.write_note(clinic.folder, upkeep.Topic.EXPORT, fault=str(error.strerror))
            return False
        with clinic.writing() as connection:
            connection.execute(_EXPORTS.delete().filter_by(id=row.id))
            detail = f"report {row.report_id} to the export folder"
            write_audit(connection, "server", "exported", row.patient_id, detail)
        upkeep.write_note(clinic.folder, upkeep.Topic.EXPORT)
        return True
    return False

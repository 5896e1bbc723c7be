"""Reading the audit trail. The database refuses to change or remove an entry."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

import sqlalchemy as sa

from peclinic.analysis.result_table import Table
from peclinic.clinic.accounts.access import Role, require
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic


@dataclass(frozen=True)
class Filter:
    """Days are in UTC. What is left empty matches everything."""

    first_day: date | None = None
    last_day: date | None = None
    who: str | None = None
    action: str | None = None
    patient_id: str | None = None


def audit_choices(clinic: Clinic, column: str) -> list[str]:
    require(clinic, Role.ADMINISTRATOR)
    return sorted(value for (value,) in clinic.rows(sa.select(schema.audit.c[column]).distinct()))


def audit_table(clinic: Clinic, wanted: Filter, most: int | None = None) -> Table:
    """The latest first."""
    require(clinic, Role.ADMINISTRATOR)
    columns = schema.audit.c
    query = sa.select(columns.at, columns.who, columns.action, columns.patient_id, columns.detail)
    for name in ("who", "action", "patient_id"):
        if value := getattr(wanted, name):
            query = query.where(columns[name] == value)
    if wanted.first_day:
        query = query.where(columns.at >= datetime.combine(wanted.first_day, time()))
    if wanted.last_day:
        query = query.where(columns.at < datetime.combine(wanted.last_day, time()) + timedelta(1))
    rows = [
        (f"{at:%Y-%m-%d %H:%M:%S}", who, action, patient_id or "", detail)
        for at, who, action, patient_id, detail in clinic.rows(
            query.order_by(columns.id.desc()).limit(most)
        )
    ]
    return Table(("Time (UTC)", "Who", "Action", "Patient id", "Detail"), rows)

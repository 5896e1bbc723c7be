"""Moving a recording or a visit to where it belongs, and making one patient of two."""

import sqlalchemy as sa

from peclinic.clinic.accounts.access import Role, changing, outdate, require, update
from peclinic.clinic.records.joined_visits import join_visits, part_visits, visit_on
from peclinic.clinic.records.twins import recordings_in, refuse_twins
from peclinic.clinic.records.visits import insert_visit, refuse_visits_before_birth
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.audit_log import write_audit
from peclinic.clinic.storage.database import Clinic, deleted_meanwhile, now
from peclinic.errors import InputError
from peclinic.history.records import Visit

_PATIENTS, _VISITS, _RECORDINGS = schema.patients, schema.visits, schema.recordings
_ITEMS = schema.history_items
# What the patient who stays takes over, where they have none of their own.
_DETAILS = ("record_number", "birth_date", "doctor_id", "impression", "sex", "diagnosis")


def with_merged(patient_id: str) -> sa.Select[str]:
    """Select the patient, and all who were merged into them."""
    own = sa.select(_PATIENTS.c.id).where(_PATIENTS.c.id == patient_id).cte(recursive=True)
    merged = sa.select(_PATIENTS.c.id).where(_PATIENTS.c.merged_into == own.c.id)
    return sa.select(own.union(merged).c.id)


def _present(connection: sa.Connection, table: sa.Table, key: str) -> sa.RowMapping:
    query = table.select().where(table.c.id == key, table.c.deleted_at.is_(None))
    if (row := connection.execute(query).mappings().first()) is None:
        raise deleted_meanwhile()
    return row


def _check_alike(giver: sa.RowMapping, taker: sa.RowMapping) -> None:
    if giver["simulated"] != taker["simulated"]:
        raise InputError("Simulated and real patients cannot share visits or recordings.")


def move_recording(clinic: Clinic, recording_id: str, visit: Visit) -> None:
    """Move it with its marks and pinned pages. A visit without an id is created for it."""
    actor, entry = require(clinic, Role.CLINICIAN), (_RECORDINGS, recording_id)
    with changing(clinic, "moved a recording", entry) as connection:
        recording = _present(connection, _RECORDINGS, recording_id)
        giver_id = _present(connection, _VISITS, recording["visit_id"])["patient_id"]
        if visit.id and _present(connection, _VISITS, visit.id)["patient_id"] != visit.patient_id:
            raise deleted_meanwhile()
        update(connection, entry, {"visit_id": visit.id or insert_visit(connection, visit)})
        if giver_id != visit.patient_id:
            _check_alike(
                *(_present(connection, _PATIENTS, k) for k in (giver_id, visit.patient_id))
            )
            refuse_twins(clinic, connection, visit.patient_id, [recording_id])
            outdate(connection, visit.patient_id)
            detail = f"recording {recording_id} from patient {giver_id}"
            write_audit(connection, actor.login, "received a recording", visit.patient_id, detail)


def move_visit(clinic: Clinic, visit_id: str, patient_id: str) -> None:
    """Give it to another patient, with its recordings and all that was entered at it.

    It joins a visit of theirs on the same day.
    """
    actor, entry = require(clinic, Role.CLINICIAN), (_VISITS, visit_id)
    with changing(clinic, "moved a visit", entry) as connection:
        visit, arrived = (
            _present(connection, _VISITS, visit_id),
            recordings_in(connection, visit_id),
        )
        giver = _present(connection, _PATIENTS, visit["patient_id"])
        _check_alike(giver, _present(connection, _PATIENTS, patient_id))
        update(connection, entry, {"patient_id": patient_id})
        connection.execute(
            _ITEMS.update().filter_by(visit_id=visit_id).values(patient_id=patient_id)
        )
        refuse_visits_before_birth(connection, patient_id)
        if same_day := visit_on(connection, patient_id, visit):
            join_visits(connection, same_day, visit)
            connection.execute(_VISITS.delete().filter_by(id=visit_id))
        refuse_twins(clinic, connection, patient_id, arrived)
        outdate(connection, patient_id)
        detail = f"visit {visit_id} from patient {giver['id']}"
        write_audit(connection, actor.login, "received a visit", patient_id, detail)


def merge_patients(clinic: Clinic, kept_id: str, merged_id: str) -> None:
    """Give one patient's history to another, and delete the first. Restoring them undoes it.

    Of two visits on one day, the merged patient's stays behind, and the other takes what it had.
    """
    actor = require(clinic, Role.CLINICIAN)
    if kept_id == merged_id:
        raise InputError("Choose two different patients.")
    entry, detail = (_PATIENTS, merged_id), f"into patient {kept_id}"
    with changing(clinic, "merged a patient", entry, detail=detail) as connection:
        merged, kept = (_present(connection, _PATIENTS, key) for key in (merged_id, kept_id))
        _check_alike(merged, kept)
        visits = (
            connection.execute(_VISITS.select().filter_by(patient_id=merged_id)).mappings().all()
        )
        arrived = recordings_in(connection, *(visit["id"] for visit in visits))
        pairs = [(visit_on(connection, kept_id, v), v) for v in visits if not v["deleted_at"]]
        joined = [
            join_visits(connection, _present(connection, _VISITS, own["id"]), other)
            for own, other in pairs
            if own
        ]
        what: dict[str, object] = {"joined": joined}
        for table in (_VISITS, _ITEMS):
            moving = table.update().filter_by(patient_id=merged_id).values(patient_id=kept_id)
            moving = moving.where(table.c.id.not_in([each["other"] for each in joined]))
            what[table.name] = list(connection.scalars(moving.returning(table.c.id)))
        taken = {name: merged[name] for name in _DETAILS if merged[name] and not kept[name]}
        update(connection, (_PATIENTS, kept_id), taken)
        what["details"] = list(taken)
        refuse_visits_before_birth(connection, kept_id)
        refuse_twins(clinic, connection, kept_id, arrived)
        update(connection, entry, {"deleted_at": now(), "merged_into": kept_id, "merged": what})
        outdate(connection, kept_id)
        write_audit(connection, actor.login, "took over a patient", kept_id, f"patient {merged_id}")


def _and_merged_into(connection: sa.Connection, patient_id: str | None) -> list[str]:
    """List the patient, the one whom they were merged into, and so on."""
    found = []
    while patient_id:
        found.append(patient_id)
        patient_id = connection.scalar(sa.select(_PATIENTS.c.merged_into).filter_by(id=patient_id))
    return found


def take_back(connection: sa.Connection, patient_id: str) -> None:
    """Undo the merging of a patient who has just been restored, if there was one."""
    patient = _present(connection, _PATIENTS, patient_id)
    if kept_id := patient["merged_into"]:
        # What has been moved on to a third patient since stays there.
        holders = _and_merged_into(connection, kept_id)
        for done in reversed(patient["merged"].get("joined", [])):
            part_visits(connection, done)
        visits, items = patient["merged"]["visits"], patient["merged"].get(_ITEMS.name, [])
        for table, own in (
            (_VISITS, _VISITS.c.id.in_(visits)),
            (_ITEMS, _ITEMS.c.id.in_(items) | _ITEMS.c.visit_id.in_(visits)),
        ):
            moving = table.update().where(own, table.c.patient_id.in_(holders))
            connection.execute(moving.values(patient_id=patient_id))
        for name in patient["merged"]["details"]:
            unchanged = (_PATIENTS.c.id == kept_id, _PATIENTS.c[name] == patient[name])
            empty = None if _PATIENTS.c[name].nullable else ""
            connection.execute(_PATIENTS.update().where(*unchanged).values({name: empty}))
        update(connection, (_PATIENTS, patient_id), {"merged_into": None})
        for holder in holders:
            outdate(connection, holder)

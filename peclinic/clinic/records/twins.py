"""No patient has the same EEG twice, by whatever way it comes to them."""

from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import NamedTuple

import sqlalchemy as sa

from peclinic import text
from peclinic.clinic.records.recordings import FiledRecording, filed_from, open_study
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic
from peclinic.eeg.recording import Recording
from peclinic.eeg.same_signal import lag_of_the_same_eeg
from peclinic.errors import InputError

# A check before a transaction spares that within it, where every other writer would wait.
_lag_s = lru_cache(256)(lag_of_the_same_eeg)


class Twin(NamedTuple):
    """A filed recording with some of the same EEG as another, which may be its `whole`."""

    filed: FiledRecording
    place: str
    is_part_of_the_other: bool

    @property
    def refusal(self) -> str:
        return (
            f"The patient already has this EEG, or some of it, as {self.place}. Remove that first."
        )


def _present(connection: sa.Connection, patient_id: str) -> list[tuple[FiledRecording, str]]:
    query = sa.select(schema.recordings, schema.visits.c.day).join(schema.visits)
    rows = connection.execute(
        query.where(schema.visits.c.patient_id == patient_id, *schema.PRESENT)
    )
    return [(filed_from(row), f"{row.name} in the visit of {text.day(row.day)}") for row in rows]


def _opened(clinic: Clinic, filed: FiledRecording) -> Recording | None:
    try:
        return open_study(clinic, filed).recording
    except InputError:
        return None


def twins_of(
    clinic: Clinic,
    connection: sa.Connection,
    patient_id: str,
    recording: Recording | None,
    digest: str,
    but_for: Collection[str] = (),
) -> Iterator[Twin]:
    """List the patient's recordings that share EEG with one. Without its file, its digest tells."""
    for filed, place in _present(connection, patient_id):
        if filed.id in but_for:
            continue
        if filed.digest == digest:
            yield Twin(filed, place, is_part_of_the_other=False)
            continue
        other = recording and _opened(clinic, filed)
        if recording and other and (lag_s := _lag_s(recording, other)) is not None:
            yield Twin(filed, place, lag_s == 0 and other.recorded_s < recording.recorded_s)


def refuse_twins(
    clinic: Clinic, connection: sa.Connection, patient_id: str, arrived: Collection[str]
) -> None:
    """Call it once the recordings that have `arrived`, by their ids, are the patient's."""
    for filed, _ in _present(connection, patient_id):
        if filed.id in arrived:
            recording = _opened(clinic, filed)
            for twin in twins_of(clinic, connection, patient_id, recording, filed.digest, arrived):
                raise InputError(f"{filed.name} would count twice. {twin.refusal}")


def recordings_in(connection: sa.Connection, *visit_ids: str) -> list[str]:
    own = schema.recordings.c.visit_id.in_(visit_ids)
    return list(connection.scalars(sa.select(schema.recordings.c.id).where(own)))

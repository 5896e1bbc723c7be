"""Electrode names for channels whose labels say nothing, kept once per recorder."""

import hashlib
from collections import Counter
from collections.abc import Mapping

import sqlalchemy as sa

from peclinic.clinic.accounts.access import changing, outdate
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic
from peclinic.eeg.labels import UNUSED
from peclinic.eeg.recording import Recording
from peclinic.errors import InputError


def recorder_of(recording: Recording) -> str:
    """Files count as one recorder's when equipment, labels, their order and their rates agree."""
    layout = [f"{channel.label}@{channel.sampling_rate_hz:.3f}" for channel in recording.channels]
    return hashlib.sha256("\n".join([recording.equipment, *layout]).encode()).hexdigest()[:32]


def channel_map(clinic: Clinic, recorder: str) -> dict[str, str]:
    table = schema.channel_maps
    rows = clinic.rows(sa.select(table.c.labels).where(table.c.recorder == recorder))
    return dict(rows[0].labels) if rows else {}


def save_channel_map(clinic: Clinic, recorder: str, labels: Mapping[str, str]) -> None:
    """An empty map returns the recorder to its own labels."""
    for name, count in Counter(labels.values()).items():
        if count > 1 and name != UNUSED:
            raise InputError(f"{name} is given to {count} channels.")
    table = schema.channel_maps
    with changing(clinic, "named channels", detail=f"recorder {recorder}") as connection:
        connection.execute(table.delete().where(table.c.recorder == recorder))
        outdate(connection)
        if labels:
            connection.execute(table.insert(), {"recorder": recorder, "labels": dict(labels)})

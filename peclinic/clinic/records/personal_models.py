"""What was fitted on a patient's marks: one result of each kind, kept until it is fitted again."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Generic

from peclinic.analysis.studies import Study
from peclinic.classifiers.anesthesia.model import ANESTHESIA, AnesthesiaModel
from peclinic.classifiers.personal.calibration import Calibration
from peclinic.classifiers.personal.prediction_result import Prediction
from peclinic.classifiers.personal.result_files import (
    Fitted,
    Result,
    fitted_from_json,
    fitted_to_json,
)
from peclinic.clinic.accounts.access import change, changing
from peclinic.clinic.records.catalogues import models_of
from peclinic.clinic.records.recordings import studies_of
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic, insert
from peclinic.eeg.marks import SPOILING, MarkKind

STALE = "Marks, recordings or excluded electrodes have changed since this was fitted. Fit it again."


@dataclass(frozen=True)
class Stored(Generic[Result]):
    id: str
    result: Result
    fitted_at: datetime
    is_stale: bool
    in_use: bool


def _fingerprint(kind: str, studies: Sequence[Study]) -> str:
    """Of all that a fit depends on, and not of a mark's text or author."""
    own = (
        {MarkKind.CONSCIOUS, MarkKind.UNCONSCIOUS}
        if kind == Calibration.KIND
        else {MarkKind.SEIZURE}
    )
    facts = [
        (
            study.id,
            [(channel.name, channel.kind) for channel in study.recording.channels],
            sorted(study.excluded_electrodes),
            sorted(
                (mark.kind, mark.onset_s, mark.duration_s)
                for mark in study.marks
                if mark.kind in {*own, *SPOILING}
            ),
        )
        for study in sorted(studies, key=lambda study: study.id)
        # The predictor also learns from recordings without a seizure.
        if kind == Prediction.KIND or any(mark.kind in own for mark in study.marks)
    ]
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()


def save_fitted(
    clinic: Clinic, patient_ids: Sequence[str], result: Fitted, studies: Sequence[Study]
) -> None:
    """With the first of the patients. `studies` are all of theirs, as the fit saw them."""
    table = schema.fitted_models
    entry = (schema.patients, patient_ids[0])
    with changing(clinic, "fitted a model", entry, detail=result.KIND) as connection:
        own = (table.c.patient_id == patient_ids[0]) & (table.c.kind == result.KIND)
        was_in_use = connection.scalar(table.delete().where(own).returning(table.c.in_use))
        insert(
            connection,
            table,
            patient_id=patient_ids[0],
            kind=result.KIND,
            content=fitted_to_json(result),
            patient_ids=list(patient_ids),
            fingerprint=_fingerprint(result.KIND, studies),
            in_use=bool(was_in_use),
        )


def load_fitted(clinic: Clinic, patient_id: str, kind: type[Result]) -> Stored[Result] | None:
    table = schema.fitted_models
    query = table.select().where(table.c.patient_id == patient_id, table.c.kind == kind.KIND)
    for row in clinic.rows(query):
        studies = [study for each in row.patient_ids for study in studies_of(clinic, each)]
        is_stale = row.fingerprint != _fingerprint(kind.KIND, studies)
        return Stored(
            row.id, fitted_from_json(kind, row.content), row.created_at, is_stale, row.in_use
        )
    return None


def put_to_use(clinic: Clinic, stored: Stored[Calibration], in_use: bool) -> None:
    entry = (schema.fitted_models, stored.id)
    which = "the patient's calibration" if in_use else "the pretrained model"
    change(clinic, f"chose {which} for the anesthesia review", entry, {"in_use": in_use})


def anesthesia_model(
    clinic: Clinic, stored: Stored[Calibration] | None
) -> AnesthesiaModel | Calibration:
    return stored.result if stored and stored.in_use else models_of(ANESTHESIA).selected(clinic)


def stale_in_use(stored: Stored[Calibration] | None) -> list[str]:
    if stored and stored.in_use and stored.is_stale:
        return [f"The calibration is out of date. {STALE}"]
    return []

"""A generated patient to try the app on. Everything about it is marked as simulated."""

import io
from datetime import date, timedelta

from peclinic.analysis.studies import Medicine, SeizureFrequency
from peclinic.clinic.imports import Upload, file_recording, stage
from peclinic.clinic.patients import Patient, delete_patient, save_patient
from peclinic.clinic.store import Clinic
from peclinic.clinic.visits import Visit
from peclinic.eeg.simulate import simulated_edf

_SECONDS = 900
# Days ago, medicines, seizures, and the spike-wave bursts as (start, length) in seconds.
_VISITS: tuple[tuple[int, tuple[Medicine, ...], SeizureFrequency, list[tuple[int, int]]], ...] = (
    (
        300,
        (Medicine("Carbamazepine", 1200),),
        SeizureFrequency(10, "week"),
        [(35 + 71 * n, 9 + 2 * (n % 3)) for n in range(12)],
    ),
    (
        180,
        (Medicine("Carbamazepine", 400), Medicine("Valproate", 500)),
        SeizureFrequency(2, "week"),
        [(190, 8), (655, 10)],
    ),
    (7, (Medicine("Valproate", 1000),), SeizureFrequency(1, "month"), []),
)


def add_demo_patient(clinic: Clinic) -> str:
    today = date.today()
    patient = Patient("Demo patient", birth_date=date(today.year - 23, 1, 15), simulated=True)
    patient_id = save_patient(clinic, patient)
    try:
        for number, (days_ago, medicines, seizures, bursts) in enumerate(_VISITS, 1):
            day = today - timedelta(days_ago)
            file = io.BytesIO(simulated_edf(_SECONDS, bursts, seed=number, day=day))
            upload = Upload(clinic, [(f"simulated-{number}.edf", file)])
            [staged], _ = stage(clinic, upload)
            visit = Visit(patient_id, day, medicines, seizures, "Simulated visit.")
            file_recording(clinic, staged, visit)
            upload.discard()
    except BaseException:
        delete_patient(clinic, patient_id)
        raise
    return patient_id

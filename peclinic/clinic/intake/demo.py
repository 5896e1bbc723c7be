"""Generated patients to try the app on. Everything about them is marked as simulated."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, timedelta

from peclinic.clinic.intake.demo_course import simulated_course
from peclinic.clinic.intake.imports import file_recording
from peclinic.clinic.intake.staging import stage
from peclinic.clinic.intake.uploads import Upload
from peclinic.clinic.records.deletion import delete_patient
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.histories import import_history
from peclinic.clinic.records.mark_changes import change_marks
from peclinic.clinic.records.patients import save_patient, search_patients
from peclinic.clinic.records.recordings import list_recordings, set_under_anesthesia
from peclinic.clinic.records.visits import list_visits
from peclinic.clinic.storage.database import Clinic
from peclinic.eeg.marks import Mark
from peclinic.history.records import Visit
from peclinic.simulation.monitoring import simulated_monitoring, simulated_operation
from peclinic.simulation.routine_study import simulated_routine_edf

# The spike-wave bursts, as (start, length) in seconds, at each visit that has an EEG.
_BURSTS = {
    0: [(35 + 44 * n + 5 * (n % 4), (2, 9, 1)[n % 3]) for n in range(26)],
    5: [(190, 2), (445, 1), (575, 3), (630, 2), (865, 1), (1010, 2)],
    11: [],
}
_LEARNING_NAME = "Demo patient, monitored"
_ONSETS_S = (6000, 15000, 24200, 33000, 42000)


@contextmanager
def _new_patient(clinic: Clinic, name: str) -> Iterator[str]:
    """Deleted again unless it is finished."""
    born = date(date.today().year - 23, 1, 15)
    patient_id = save_patient(clinic, Patient(name, birth_date=born, simulated=True))
    try:
        yield patient_id
    except BaseException:
        delete_patient(clinic, patient_id)
        raise


def _file(clinic: Clinic, visit: Visit, name: str, edf: bytes, marks: Sequence[Mark] = ()) -> str:
    upload = Upload(clinic)
    upload.add(f"simulated-{name}.edf", edf)
    [staged], _ = stage(clinic, upload)
    visit_id = file_recording(clinic, staged, replace(visit, notes="Simulated visit."))
    upload.discard()
    [filed] = list_recordings(clinic, visit_id)
    if marks:
        change_marks(clinic, filed.id, [replace(mark, author="Simulation") for mark in marks])
    return filed.id


def add_demo_patient(clinic: Clinic) -> str:
    """Twelve visits over five years, three of them with a routine EEG."""
    with _new_patient(clinic, "Demo patient") as patient_id:
        import_history(clinic, patient_id, simulated_course(date.today() - timedelta(7)))
        visits = list_visits(clinic, patient_id)
        for number, (place, bursts) in enumerate(_BURSTS.items(), 1):
            day, alpha_hz = visits[place].day, 8.7 + 0.5 * number
            edf = simulated_routine_edf(bursts, seed=number, day=day, alpha_hz=alpha_hz)
            _file(clinic, visits[place], str(number), edf)
    return patient_id


def add_learning_demo(clinic: Clinic) -> str:
    """Twelve hours with five marked seizures, and an operation. One that exists is reused."""
    for patient in search_patients(clinic, _LEARNING_NAME):
        if patient.simulated:
            return patient.id
    with _new_patient(clinic, _LEARNING_NAME) as patient_id:
        day = date.today() - timedelta(60)
        monitoring = simulated_monitoring(12, _ONSETS_S, warning_s=1800, day=day)
        _file(clinic, Visit(patient_id, day), "monitoring", *monitoring)
        day += timedelta(30)
        operation = _file(
            clinic, Visit(patient_id, day), "operation", *simulated_operation(day=day)
        )
        set_under_anesthesia(clinic, operation, True)
    return patient_id

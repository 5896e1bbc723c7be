"""`peclinic report`."""

from argparse import Namespace
from pathlib import Path

from peclinic import text
from peclinic.analysis.band_files import read_band
from peclinic.analysis.studies import VisitRecord
from peclinic.analysis.treatment import follow_treatment
from peclinic.cli.files import for_each_file, open_study, write_whole
from peclinic.clinic.patients import Patient
from peclinic.errors import InputError
from peclinic.report.summary import write_summary


def run(arguments: Namespace) -> int:
    if arguments.out.resolve() in [path.resolve() for path in arguments.files]:
        raise InputError("--out names one of the recordings.")
    band = read_band(arguments.band)
    name = text.printable(arguments.patient)
    patient = Patient(name, birth_date=arguments.born, impression=arguments.impression)
    visits: list[VisitRecord] = []

    def add_visit(path: Path) -> None:
        study = open_study(path, arguments)
        study.trend()
        # Headers' dates are often removed or shifted, so the order given is the only timeline.
        start = study.recording.start
        age = patient.age_on(start.date()) if start else None
        visits.append(VisitRecord(f"visit {len(visits) + 1}", (study,), age_years=age))

    status = for_each_file(arguments.files, add_visit)
    if visits:
        pdf = write_summary(patient, follow_treatment(visits, band), paper=arguments.paper)
        write_whole(arguments.out, [pdf])
    return status

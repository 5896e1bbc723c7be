"""`peclinic report`."""

from argparse import Namespace
from datetime import date
from pathlib import Path

from peclinic import text
from peclinic.analysis.band_files import read_band
from peclinic.analysis.studies import Study, VisitRecord
from peclinic.classifiers.personal.calibration import Calibration
from peclinic.classifiers.personal.prediction_result import Prediction
from peclinic.classifiers.personal.result_files import Fitted, read_fitted
from peclinic.classifiers.personal.three_states import ThreeStates
from peclinic.cli.file_loop import for_each_file, open_study, write_whole
from peclinic.cli.marked_files import with_marks
from peclinic.clinic.records.patients import Patient
from peclinic.errors import InputError
from peclinic.report import sections
from peclinic.report.summary import write_summary
from peclinic.treatment.course import follow_treatment


def run(arguments: Namespace) -> int:
    # `--out *.edf` would otherwise overwrite the first recording.
    if arguments.out.suffix.lower() != ".pdf":
        raise InputError("--out must name a .pdf file.")
    if arguments.born and arguments.born > date.today():
        raise InputError("--born is in the future.")
    band = read_band(arguments.band)
    fitted: list[tuple[type[Fitted], Path | None]] = [
        (ThreeStates, arguments.states),
        (Prediction, arguments.prediction),
        (Calibration, arguments.calibration),
    ]
    more = [sections.fitted(read_fitted(kind, path)) for kind, path in fitted if path]
    name = text.printable(arguments.patient)
    patient = Patient(name, birth_date=arguments.born, impression=arguments.impression)
    visits: list[VisitRecord] = []
    marked: list[Study] = []

    def add_visit(path: Path) -> None:
        label = f"visit {len(visits) + 1}"
        try:
            study = open_study(path, arguments)
            study.trend()
            # Only for that section: an option must not change the figures of page one.
            if arguments.onsets:
                marked.append(with_marks(path, study))
        except InputError as error:
            # It stays a visit: without it, an earlier one would pass for the latest.
            visits.append(
                VisitRecord(label, (), unreadable=text.printable(f"{path.name}: {error}"))
            )
            raise
        # Headers' dates are often removed or shifted, so the order given is the only timeline.
        start = study.recording.start
        age = patient.age_on(start.date()) if start else None
        visits.append(
            VisitRecord(label, (study,), age_years=age if age is None or age >= 0 else None)
        )

    status = for_each_file(arguments.files, add_visit)
    if any(visit.studies for visit in visits):
        if arguments.onsets:
            more.insert(0, sections.onsets(marked))
        pdf = write_summary(
            patient, follow_treatment(visits, band), paper=arguments.paper, more=more
        )
        write_whole(arguments.out, [pdf])
    return status

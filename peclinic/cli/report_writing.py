"""The work of `peclinic report`."""

from argparse import Namespace
from datetime import date

from peclinic import text
from peclinic.analysis.studies import Study
from peclinic.cli.file_loop import for_each_file, warn, write_whole
from peclinic.cli.marked_files import open_marked
from peclinic.cli.parser import NOT_NAMED
from peclinic.cli.visit_files import review_files
from peclinic.clinic.records.entries import Patient
from peclinic.eeg.header_patients import are_different_people
from peclinic.eeg.recording import HeaderPatient
from peclinic.errors import InputError
from peclinic.report.drawing import Drawing
from peclinic.report.pdf import write_pdf
from peclinic.report.sections import Section
from peclinic.report.summary import Appendix, Report


def _fitted_sections(arguments: Namespace) -> list[Section]:
    paths = (arguments.states, arguments.prediction, arguments.calibration)
    if not any(paths):
        return []
    from peclinic.classifiers.personal.calibration import Calibration
    from peclinic.classifiers.personal.prediction_result import Prediction
    from peclinic.classifiers.personal.result_files import Fitted, read_fitted
    from peclinic.classifiers.personal.three_states import ThreeStates
    from peclinic.report.optional_sections import fitted

    kinds: tuple[type[Fitted], ...] = (ThreeStates, Prediction, Calibration)
    return [fitted(read_fitted(k, path)) for k, path in zip(kinds, paths, strict=True) if path]


def write_report(arguments: Namespace, drawing: Drawing) -> int:
    # `--out *.edf` would otherwise overwrite the first recording.
    if arguments.out.suffix.lower() != ".pdf":
        raise InputError("--out must name a .pdf file.")
    if arguments.born and arguments.born > date.today():
        raise InputError("--born is in the future.")
    more = _fitted_sections(arguments)
    review, studies, status = review_files(arguments)
    if not (studies or arguments.history):
        return status
    name, history = text.printable(arguments.patient), review.history
    patient = Patient(name, birth_date=history.born, simulated=history.simulated)
    stated = HeaderPatient("" if name == NOT_NAMED else name, birth_date=history.born)
    for path, study in studies.items():
        if are_different_people(study.recording.patient, stated):
            warn(path, ["Its header gives another name or birth date than --patient and --born."])
    if arguments.onsets:
        from peclinic.report.optional_sections import onsets

        # There, annotated seizures stand in for a table. That must not change page one.
        marked: list[Study] = []
        status |= for_each_file(studies, lambda at: marked.append(open_marked(at, arguments)))
        more.insert(0, onsets(marked))
    appendix = () if arguments.short else tuple(Appendix)
    report = Report(
        patient, review, arguments.impression, paper=arguments.paper, appendix=appendix, more=more
    )
    write_whole(arguments.out, [write_pdf(report, drawing)])
    return status

"""Check each kind of PDF with veraPDF, and its FHIR file against the R4 schema.

python -m benchmarks.documents SETS FHIR-SCHEMA.json
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

import jsonschema

from peclinic.analysis.band_files import shipped_band
from peclinic.analysis.studies import Study, VisitRecord
from peclinic.clinic.records.entries import Hospital, Patient, Pin
from peclinic.clinic.records.exports import with_pdf
from peclinic.eeg.display_pages import View
from peclinic.eeg.formats.reading import open_recording
from peclinic.history.records import Dose, History, SeizureCount, Sex, Visit
from peclinic.report.document import Document, PinnedPage
from peclinic.report.eeg_draft import draft_parts
from peclinic.report.eeg_report import EegReport
from peclinic.report.fhir import diagnostic_report
from peclinic.report.patient_page import PatientPage
from peclinic.report.pdf import write_pdf
from peclinic.report.summary import Report
from peclinic.treatment.conclusion import Conclusion, EegReading, Judgement, Reading
from peclinic.treatment.course import follow_treatment

_PATIENT = Patient("Zoë Test", "17", date(2016, 3, 2), sex=Sex.FEMALE)
# A Chinese name, which has a font on some servers only, and a private letter, which has none.
_WITHOUT_A_FONT = "山田 \ue000"


def documents(sets: Path) -> Iterator[tuple[str, Document]]:
    day, band = date(2026, 9, 4), shipped_band()
    visit = Visit("", day, (SeizureCount(12, per="month"),))
    history = History(visits=(visit,), items=(Dose("Ethosuximide", 500),))
    routine = Study("routine", open_recording(sets / "clinical" / "absence-child.edf"))
    operation = Study("operation", open_recording(sets / "anesthesia" / "bis-01.edf"))
    record = VisitRecord(visit.label, (routine,), day, 10)
    review, eegs = (
        follow_treatment([record], band, None, history),
        (EegReading("", visit.label, Reading.ABNORMAL),),
    )
    pinned = [PinnedPage(visit.label, routine, Pin("", View(1415), "An absence"))]
    summary = Report(
        _PATIENT,
        review,
        "Absences.",
        conclusion=Conclusion(Judgement.WORSENED, eegs),
        pinned=pinned,
    )
    yield "summary", replace(summary, hospital=Hospital("General"), replaces="It replaces another.")
    yield "without-a-font", replace(summary, patient=Patient(_WITHOUT_A_FONT), appendix=())
    both = follow_treatment([replace(record, operations=(operation,))], band, None, history)
    yield "anesthesia", Report(_PATIENT, both, appendix=())
    parts = draft_parts(_PATIENT, history, review.visits[0])
    yield (
        "eeg",
        EegReport(
            _PATIENT, review.visits[0], parts, conclusion=Conclusion(eegs=eegs), pinned=pinned
        ),
    )
    yield "patient", PatientPage(replace(_PATIENT, simulated=True), history, "Keep going.")


def main(sets: Path, schema_file: Path) -> int:
    definitions = json.loads(schema_file.read_text("utf-8"))["definitions"]
    schema = {"definitions": definitions, "$ref": "#/definitions/DiagnosticReport"}
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        for name, draft in documents(sets):
            document, path = replace(draft, signature="Signed"), Path(folder) / f"{name}.pdf"
            path.write_bytes(pdf := write_pdf(document))
            command = ["verapdf", "--flavour", "2b", "--format", "text", "--verbose", str(path)]
            verdict = subprocess.run(command, capture_output=True, text=True, check=False).stdout
            resource = diagnostic_report(
                document, "0123456789abcdef", 1, "Test Doctor", datetime(2026, 9, 5)
            )
            errors = list(
                jsonschema.Draft6Validator(schema).iter_errors(with_pdf(resource, pdf, path.name))
            )
            is_archival = verdict.startswith("PASS")
            print(
                f"{name}: PDF/A-2b {'passed' if is_archival else verdict}; {len(errors)} FHIR "
                "errors"
            )
            for error in errors:
                print(f"  {error.json_path}: {error.message[:200]}")
            failures += len(errors) + (not is_archival)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:3])))

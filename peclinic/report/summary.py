"""Gathering the summary's content, and handing it to Typst as data, never as markup."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from importlib.metadata import version
from pathlib import Path

import typst

from peclinic import __version__, text
from peclinic.analysis.band_cards import describe_band
from peclinic.analysis.studies import Study
from peclinic.charts import scalp
from peclinic.charts.eeg_page import eeg_svg
from peclinic.charts.figure import Figure
from peclinic.classifiers.anesthesia.model import ANESTHESIA, AnesthesiaModel
from peclinic.classifiers.personal.calibration import Calibration
from peclinic.classifiers.seizures import review_tables as seizure_tables
from peclinic.classifiers.seizures.model import SEIZURES
from peclinic.clinic.records.marks import Pin
from peclinic.clinic.records.patients import Patient
from peclinic.eeg.display_pages import read_page
from peclinic.report import figures, sections
from peclinic.report.drawing import draw
from peclinic.report.fonts import fonts, letters_without_a_font
from peclinic.treatment import pe_tables
from peclinic.treatment.course import Course
from peclinic.treatment.pe_change import change_between
from peclinic.treatment.sentences import CAVEAT, NOT_A_DEVICE, describe_change

PAPERS = {"A4": "a4", "Letter": "us-letter"}
_TEMPLATE = Path(__file__).with_name("summary.typ")
_LIBRARIES = ("numpy", "numba", "scipy", "altair", "typst")


@dataclass(frozen=True)
class PinnedPage:
    visit: str
    study: Study
    pin: Pin


def font_warning(patient: Patient, course: Course) -> str:
    medicines = (str(m) for finding in course.findings for m in finding.visit.medicines)
    words = "".join([patient.name, patient.record_number, patient.impression, *medicines])
    if not (missing := letters_without_a_font(words)):
        return ""
    codes = text.listed(f"U+{ord(letter):04X}" for letter in missing)
    return (
        f"This server has no font for some letters ({codes}), so the PDF shows boxes for them. "
        "An administrator can install the Noto fonts."
    )


def _pinned(pinned: PinnedPage) -> dict[str, str]:
    view, study = pinned.pin.view, pinned.study
    end_s = view.start_s + view.page_s
    page = read_page(study.recording, view, view.start_s, end_s, study.excluded_electrodes)
    return {
        "title": f"EEG, {pinned.visit}, at {text.elapsed(view.start_s)}",
        "caption": pinned.pin.caption,
        "settings": f"{study.name}. {page.montage.title}, {view.describe()}. Left blue, right red.",
        "svg": eeg_svg(page, view),
    }


def write_summary(
    patient: Patient,
    course: Course,
    *,
    paper: str = "A4",
    pinned: Sequence[PinnedPage] = (),
    anesthesia_model: AnesthesiaModel | Calibration | None = None,
    anesthesia_cautions: Sequence[str] = (),
    more: Sequence[sections.Section] = (),
    seizures: Sequence[seizure_tables.VisitSeizures] | None = None,
) -> bytes:
    """Without `seizures`, the shipped detector runs at its standard setting."""
    if seizures is None:
        visits = [finding.visit for finding in course.findings]
        seizures = seizure_tables.review_visits(visits, SEIZURES.shipped)
    studies = (study for finding in course.findings for study in finding.visit.studies)
    judged = course.judged
    libraries = ", ".join(f"{name} {version(name)}" for name in _LIBRARIES)
    content = {
        "paper": PAPERS[paper],
        "name": patient.name,
        "details": patient.details,
        "simulated": patient.simulated or any(study.recording.simulated for study in studies),
        "issued": text.day(date.today()),
        "headline": course.headline,
        "attention": course.needs_attention,
        "caveat": CAVEAT,
        "device": NOT_A_DEVICE,
        "doubts": [
            *seizure_tables.warnings(seizures),
            *course.doubts,
            *filter(None, [font_warning(patient, course)]),
        ],
        "impression": [text.printable(line) for line in patient.impression.strip().splitlines()],
        "summary": sections.table(pe_tables.summary_table(course)),
        "band_figures": figures.band_figures(course),
        "change": describe_change(change_between(judged[0], judged[-1])) if len(judged) > 1 else "",
        "timeline": figures.timeline_figures(course),
        "lines": figures.line_figures(course),
        "heat_maps": figures.heat_maps(course),
        "scalp_maps": figures.scalp_figures(course),
        "scalp_key": scalp.KEY,
        "channels": [
            (finding.visit.label, sections.table(pe_tables.channel_table(finding)))
            for finding in course.levelled
        ],
        "seizures": sections.seizures(seizures),
        "anesthesia": [
            sections.anesthesia(
                finding.visit.label,
                study,
                anesthesia_model or ANESTHESIA.shipped,
                anesthesia_cautions,
            )
            for finding in course.findings
            for study in finding.visit.studies
            if study.under_anesthesia
        ],
        "more": list(more),
        "exclusions": sections.table(pe_tables.exclusions_table(course)),
        "profile": course.profile.describe(),
        "band": describe_band(course.band),
        "software": f"PE Clinic {__version__}; {libraries}",
        "pinned": [_pinned(page) for page in pinned],
    }
    drawn: list[Figure] = []

    def by_number(figure: Figure) -> int:
        drawn.append(figure)
        return len(drawn) - 1

    inputs = {"content": json.dumps(content, default=by_number), "svgs": json.dumps(draw(drawn))}
    return typst.compile(_TEMPLATE.read_bytes(), font_paths=fonts(), sys_inputs=inputs)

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
from peclinic.charts.timeline import timeline
from peclinic.classifiers.anesthesia.model import ANESTHESIA, AnesthesiaModel
from peclinic.classifiers.personal.calibration import Calibration
from peclinic.clinic.records.marks import Pin
from peclinic.clinic.records.patients import Patient
from peclinic.eeg.display_pages import read_page
from peclinic.report import figures, sections
from peclinic.report.drawing import draw
from peclinic.report.fonts import fonts, letters_without_a_font
from peclinic.treatment import pe_tables, visit_tables
from peclinic.treatment.course import TreatmentReview
from peclinic.treatment.pe_change import change_between, describe_change
from peclinic.treatment.sentences import CANNOT_SEE, NOT_A_DEVICE

PAPERS = {"A4": "a4", "Letter": "us-letter"}
_TEMPLATE = Path(__file__).with_name("summary.typ")
_LIBRARIES = ("numpy", "numba", "scipy", "altair", "typst")


@dataclass(frozen=True)
class PinnedPage:
    visit: str
    study: Study
    pin: Pin


def font_warning(patient: Patient, review: TreatmentReview) -> str:
    medicines = (str(m) for each in review.visits for m in each.visit.medicines)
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
    review: TreatmentReview,
    *,
    paper: str = "A4",
    pinned: Sequence[PinnedPage] = (),
    anesthesia_model: AnesthesiaModel | Calibration | None = None,
    anesthesia_cautions: Sequence[str] = (),
    more: Sequence[sections.Section] = (),
) -> bytes:
    studies = [(each.visit.label, study) for each in review.visits for study in each.visit.studies]
    main, *other = [*review.by_eyes.values()] or [[]]
    judged = [finding for finding in main if finding.judged]
    libraries = ", ".join(f"{name} {version(name)}" for name in _LIBRARIES)
    content = {
        "paper": PAPERS[paper],
        "name": patient.name,
        "details": patient.details,
        "simulated": patient.simulated or any(study.recording.simulated for _, study in studies),
        "issued": text.day(date.today()),
        "headline": review.sentence,
        "attention": review.needs_attention,
        "caveat": CANNOT_SEE,
        "device": NOT_A_DEVICE,
        "doubts": [
            *review.caveats,
            *filter(None, [font_warning(patient, review)]),
        ],
        "impression": [text.printable(line) for line in patient.impression.strip().splitlines()],
        "summary": sections.table(visit_tables.summary_table(review)),
        "pe": sections.table(pe_tables.visits_table(review)),
        "band_figures": figures.band_figures(main),
        "other_band_figures": figures.band_figures(other[0] if other else []),
        "change": describe_change(change_between(judged[0], judged[-1])) if len(judged) > 1 else "",
        "timeline": timeline(review),
        "lines": figures.line_figures(main),
        "heat_maps": figures.heat_maps(review),
        "scalp_maps": figures.scalp_figures(main),
        "scalp_key": scalp.KEY,
        "channels": [
            (f"{each.visit.label}, eyes {each.eyes}", sections.table(pe_tables.channel_table(each)))
            for findings in review.by_eyes.values()
            for each in findings
        ],
        "seizures": sections.seizures(review),
        "discharges": sections.discharges(review),
        "anesthesia": [
            sections.anesthesia(
                label,
                study,
                anesthesia_model or ANESTHESIA.shipped,
                anesthesia_cautions,
            )
            for label, study in studies
            if study.under_anesthesia
        ],
        "more": list(more),
        "exclusions": sections.table(visit_tables.set_aside_table(review)),
        "profile": review.profile.describe(),
        "band": describe_band(review.band),
        "software": f"PE Clinic {__version__}; {libraries}",
        "pinned": [_pinned(page) for page in pinned],
    }
    drawn: list[Figure] = []

    def by_number(figure: Figure) -> int:
        drawn.append(figure)
        return len(drawn) - 1

    inputs = {"content": json.dumps(content, default=by_number), "svgs": json.dumps(draw(drawn))}
    return typst.compile(_TEMPLATE.read_bytes(), font_paths=fonts(), sys_inputs=inputs)

import io
from dataclasses import replace
from datetime import date

import pypdf
import pytest
from PIL import Image

from peclinic import __version__
from peclinic.clinic.records.entries import Hospital, Patient, Pin
from peclinic.clinic.records.hospital import as_logo
from peclinic.eeg.display_pages import View
from peclinic.history.records import Dose, History
from peclinic.report.document import PinnedPage
from peclinic.report.fonts import letters_without_a_font
from peclinic.report.pdf import write_pdf
from peclinic.report.summary import Report
from peclinic.simulation.routine_eeg import simulated_edf, spike_wave
from peclinic.treatment.course import follow_treatment
from peclinic.treatment.wording.brief import brief_of
from tests.edf_files import electrodes, write_edf
from tests.shortcuts import counted, pdf_pages, review_of, squeezed

pytestmark = pytest.mark.slow

MARKUP = '#panic("x") *b* $a$ <i>&amp; ]\\ @ref // c'


@pytest.fixture(scope="module")
def course(tmp_path_factory, resting, band):
    folder = tmp_path_factory.mktemp("report")
    rows = resting + spike_wave(300, 256, [(t, 12) for t in range(20, 300, 60)])
    first = write_edf(folder / "a#[.edf", electrodes(rows), annotations=[(20, 1, "<b>&#x")])
    found = review_of(first, write_edf(folder / "b.edf", electrodes(resting))).findings
    visits = [finding.visit for finding in found]
    history = counted(visits, 2, 2, items=(Dose("*Val* #x", 1000),))
    days = (each.day for each in history.visits)
    return follow_treatment([replace(v, day=next(days)) for v in visits], band, None, history)


@pytest.mark.parametrize(
    ("paper", "size", "sentences", "figure_on"),
    [("A4", (595, 842), 60, 0), ("Letter", (612, 792), 30, 0), ("Letter", (612, 792), 60, 1)],
)
def test_page_one_answers_alone_and_every_page_is_identified(
    course, paper, size, sentences, figure_on
):
    impression = "Fewer discharges. " * sentences + "The end."
    pdf = write_pdf(
        Report(Patient("Zoë Test", "17", date(2000, 1, 2)), course, impression, paper=paper)
    )
    box, pages = pypdf.PdfReader(io.BytesIO(pdf)).pages[0].mediabox, pdf_pages(pdf)
    assert (round(box.width), round(box.height)) == size
    for part in (
        *(line.words for line in brief_of(course.course).lines),
        "*Val* #x",
        "1000 mg/day",
        "2 a month",
        "The end.",
    ):
        assert squeezed(part) in squeezed(pages[0])
    assert "(logscale)" in squeezed(pages[figure_on])
    for number, page in enumerate(pages, 1):
        for part in (
            "Zoë Test",
            "No. 17",
            f"Page {number} of {len(pages)}",
            "not a certified medical device",
        ):
            assert part in page
        assert "SIMULATED" not in page
    rest = " ".join(pages[1:])
    for part in (
        "Trends",
        "Scalp maps",
        "Values",
        "Time set aside",
        "order 4",
        "66 people",
        __version__,
    ):
        assert part in rest


def test_users_text_stays_text(course):
    visit = course.findings[0].visit
    pinned = [PinnedPage(visit.label, visit.studies[0], Pin("", View(18), MARKUP))]
    pages = pdf_pages(write_pdf(Report(Patient(MARKUP), course, f"= {MARKUP}", pinned=pinned)))
    assert squeezed(pages[0]).count(squeezed(MARKUP)) == 3
    assert "<b>&#x" in " ".join(pages)
    assert squeezed(pages[-1]).count(squeezed(MARKUP)) == 2
    assert "7 µV/mm" in pages[-1]


def test_a_name_in_any_script_is_printed_or_said_to_be_unprintable(course):
    name = "Иван Ωμέγα Nguyễn محمد דוד 山田 देव 🙂"
    page = pdf_pages(write_pdf(Report(Patient(name), course)))[0]
    assert "Иван Ωμέγα Nguyễn" in page
    assert ("no font for some letters" in page) == bool(letters_without_a_font(name))
    assert letters_without_a_font("Иван Ωμέγα Nguyễn \U0001b000\ue000")[0] == "\ue000"
    pdf = write_pdf(Report(Patient("A\ue000"), course, appendix=()))
    assert (b"pdfaid:part>2" in pdf, "A[U+E000]" in pdf_pages(pdf)[0]) == (True, True)


def test_a_simulated_recording_marks_every_page(tmp_path):
    (tmp_path / "a.edf").write_bytes(simulated_edf(60))
    pages = pdf_pages(write_pdf(Report(Patient("A"), review_of(tmp_path / "a.edf"))))
    assert all("SIMULATED DATA" in page for page in pages)
    assert "Cannot tell" in pages[0]


def test_a_crowded_first_page_still_holds_the_whole_impression(course, band):
    medicines = tuple(Dose(name, 1000) for name in ("Valproate", "Lamotrigine", "Levetiracetam"))
    visits = [
        replace(course.findings[0].visit, label=f"{n} Mar 2026", age_years=9) for n in range(1, 9)
    ]
    impression = "Fewer discharges since valproate. " * 32 + "The end."
    report = Report(
        Patient("A"),
        follow_treatment(visits, band, None, History(items=medicines)),
        impression,
        paper="Letter",
    )
    page = pdf_pages(write_pdf(report))[0]
    assert all(part in page for part in ("under 16", "(log scale)", "The end."))


def test_a_signed_report_has_two_pages_under_the_hospitals_name(course):
    Image.new("RGB", (2000, 500), "navy").save(picture := io.BytesIO(), "JPEG")
    hospital = Hospital(MARKUP, as_logo(picture.getvalue()))
    draft = Report(Patient("A"), course, "Seen.", hospital=hospital, appendix=())
    assert all("DRAFT" in page for page in pdf_pages(write_pdf(draft)))
    signed = replace(draft, signature="Version 1, signed by B", left_out="1 May 2026")
    pdf = write_pdf(signed)
    first, second = pdf_pages(pdf)
    assert "DRAFT" not in first + second
    assert "Left out: 1 May 2026." in first
    assert squeezed(MARKUP) in squeezed(first)
    assert len(pypdf.PdfReader(io.BytesIO(pdf)).pages[0].images) == 1
    assert all(part in signed.as_text() for part in (course.sentence, "Seen.", "signed by B"))


def test_an_operation_leads_with_its_own_result(resting, tmp_path):
    path = write_edf(tmp_path / "a.edf", electrodes(resting))
    report = Report(Patient("A"), review_of(path, under_anesthesia=True))
    page = pdf_pages(write_pdf(report))[0]
    assert squeezed(report.anesthesia[0]["headline"]) in squeezed(page)
    assert "Cannot tell a change" not in page

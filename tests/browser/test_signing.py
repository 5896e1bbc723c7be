"""The doctor's word comes first: in the PDF, the worklist, the text and the hospital's record."""

import base64
import json
from datetime import date

import pytest
from playwright.sync_api import expect

from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.patients import save_patient
from peclinic.clinic.records.visits import save_visit
from peclinic.clinic.storage.database import opened
from peclinic.history.records import SeizureCount, Visit
from tests.browser.driver import Doctor, Server
from tests.edf_files import electrodes, write_edf
from tests.shortcuts import pdf_pages, squeezed

IMPRESSION = "ABNORMAL. Toxic encephalopathy."


@pytest.fixture(scope="module")
def exporting(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("exporting")
    with Server(folder, export_dir=folder / "record") as server:
        doctor = Doctor(browser, server.url)
        yield server, doctor, folder / "record"
        doctor.close()
        assert (doctor.script_errors, ".py:" in server.log.read_text()) == ([], False)


def exported(doctor, folder, count):
    while len(list(folder.glob("*.json"))) < count:
        doctor.go("Worklist")
        doctor.go("Status")
        expect(doctor.page.get_by_text("Export of reports")).to_be_visible()
    paths = sorted(folder.glob("*.json"), key=lambda path: path.stat().st_mtime_ns)
    return [(json.loads(p.read_text("utf-8")), p.with_suffix(".pdf").read_bytes()) for p in paths]


def test_worsened_is_signed_over_a_computed_improved(exporting, resting, tmp_path):
    server, doctor, record = exporting
    with opened(server.data) as clinic:
        patient_id = save_patient(clinic, Patient("Test Signed", "17", date(1990, 1, 1)))
        for month, count in ((3, 30), (9, 1)):
            save_visit(
                clinic, Visit(patient_id, date(2026, month, 4), (SeizureCount(count, per="month"),))
            )
    doctor.open(f"patients?patient={patient_id}")
    doctor.drop(write_edf(tmp_path / "a.edf", electrodes(resting)))
    doctor.choose("File under", "4 Sep 2026")
    doctor.tick("Yes, the date is right")
    doctor.press("File 1 recording")
    doctor.go("Report")
    expect(doctor.headline).to_contain_text("Improved since the first visit")
    doctor.type("Impression", IMPRESSION)
    doctor.press("Sign the report")
    sign = doctor.dialog.get_by_role("button", name="Sign", exact=True)
    expect(doctor.dialog.get_by_role("radio", checked=True)).to_have_count(0)
    doctor.tick("Worsened", doctor.dialog)
    expect(sign).to_be_disabled()
    doctor.tick("Abnormal", doctor.dialog)
    expect(doctor.dialog.get_by_text('the software says "improved"')).to_have_count(1)
    expect(doctor.dialog).to_contain_text("as abnormal; the software has no findings")
    doctor.press("Sign", doctor.dialog)

    pdf = doctor.download("Download the signed PDF")
    doctor.press("Its text")
    letter = doctor.page.locator("code").inner_text()
    for words in map(squeezed, (pdf_pages(pdf)[0], letter)):
        order = ("Worsened", "is abnormal", IMPRESSION, "Computed summary", "Improved")
        places = [words.index(squeezed(each)) for each in order]
        assert places == sorted(places)
    doctor.page.keyboard.press("Escape")
    doctor.go("Treatment")
    expect(doctor.page.locator(".pe-answer").first).to_contain_text("Worsened in version 1")
    doctor.go("Worklist")
    expect(doctor.page.get_by_text("worsened (signed), EEG abnormal")).to_be_visible()

    # The folder is not there yet, which has lost nothing.
    doctor.go("Status")
    expect(doctor.page.get_by_text("1 signed report.")).to_contain_text("No such file or directory")
    record.mkdir()
    doctor.open(f"report?patient={patient_id}")
    doctor.sign("Mixed", "Abnormal")
    (first, first_pdf), (second, _) = exported(doctor, record, 2)
    assert first["conclusion"] == f"Worsened. The EEG of 4 Sep 2026 is abnormal.\n\n{IMPRESSION}"
    assert first_pdf == pdf == base64.b64decode(first["presentedForm"][0]["data"])
    assert (first["status"], second["status"], second["id"]) == ("final", "amended", first["id"])


def test_the_boy_s_eeg_is_reported_from_what_was_reviewed(exporting, real_eeg):
    _, doctor, _ = exporting
    doctor.open("patients")
    doctor.add_patient("Test Boy", "2016-03-02")
    doctor.file({real_eeg("clinical") / "absence-child.edf": "4 Sep 2026"})
    doctor.go("Report")
    doctor.tick("EEG report")
    box = doctor.page.get_by_label("Events", exact=True)
    expect(box).to_have_value("The review of events is not complete.")
    expect(doctor.page.get_by_label("Impression", exact=True)).to_have_value("")
    doctor.type("Indication", "Staring spells at school.")
    doctor.press("Review 3 possible seizures")
    for _ in range(3):
        doctor.page.keyboard.press("y")
        doctor.settle()
    doctor.go("Report")
    page = squeezed(pdf_pages(doctor.sign(None, "Abnormal"))[0])
    order = (
        "Not reviewed, and so not reported here", "Abnormal EEG", "Staring spells at school.",
        "Technique", "posterior dominant rhythm", "Sleep",
        "Hyperventilation was performed, with 3 seizures",
        "The review of discharges is not complete", "There were 3 seizures", "Clinical correlation",
    )  # fmt: skip
    places = [page.index(squeezed(each)) for each in order]
    assert places == sorted(places)
    assert "Cannottell" not in page

"""A patient who is followed without any EEG."""

import json

from playwright.sync_api import expect

from peclinic import review_history
from tests.browser.driver import Doctor
from tests.history.courses import history
from tests.shortcuts import pdf_pages, read_csv, squeezed


def keys(doctor, words):
    """Type key by key, without waiting for the server. A tab moves on, and a new line saves."""
    for letter in words:
        special = {"\t": "Tab", "\n": "Enter"}.get(letter)
        doctor.page.keyboard.press(special) if special else doctor.page.keyboard.type(letter)
    doctor.settle()


def field(doctor, label):
    return doctor.dialog.get_by_label(label, exact=True)


def upload(doctor, button, path):
    doctor.press(button)
    doctor.dialog.locator("input[type=file]").set_input_files(path)
    doctor.settle()


def test_a_follow_up_without_an_eeg_is_entered_from_the_keyboard_and_signed(doctor):
    doctor.press("Add patient")
    keys(doctor, "Clara Test\t77\t02021980\tf\tFocal epilepsy\n")
    expect(doctor.banner).to_contain_text("born 2 Feb 1980")

    doctor.press("Add visit")
    field(doctor, "Date").fill("10 Jan 2026")
    field(doctor, "Dose 1").click()
    doctor.page.keyboard.type("1000")
    field(doctor, "Seizure type 1").click()
    keys(doctor, "aura\t36\t3 months\n")
    expect(doctor.dialog.get_by_role("alert")).to_have_text("Medicine 1: It is missing.")
    keys(doctor, "Keppra\n")
    card = doctor.page.locator("[class*=st-key-visit-]").first
    expect(card).to_contain_text("36 focal preserved consciousness in 3 months")

    doctor.press("Add visit")
    expect(field(doctor, "Medicine 1")).to_have_value("Keppra")
    keys(doctor, "0\n")
    expect(card).to_contain_text("Medicines: Levetiracetam 1000 mg/day.")

    doctor.go("Treatment")
    verdict, _, seizures, _, eeg, *_ = doctor.answer()
    assert (verdict, eeg) == ("Improved since the first visit", "None was recorded.")
    assert seizures.startswith("Improved. Reported seizures fell from 12 a month to none")
    doctor.press("Why?")
    expect(doctor.dialog).to_contain_text("Rule “fewer reported”")
    doctor.page.keyboard.press("Escape")
    doctor.go("Report")
    doctor.type("Impression", "Well on levetiracetam.")
    first = squeezed(pdf_pages(doctor.sign())[0])
    for part in (
        verdict,
        seizures,
        "Well on levetiracetam.",
        "signed by Test Administrator",
        "Focal epilepsy",
    ):
        assert squeezed(part) in first

    doctor.go("History")
    exported = review_history(json.loads(doctor.download("Export the history")))
    assert exported.sentence.startswith(f"{verdict}: reported seizures fell from 12 a month")
    doctor.press("Add", doctor.page.locator(".st-key-history-side_effects"))
    keys(doctor, "irritability\tKeppra\n")
    assert doctor.table("side effects")[0][:2] == ["irritability", "Levetiracetam"]
    doctor.go("Report")
    expect(doctor.page.get_by_text("Outdated by a change to the medicines or")).to_be_visible()
    expect(doctor.headline).to_contain_text("new side effect (irritability)")


def test_a_history_and_a_diary_are_imported_and_the_baseline_reaches_the_worklist(doctor, tmp_path):
    medicines = [{"name": "Vimpat", "dose": 200, "from": "2015-04-20"}]
    (file := tmp_path / "h.json").write_text(json.dumps(history(4, 60, None, medicines=medicines)))
    (diary := tmp_path / "d.csv").write_text("Date;Type\n04/05/2015;turn\n06/06/2015;turn\n")
    doctor.add_patient("Test Imported")
    doctor.go("History")
    upload(doctor, "Import a history", file)
    doctor.press("Import", doctor.dialog)
    upload(doctor, "Import a diary", diary)
    doctor.tick("4 May 2015", doctor.dialog)
    doctor.choose("Type 1", "focal impaired consciousness", doctor.dialog)
    expect(doctor.dialog).to_contain_text("9 Jul 2015: no count, as the diary does not reach it")
    doctor.type("Kept from", "11 Apr 2015", doctor.dialog)
    doctor.type("Kept until", "9 Jul 2015", doctor.dialog)
    expect(doctor.dialog).to_contain_text("2 focal impaired consciousness in 3 months")
    doctor.press("Import", doctor.dialog)

    doctor.go("Treatment")
    doctor.choose("Compare with", "The start of Lacosamide")
    expect(doctor.headline).to_contain_text("since the start of Lacosamide (20 Apr 2015)")
    doctor.go("Worklist")
    expect(doctor.page.get_by_text("still being updated")).to_have_count(0)
    doctor.choose("Medicine", "Lacosamide")
    expect(doctor.page.get_by_text("1 patient. ")).to_contain_text("baseline: 1 of 1 with two")
    [row] = read_csv(doctor.download("Export as CSV"))
    assert (row["Patient"], row["Answer"]) == ("Test Imported", "improved")


def test_a_dose_that_a_colleague_changed_is_shown_before_it_is_replaced(doctor, browser, server):
    doctor.add_patient("Test Shared")
    doctor.press("Add visit")
    field(doctor, "Medicine 1").click()
    keys(doctor, "Lamictal\t100\n")
    place, second = doctor.page.url.partition("?")[2], Doctor(browser, server.url)
    for each, dose in ((doctor, "150"), (second, "200")):
        each.open(f"patients?{place}")
        each.press("Edit visit")
        field(each, "Dose 1").fill(dose)
    for each in (doctor, second):
        each.press("Save", each.dialog)
    expect(second.dialog.get_by_role("alert")).to_contain_text("Lamotrigine 150 mg/day")
    second.press("Save", second.dialog)
    second.go("History")
    assert [row[1] for row in second.table("medicines")] == ["200 mg/day"]
    second.close()

    server.add_user("reading", "reader")
    reader = Doctor(browser, server.url, login="reading")
    reader.open(f"history?{place}")
    assert len(reader.table("medicines")) == 1
    for name in ("Edit", "Add", "Import"):
        expect(reader.page.get_by_role("button", name=name)).to_have_count(0)
    reader.close()

"""Small things on the screens that once misled, or led nowhere."""

import io
import zipfile

import numpy as np
import pypdf
from PIL import Image
from playwright.sync_api import expect

from peclinic.clinic.records.drafts import Field, save_draft
from peclinic.clinic.records.patients import search_patients
from peclinic.clinic.storage.database import opened
from peclinic.simulation.routine_eeg import resting_eeg, spike_wave
from tests.browser.test_eeg import drag
from tests.edf_files import electrodes, with_gap, write_edf


def select(doctor, name):
    return doctor.page.locator(f"select[name={name}]")


def test_the_cursor_the_gap_the_montage_and_side_by_side(doctor, resting, tmp_path):
    mains = resting + np.outer(
        np.arange(19) ** 2, np.sin(2 * np.pi * 50 * np.arange(300 * 256) / 256)
    )
    chains = electrodes(resting[:4, ::-1], label="{}", names=["Fp1-F7", "F7-T3", "Fp2-F8", "F8-T4"])
    doctor.add_patient("Test Small")
    doctor.file(
        {
            write_edf(tmp_path / "chains.edf", chains): "2026-03-04",
            write_edf(
                tmp_path / "mains.edf", electrodes(mains), **with_gap(300, 60, 100)
            ): "2026-09-04",
        }
    )
    doctor.page.set_viewport_size({"width": 1920, "height": 1080})
    doctor.go("EEG")
    assert doctor.trace.bounding_box()["width"] > 1800
    select(doctor, "notch_hz").select_option("0")
    select(doctor, "low_pass_hz").select_option("70")
    doctor.settle()
    drag(doctor, doctor.trace, 0.2, 0.5)
    expect(doctor.page.get_by_label("Measurement")).to_contain_text("mostly 50.0 Hz")
    doctor.press("Cancel")

    doctor.press("Add by time")
    doctor.choose("Kind", "Seizure", doctor.dialog)
    doctor.dialog.get_by_label("From").fill("80 s")
    doctor.dialog.get_by_label("To", exact=True).fill("90 s")
    doctor.press("Save", doctor.dialog)
    expect(doctor.dialog).to_contain_text("the mark lies in a gap")
    doctor.page.keyboard.press("Escape")

    doctor.choose("Side by side with", "chains.edf")
    expect(select(doctor, "low_pass_hz").last).to_have_value("70")
    select(doctor, "microvolts_per_mm").last.select_option("20")
    expect(select(doctor, "microvolts_per_mm").first).to_have_value("20")
    doctor.settle()
    select(doctor, "montage").first.select_option("average")
    doctor.settle()
    expect(select(doctor, "montage").first).to_have_value("average")
    expect(select(doctor, "montage").last).not_to_have_value("average")

    doctor.go("Treatment")
    doctor.tab("Set aside")
    doctor.press("Exclude a stretch")
    expect(doctor.dialog.get_by_role("combobox", name="Kind")).to_have_value("Excluded")
    doctor.page.keyboard.press("Escape")
    doctor.go("Three states")
    expect(doctor.page.get_by_test_id("stMain")).not_to_contain_text("sampled at")


def test_the_gallery_keeps_its_page_and_a_move_asks_about_the_visit(doctor, resting, tmp_path):
    rows = resting + spike_wave(300, 256, [(at, 2) for at in range(10, 290, 9)])
    doctor.add_patient("Test Right", "1980-01-01")
    doctor.add_patient("Test Wrong")
    doctor.file({write_edf(tmp_path / "a.edf", electrodes(rows)): "2026-03-04"})
    doctor.go("Discharges")
    doctor.choose("Page", "25–")
    doctor.page.locator(".tile").first.get_by_text("EEG").click()
    expect(doctor.page).to_have_title("EEG · PE Clinic")
    doctor.go("Discharges")
    assert doctor.page.locator(".tile").count() < 24

    doctor.go("Patients")
    doctor.press("Move")
    doctor.type("Find a patient", "Test Right", doctor.dialog)
    doctor.tick("The whole visit is theirs", doctor.dialog)
    doctor.press("Move", doctor.dialog)
    expect(doctor.page.get_by_text("Moved the visit of 4 Mar 2026 to Test Right")).to_be_visible()
    expect(doctor.page.get_by_role("button", name="Edit visit")).to_have_count(0)


def test_a_draft_without_a_visit_is_within_reach_and_no_calendar_covers_save(doctor, server):
    doctor.add_patient("Test Draft")
    with opened(server.data) as clinic:
        save_draft(clinic, Field(search_patients(clinic, "Draft")[0].id), "Seen.", "", before="")
    doctor.press("Add visit")
    doctor.dialog.get_by_label("Date", exact=True).click()
    doctor.dialog.get_by_role("button", name="Save").first.click(trial=True)
    doctor.page.keyboard.press("Escape")
    doctor.open("")
    doctor.page.get_by_text("Finish the report").click()
    expect(doctor.page.get_by_label("Impression")).to_have_value("Seen.")


def test_a_wide_logo_leaves_room_for_the_name_and_a_removed_one_stays_away(doctor, tmp_path):
    Image.new("RGB", (3000, 100), "navy").save(logo := tmp_path / "logo.png")
    doctor.add_patient("Test Logo")
    doctor.press("Add visit")
    doctor.press("Save", doctor.dialog)
    doctor.go("Hospital")
    doctor.page.locator("input[type=file]").set_input_files(logo)
    doctor.settle()
    doctor.press("Save")
    doctor.go("Report")
    widths = []

    def note_width(operator, _operands, matrix, _text):
        widths.extend([matrix[0]] * (operator == b"Do"))

    pypdf.PdfReader(io.BytesIO(doctor.pdf())).pages[0].extract_text(
        visitor_operand_before=note_width
    )
    assert 100 < max(widths) < 200
    doctor.go("Hospital")
    doctor.page.locator("input[type=file]").set_input_files(logo)
    doctor.settle()
    doctor.press("Save")
    doctor.tick("Remove the logo")
    for _ in range(2):
        doctor.press("Save")
    expect(doctor.page.get_by_alt_text("The hospital's logo")).to_have_count(0)


def test_the_band_builder_takes_a_zip_names_what_it_leaves_out_and_counts_people(doctor, tmp_path):
    with zipfile.ZipFile(archive := tmp_path / "controls.zip", "w") as packed:
        for number in range(3):
            header = f"X F 02-MAY-1990 Test_{'Anna' if number else 'Maria'}"
            path = write_edf(
                tmp_path / f"{number}.edf",
                electrodes(resting_eeg(160, 256, number)),
                patient=header,
            )
            packed.write(path, f"controls/{path.name}")
    doctor.go("Healthy controls")
    doctor.type("Name of the band", "Own")
    doctor.drop(archive)
    doctor.press("Build the band")
    expect(doctor.page.get_by_text("A band needs 10 people")).to_contain_text(
        "2 of 2 could be used"
    )
    (table := tmp_path / "recordings.tsv").write_text("file\tperson\n0.edf\ta\n1.edf\tb\n")
    doctor.drop(table)
    doctor.press("Build the band")
    expect(doctor.page.get_by_text("2.edf: recordings.tsv does not list it.")).to_be_visible()

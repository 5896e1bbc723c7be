import shutil

from playwright.sync_api import expect

from peclinic.simulation.routine_eeg import resting_eeg
from tests.edf_files import electrodes, write_edf
from tests.shortcuts import pdf_pages, read_csv

SCREENS = ["EEG", "Trends", "Seizures", "Discharges", "Treatment", "History", "Patients"]


def test_the_demo_is_marked_as_simulated_everywhere(doctor):
    for screen in SCREENS[:2]:
        doctor.go(screen)
        expect(doctor.page.get_by_text("Choose a patient first.")).to_be_visible()
    doctor.go("Patients")
    doctor.press("Add a demo patient (simulated)")
    for screen in SCREENS:
        doctor.go(screen)
        expect(doctor.banner).to_contain_text("Simulated data")
        expect(doctor.page.locator(".pe-error")).to_have_count(0)
    doctor.go("Report")
    assert all("SIMULATED DATA" in page for page in pdf_pages(doctor.pdf()))


def test_bad_known_and_someone_elses_files_then_deletion(doctor, server, tmp_path, resting):
    theirs = write_edf(tmp_path / "a.edf", electrodes(resting), patient="X X X Someone_Else")
    (tmp_path / "*empty*.edf").touch()
    kept = set(server.data.glob("recordings/*"))
    doctor.add_patient("Test One")
    doctor.drop(tmp_path / "*empty*.edf", theirs)
    expect(doctor.page.locator(".pe-error")).to_have_text("*empty*.edf: The file is empty.")
    expect(doctor.staged(theirs)).to_contain_text('gives the name "Someone Else"')
    expect(doctor.page.get_by_role("button", name="File 1 recording")).to_be_disabled()
    doctor.page.get_by_text("Yes, it is this patient's recording").click()
    doctor.press("File 1 recording")
    expect(doctor.page.locator("[class*=st-key-visit-]")).to_contain_text("4 Mar 2026")

    doctor.drop(shutil.copy(theirs, tmp_path / "again.edf"))
    expect(doctor.page.get_by_text("again.edf was loaded before")).to_be_visible()
    doctor.press("Clear")
    doctor.press("Edit patient")
    doctor.dialog.get_by_label("Name", exact=True).fill("Test Two")
    doctor.press("Save", doctor.dialog)
    expect(doctor.banner).to_contain_text("Test Two")
    doctor.press("Delete visit")
    doctor.press("Delete", doctor.dialog)
    assert set(server.data.glob("recordings/*")) > kept
    assert list(server.data.glob("incoming/*/*")) == []
    doctor.press("Delete patient")
    doctor.press("Delete", doctor.dialog)
    expect(doctor.banner).to_have_text("No patient selected")
    doctor.go("Deleted items")
    doctor.press("Restore")
    expect(doctor.banner).to_contain_text("Test Two")
    doctor.go("Patients")
    doctor.press("Delete patient")
    doctor.press("Delete", doctor.dialog)
    doctor.go("Deleted items")
    doctor.press("Purge")
    doctor.press("Delete", doctor.dialog)
    expect(doctor.page.get_by_text("Nothing is waiting")).to_be_visible()
    assert set(server.data.glob("recordings/*")) == kept


def test_settings_exclusions_and_an_own_band(doctor, tmp_path, resting):
    doctor.add_patient("Test Three")
    doctor.file({write_edf(tmp_path / "a.edf", electrodes(resting)): "2026-03-04"})
    doctor.go("Trends")
    no_band = doctor.page.get_by_text("No healthy range is drawn")
    expect(no_band).to_have_count(0)
    doctor.press("Change")
    doctor.type("Step (s)", "2")
    doctor.page.keyboard.press("Escape")
    expect(no_band).to_be_visible()
    assert read_csv(doctor.download("This trend as CSV"))[1]["start_s"] == "2"

    doctor.go("Treatment")
    doctor.tab("Set aside")
    doctor.choose("Excluded electrodes", "Cz")
    expect(doctor.page.get_by_text("18 of 19 channels are used, without Cz")).to_be_attached()
    doctor.press("Exclude a stretch")
    doctor.dialog.get_by_label("To", exact=True).fill("4:30")
    doctor.press("Save", doctor.dialog)
    expect(doctor.headline).to_contain_text("Cannot tell. Under 60 s is left")
    assert doctor.table("time set aside")[0][3::2] == ["4 min 30 s excluded", "Cz"]
    doctor.press("Delete mark")
    doctor.tab("PE by electrode")
    shipped = doctor.table("values")[0][5]

    doctor.go("Healthy controls")
    controls = [
        write_edf(tmp_path / f"{n}.edf", electrodes(resting_eeg(150, 128, n), 128))
        for n in range(10)
    ]
    doctor.type("Name of the band", "Ward 4")
    doctor.drop(*controls)
    doctor.press("Build the band")
    assert doctor.table("controls")[0][1] == "10"
    doctor.press("Use for all patients")
    doctor.go("Treatment")
    expect(doctor.page.get_by_text("Band: Ward 4: 10 people")).to_be_attached()
    doctor.tab("PE by electrode")
    assert doctor.table("values")[0][5] != shipped


def test_the_patient_stays_when_a_change_of_screen_drops_the_query(doctor):
    doctor.add_patient("Test Four")
    doctor.page.evaluate("history.replaceState({}, '', '/')")
    doctor.go("Audit trail")
    doctor.type("Patient id", "none")
    expect(doctor.banner).to_contain_text("Test Four")

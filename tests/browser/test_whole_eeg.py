"""From the PE figure to the trace, and the doctor's word on the background and on sleep."""

from playwright.sync_api import expect

from benchmarks import treatment_scenes as scenes
from tests.browser.driver import Doctor
from tests.browser.test_routine_eeg import saved
from tests.shortcuts import pdf_pages
from tests.treatment.test_faults import only_at, with_rhythm


def test_a_point_leads_to_the_trace_and_the_doctor_settles_the_background(
    real_eeg, doctor, browser, server, tmp_path
):
    plain = scenes.load(real_eeg("healthy") / "eegmat-12.edf")
    later = (scenes.with_focal_delta(plain, "T3"), scenes.toxic(plain))
    doctor.add_patient("Test Background")
    doctor.file(
        {
            saved(plain, tmp_path / "1.edf"): "2026-03-04",
            saved(later[0], tmp_path / "2.edf"): "2026-06-04",
        }
    )
    doctor.go("Treatment")
    expect(doctor.headline).to_contain_text("focal slowing (left temporal)")

    figure = doctor.page.get_by_label("Peak-to-peak PE against the healthy band")
    figure.scroll_into_view_if_needed()
    figure.locator("g.mark-symbol.role-mark path").nth(3).click()
    trends = doctor.page.get_by_label("PE at T3 over time")
    expect(trends).to_have_count(2)
    trends.last.scroll_into_view_if_needed()
    trends.last.locator("canvas.pe-cells").click()
    expect(doctor.page.get_by_text("T3, 4 Jun 2026, around 09:31")).to_be_attached()
    expect(doctor.page.get_by_label("The EEG at T3")).to_be_attached()

    doctor.tab("Background")
    expect(doctor.page.get_by_alt_text("A page of EEG for focal slowing")).to_be_attached()
    for reading, said in (
        ("Not present", "The PE level is far lower at T3"),
        ("Right frontal", "focal slowing (right frontal)"),
        ("As the software reads it", "focal slowing (left temporal)"),
    ):
        doctor.choose("Your reading", reading)
        expect(doctor.headline).to_contain_text(said)

    second = Doctor(browser, server.url)
    second.open(f"treatment?{doctor.page.url.partition('?')[2]}")
    second.tab("Background")
    doctor.choose("Your reading", "Left frontal")
    second.choose("Your reading", "Not present")
    expect(second.page.get_by_role("alert")).to_contain_text('marked "focal slowing" there')
    expect(second.headline).to_contain_text("focal slowing (left frontal)")
    second.close()

    doctor.go("Patients")
    doctor.file(
        {
            saved(
                later[1],
                tmp_path / "3.edf",
                day="04.09.26",
                recording="Startdate 04-SEP-2026 X X X",
            ): "2026-09-04"
        }
    )
    doctor.go("Treatment")
    expect(doctor.page.get_by_text("Is that drowsiness?")).to_have_count(1)
    doctor.press("Awake")
    expect(doctor.headline).to_contain_text("EEG now has diffuse slowing")
    doctor.go("Report")
    doctor.choose_appendix("Background")
    assert "Diffuse slowing, 4 Sep 2026: present" in " ".join(pdf_pages(doctor.pdf()))
    assert not doctor.script_errors


def test_a_faulty_electrode_is_named_and_one_button_excludes_it(real_eeg, doctor, tmp_path):
    plain = scenes.load(real_eeg("healthy") / "eegmat-12.edf")
    faulty = with_rhythm(plain, only_at("P4"), 60, 95)
    doctor.add_patient("Test Fault")
    doctor.file({saved(faulty, tmp_path / "1.edf"): "2026-03-04"})
    doctor.go("Treatment")
    named = doctor.page.get_by_text("P4 has a rhythm or spikes of which its neighbours")
    expect(named).to_be_visible()
    doctor.press("Exclude P4")
    expect(doctor.headline).to_contain_text("no findings")
    expect(named).to_have_count(0)

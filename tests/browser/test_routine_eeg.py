"""Real routine EEG, with real spike-wave added."""

import json

from playwright.sync_api import expect

from benchmarks import treatment_scenes as scenes
from peclinic.cli import main
from peclinic.eeg.electrodes import STANDARD
from tests.edf_files import electrodes, write_edf
from tests.shortcuts import LEFT_TEMPORAL, RIGHT_FRONTAL, pdf_pages, squeezed, with_spikes

NOTES = [(100, 0, "HV start"), (160, 0, "HV end"), (300, 0, "Photic 10 Hz")]


def saved(scene, path, **options):
    rows = scene.rows[[STANDARD.index(name) for name in scene.present]]
    return write_edf(path, electrodes(rows, scenes.RATE_HZ, names=scene.present), **options)


def test_three_routine_eegs_give_one_answer_on_screen_in_the_pdf_and_by_command(
    real_eeg, doctor, tmp_path, capsys
):
    spike_wave = scenes.load(real_eeg("patterns") / "sz-1.edf", high_pass_hz=0.5)
    plain = scenes.load(real_eeg("routine") / "ancona-healthy-01.edf").part(0, 600)
    often, seldom = (scenes.with_bursts(plain, spike_wave, 2, every_s)[0] for every_s in (20, 100))
    files = {
        saved(scene, tmp_path / f"{month}.edf", annotations=NOTES): f"2026-{month}-04"
        for scene, month in ((often, "03"), (seldom, "06"), (plain, "09"))
    }
    doctor.add_patient("Test Routine")
    doctor.file(files)
    doctor.go("Treatment")
    assert main(["treatment", *map(str, files), "--json"]) == 0
    command = json.loads(capsys.readouterr().out)
    verdict, *_, eeg, _, step = doctor.answer()
    assert (command["change"], verdict) == ("improved", "Improved since the first visit")
    assert all(part.lower() in command["sentence"].lower() for part in eeg.split(". ")[:-1])
    assert step == "Review 35 candidates; until then this is provisional."
    assert "it counts 35 unreviewed candidates" in command["sentence"]
    band = doctor.page.get_by_label("Peak-to-peak PE against the healthy band").bounding_box()
    assert band["y"] + 100 < 768

    # Of the 36 that were added, one lies in the calibration.
    doctor.press("Review 6 of 35 bursts")
    expect(doctor.headline).to_contain_text("6 not reviewed")
    doctor.page.locator(".tile .toggle").first.click()
    doctor.page.keyboard.press("y")
    expect(doctor.headline).to_contain_text("5 confirmed and 1 rejected")
    doctor.settle()
    doctor.page.keyboard.press("u")
    expect(doctor.headline).to_contain_text("6 not reviewed")
    doctor.page.locator(".tile .open").first.click()
    expect(doctor.trace).to_be_visible()
    doctor.go("Discharges")
    for recording, outcomes in (
        ("4 Jun", ["6 confirmed"]),
        ("4 Mar", ["24 confirmed", "29 confirmed"]),
    ):
        doctor.choose("Recording", recording)
        for outcome in outcomes:
            doctor.page.locator(".gallery .save").click()
            expect(doctor.headline).to_contain_text(outcome)
            doctor.settle()

    doctor.go("Treatment")
    assert doctor.answer()[::4] == [verdict, eeg]
    doctor.go("Report")
    first = squeezed(pdf_pages(doctor.pdf())[0])
    assert (squeezed(eeg) in first, "provisional" in first) == (True, False)


def test_drowsiness_and_what_was_set_aside_each_take_one_click(real_eeg, doctor, tmp_path):
    drowsy = scenes.load(real_eeg("routine") / "ancona-healthy-07.edf")
    doctor.add_patient("Test Drowsy")
    doctor.file({saved(drowsy, tmp_path / "a.edf", annotations=NOTES): "2026-03-04"})
    doctor.go("Treatment")
    expect(doctor.page.get_by_text("Is that drowsiness?")).to_be_visible()
    doctor.press("Drowsy or asleep")
    expect(doctor.page.get_by_text("Is that drowsiness?")).to_have_count(0)
    doctor.go("EEG")
    key = doctor.page.get_by_label("Eye state and time set aside")
    expect(key).to_contain_text("sleep, ")
    expect(key).to_contain_text("hyperventilation, 120 s")
    doctor.tab("Set aside")
    doctor.page.locator("[class*=st-key-HYPERVENTILATION] button").click()
    expect(key).not_to_contain_text("hyperventilation")
    doctor.press("Undo my changes to this")
    expect(key).to_contain_text("hyperventilation, 120 s")


def test_a_group_of_spikes_that_is_kept_is_followed_at_the_next_visit(healthy, doctor, tmp_path):
    first = with_spikes(healthy, range(10, 290, 40), LEFT_TEMPORAL)
    first = with_spikes(first, range(25, 290, 90), RIGHT_FRONTAL)
    second = with_spikes(healthy[:, ::-1], range(10, 290, 7), LEFT_TEMPORAL)
    days = ((first, "2026-03-04"), (second, "2026-09-04"))
    doctor.add_patient("Test Spikes")
    doctor.file({write_edf(tmp_path / f"{day}.edf", electrodes(rows)): day for rows, day in days})
    doctor.go("Discharges")
    doctor.choose("Recording", "4 Mar")
    expect(doctor.page.get_by_text("Group 1 of 2: 7 left temporal")).to_be_visible()
    doctor.page.locator(".tile .toggle").first.click()
    steps = ((None, "1 rejected"), ("y", "6 confirmed"), ("n", "4 rejected"))
    for key, outcome in steps:
        if key:
            doctor.page.keyboard.press(key)
        expect(doctor.headline).to_contain_text(outcome)
        doctor.settle()
    doctor.press("Previous")
    doctor.press("Find more like this")
    expect(doctor.page.get_by_text("are searched for spikes like this one")).to_be_visible()
    doctor.choose("Recording", "4 Sep")
    expect(doctor.page.get_by_text("like the group kept at 4 Mar 2026").first).to_be_visible()

    doctor.go("Treatment")
    expect(doctor.headline).to_contain_text("Worsened. Spikes rose from 6 in 5 min")
    doctor.tab("Seizures and discharges")
    earlier, later = (row for row in doctor.table("spikes") if row[1] == "left temporal")
    assert (earlier[2], later[-1]) == ("6 in 5 min", "4 Mar 2026")
    assert 450 <= int(later[4].split()[0]) <= 504
    doctor.go("Report")
    assert squeezed("".join(later)) in squeezed("".join(pdf_pages(doctor.pdf())))

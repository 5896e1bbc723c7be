"""A child's real absences have one count wherever they are shown, whatever is decided."""

import re

from playwright.sync_api import expect

from peclinic.simulation.routine_eeg import spike_wave
from tests.edf_files import electrodes, write_edf
from tests.shortcuts import pdf_pages, squeezed

VISITS = ("4 Mar 2026", "4 Sep 2026")


def verdicts(doctor):
    """Those of the headline: not reviewed, and confirmed."""
    found = {
        w: int(n) for n, w in re.findall(r"(\d+) (not|confirmed)", doctor.headline.inner_text())
    }
    return found.get("not", 0), found.get("confirmed", 0)


def counts_at_the_traces(doctor):
    counts = {"seizure": [], "burst": [], "spike": []}
    for screen, kinds in (("Seizures", ["seizure"]), ("Discharges", ["burst", "spike"])):
        doctor.go(screen)
        for visit in VISITS:
            doctor.choose("Recording", visit)
            for kind in kinds:
                if screen == "Discharges":
                    doctor.page.get_by_role("button", name=f"{kind.capitalize()}s (").click()
                    doctor.settle()
                counts[kind].append(verdicts(doctor))
    return counts


def number(cell):
    return int(found[0]) if (found := re.match(r"\d+", cell)) else 0


def label(kind, counts):
    (first, _), (second, _) = counts[kind]
    noun = ("possible seizure" if kind == "seizure" else kind) + "s" * (first + second > 1)
    return f"Review {f'{second} of ' if first and second else ''}{first + second} {noun}"


def assert_one_count(doctor):
    counts = counts_at_the_traces(doctor)
    waiting = {kind: sum(n for n, _ in own) for kind, own in counts.items()}
    doctor.go("Treatment")
    answer = doctor.answer()
    assert f"Review {sum(waiting.values())} candidates" in answer[-1]
    labels = [label(kind, counts) for kind in counts if waiting[kind]]
    expect(doctor.page.locator("[class*=st-key-review-] p")).to_have_text(labels)
    doctor.tab("Seizures and discharges")
    seizures, bursts, spikes = map(doctor.table, ("seizures", "bursts", "spikes"))
    assert [(number(row[3]), number(row[1])) for row in seizures] == counts["seizure"]
    assert [(number(r[2]), number(r[1]) - number(r[2])) for r in bursts] == counts["burst"]
    for visit, (unreviewed, confirmed) in zip(VISITS, counts["spike"], strict=True):
        sums = [sum(number(row[n]) for row in spikes if row[0] == visit) for n in (2, 3)]
        assert sums == [unreviewed + confirmed, unreviewed]

    doctor.go("Report")
    first, *others = map(squeezed, pdf_pages(doctor.pdf()))
    assert all(squeezed(part) in first for part in answer)
    for row in (*seizures, *bursts, *spikes):
        assert squeezed("".join(row)) in "".join(others)
    unreviewed, confirmed = counts["seizure"][0]
    assert (
        squeezed(f"{confirmed} confirmed, " * bool(confirmed) + f"{unreviewed} possible in")
        in first
    )

    doctor.go("Worklist")
    expect(doctor.page.get_by_role("button", name=labels[0])).to_be_visible()
    expect(
        doctor.page.get_by_title(f"it counts {sum(waiting.values())} unreviewed")
    ).to_be_visible()
    return counts


def test_every_screen_and_the_pdf_count_alike_before_and_after_decisions(
    real_eeg, healthy, doctor, tmp_path
):
    rows = healthy + spike_wave(300, 256, [(30, 2), (90, 3), (150, 2), (220, 12)])
    later = write_edf(tmp_path / "later.edf", electrodes(rows))
    doctor.add_patient("Test Absences", born="2016-01-01")
    doctor.file({real_eeg("clinical") / "absence-child.edf": "2026-03-04", later: "2026-09-04"})
    before = assert_one_count(doctor)
    assert (before["seizure"], before["burst"][1]) == ([(3, 0), (1, 0)], (3, 0))

    # The later recording's seizure is called a burst, and the first absence is confirmed.
    doctor.page.get_by_role("button", name="Review 1 of 4 possible seizures").click()
    expect(doctor.page.get_by_text("1 of 1 ·")).to_be_visible()
    doctor.settle()
    doctor.press("A burst")
    doctor.press("Review 3 possible seizures")
    expect(doctor.page.get_by_text("1 of 3 ·")).to_be_visible()
    doctor.press("Confirm")

    doctor.go("Treatment")
    doctor.press("Review 2 possible seizures")
    expect(doctor.page.get_by_text(re.compile("1 of 2 · .* · not reviewed"))).to_be_visible()
    doctor.go("Treatment")
    doctor.press(label("burst", before))
    expect(doctor.page.locator(".tile")).to_have_count(3)
    doctor.page.locator(".tile .toggle").first.click()
    doctor.page.keyboard.press("y")
    expect(doctor.headline).to_contain_text("3 confirmed and 1 rejected")

    doctor.choose("Recording", VISITS[0])
    doctor.page.get_by_role("button", name="Bursts (").click()
    doctor.settle()
    doctor.page.locator(".tile").first.get_by_text("A seizure").click()
    expect(doctor.page.get_by_text("is now a confirmed seizure")).to_be_visible()
    doctor.page.get_by_role("button", name="Spikes (").click()
    doctor.press("Keep group")

    after = assert_one_count(doctor)
    assert after["seizure"] == [(2, 2), (0, 0)]
    assert after["burst"] == [(before["burst"][0][0] - 1, 0), (0, 3)]
    assert after["spike"][0][1] > 0


def test_why_shows_the_rule_of_the_direction_that_was_clicked(healthy, doctor, tmp_path):
    bursts = spike_wave(300, 256, [(start, 2) for start in range(10, 290, 20)])
    days = ((healthy + bursts, "2026-03-04"), (healthy, "2026-09-04"))
    doctor.go("Patients")
    doctor.add_patient("Test Why")
    doctor.file({write_edf(tmp_path / f"{day}.edf", electrodes(rows)): day for rows, day in days})
    doctor.go("Treatment")
    doctor.page.locator("svg").get_by_text("Why?").first.click()
    expect(doctor.dialog).to_contain_text("Spike-wave bursts: improved")
    expect(doctor.dialog).to_contain_text("Rule “fewer events”")
    assert ["Awake", "14 in 5 min", "0 in 5 min"] in doctor.table("bursts since the first visit")
    doctor.page.keyboard.press("Escape")
    doctor.settle()
    doctor.press("Why?")
    expect(doctor.dialog).to_contain_text("Rule “a line is better”")

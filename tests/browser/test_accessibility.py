"""Every screen is scanned by axe-core, and a reader is offered nothing that changes anything."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from peclinic.web.session.navigation import TITLES
from tests.browser.driver import Doctor

# Streamlit's own widgets are not ours to mend. Components draw inside stBidiComponent*.
SCAN = """async () => {
    const ours = '[data-testid=stHtml], [data-testid^=stBidiComponent]';
    const own = document.querySelector('[data-testid=stApp]') ? ours : 'body';
    // An open dialog hides the page behind it from screen readers.
    const root = document.querySelector('[role=dialog]') ? '[role=dialog]' : own;
    const { violations, passes, incomplete } = await axe.run({ include: [[root]] });
    const grave = violations.filter((each) => ['serious', 'critical'].includes(each.impact));
    const told = (each) => [each.id, each.nodes.map((node) => node.html.slice(0, 150))];
    return [passes.length + incomplete.length, grave.map(told)];
}"""
# What only looks, or is the reader's own.
HARMLESS = (
    "Why?", "Review ", "Show", "Look", "Previous", "Next", "CSV", "Export", "Download", "Preview",
    "Copy as text", "Save montage", "What each finds", "Bursts (", "Spikes (", "Not reviewed",
    "Settings", "To review (", "Change password", "Go to", "This trend", "The groups", "EEG",
    "Strike out 0", "Strike out 1", "Open", "Align the seizures", "Demo patient", "All ",
    "Whole recording",
)  # fmt: skip


@pytest.fixture(scope="module")
def axe():
    if not shutil.which("npm"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs npm, for axe-core")
    command = [Path(__file__).parents[2] / "scripts" / "npm-file", "axe-core@4.14.1", "axe.min.js"]
    return Path(subprocess.check_output(command, text=True).strip()).read_text("utf-8")


def grave_faults(doctor, axe):
    doctor.page.evaluate(axe)
    rules_applied, faults = doctor.page.evaluate(SCAN)
    assert rules_applied
    return faults


def test_no_screen_has_a_serious_fault(doctor, axe):
    doctor.press("Add a demo patient (simulated)")
    found = {}
    for title in TITLES.values():
        doctor.go(title)
        found[title] = grave_faults(doctor, axe)
    for screen, press in (
        ("Patients", "Add visit"),
        ("Treatment", "Why?"),
        ("Report", "Sign the report"),
    ):
        doctor.go(screen)
        doctor.press(press)
        found[press] = grave_faults(doctor, axe)
        doctor.page.reload()
        doctor.settle()
    doctor.tick("EEG report")
    found["EEG report"] = grave_faults(doctor, axe)
    doctor.page.get_by_text("Sign out").click()
    doctor.page.get_by_label("User name").wait_for()
    found["Sign in"] = grave_faults(doctor, axe)
    assert {name: faults for name, faults in found.items() if faults} == {}


def test_a_reader_sees_no_button_that_they_may_not_press(doctor, browser, server):
    doctor.open()
    if doctor.page.get_by_text("Add a demo patient (simulated)").count():
        doctor.press("Add a demo patient (simulated)")
    doctor.go("Worklist")
    doctor.page.get_by_text("Demo patient (simulated)").click()
    doctor.settle()
    server.add_user("onlooker", "reader")
    reader, offered = Doctor(browser, server.url, login="onlooker"), set()
    reader.open(f"patients?{doctor.page.url.partition('?')[2]}")
    for title in TITLES.values():
        if title in ("Deleted items", "Hospital", "Users", "Audit trail", "Status"):
            continue
        reader.go(title)
        main = reader.page.get_by_test_id("stMain")
        for tab in [None, *main.get_by_role("tab").all()]:
            if tab:
                tab.click()
                reader.settle()
            buttons = main.locator("[data-testid=stButton] button, .gallery .bar button")
            for button in buttons.filter(visible=True).all():
                offered.add(
                    (
                        title,
                        button.inner_text().splitlines()[-1 - bool(button.locator("kbd").count())],
                    )
                )
    reader.close()
    assert ("Treatment", "Why?") in offered
    assert sorted(each for each in offered if not each[1].startswith(HARMLESS)) == []

"""The pictures in the docs: python -m docs.screenshots."""

import tempfile
from pathlib import Path

from tests.browser.driver import Doctor, Server, chromium

HEIGHTS = dict.fromkeys(("Seizures", "Discharges", "EEG", "Trends", "Treatment"), 768)
HEIGHTS |= {"Trends": 1000, "Worklist": 320}

with tempfile.TemporaryDirectory() as name, Server(Path(name)) as server, chromium() as browser:
    doctor = Doctor(browser, server.url)
    doctor.open()
    doctor.press("Add a demo patient (simulated)")
    for screen, height in HEIGHTS.items():
        doctor.page.set_viewport_size({"width": 1366, "height": height})
        doctor.go(screen)
        if screen == "Seizures":
            doctor.page.get_by_role("combobox", name="Recording").click()
            doctor.page.get_by_role("option").first.click()
            doctor.settle()
        doctor.page.mouse.move(0, 0)
        doctor.page.screenshot(path=Path(__file__).with_name("images") / f"{screen.lower()}.png")

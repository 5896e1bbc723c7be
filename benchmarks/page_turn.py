"""Turning EEG pages in a browser, in hour 1 and in hour 23 of a 24 h recording.

Run: python -m benchmarks.page_turn FOLDER   (the unpacked real EEG sets)
"""

import statistics
import sys
import tempfile
from datetime import date
from pathlib import Path

import numpy as np

from benchmarks.long_files import file_patient, write_tiled
from peclinic.clinic.storage.database import opened
from tests.browser.driver import Doctor, Server, chromium

TURNS, ROUNDS = 25, 4
TARGET_MS, MOST_SLOWER = 150, 1.2
# Presses the key, and resolves once the new page has been drawn and a frame has been shown.
TURN = """async (canvas, [turns, pause]) => {
    const times = [], frame = () => new Promise(requestAnimationFrame);
    for (let turn = 0; turn < turns; turn++) {
        await new Promise((resolve) => setTimeout(resolve, pause));
        const wanted = Number(canvas.dataset.start) + 10, pressed = performance.now();
        document.dispatchEvent(new KeyboardEvent('keydown', {key: 'PageDown'}));
        while (Number(canvas.dataset.start) !== wanted) await frame();
        await frame();
        await new Promise((resolve) => setTimeout(resolve));
        times.push(performance.now() - pressed);
    }
    return times;
}"""
PACES_MS = {"reading, 3 pages a second": 330, "no pause between pages": 0}


def turn_pages(doctor: Doctor, hour: int, pause_ms: int) -> list[float]:
    strip = doctor.page.locator("canvas.strip")
    width = strip.bounding_box()["width"]
    strip.click(position={"x": 78 + (hour - 0.7) / 24 * (width - 86), "y": 20})
    doctor.settle()
    assert int(doctor.trace.get_attribute("data-start")) // 3600 == hour - 1
    return doctor.trace.evaluate(TURN, [TURNS, pause_ms])


def main(sets: Path) -> int:
    missed = 0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with opened(folder / "data") as clinic:
            day = write_tiled(sets, folder / "day.edf", 24)
            patient_id = file_patient(clinic, "Benchmark", {date.today(): day})
        with Server(folder) as server, chromium() as browser:
            doctor = Doctor(browser, server.url)
            doctor.open(f"eeg?patient={patient_id}")
            for pace, pause_ms in PACES_MS.items():
                times = {1: [], 23: []}
                for hour in [1, 23, 23, 1] * (ROUNDS // 2):
                    times[hour] += turn_pages(doctor, hour, pause_ms)
                early, late = (statistics.median(times[hour]) for hour in (1, 23))
                slowest = np.percentile(times[1] + times[23], 95)
                missed += max(early, late) >= TARGET_MS or late / early > MOST_SLOWER
                print(
                    f"{pace}: median {early:.0f} ms in hour 1, {late:.0f} ms in hour 23 "
                    f"({late / early:.2f}x); 95th percentile {slowest:.0f} ms",
                    flush=True,
                )
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))

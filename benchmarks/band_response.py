"""How the comparison responds to simulated spike-wave added to each real control.

Each control is judged against the band of the others. This shows how the method behaves; the
discharges are simulated, so it says nothing about accuracy in patients.

Run: python -m benchmarks.band_response FOLDER   (the unpacked real EEG sets)
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from peclinic.analysis.band_files import shipped_band
from peclinic.analysis.bands import Position, ReferenceBand
from peclinic.analysis.studies import Study, VisitRecord
from peclinic.eeg.formats.reading import open_recording
from peclinic.simulation.routine_eeg import spike_wave
from peclinic.treatment.band_building import list_controls
from peclinic.treatment.course import Course, follow_treatment
from tests.edf_files import electrodes, load_electrodes, resampled, write_edf

# Seconds a minute, and the options of `spike_wave`.
CASES = {
    "None": (0, {}),
    "6 s a minute": (6, {}),
    "12 s a minute": (12, {}),
    "18 s a minute": (18, {}),
    "Without pause": (60, {}),
    "12 s a minute, 250 µV": (12, {"largest_uv": 250}),
    "12 s a minute, same sign everywhere": (12, {"far_gain": 0.3}),
    "Without pause, 250 µV": (60, {"largest_uv": 250}),
    "Without pause, same sign everywhere": (60, {"far_gain": 0.3}),
}


def visit_of(path: Path, rows: np.ndarray, rate: int) -> VisitRecord:
    recording = open_recording(write_edf(path, electrodes(rows, rate)))
    return VisitRecord(path.stem, (Study(path.name, recording),))


def courses(source: Path, band: ReferenceBand, folder: Path) -> list[Course]:
    """For each case, a course from 12 s a minute at the first visit to that case at the second."""
    rows, rate = load_electrodes(source)
    seconds, visits = rows.shape[1] // rate, []
    for number, (length, options) in enumerate(CASES.values()):
        bursts = (
            [(start, length) for start in range(20, seconds, 60)]
            if length < 60
            else [(-1, seconds + 2)]
        )
        added = spike_wave(seconds, rate, bursts, **options)
        visits.append(visit_of(folder / f"{number}.edf", rows + added, rate))
    first = visits[list(CASES).index("12 s a minute")]
    return [follow_treatment([first, visit], band) for visit in visits]


def rate_agreement(source: Path, folder: Path) -> float:
    rows, rate = load_electrodes(source)
    visits = [
        visit_of(folder / f"{hz}.edf", resampled(rows, rate, hz), hz) for hz in (200, 256, 500)
    ]
    findings = follow_treatment(visits, shipped_band()).findings
    return np.ptp([[c.measures.peak_to_peak for c in f.channels] for f in findings], axis=0).max()


def main(sets: Path) -> None:
    band, results = shipped_band(), []
    with tempfile.TemporaryDirectory() as name:
        for index, control in enumerate(list_controls(sets / "healthy")):
            others = replace(band, controls=band.controls[:index] + band.controls[index + 1 :])
            results.append(
                [
                    (
                        course.findings[1].count(Position.ABOVE) / 19,
                        course.findings[1].level_count(Position.BELOW) / 19,
                        course.needs_attention,
                        "moved toward" in course.headline,
                    )
                    for course in courses(control.path, others, Path(name))
                ]
            )
        print("| Spike-wave | Above the band | Level below | Flagged | Moved toward |")
        print("|---|---|---|---|---|")
        for case, (above, low, flagged, toward) in zip(CASES, np.sum(results, axis=0), strict=True):
            people = len(results)
            shares = f"{above / people:.0%} | {low / people:.0%}"
            print(f"| {case} | {shares} | {flagged:.0f} | {toward:.0f} |")
        for source in sorted((sets / "examples").glob("healthy-*.edf")):
            largest = rate_agreement(source, Path(name))
            print(f"{source.name} at 200, 256 and 500 Hz: peak-to-peak within {largest:.4f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))

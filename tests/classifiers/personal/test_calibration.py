from dataclasses import replace

import numpy as np
import pytest

from peclinic.analysis.studies import Study
from peclinic.classifiers.anesthesia.consciousness import State
from peclinic.classifiers.anesthesia.review import review_anesthesia
from peclinic.classifiers.personal.calibration import Calibration, calibrate
from peclinic.classifiers.personal.result_files import read_fitted
from peclinic.cli import main
from peclinic.eeg.electrodes import REGIONS
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.eeg.recording import Segment
from peclinic.errors import InputError
from peclinic.simulation.monitoring import simulated_operation
from tests.shortcuts import pdf_pages, read_csv


@pytest.fixture(scope="module")
def operation(tmp_path_factory):
    edf, marks = simulated_operation(without=REGIONS["Right back"])
    (path := tmp_path_factory.mktemp("operation") / "a.edf").write_bytes(edf)
    return Study("a.edf", open_recording(path), tuple(marks))


def test_a_simulated_cap_with_one_region_missing_is_calibrated_and_reviewed(operation):
    result = calibrate(operation)
    assert result.channels == ["Left front", "Right front", "Left back", "Midline"]
    assert "without Right back" in result.notes[0]
    assert [(s.phase, s.split, s.mean > 0.97) for s in result.scores] == [
        (phase, split, True)
        for phase in ("Induction", "Recovery")
        for split in ("In time", "50 random splits")
    ]
    review = review_anesthesia(operation, result)
    assert [(t.to_conscious, 280 < t.at_s % 600 < 345) for t in review.transitions] == [
        (False, True),
        (True, True),
    ]
    short = replace(operation, recording=replace(operation.recording, segments=(Segment(0, 310),)))
    np.testing.assert_array_equal(
        review_anesthesia(short, result).probability, review.probability[:155]
    )

    fewer = replace(operation, excluded_electrodes=frozenset(REGIONS["Midline"]))
    with pytest.raises(InputError, match="needs Midline"):
        review_anesthesia(fewer, result)
    always_awake = replace(result, intercept=1e6)
    assert State.UNCONSCIOUS not in review_anesthesia(operation, always_awake).states


def test_marks_without_a_difference_are_not_said_to_beat_chance(operation):
    sham = (Mark(MarkKind.CONSCIOUS, 340, 170), Mark(MarkKind.UNCONSCIOUS, 520, 340))
    result = calibrate(replace(operation, marks=sham))
    assert result.is_chance
    assert "not shown to be better than chance" in result.headline


def test_it_says_what_it_needs(operation):
    with pytest.raises(InputError, match="this recording has 4 min 30 s and 0 s"):
        calibrate(replace(operation, marks=operation.marks[:1]))


def test_a_real_operation_is_calibrated_reviewed_and_reported_by_command(real_eeg, tmp_path):
    file, model = str(real_eeg("anesthesia") / "bis-01.edf"), tmp_path / "bis-01_calibration.json"
    assert main(["calibrate", file, "--out", str(tmp_path)]) == 0
    result = read_fitted(Calibration, model)
    assert result.scores[0].mean > 0.9
    assert main(["anesthesia", file, "--calibration", str(model), "--out", str(tmp_path)]) == 0
    rows = read_csv(tmp_path / "bis-01_anesthesia.csv")
    assert (rows[20]["state"], rows[200]["state"]) == ("conscious", "unconscious")
    pdf = tmp_path / "a.pdf"
    assert main(["report", file, "--calibration", str(model), "--out", str(pdf)]) == 0
    assert result.headline in " ".join(pdf_pages(pdf.read_bytes()))


def test_a_sleep_mark_takes_nothing_from_a_calibration(operation):
    asleep = replace(operation, marks=(*operation.marks, Mark(MarkKind.SLEEP, 0, 1200)))
    assert calibrate(asleep).scores == calibrate(operation).scores

import numpy as np
import pytest
from numpy.testing import assert_allclose

from peclinic.eeg.display_pages import MONTAGES, Fault, View, read_page
from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.quality import Quality
from tests.edf_files import Signal, electrodes, with_gap, write_edf

UNFILTERED = {"high_pass_hz": 0, "low_pass_hz": 0}
TIME = np.arange(60 * 256) / 256


def page_of(path, start_s=20, **settings):
    return read_page(open_recording(path), View(**settings), start_s, start_s + 10)


def row(page, name):
    return page.runs[0].samples[[trace.name for trace in page.traces].index(name)]


@pytest.mark.parametrize(
    ("montage", "name", "expected"),
    [("longitudinal", "F3-C3", -100), ("longitudinal", "Fp1-F3", 100),
     ("transverse", "F3-Fz", -100),
     ("average", "F3", -100 * 18 / 19), ("average", "O2", 100 / 19), ("cz", "F3-Cz", -100),
     ("as-recorded", "F3", -100)],
)  # fmt: skip
def test_a_known_pulse_keeps_its_sign_and_size(tmp_path, resting, montage, name, expected):
    rows = resting[:, : TIME.size].copy()
    before = page_of(write_edf(tmp_path / "a.edf", electrodes(rows)), montage=montage, **UNFILTERED)
    rows[STANDARD.index("F3"), 25 * 256 : 25 * 256 + 10] -= 100
    after = page_of(write_edf(tmp_path / "b.edf", electrodes(rows)), montage=montage, **UNFILTERED)
    difference = row(after, name) - row(before, name)
    assert difference[5 * 256] - difference[5 * 256 - 1] == pytest.approx(expected, abs=0.2)


@pytest.mark.parametrize(
    ("hz", "setting", "gain"),
    [(1, {"high_pass_hz": 1}, 0.707), (70, {"low_pass_hz": 70}, 0.707), (50, {"notch_hz": 50}, 0),
     (60, {"notch_hz": 60}, 0), (10, {"notch_hz": 50}, 1), (50, {}, 1)],
)  # fmt: skip
def test_display_filters(tmp_path, hz, setting, gain):
    path = write_edf(tmp_path / "a.edf", [Signal("Ch1", 50 * np.sin(2 * np.pi * hz * TIME))])
    shown = row(page_of(path, **UNFILTERED | setting), "Ch1")
    assert shown.std() * np.sqrt(2) / 50 == pytest.approx(gain, abs=0.01)


def test_a_moment_looks_the_same_on_every_page(tmp_path, resting):
    path = write_edf(tmp_path / "a.edf", electrodes(resting))
    assert_allclose(
        row(page_of(path, 20), "C3-P3")[1280:], row(page_of(path, 25), "C3-P3")[:1281], atol=0.01
    )


@pytest.mark.parametrize("montage", MONTAGES)
def test_gaps_faults_and_ecg_are_on_the_page(tmp_path, resting, montage):
    rows = resting[:, : TIME.size].copy()
    rows[0, 21 * 256 : 23 * 256] = 0
    signals = [*electrodes(rows), Signal("ECG", rows[1, ::2] * 20, rate=128)]
    page = page_of(write_edf(tmp_path / "a.edf", signals, **with_gap(60, 24, 3)), montage=montage)
    assert [(run.start_s, round(run.samples.shape[1] / 256)) for run in page.runs] == [
        (20, 4),
        (27, 3),
    ]
    assert Fault(0, 21, 23, Quality.FLAT) in page.faults
    assert page.traces[-1].group == "ecg"

import mne
import numpy as np
import pytest

from peclinic.analysis.hemispheres import SPECTRUM_HZ, hemisphere_trends
from peclinic.analysis.studies import Study
from peclinic.eeg.electrodes import LONGITUDINAL, STANDARD, side
from peclinic.eeg.formats.reading import open_recording
from tests.edf_files import electrodes, write_edf


def trends_of(rows, folder):
    return hemisphere_trends(
        Study("", open_recording(write_edf(folder / "a.edf", electrodes(rows))))
    )


def test_the_spectra_are_those_of_mne(healthy, tmp_path):
    found, rows = trends_of(healthy, tmp_path), dict(zip(STANDARD, healthy, strict=True))
    for at, wanted in enumerate(("left", "right")):
        pairs = [rows[a] - rows[b] for a, b in LONGITUDINAL if side(f"{a}-{b}") == wanted]
        epochs = np.reshape(pairs, (len(pairs), -1, 4 * 256))
        power, _ = mne.time_frequency.psd_array_welch(
            epochs, 256, 1, 20, n_fft=256, n_overlap=128, window="hann", verbose=False
        )
        ratios = found.power[:, at] / power.mean(axis=0)
        assert np.nanmedian(ratios, axis=0) == pytest.approx(np.ones(SPECTRUM_HZ.size), abs=0.05)


def test_amplitude_and_asymmetry_of_a_known_rhythm(resting, tmp_path):
    rows = 0.5 * resting
    for name, size_uv in (("C3", 70), ("C4", 140)):
        rows[STANDARD.index(name)] += size_uv * np.sin(2 * np.pi * 10 * np.arange(76800) / 256)
    found = trends_of(rows, tmp_path)
    assert np.nanmedian(found.amplitude_uv, axis=(0, 2)) == pytest.approx([140, 280], rel=0.1)
    assert np.nanmedian(found.asymmetry) == pytest.approx(60, abs=3)

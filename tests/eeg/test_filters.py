import numpy as np
import pytest
from numpy.testing import assert_allclose

from peclinic.eeg.filters import design_filter

RATES = [64, 100, 128, 200, 250, 256, 486.19214313, 499.5, 500, 2048]


def through_standard_filter(native_hz, signal):
    chain, first, end = design_filter(native_hz, 64.0, 0.5, 25.0), 640, 1920
    times = np.arange(*chain.input_range(first, end)) / native_hz
    return np.arange(first, end) / 64, chain.apply(signal(times).astype(np.float32), first, end)


@pytest.mark.parametrize("native_hz", RATES)
@pytest.mark.parametrize(("hz", "gain"), [(0.5, 0.5), (3, 1), (10, 1), (25, 0.5)])
def test_the_same_gain_and_no_delay_at_every_native_rate(native_hz, hz, gain):
    times, out = through_standard_filter(native_hz, lambda t: np.sin(2 * np.pi * hz * t))
    assert_allclose(out, gain * np.sin(2 * np.pi * hz * times), atol=0.005)


@pytest.mark.parametrize("native_hz", RATES[2:])
def test_mains_offset_and_drift_are_removed(native_hz):
    def interference(t):
        return 100 * (np.sin(2 * np.pi * 50 * t) + np.sin(2 * np.pi * 60 * t)) + 15_000 + 20 * t

    assert np.abs(through_standard_filter(native_hz, interference)[1]).max() < 0.1

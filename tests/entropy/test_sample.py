import antropy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from peclinic.entropy.sample import multiscale_sample_entropy, sample_entropy


@given(st.integers(0, 2**32 - 1), st.integers(20, 300), st.integers(2, 3))
def test_sample_entropy_agrees_with_antropy(seed, count, length):
    x = np.random.default_rng(seed).normal(size=count).cumsum()
    expected = antropy.sample_entropy(x, length, 0.2 * x.std())
    assert sample_entropy(x, length, 0.2 * x.std()) == pytest.approx(expected, nan_ok=True)


def test_the_tolerance_stays_that_of_scale_1():
    x = np.random.default_rng(0).normal(size=1000)
    expected = antropy.sample_entropy(x.reshape(-1, 4).mean(axis=1), 2, 0.2 * x.std())
    assert multiscale_sample_entropy(x, 4)[3] == pytest.approx(expected)

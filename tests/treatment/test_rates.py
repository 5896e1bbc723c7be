import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from peclinic.treatment.rates import Rate, cluster_size

RATES = st.builds(Rate, st.integers(0, 500), st.floats(0.05, 48), st.floats(1, 20))


def test_the_interval_is_garwoods():
    assert Rate(10, 2).interval == pytest.approx((4.7954 / 2, 18.3904 / 2), abs=1e-4)
    assert Rate(0, 1).interval == pytest.approx((0, 3.6889), abs=1e-4)


@given(RATES, RATES)
def test_only_one_of_two_rates_can_be_clearly_higher(one, other):
    assert one.interval[0] <= one.value <= one.interval[1]
    assert not (one.is_clearly_above(other) and other.is_clearly_above(one))
    assert not one.is_clearly_above(one)


def test_none_in_a_short_recording_is_no_proof():
    assert not Rate(6, 1).is_clearly_above(Rate(0, 0.1))
    assert Rate(6, 1).is_clearly_above(Rate(0, 1))


def test_events_in_one_cluster_weigh_less_than_spread_ones():
    spread, bunched = (cluster_size(np.linspace(0, s, 20), [1] * 20, 1200) for s in (1199, 40))
    assert (spread, bunched > 10) == (1, True)
    assert Rate(20, 1, spread).is_clearly_above(Rate(0, 1))
    assert not Rate(20, 1, bunched).is_clearly_above(Rate(0, 1))


@pytest.mark.parametrize("per_cluster", [1, 5])
def test_two_recordings_at_one_rate_seldom_differ(per_cluster):
    random = np.random.default_rng(0)

    def recording():
        at_s = random.uniform(0, 1200, random.poisson(6)).repeat(per_cluster)
        return Rate(at_s.size, 1, cluster_size(at_s, [1] * at_s.size, 1200))

    pairs = [(recording(), recording()) for _ in range(500)]
    assert np.mean([a.is_clearly_above(b) or b.is_clearly_above(a) for a, b in pairs]) < 0.08

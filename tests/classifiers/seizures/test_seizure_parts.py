from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from peclinic import permutation_entropy
from peclinic.classifiers.derivations import choose_derivations
from peclinic.classifiers.seizures import shapes
from peclinic.classifiers.seizures.baselines import baselines, smooth
from peclinic.classifiers.seizures.candidates import find_candidates
from peclinic.classifiers.seizures.measures import SCALARS, lay_out
from peclinic.classifiers.seizures.network import Weights, forward
from peclinic.classifiers.seizures.scan import Scan, against_surroundings
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.signals import Conditioning, read_piece
from peclinic.training.seizures.gradient_descent import gradients
from tests.edf_files import electrodes, write_edf

seeds = st.integers(0, 2**32 - 1)


@given(seeds)
def test_the_shapes_agree_with_plain_numpy_and_ignore_the_sign(seed):
    x = np.random.default_rng(seed).normal(0, 20, 384).cumsum().astype(np.float32)
    x -= x.mean()
    found, mirrored = (shapes.measure_shapes(row[None])[0, 1] for row in (x, -x))
    window = x[128:].astype(float)
    sums = np.correlate(*[window - window.mean()] * 2, "full")[255:][:108]
    after_trough = (np.minimum.accumulate(sums) < 0) & (np.arange(108) >= 5)
    expected = {
        "amplitude": np.log(np.mean(window**2)) / 2,
        "line_length": np.log(np.abs(np.diff(window)).mean()),
        "kurtosis": np.log(stats.moment(window, 4, center=0) / np.mean(window**2) ** 2),
        "rhythm": (sums * 256 / (256 - np.arange(108)) * after_trough).max() / sums[0],
        "antiphase": max(-sums.min(), 0) / sums[0],
    }
    chosen = [found[shapes.NAMES.index(name)] for name in expected]
    assert_allclose(chosen, list(expected.values()), atol=2e-3)
    assert_allclose(mirrored, found, atol=1e-5)


def test_the_entropies_are_those_of_the_public_function(tmp_path, resting):
    recording = open_recording(write_edf(tmp_path / "a.edf", electrodes(resting[:, :5120])))
    derivations, _ = choose_derivations(recording)
    values = lay_out(recording, derivations).measure(7, 8)[0]
    window = read_piece(recording, 0, range(7, 9), derivations, Conditioning(128, 1, 34)).samples
    coarse = window.reshape(18, -1, 4).mean(axis=2)
    for name, expected in {
        "pe_order4_delay3_scale1": permutation_entropy(window, 4, 3),
        "pe_order3_delay1_scale4": permutation_entropy(coarse, 3, 1),
    }.items():
        assert_allclose(values[:, SCALARS.index(name)], expected, atol=1e-6)


def test_the_gradients_are_those_of_the_loss():
    random = np.random.default_rng(0)
    weights = Weights(*(random.normal(size=shape) for shape in ((3, 4), 4, 4, 4, 1)))
    x, labels = random.normal(size=(6, 5, 3)), np.array([0, 1, 1, 0, 1, 0])
    usable = random.random((6, 5)) > 0.3
    x, kept = x[usable], (random.random((usable.sum(), 4)) > 0.2) * 1.25

    def loss():
        log_odds = forward(weights, x, usable, kept).log_odds
        return np.mean(np.logaddexp(0, log_odds) - labels * log_odds)

    for array, slopes in zip(weights, gradients(weights, x, usable, labels, kept), strict=True):
        for index in np.ndindex(array.shape):
            before = loss()
            array[index] += 1e-6
            assert (loss() - before) / 1e-6 == pytest.approx(slopes[index], abs=1e-4)


def test_smoothing_skips_unusable_windows_and_stops_at_a_gap():
    values = np.array([1, np.nan, 5, 100, 200], np.float32)[:, None, None]
    assert smooth(values, np.array([0, 0, 0, 1, 1]), 1).ravel().tolist() == [1, 3, 5, 150, 150]


def test_the_baseline_follows_slow_change_and_reaches_past_a_long_seizure():
    values = np.arange(3000, dtype=np.float32)[:, None, None]
    looks = np.full(3000, -4, np.float32)
    looks[1000:1400] = looks[1800:] = 3
    found = baselines(values, looks, 0, 3000, 90).ravel()
    assert found[50] == pytest.approx(505, abs=1)
    assert 950 < found[115] < 1000
    assert np.isnan(found[280])


def scan_of(log_odds, segment=None, channels="abcdefghijklmnop"):
    count = len(log_odds)
    segment = np.zeros(count, int) if segment is None else np.array(segment)
    attention = np.tile(np.float16([0.1, 0.9, *[0] * (len(channels) - 2)]), (count, 1))
    rest = (attention, np.ones(count), np.ones(count, bool))
    start_s = np.arange(count) + 600.0 * segment
    return Scan(tuple(channels), start_s, segment, np.float32(log_odds), *rest)


def spans(*arguments):
    return [(c.onset_s, c.end_s, c.evidence) for c in find_candidates(scan_of(*arguments))]


def test_a_candidate_bridges_a_dip_but_not_a_pause_or_a_gap():
    assert spans([-3, 4, 4, -1, np.nan, 4, -3]) == [(1.5, 6.5, 10)]
    assert spans([4, 4, *[-0.1] * 8, 4]) == [(0.5, 2.5, 8), (10.5, 11.5, 4)]
    assert spans([4, 4, 4], [0, 0, 1]) == [(0.5, 2.5, 8), (602.5, 603.5, 4)]
    assert find_candidates(scan_of([4]))[0].channels == ("b",)


def test_only_an_abrupt_edge_is_drawn_in_and_none_at_a_gap():
    abrupt, gradual = [-6, -3, 1, 4, 7, 8], [3, 2, 1, 1, -1, -1]
    assert spans([*abrupt, *gradual]) == [(4.5, 10.5, 27)]
    assert spans([*gradual[::-1], *abrupt[::-1]]) == [(2.5, 8.5, 27)]
    assert spans([*abrupt, *gradual], [0, 0, *[1] * 10]) == [(602.5, 610.5, 27)]


def test_lenience_carries_a_long_faint_run_but_no_brief_one_and_no_edge():
    def lenient(log_odds):
        return [(c.onset_s, c.end_s) for c in find_candidates(scan_of(log_odds), 2, 0.6)]

    assert lenient([0.5] * 30) == [(0.5, 30.5)]
    assert lenient([0.7] * 6) == []
    assert lenient([*[0.3] * 10, 3, 3, 3, 3, *[0.3] * 10]) == [(10.5, 14.5)]


def test_a_quarter_of_the_derivations_gives_half_the_evidence():
    assert spans([4, 4], None, "abcd") == [(0.5, 2.5, 4)]


def test_the_same_log_odds_count_for_more_in_calm_surroundings():
    log_odds = np.repeat(np.float32([-5, -1]), 400)
    log_odds[[200, 600]], log_odds[300] = 1, np.nan
    found = against_surroundings(scan_of(log_odds)).log_odds
    assert found[[200, 600]] == pytest.approx([2.2, -0.2])
    assert np.flatnonzero(np.isnan(found)).tolist() == [300]
    without_baseline = replace(scan_of(log_odds), has_baseline=np.zeros(800, bool))
    assert against_surroundings(without_baseline).log_odds[[200, 600]] == pytest.approx([2.2, 1])


def test_a_long_faint_seizure_is_not_taken_for_its_own_surroundings():
    scan = against_surroundings(scan_of(np.repeat([-4, 0.5, -4], [200, 900, 200])))
    assert [(c.onset_s, c.end_s) for c in find_candidates(scan)] == [(200.5, 1100.5)]


@given(st.lists(st.floats(-9, 9, width=32), min_size=1, max_size=80), st.floats(0, 30))
def test_a_higher_threshold_only_removes_candidates(log_odds, least):
    every = find_candidates(scan_of(log_odds))
    assert find_candidates(scan_of(log_odds), least) == [c for c in every if c.evidence >= least]
    assert all(a.end_s <= b.onset_s for a, b in pairwise(every))

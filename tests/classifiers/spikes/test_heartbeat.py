"""The heartbeat is no spike, and what is one stays one."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks import treatment_scenes as scenes
from peclinic.classifiers.spikes import scan
from peclinic.classifiers.spikes.detector import detect_spikes
from peclinic.classifiers.spikes.model import SPIKES
from tests.shortcuts import LEFT_TEMPORAL, with_spikes


def found_in(scene):
    return detect_spikes(scene.study(), SPIKES.shipped).found.at_s


@pytest.fixture(scope="module")
def plain(real_eeg):
    return scenes.load(real_eeg("routine") / "mumtaz-17-open.edf").part(0, 120)


@pytest.mark.parametrize("has_ecg", [True, False])
@pytest.mark.parametrize(("size_uv", "per_minute"), [(45, 60), (100, 50)])
def test_the_heartbeat_gives_no_spikes(plain, monkeypatch, size_uv, per_minute, has_ecg):
    scene = scenes.with_heartbeat(plain, size_uv, per_minute, has_ecg=has_ecg)
    assert len(found_in(scene)) <= 1
    # The network passes over most beats by itself, so the rule is tried on one that does not.
    eager = replace(SPIKES.shipped, least_evidence=1e-4)
    with_the_rule = len(detect_spikes(scene.study(), eager).found)
    monkeypatch.setattr(scan, "heartbeats", lambda *given: np.zeros_like(given[-1]))
    assert len(detect_spikes(scene.study(), eager).found) >= with_the_rule + 10


def test_a_loose_ecg_lead_is_as_good_as_none(plain):
    scene = scenes.with_heartbeat(plain, 70, 70, has_ecg=False)
    for ecg in (
        np.zeros(scene.rows.shape[1]),
        plain.random("lead").normal(0, 80, scene.rows.shape[1]),
    ):
        assert len(found_in(replace(scene, ecg=ecg))) <= 1


@pytest.mark.parametrize("has_ecg", [True, False])
def test_spikes_amid_a_heartbeat_are_found(plain, has_ecg):
    peaks_s = np.arange(3, 117, 4.13)
    spiking = replace(plain, rows=with_spikes(plain.rows, peaks_s, LEFT_TEMPORAL, rate=128))
    at_s = found_in(scenes.with_heartbeat(spiking, 40, 70, has_ecg=has_ecg))
    assert (abs(at_s[:, None] - peaks_s) < 0.2).any(axis=0).mean() > 0.8


@pytest.mark.parametrize("clip", ["lpd-1", "lpd-2", "gpd-1", "gpd-2"])
def test_periodic_discharges_are_found_without_an_ecg(real_eeg, clip):
    assert len(found_in(scenes.load(real_eeg("patterns") / f"{clip}.edf"))) >= 18

"""Faulty electrodes and the heartbeat, simulated on real EEG, are named and give no direction."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks import treatment_scenes as scenes
from peclinic.analysis.studies import VisitRecord
from peclinic.classifiers.detections import EventKind
from peclinic.classifiers.faults.kinds import Fault, FaultKind
from peclinic.eeg.electrodes import STANDARD, position
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.simulation.building_blocks import field
from peclinic.treatment.course import follow_treatment
from tests.edf_files import resampled, write_edf
from tests.eeg.formats.test_hospital_exports import bipolar
from tests.shortcuts import DAYS, review_of, with_spikes

NO_DIRECTION = ("no_clear_change", "cannot_tell")
PEAKS_S = np.arange(5, 175, 4.3)


@pytest.fixture(scope="module")
def plain(real_eeg):
    return scenes.load(real_eeg("healthy") / "eegmat-24.edf")


@pytest.fixture
def review(band):
    def of(*own, **of_the_last):
        studies = [each.study() for each in own]
        studies[-1] = replace(studies[-1], **of_the_last)
        dated = zip(studies, DAYS, strict=False)
        return follow_treatment([VisitRecord(str(d), (s,), d, 30) for s, d in dated], band)

    return of


def only_at(electrode):
    return np.array([[name == electrode] for name in STANDARD])


def with_rhythm(scene, spread, start_s=0, end_s=999, hz=3):
    t = np.arange(scene.rows.shape[1]) / 128
    wave = np.sin(2 * np.pi * hz * t + np.sin(t / 3)) * ((start_s < t) & (t < end_s))
    return replace(scene, rows=scene.rows + 110 * spread * (wave + 0.4 * wave**2))


def with_lone_spikes(scene, electrode):
    added = with_spikes(0 * scene.rows, PEAKS_S, position(electrode), 200, rate=128)
    return replace(scene, rows=scene.rows + only_at(electrode) * added)


def faults_of(review):
    return review.visits[-1].recordings[0].faults


@pytest.mark.parametrize("pair", [("F3", "C3"), ("T4", "C4"), ("O1", "O2")])
def test_a_bridge_is_named(plain, review, pair):
    rows, at = plain.rows.copy(), [STANDARD.index(name) for name in pair]
    rows[at] = rows[at].mean(axis=0) + plain.random("hiss").normal(0, 0.3, rows[at].shape)
    found = review(plain, replace(plain, rows=rows))
    assert [(f.kind, set(f.electrodes)) for f in faults_of(found)] == [(FaultKind.BRIDGE, {*pair})]
    assert found.change in NO_DIRECTION
    assert any("bridged" in each.words and each.faulty for each in found.caveats_with_remedies)


@pytest.mark.parametrize(("start_s", "end_s"), [(60, 95), (0, 999)])
@pytest.mark.parametrize("electrode", ["T3", "P4"])
def test_a_rhythm_at_one_electrode_is_artifact(plain, review, electrode, start_s, end_s):
    faulty = with_rhythm(plain, only_at(electrode), start_s, end_s)
    found = review(plain, faulty)
    assert faults_of(found) == [Fault(FaultKind.NO_FIELD, (electrode,))]
    assert found.visits[1].verdict != "unusual"
    assert found.change in NO_DIRECTION
    assert review(faulty, plain).change in NO_DIRECTION
    without = review(plain, faulty, excluded_electrodes=frozenset([electrode]))
    assert (faults_of(without), without.visits[1].verdict) == ([], "usual")


def test_the_same_rhythm_with_a_field_is_a_finding(plain, review):
    found = review(plain, with_rhythm(plain, field(*position("T3"), 0.6), 60, 95))
    assert (faults_of(found), found.visits[1].verdict) == ([], "unusual")


@pytest.mark.parametrize("electrode", ["T4", "C3", "O1"])
def test_spikes_at_one_electrode_are_no_evidence_until_confirmed(plain, review, electrode):
    faulty = with_lone_spikes(plain, electrode)
    found = review(plain, faulty)
    assert faults_of(found) == [Fault(FaultKind.NO_FIELD, (electrode,))]
    assert found.change in NO_DIRECTION
    marks = tuple(Mark(MarkKind.SPIKE, at_s - 0.1, 0.2) for at_s in PEAKS_S)
    confirmed = review(plain, faulty, marks=marks)
    assert confirmed.visits[1].spike_groups[0].confined_to == electrode
    assert confirmed.change == "worsened"


def test_a_faulty_electrode_never_hides_a_real_focus_behind_a_calm_answer(plain, review):
    faulty = with_rhythm(plain, only_at("P4"))
    spiking = replace(faulty, rows=with_spikes(faulty.rows, PEAKS_S, position("T3"), rate=128))
    found = review(plain, spiking)
    assert found.change in ("worsened", "cannot_tell")
    assert found.visits[1].evidence.eeg.misleading == ("P4",)
    assert review(plain, spiking, excluded_electrodes=frozenset(["P4"])).change == "worsened"


@pytest.mark.parametrize("has_ecg", [True, False])
@pytest.mark.parametrize(("size_uv", "per_minute"), [(30, 50), (50, 70), (100, 110)])
@pytest.mark.parametrize("name", ["mumtaz-13-closed", "eegmat-18"])
def test_the_heartbeat_gives_no_direction(real_eeg, review, name, size_uv, per_minute, has_ecg):
    quiet = scenes.load(real_eeg("healthy") / f"{name}.edf").part(0, 180)
    beating = scenes.with_heartbeat(quiet, size_uv, per_minute, has_ecg=has_ecg)
    found = review(quiet, beating)
    assert Fault(FaultKind.HEARTBEAT) in faults_of(found)
    assert found.visits[1].verdict != "unusual"
    assert {found.change, review(beating, quiet).change} <= {*NO_DIRECTION}


def test_discharges_under_a_heartbeat_are_still_a_worsening(plain, review):
    spiking = replace(plain, rows=with_spikes(plain.rows, PEAKS_S, position("F4"), rate=128))
    assert review(plain, scenes.with_heartbeat(spiking, 60, 75, has_ecg=True)).change == "worsened"


@pytest.mark.parametrize("clip", ["lpd-1", "lpd-2", "gpd-1", "gpd-2"])
def test_periodic_discharges_are_no_fault(real_eeg, review, clip):
    found = review(scenes.load(real_eeg("patterns") / f"{clip}.edf"))
    assert not faults_of(found)
    assert found.visits[0].verdict == "unusual"
    assert any(found.visits[0].events(kind) for kind in EventKind)


def test_a_real_seizure_during_which_an_electrode_fails_is_no_artifact(real_eeg):
    [visit] = review_of(real_eeg("seizures") / "PN03.edf").visits
    seizures = visit.events(EventKind.SEIZURE)
    assert any(event.onset_s < 2100 < event.end_s for event in seizures)
    assert not any(map(visit.recordings[0].confined_to, seizures))


@pytest.mark.parametrize("electrode", ["O1", "T4", "F3"])
def test_a_lone_rhythm_is_named_in_a_bipolar_file_too(plain, tmp_path, electrode):
    rows = resampled(with_rhythm(plain, only_at(electrode)).rows, 128, 256)
    found = review_of(write_edf(tmp_path / "a.edf", bipolar(rows)))
    assert faults_of(found) == [Fault(FaultKind.NO_FIELD, (electrode,))]
    assert found.visits[0].verdict == "cannot_tell"


def test_a_focus_whose_electrode_has_become_faulty_has_not_improved(plain, review):
    spiking = replace(plain, rows=with_spikes(plain.rows, PEAKS_S, position("T3"), rate=128))
    assert review(spiking, with_lone_spikes(plain, "T3")).change == "cannot_tell"


def test_faint_bursts_under_a_heartbeat_are_no_worsening_and_clear_ones_are(
    real_eeg, plain, review
):
    source = scenes.load(real_eeg("patterns") / "sz-1.edf", high_pass_hz=0.5)
    ill = scenes.with_heartbeat(scenes.with_bursts(plain, source, 2, 20)[0], 70, 120, has_ecg=False)
    assert review(plain, ill).change == "worsened"
    quiet = scenes.load(real_eeg("routine") / "ancona-healthy-11.edf").part(0, 300)
    beating = scenes.with_heartbeat(quiet, 100, 115, has_ecg=False)
    assert review(quiet, beating).change in NO_DIRECTION


@pytest.mark.parametrize("name", ["eegmat-01", "eegmat-26", "eegmat-32"])
def test_bursts_of_spike_wave_are_no_heartbeat(real_eeg, review, name):
    source = scenes.load(real_eeg("patterns") / "sz-1.edf", high_pass_hz=0.5)
    ill = scenes.with_bursts(scenes.load(real_eeg("healthy") / f"{name}.edf"), source, 4, 24)[0]
    assert not faults_of(review(ill))

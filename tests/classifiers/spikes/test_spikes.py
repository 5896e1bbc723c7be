"""Simulated spikes and look-alikes, added to real healthy EEG."""

import shutil

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from peclinic.analysis.studies import Study, VisitRecord
from peclinic.classifiers.detections import EventKind
from peclinic.classifiers.registry import Models
from peclinic.classifiers.spikes.found import SAME_S, Spikes, joined
from peclinic.classifiers.spikes.model import SPIKES
from peclinic.classifiers.spikes.potentials import open_scalp
from peclinic.classifiers.spikes.scan import detect_in
from peclinic.classifiers.spikes.search import examples_in
from peclinic.cli import main
from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.findings.recording import review_recording
from peclinic.simulation import artifacts, normal_patterns
from peclinic.simulation.building_blocks import add_event
from peclinic.simulation.routine_eeg import spike_wave
from peclinic.treatment.course import follow_treatment
from peclinic.treatment.wording import visit_tables
from tests.edf_files import electrodes, resampled, write_edf
from tests.eeg.formats.test_hospital_exports import bipolar
from tests.shortcuts import LEFT_TEMPORAL, RIGHT_FRONTAL, read_tsv, with_spikes

AT_S = np.arange(10.0, 290, 10)


@pytest.fixture
def study(tmp_path):
    def make(rows, marks=(), signals=electrodes):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.edf"
        return Study(path.name, open_recording(write_edf(path, signals(rows))), tuple(marks))

    return make


def spikes_in(study, **options):
    return review_recording(study, Models(**options)).spikes


def found_share(review, at_s):
    return np.mean([any(abs(spike.at_s - at) < 0.15 for spike in review.spikes) for at in at_s])


def at_500_hz(rows):
    return electrodes(resampled(rows, 256, 500), 500)


@pytest.mark.parametrize("signals", [electrodes, bipolar, at_500_hz])
def test_two_foci_make_two_groups_in_any_montage_and_at_any_rate(healthy, study, signals):
    rows = with_spikes(with_spikes(healthy, AT_S, LEFT_TEMPORAL), AT_S[:12] + 5, RIGHT_FRONTAL)
    review = spikes_in(study(rows, signals=signals))
    assert [str(group.focus) for group in review.groups[:2]] == ["left temporal", "right frontal"]
    assert all(spike.at_s % 10 == pytest.approx(5, abs=0.1) for spike in review.groups[1].members)
    assert found_share(review, [*AT_S, *AT_S[:12] + 5]) >= 0.9
    assert len(review.spikes) <= 42


@pytest.mark.parametrize(
    "make",
    [
        artifacts.blinks, artifacts.eye_movements, artifacts.electrode_pops, artifacts.muscle,
        artifacts.heartbeat, normal_patterns.arciform_rhythm, normal_patterns.vertex_waves,
        normal_patterns.k_complexes,
    ],
)  # fmt: skip
def test_look_alikes_do_not_flood_the_list(healthy, study, make):
    rows, random = healthy[:, : 120 * 256].copy(), np.random.default_rng(12345)
    for start_s in range(5, 110, 20):
        add_event(rows, make(random, 12, 256), start_s, 256)
    assert len(spikes_in(study(rows)).spikes) <= 2


def test_the_spikes_of_a_burst_are_not_counted_again(healthy, study):
    review = review_recording(study(healthy + spike_wave(300, 256, [(50, 5)])), Models())
    assert (
        len(review.events(EventKind.BURST)),
        found_share(review.spikes, np.arange(50, 55, 0.2)),
    ) == (
        1,
        0,
    )


def test_the_scan_does_not_depend_on_its_pieces(healthy, study):
    scalp = open_scalp(study(with_spikes(healthy, AT_S, LEFT_TEMPORAL)).recording)
    whole, cut = (detect_in(scalp, SPIKES.shipped, piece_s=seconds) for seconds in (300, 10))
    assert_allclose([cut.at_s, cut.score], [whole.at_s, whole.score], atol=0.01)


@settings(max_examples=50)
@given(st.lists(st.tuples(st.floats(0, 10), st.floats(0, 5)), min_size=1))
def test_joining_keeps_the_best_and_loses_no_discharge(given_spikes):
    at_s, score = np.array(given_spikes).T
    kept = joined([Spikes(at_s, score, np.zeros((at_s.size, 1, 1)))])
    assert kept.score.max() == score.max()
    assert (np.diff(kept.at_s) > SAME_S - 1e-9).all()
    assert (abs(at_s[:, None] - kept.at_s).min(axis=1) < SAME_S + 1e-9).all()


def test_one_example_finds_small_spikes_in_another_recording(resting, study):
    marks = [Mark(MarkKind.SPIKE_EXAMPLE, 49.7, 0.8)]
    first = study(with_spikes(resting, [50], (0, 0), 70), marks)
    second = study(with_spikes(resting[:, ::-1], AT_S, (0, 0), 70))
    examples = examples_in([first, second], SPIKES.shipped)
    assert [round(example.at_s, 1) for example in examples] == [50]
    searched = spikes_in(second, spike_examples=examples)
    assert found_share(searched, AT_S) > found_share(spikes_in(second), AT_S) + 0.2
    assert len(searched.spikes) <= AT_S.size + 1
    assert [spike.verdict for spike in spikes_in(first).spikes] == ["confirmed"]


def test_more_spikes_are_a_worsening_and_a_kept_group_is_recognised(healthy, study, band):
    few = with_spikes(healthy, AT_S[::10], LEFT_TEMPORAL)
    many = with_spikes(with_spikes(healthy, AT_S, LEFT_TEMPORAL), AT_S[:4] + 5, RIGHT_FRONTAL)
    kept = [Mark(MarkKind.SPIKE, at_s - 0.1, 0.2) for at_s in AT_S[::10]]
    visits = [VisitRecord("March", (study(few, kept),)), VisitRecord("June", (study(many),))]
    review = follow_treatment(visits, band)
    assert review.sentence.startswith(
        "Worsened since the first visit: spikes rose from 3 in 5 min to 3"
    )
    assert "(mostly left temporal)" in review.sentence
    rows = [(row[0], row[1], row[-1]) for row in visit_tables.spikes_table(review).rows]
    assert rows[1:3] == [("June", "left temporal", "March"), ("June", "right frontal", "–")]


def test_a_few_unreviewed_spikes_move_nothing_but_are_mentioned(resting, study, band):
    few = study(with_spikes(resting, AT_S[:2], LEFT_TEMPORAL))
    review = follow_treatment([VisitRecord("", (s,)) for s in (study(resting), few)], band)
    assert (review.change, review.visits[1].verdict) == ("no_clear_change", "usual")
    assert "no findings apart from 2 possible spikes" in review.sentence


def test_a_new_focus_is_not_hidden_by_the_old_one_fading(resting, study, band):
    visits = [
        VisitRecord("", (study(with_spikes(resting, AT_S, place)),))
        for place in (LEFT_TEMPORAL, RIGHT_FRONTAL)
    ]
    review = follow_treatment(visits, band)
    assert "though spikes on the right rose from none" in review.sentence
    assert review.needs_attention


def test_the_command_lists_spikes_and_says_where_it_cannot(healthy, tmp_path, capsys):
    rows = with_spikes(healthy, AT_S, LEFT_TEMPORAL)
    whole = write_edf(tmp_path / "a.edf", electrodes(rows))
    few = write_edf(tmp_path / "b.edf", electrodes(rows[:4], names=STANDARD[:4]))
    assert main(["discharges", str(whole), str(few), "--out", str(tmp_path)]) == 0
    assert "b.edf: note: Single spikes were not sought." in capsys.readouterr().err
    found = [
        (r["eventType"], r["side"], r["group"]) for r in read_tsv(tmp_path / "a_discharges.tsv")
    ]
    assert found.count(("spike", "left", "1")) >= 26


@pytest.mark.slow
def test_a_hospital_trains_and_selects_its_own_model(real_eeg, tmp_path, capsys):
    (folder := tmp_path / "own").mkdir()
    files = [
        *sorted(real_eeg("healthy").glob("eegmat-*.edf"))[:12],
        real_eeg("patterns") / "gpd-1.edf",
    ]
    rows = [f"{file.name}\t{file.stem}\t{'gpd' * ('gpd' in file.stem)}" for file in files]
    (folder / "recordings.tsv").write_text("\n".join(["file\tperson\tpattern", *rows]))
    for file in files:
        shutil.copy(file, folder)
    own = str(tmp_path / "own.json")
    assert main(["train", "spikes", str(folder), "--out", own, "--name", "Ward", "--quick"]) == 0
    [*_, scores] = SPIKES.read(tmp_path / "own.json").scores.values()
    assert float(scores.rows[0][2].rstrip("%")) > 50
    assert main(["model", "select", "spikes", own, "--data-dir", str(tmp_path)]) == 0
    assert capsys.readouterr().out.endswith("* Ward\n")


def test_spikes_that_give_way_to_unending_spike_wave_have_not_improved(resting, study, band):
    rows = with_spikes(resting, AT_S, LEFT_TEMPORAL), resting + spike_wave(300, 256, [(-1, 302)])
    assert follow_treatment([VisitRecord("", (study(r),)) for r in rows], band).change == "worsened"

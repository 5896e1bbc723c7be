"""Background, sleep, activation and the PE line, on real EEG with simulated changes."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks import treatment_scenes as scenes
from peclinic import review_treatment
from peclinic.analysis.studies import Study, VisitRecord
from peclinic.charts.background import background_figures
from peclinic.classifiers.conditions.causes import Activity
from peclinic.classifiers.detections import EventKind
from peclinic.eeg.in_memory import recording_from_arrays
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.findings.background import Feature
from peclinic.findings.background_marks import with_marks
from peclinic.findings.background_pages import typical_page
from peclinic.simulation.building_blocks import field
from peclinic.treatment.course import follow_treatment
from peclinic.treatment.evidence import Line
from peclinic.treatment.rules.rule import Effect
from peclinic.treatment.wording import state_tables
from peclinic.treatment.wording.background import feature_in_words
from peclinic.treatment.wording.sentences import pe_in_words, sides_in_words
from tests.shortcuts import DAYS, review_of
from tests.treatment.evidence import AWAKE, course, eeg, pe


@pytest.fixture(scope="module")
def plain(real_eeg):
    return scenes.load(real_eeg("healthy") / "eegmat-12.edf")


@pytest.fixture(scope="module")
def with_bursts(real_eeg, plain):
    source = scenes.load(real_eeg("patterns") / "sz-1.edf", high_pass_hz=0.5)
    return scenes.with_bursts(plain, source, 4, 24)[0]


@pytest.fixture
def review(band):
    def of(*own, age=30, marks=()):
        """The marks are of the last scene."""
        studies = [each.study() for each in own]
        studies[-1] = replace(studies[-1], marks=marks)
        dated = zip(studies, DAYS, strict=False)
        return follow_treatment(
            [VisitRecord(str(d), (s,), d, age_years=age) for s, d in dated], band
        )

    return of


@pytest.mark.parametrize("age", [30, 9, None])
def test_the_pe_line_improves_when_spike_wave_stops(review, plain, with_bursts, age):
    result = review(with_bursts, plain, age=age).to_dict()
    assert (result["lines"]["pe"], result["lines"]["background"]) == ("improved", "no_clear_change")
    before, after = (visit["pe_dip_share"] for visit in result["visits"])
    assert before > 0.08 > 0.01 > after
    assert result["visits"][0]["burst_hz"] == pytest.approx(3, abs=0.6)


def test_a_slowed_eeg_without_bursts_is_not_improved(review, plain, with_bursts):
    found = review(with_bursts, scenes.slowed(plain))
    assert (found.change, found.to_dict()["lines"]["background"]) == ("mixed", "worsened")
    assert "diffuse slowing" in found.sentence
    assert found.course.since_baseline.reasons[Line.PE].rule.outcome is not Effect.BETTER


def test_slowing_without_a_sign_of_waking_or_sleep_is_named_and_asked_about(
    review, plain, with_bursts
):
    toxic = scenes.toxic(plain)
    asked = review(with_bursts, toxic)
    assert (asked.change, asked.visits[1].verdict) == ("cannot_tell", "cannot_tell")
    assert "diffuse slowing with no sign of sleep" in asked.sentence
    assert asked.visits[1].recordings[0].conditions.proposed
    [awake] = review(toxic, marks=(Mark(MarkKind.AWAKE, 0, 180),)).visits
    assert (awake.verdict, awake.background.findings) == ("unusual", {Feature.DIFFUSE: True})
    [asleep] = review(toxic, marks=(Mark(MarkKind.SLEEP, 0, 180),)).visits
    assert asleep.background.diffuse is None
    assert np.isfinite(asleep.recordings[0].study.trend().values).mean() > 0.9


@pytest.mark.parametrize(("electrode", "place"), [("T3", "left temporal"), ("F4", "right frontal")])
def test_focal_delta_is_named_with_its_side_and_region(review, plain, electrode, place):
    found = review(plain, scenes.with_focal_delta(plain, electrode))
    background = found.to_dict()["visits"][1]["background"]
    assert (background["focal_slowing"], background["diffuse_slowing"]) == ([place], False)
    assert f"the EEG now has focal slowing ({place})" in found.sentence
    assert found.needs_attention


def test_a_rhythm_is_judged_by_the_age(review, plain):
    slow = scenes.slowed(plain)
    assert [review(slow, age=age).visits[0].background.diffuse for age in (30, 4, 1)] == [
        True,
        False,
        None,
    ]


def test_beta_and_a_rhythm_that_is_smaller_on_one_side_are_named(review, plain):
    assert "excess fast activity" in review(scenes.with_beta(plain)).sentence
    rows = plain.rows - plain.rows.mean(axis=0)
    smaller = replace(plain, rows=rows * (1 - 0.85 * field(-0.8, -0.7, 0.9)))
    assert "smaller on the left" in review(smaller).sentence


def test_the_doctor_overrules_and_sets_the_background(review, plain):
    denied = review(plain, scenes.with_beta(plain), marks=(Mark(MarkKind.NO_EXCESS_FAST, 0, 10),))
    assert not denied.visits[1].background.findings
    assert state_tables.background_table(denied).rows[1][5] == "none (doctor)"
    stated = review(plain, plain, marks=(Mark(MarkKind.FOCAL_SLOWING, 0, 10, "Right parietal"),))
    assert stated.sentence.startswith(
        "Worsened since the first visit: the EEG now has focal slowing (right parietal)"
    )
    [slow] = review(plain, marks=(Mark(MarkKind.POSTERIOR_RHYTHM, 0, 10, "6,5 Hz"),)).visits
    assert (slow.posterior_rhythm_hz, slow.verdict) == (6.5, "unusual")


def test_channels_of_unknown_place_give_no_finding_and_no_map(band, plain):
    rows = {f"Ch{n}": row for n, row in enumerate(scenes.toxic(plain).rows)}
    study = Study("unnamed", recording_from_arrays(rows, scenes.RATE_HZ))
    [visit] = follow_treatment([VisitRecord("A", (study,))], band).visits
    assert (visit.background.diffuse, visit.background.focal) == (None, None)
    assert visit.background.slowing_ratio > 1
    assert background_figures(Feature.FOCAL, visit) == []


def test_a_typical_page_holds_no_discharge(review, with_bursts):
    [visit] = review(with_bursts).visits
    _, view = typical_page(visit.measured, Feature.DIFFUSE)
    spans = visit.recordings[0].spans(EventKind.BURST)
    assert spans
    assert not any(
        start < view.start_s + view.page_s and view.start_s < end for start, end in spans
    )


def test_an_interference_line_is_neither_slowing_nor_a_change_of_pe(review, plain):
    t = np.arange(plain.rows.shape[1]) / scenes.RATE_HZ
    gains = np.random.default_rng(0).normal(0, 15, (len(plain.rows), 1))
    found = review(plain, replace(plain, rows=plain.rows + gains * np.sin(2 * np.pi * 5.3 * t)))
    assert (found.change, found.visits[1].verdict) == ("no_clear_change", "usual")
    assert any("line at 5.3 Hz" in each for each in found.caveats)


def test_a_missing_alpha_rhythm_is_not_open_eyes(real_eeg):
    [visit] = review_of(real_eeg("elderly") / "ahepa-05.edf").visits
    assert not visit.recordings[0].conditions.eyes_open.any()


def test_a_fall_that_the_figure_shows_is_said_though_too_small_to_call():
    def visit(swing):
        swings = {str(n): swing if n else 0.06 for n in range(16)}
        return None, eeg(pe={"closed": pe()._replace(swings=swings)})

    two = course(visit(0.08), visit(0.07))
    words = "peak-to-peak PE fell at 15 of 16 electrodes, too little to call."
    assert pe_in_words(two) == f"From A to B: no clear change; {words}"
    assert list(sides_in_words(two))[1][2].endswith(words)


def test_the_childs_sleep_is_proposed_without_its_notes(real_eeg, review):
    [visit] = review(scenes.load(real_eeg("clinical") / "absence-child.edf"), age=10).visits
    asleep = visit.recordings[0].conditions.during[Activity.SLEEP]
    assert asleep[:899].mean() > 0.8
    assert not asleep[1380:1484].any()
    assert not visit.background.findings


def test_the_childs_review_has_its_seizures_activations_and_frequency(real_eeg):
    path = real_eeg("clinical") / "absence-child.edf"
    [visit] = review_treatment([path]).to_dict()["visits"]
    assert (visit["seizure_candidates"], visit["activation"]) == (3, ["hyperventilation", "photic"])
    assert visit["burst_hz"] == pytest.approx(3, abs=0.5)
    assert [each["onset_s"] for each in visit["noted_events"]] == [1380.5, 1416.9, 1476.9]
    assert visit["asleep_s"] > 800
    [row] = state_tables.states_table(review_of(path, age=10)).rows
    assert row[3].startswith("4 min 23 s: 3 possible seizures")


def test_rates_are_of_the_time_in_each_state(resting, saved):
    notes = [(150, 0, "asleep"), (270, 0, "awake")]
    path = saved(resting, [(start, 2) for start in range(160, 260, 20)], annotations=notes)
    [row] = state_tables.states_table(review_of(path)).rows
    assert row[2:5] == ("120 s: 5 possible bursts", "not noted", "not noted")
    assert 8 <= int(row[5].removesuffix("%")) <= 17


@pytest.mark.parametrize(
    ("words", "count"),
    [("Patient Button", 1), ("PushButton", 1), ("typical event", 1), ("button test", 0)],
)
def test_a_press_of_the_button_is_reviewed_without_a_detection(resting, saved, words, count):
    found = review_of(saved(resting, annotations=[(100, 0, words), (102, 0, words)]))
    assert len(found.visits[0].events(EventKind.SEIZURE)) == count
    assert found.to_dict()["visits"][0]["noted_events"] == [{"onset_s": 100, "text": words}] * count


def test_a_focus_that_is_no_longer_seen_has_not_gone(review, real_eeg):
    plain = scenes.load(real_eeg("healthy") / "eegmat-04.edf")
    left = scenes.with_focal_delta(plain, "T3")
    without = replace(left, present=tuple(name for name in left.present if name != "T3"))
    assert review(left, without).change == "cannot_tell"
    both = review(left, scenes.with_focal_delta(replace(left, name="again"), "T4"))
    assert (both.change, "spread to the other side" in both.sentence) == ("worsened", True)
    assert review(left, scenes.with_focal_delta(plain, "T4")).change == "worsened"
    assert review(left, plain).change == "improved"


def test_a_rhythm_that_the_doctor_finds_lost_keeps_it_from_being_improved(
    review, plain, with_bursts
):
    found = review(with_bursts, plain, marks=(Mark(MarkKind.NO_POSTERIOR_RHYTHM, 0, 10),))
    assert (found.change, found.needs_attention) == ("no_clear_change", True)
    assert "the posterior rhythm is lost" in found.sentence


def test_a_slow_rhythm_with_a_moment_of_drowsiness_is_still_slow(real_eeg):
    assert (
        "is unusual: there is diffuse slowing"
        in review_of(real_eeg("elderly") / "ahepa-05.edf", age=76).sentence
    )


def test_a_longer_normal_recording_does_not_hide_a_focus(band, plain, real_eeg):
    longer = scenes.load(real_eeg("elderly") / "ahepa-37.edf").part(0, 400)
    studies = (longer.study(), scenes.with_focal_delta(plain.part(0, 80), "T3").study())
    assert "left temporal" in follow_treatment([VisitRecord("A", studies)], band).sentence


def test_calling_it_diffuse_slowing_answers_the_question_about_sleep(review, plain):
    [visit] = review(scenes.toxic(plain), marks=(Mark(MarkKind.DIFFUSE_SLOWING, 0, 10),)).visits
    assert (visit.verdict, visit.recordings[0].conditions.proposed) == ("unusual", [])


@pytest.mark.parametrize(
    ("kind", "words", "read"),
    [
        ("posterior rhythm", "20 uV, 6 Hz", "6.0 Hz"), ("posterior rhythm", "7,5-8", "7.5 Hz"),
        ("posterior rhythm", "20 uV", "10.0 Hz"),
        ("asymmetric rhythm", "L>R", "smaller on the right"),
        ("asymmetric rhythm", "larger on the left", "smaller on the right"),
        ("asymmetric rhythm", "reduced left", "smaller on the left"),
        ("focal slowing", "left and right temporal", "bilateral temporal"),
        ("focal slowing", "Bitemporal", "bilateral temporal"),
        ("focal slowing", "T4", "right temporal"),
        ("focal slowing", "L frontotemporal", "left frontal, left temporal"),
    ],
)  # fmt: skip
def test_the_text_of_a_mark_is_read_as_it_is_meant(kind, words, read):
    found = with_marks(AWAKE, [Mark(MarkKind(kind), 0, 1, words)], 30)
    assert feature_in_words(found, *found.stated) == read

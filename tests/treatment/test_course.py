"""Real healthy EEG, with and without simulated spike-wave, from the file to the sentence."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from peclinic.analysis.bands import Position
from peclinic.analysis.studies import Study, VisitRecord
from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.simulation.routine_eeg import resting_eeg, spike_wave
from peclinic.treatment.course import follow_treatment
from peclinic.treatment.pe_change import change_between
from peclinic.treatment.sentences import describe_change
from tests.edf_files import electrodes, load_electrodes, resampled, with_gap, write_edf
from tests.eeg.formats.test_hospital_exports import bipolar
from tests.shortcuts import course_of, finding_of, values_of

REASSURING = ("toward", "improv")


@pytest.fixture
def saved(tmp_path):
    def write(rows, bursts=(), rate=256, **options):
        rows = rows + spike_wave(rows.shape[1] // rate, rate, bursts)
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.edf"
        return write_edf(path, electrodes(rows, rate), **options)

    return write


def each_minute(seconds, length=300):
    return [(start, seconds) for start in range(20, length, 60)]


def test_one_eeg_at_200_256_and_500_hz_agrees_within_0_005(examples, saved):
    rows, rate = load_electrodes(examples / "healthy-500hz.edf")
    found = [finding_of(saved(resampled(rows, rate, hz), rate=hz)) for hz in (200, 256, 500)]
    spans = np.array([[c.measures.peak_to_peak for c in finding.channels] for finding in found])
    assert spans.shape == (3, 19)
    assert np.ptp(spans, axis=0).max() <= 0.005


@pytest.mark.parametrize("name", ["healthy-256hz.edf", "healthy-500hz.edf"])
def test_spike_wave_for_12_s_a_minute_puts_80_percent_above_the_band(examples, saved, name):
    rows, rate = load_electrodes(examples / name)
    assert finding_of(examples / name).count(Position.ABOVE) <= 3
    assert finding_of(saved(rows, each_minute(12), rate)).count(Position.ABOVE) >= 0.8 * 19


def test_the_sentence_when_discharges_stop(healthy, saved):
    course = course_of(saved(healthy, each_minute(12)), saved(healthy))
    before = course.findings[0].count(Position.ABOVE)
    assert course.headline.startswith(
        f"Peak-to-peak above the healthy band: {before} of 19 electrodes in March, 0 in September "
        "(most healthy people: 0–3). "
    )
    assert course.headline.endswith("Peak-to-peak has moved toward the healthy band.")
    assert not course.needs_attention


def test_the_sentence_when_discharges_begin(resting, saved):
    course = course_of(saved(resting), saved(resting, each_minute(12)))
    assert "PE level within the healthy range at both visits." in course.headline
    assert course.headline.endswith("moved away from the healthy band.")
    assert course.needs_attention


def test_continuous_spike_wave_is_an_abnormal_level_and_never_an_improvement(healthy, saved):
    course = course_of(saved(healthy, each_minute(12)), saved(healthy, [(-1, 302)]))
    before, after = course.findings
    assert after.median_peak_to_peak < before.median_peak_to_peak
    assert after.level_count(Position.BELOW) >= 15
    assert course.headline.startswith("PE level ")
    assert course.needs_attention
    for words in (course.headline, describe_change(change_between(before, after))):
        assert "no sign of recovery" in words
        assert not any(word in words for word in REASSURING)


def test_a_continuous_focal_discharge_is_not_hidden_by_the_usual_count(resting, saved):
    rows = resting.copy()
    rows[STANDARD.index("T3")] += 70 * np.sin(2 * np.pi * 3 * np.arange(rows.shape[1]) / 256) * 2
    course = course_of(saved(resting, each_minute(12)), saved(rows))
    assert "At T3 the level in September is lower than in any healthy control." in course.headline
    assert not any(word in course.headline for word in REASSURING)


def test_15_s_in_every_10_min_shows_in_the_share_and_the_worst_block(healthy, saved):
    hour, bursts = (
        np.hstack([healthy, healthy[:, ::-1]] * 6),
        [(t, 15) for t in range(200, 3600, 600)],
    )
    assert not finding_of(saved(hour)).share_is_abnormal
    course = course_of(saved(healthy, each_minute(12)), saved(hour, bursts))
    finding = course.findings[1]
    assert (finding.block_count, finding.many_above) == (24, False)
    assert finding.block_share > 0.2 > 3 * finding.usual.chance_share
    assert any(start <= finding.worst_block.block.lowest_s <= start + 15 for start, _ in bursts)
    assert "of 150 s blocks are above the band in September" in course.headline
    assert "The worst block in September" in course.headline
    assert not any(word in course.headline for word in REASSURING)


def test_a_discharge_after_the_last_whole_block_is_seen(resting, saved):
    finding = finding_of(saved(resting[:, : 280 * 256], [(255, 15)]))
    assert finding.block_count == 1
    assert finding.worst_is_abnormal


def test_peak_to_peak_is_the_median_of_150_s_blocks(saved):
    finding = finding_of(saved(resting_eeg(450, 256, 1)))
    row, found = finding.trends[0].values[0], finding.channels[0].measures
    assert [(b.start_s, round(b.end_s)) for b in found.blocks] == [(0, 150), (150, 300), (300, 450)]
    assert found.peak_to_peak == np.median([np.ptp(row[t : t + 135]) for t in (0, 150, 300)])
    assert (found.level, found.whole_record) == (np.median(row), np.ptp(row))


def test_exclusions_change_the_finding(resting, saved):
    path = saved(resting, [(60, 12), (200, 12)])
    assert finding_of(path).many_above
    stretches = (Mark(MarkKind.HYPERVENTILATION, 58, 16), Mark(MarkKind.ARTIFACT, 198, 16))
    assert not finding_of(path, marks=stretches).is_abnormal
    assert finding_of(path, marks=(Mark(MarkKind.SEIZURE, 58, 160),)).many_above
    assert "Cz" not in values_of(finding_of(path, excluded_electrodes=frozenset({"Cz"})))


def test_the_change_uses_shared_electrodes_and_needs_five_blocks_for_an_interval(tmp_path, saved):
    long = resting_eeg(750, 256, 2)
    fewer = write_edf(tmp_path / "fewer.edf", electrodes(long)[2:])
    first, second, short = course_of(
        saved(long, each_minute(12, 750)), fewer, saved(long[:, : 749 * 256])
    ).findings
    change, before, after = change_between(first, second), values_of(first), values_of(second)
    assert change.peak_to_peak == pytest.approx(
        np.mean([after[n][0] - before[n][0] for n in after])
    )
    low, high = change.interval()
    assert low < change.peak_to_peak < high < 0
    assert "on the 17 electrodes that both have" in describe_change(change)
    assert "variation within the two recordings" in describe_change(change)
    assert change_between(first, short).interval() is None


def test_one_bipolar_visit_makes_every_visit_bipolar(tmp_path, resting, saved):
    rows = resting.round(1)
    course = course_of(saved(rows), write_edf(tmp_path / "bipolar.edf", bipolar(rows)))
    assert "of 18 derivations in March" in course.headline
    assert_allclose(*(list(values_of(f).values()) for f in course.findings), atol=0.001)


def test_a_visits_recordings_are_pooled(resting, saved, band):
    studies = tuple(Study("", open_recording(saved(resting, b))) for b in ([], [(60, 12)]))
    [finding] = follow_treatment([VisitRecord("visit 1", studies)], band).findings
    assert finding.block_count == 4
    assert finding.worst_block.study is studies[1]


def test_what_cannot_be_told_comes_first_with_its_cause(resting, saved):
    for path, cause in [
        (
            saved(resting[:, : 100 * 256]),
            "it has 100 s without a gap, and the comparison needs 150 s",
        ),
        (saved(resting * 0), "No electrode has 150 s of usable signal (100% flat)"),
        (saved(resting[:, : 280 * 256], **with_gap(280, 140, 1)), "it has 140 s without a gap"),
    ]:
        course = course_of(saved(resting, each_minute(12)), path)
        assert course.headline.startswith("Cannot tell")
        assert cause in course.headline
        assert course.needs_attention
        assert not any(word in course.headline for word in REASSURING)


@pytest.mark.parametrize(
    ("age", "doubt"), [(9, "was under 16"), (75, "was over 60"), (None, "not known")]
)
def test_age_casts_doubt(resting, saved, age, doubt):
    assert course_of(saved(resting)).doubts == []
    [found] = course_of(saved(resting), age=age).doubts
    assert doubt in found


def test_length_and_activation_cast_doubt(resting, saved):
    [short] = course_of(saved(resting[:, : 160 * 256])).doubts
    assert "one block" in short
    path = saved(resting, annotations=[(5, 0, "HV start")])
    assert "mention hyperventilation" in course_of(path).doubts[0]
    assert not any(
        "mention" in d
        for d in course_of(path, marks=(Mark(MarkKind.HYPERVENTILATION, 6, 30),)).doubts
    )


@pytest.mark.parametrize(
    ("seconds", "bursts", "marks", "sentence"),
    [
        (160, [(-1, 170)], (), "For part of the time at visit 2, the PE level is below"),
        (100, [(-1, 170)], (), "For part of the time at visit 2, the PE level is below"),
        (140, each_minute(12), (), "A stretch too short for a block at visit 2 is already above"),
        (150, [], (Mark(MarkKind.SEIZURE, 5, 60),), "1 seizure marked in the EEG at visit 2."),
    ],
)
def test_one_abnormal_recording_is_not_hidden_by_a_longer_normal_one(
    resting, saved, band, seconds, bursts, marks, sentence
):
    def study(rows, bursts=(), marks=()):
        return Study("", open_recording(saved(rows, bursts)), marks)

    later = (study(resting), study(resting[:, : seconds * 256], bursts, marks))
    course = follow_treatment(
        [VisitRecord("visit 1", (study(resting, each_minute(12)),)), VisitRecord("visit 2", later)],
        band,
    )
    assert sentence in course.headline
    assert course.needs_attention
    assert not any(word in course.headline for word in REASSURING)
    assert any("stretches under 150 s" in doubt for doubt in course.doubts) == (seconds < 150)


def test_unusual_visits_that_the_sentence_skips_are_named(resting, saved):
    normal = saved(resting)
    course = course_of(normal, saved(resting, each_minute(12)), normal, normal, normal)
    assert "1 more visit in between; the findings were unusual at 4 Sep 2026." in course.headline


def test_a_visit_without_a_recording_leaves_the_sentence_alone(resting, saved, band):
    course = course_of(saved(resting, each_minute(12)), saved(resting))
    longer = follow_treatment([*(f.visit for f in course.findings), VisitRecord("today", ())], band)
    assert (longer.headline, longer.needs_attention) == (course.headline, False)
    assert longer.doubts == ["The latest visit, today, has no recording."]


def test_the_marked_seizures_of_several_visits_share_one_sentence(resting, saved, band):
    recording, seizures = open_recording(saved(resting, ())), (5, 100)
    marks = tuple(Mark(MarkKind.SEIZURE, onset_s, 10) for onset_s in seizures)
    visits = [VisitRecord(f"visit {n}", (Study("", recording, marks[:n]),)) for n in range(3)]
    headline = follow_treatment(visits, band).headline
    assert "Seizures marked in the EEG: 1 at visit 1, 2 at visit 2." in headline


def test_an_annotated_seizure_casts_doubt_until_a_doctor_has_judged_it(resting, saved):
    path = saved(resting, annotations=[(65, 0, "Seizure onset")])
    assert "1 seizure that nobody has marked, at 0:01:05" in course_of(path).doubts[0]
    for kind in (MarkKind.SEIZURE, MarkKind.NOT_SEIZURE):
        assert course_of(path, marks=(Mark(kind, 70, 20),)).doubts == []


def test_one_mark_does_not_stand_for_the_annotated_absences_around_it(resting, saved):
    path = saved(resting, annotations=[(at_s, 4, "Absence seizure") for at_s in (20, 45, 70)])
    [doubt] = course_of(path, marks=(Mark(MarkKind.SEIZURE, 46, 3),)).doubts
    assert "2 seizures that nobody has marked, at 0:00:20 and 0:01:10" in doubt


def test_only_a_real_exclusion_ends_the_warnings_about_sleep(tmp_path, resting):
    rows = np.tile(resting[:2], 25)
    signals = electrodes(rows, names=("F3", "C3"))
    long = write_edf(tmp_path / "long.edf", signals)
    noted = write_edf(tmp_path / "noted.edf", signals, annotations=[(50, 0, "Asleep")])
    for path in (long, noted):
        for mark, warns in (
            (Mark(MarkKind.ARTIFACT, 49, 2), True),
            (Mark(MarkKind.SLEEP, 50, 0), True),
            (Mark(MarkKind.SLEEP, 50, 900), False),
        ):
            assert any("sleep" in each for each in course_of(path, marks=(mark,)).doubts) == warns


@pytest.mark.parametrize(("later", "count"), [((52, 30), 1), ((52, 0), 2), ((62, 4), 2)])
def test_a_bare_onset_and_the_stretch_after_it_are_one_seizure(resting, saved, later, count):
    marks = (Mark(MarkKind.SEIZURE, 50, 0), Mark(MarkKind.SEIZURE, *later))
    assert course_of(saved(resting), marks=marks).findings[0].marked_seizures == count

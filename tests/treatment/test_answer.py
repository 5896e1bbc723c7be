"""From the files to the sentence."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from peclinic.analysis.bands import Position
from peclinic.analysis.studies import Study, VisitRecord
from peclinic.classifiers.detections import EventKind
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.findings.event_tables import headline
from peclinic.findings.events import Verdict
from peclinic.simulation import normal_patterns
from peclinic.simulation.building_blocks import add_event, field
from peclinic.treatment.course import follow_treatment
from peclinic.treatment.wording import visit_tables
from tests.edf_files import with_gap
from tests.shortcuts import counted, each_minute, review_of

SEIZURE, BURST = EventKind.SEIZURE, EventKind.BURST
BRIEF = [(start, 2) for start in range(10, 290, 20)]


def reporting(review, *counts):
    visits = [each.visit for each in review.visits]
    return follow_treatment(visits, review.band, None, counted(visits, *counts))


def test_bursts_that_stop_are_an_improvement_and_provisional_until_reviewed(healthy, saved, band):
    review = review_of(saved(healthy, BRIEF), saved(healthy))
    assert review.sentence == (
        "Improved since the first visit: spike-wave bursts fell from 168 an hour to none and the "
        "time in PE dips fell from 5% to 0%. The latest EEG has no findings; this is "
        "provisional, as it counts 14 unreviewed candidates."
    )
    assert not review.needs_attention
    first, second = (each.visit for each in review.visits)
    spans = review.visits[0].recordings[0].spans(BURST)
    for kind in (MarkKind.DISCHARGE, MarkKind.NOT_DISCHARGE):
        marks = [Mark(kind, start, end - start) for start, end in spans]
        marks.append(Mark(MarkKind.NOT_SEIZURE, 0, 300))
        study = replace(first.studies[0], marks=tuple(marks))
        decided = follow_treatment([replace(first, studies=(study,)), second], band)
        assert (decided.change == "improved") == (kind is MarkKind.DISCHARGE)
        assert "provisional" not in decided.sentence


def test_discharges_that_begin_are_a_worsening(resting, saved):
    review = review_of(saved(resting), saved(resting, each_minute(12)))
    assert review.sentence.startswith("Worsened since the first visit: ")
    assert "seizures in the EEG rose from none in 5 min to 5 possible in 5 min" in review.sentence
    assert "PE moved away from the healthy band" in review.sentence
    assert review.needs_attention


def test_2_s_a_minute_makes_a_visit_unusual(healthy, saved):
    quiet, brief = review_of(saved(healthy), saved(healthy, each_minute(2))).visits
    assert (quiet.verdict, brief.verdict) == ("usual", "unusual")
    assert "5 possible spike-wave bursts" in brief.reasons[0]


def test_spike_wave_without_pause_is_worse_than_bursts(healthy, saved):
    review = review_of(saved(healthy, each_minute(12)), saved(healthy, [(-1, 302)]))
    before, after = review.findings
    assert after.median_peak_to_peak < before.median_peak_to_peak
    assert after.level_count(Position.BELOW) >= 15
    assert review.change == "worsened"
    assert "the PE level is below the healthy range" in review.sentence


def test_a_continuous_focal_discharge_is_never_calm(resting, saved):
    rows = resting.copy()
    rows += 140 * field(-1, 0, 0.5) * np.sin(2 * np.pi * 3 * np.arange(rows.shape[1]) / 256)
    review = review_of(saved(resting, each_minute(12)), saved(rows))
    assert review.change in ("worsened", "mixed")
    assert review.visits[1].verdict == "unusual"


@pytest.mark.parametrize(
    ("bursts", "counts", "change", "is_calm"),
    [
        ((), (1, 10), "worsened", False),
        (BRIEF, (1, 10), "worsened", False),
        ((), (0, 1), "worsened", False),
        ((), (2, 3), "no_clear_change", False),
        ((), (4, 4), "no_clear_change", True),
        ((), (10, 1), "improved", True),
    ],
)
def test_reported_seizures_have_their_say(resting, saved, bursts, counts, change, is_calm):
    review = reporting(review_of(saved(resting, bursts), saved(resting)), *counts)
    assert (review.change, review.needs_attention) == (change, not is_calm)


def test_more_seizures_are_said_even_where_the_eeg_cannot_be_read(resting, saved):
    review = reporting(review_of(saved(resting), saved(0 * resting)), 1, 10)
    assert review.sentence.startswith("Worsened since the first visit: reported seizures rose")
    assert reporting(review, 10, 1).change == "cannot_tell"


def test_a_relapse_leads_though_the_first_visit_was_worse(resting, saved):
    normal = saved(resting)
    review = reporting(review_of(normal, normal, normal), 60, 1, 12)
    assert (review.change, review.course.since_previous.direction) == ("improved", "worsened")
    assert review.sentence.startswith("Worsened since the previous visit")
    assert review.needs_attention


def test_what_cannot_be_told_is_said_with_its_cause(resting, saved):
    first = saved(resting, each_minute(12))
    for path, cause in [
        (saved(resting[:, : 100 * 256]), "100 s without a gap, and the comparison needs 150 s"),
        (saved(resting * 0), "no electrode has enough usable signal (100% flat)"),
        (saved(resting[:, : 280 * 256], **with_gap(280, 140, 1)), "it has 140 s without a gap"),
    ]:
        review = review_of(first, path)
        assert review.sentence.startswith("Cannot tell")
        assert cause in review.sentence
        assert review.needs_attention


def test_sleep_is_proposed_and_one_mark_settles_it(resting, saved):
    asleep = saved(0.6 * resting + normal_patterns.deep_sleep(np.random.default_rng(2), 300, 256))
    [visit] = review_of(asleep).visits
    assert visit.verdict == "cannot_tell"
    assert "probable sleep" in visit.reasons[0]
    assert visit.background.diffuse is None
    [awake] = review_of(asleep, marks=(Mark(MarkKind.AWAKE, 0, 300),)).visits
    assert (awake.verdict, awake.compared_s > 250) == ("unusual", True)
    [confirmed] = review_of(asleep, marks=(Mark(MarkKind.SLEEP, 0, 300),)).visits
    assert "is left awake and at rest" in confirmed.reasons[0]


def test_bursts_in_activation_are_counted_apart_and_compared_like_with_like(resting, saved):
    in_hv = [(start, 2) for start in range(25, 80, 8)]
    notes = [(20, 0, "HV start"), (80, 0, "HV end")]
    review = review_of(saved(resting, in_hv, annotations=notes), saved(resting))
    assert visit_tables.bursts_table(review).rows[0][7] == "7 in 120 s hyperventilation"
    assert review.visits[0].verdict == "unusual"
    assert review.change == "cannot_tell"
    assert "lacks hyperventilation, in which the earlier had 7 possible" in review.sentence


def test_it_is_one_event_where_a_burst_is_also_a_seizure(resting, saved):
    [visit] = review_of(saved(resting, [(60, 12)]), marks=(Mark(MarkKind.SEIZURE, 59, 14),)).visits
    assert visit.tally(BURST).total_s == pytest.approx(12, abs=1)
    assert (visit.tally(SEIZURE).total_s, visit.events(BURST)) == (14, [])


@pytest.mark.parametrize(
    ("seconds", "bursts", "marks"),
    [
        (160, [(-1, 170)], ()),
        (100, [(-1, 170)], ()),
        (140, each_minute(12), ()),
        (150, [], (Mark(MarkKind.SEIZURE, 5, 60),)),
    ],
)
def test_one_abnormal_recording_is_not_hidden_by_a_longer_normal_one(
    resting, saved, band, seconds, bursts, marks
):
    def study(rows, bursts=(), marks=()):
        return Study("", open_recording(saved(rows, bursts)), marks)

    later = (study(resting), study(resting[:, : seconds * 256], bursts, marks))
    first = VisitRecord("visit 1", (study(resting, each_minute(12)),))
    review = follow_treatment([first, VisitRecord("visit 2", later)], band)
    assert "The latest EEG is unusual" in review.sentence
    assert review.needs_attention
    assert any("stretches under 150 s" in each for each in review.caveats) == (seconds < 150)


def test_a_visit_that_only_changed_the_medicines_leaves_the_sentence_alone(resting, saved, band):
    review = review_of(saved(resting, BRIEF), saved(resting))
    today = VisitRecord("today", (), date(2026, 12, 1))
    longer = follow_treatment([*(each.visit for each in review.visits), today], band)
    assert (longer.sentence, longer.needs_attention) == (review.sentence, False)
    assert longer.caveats == ["The latest visit, today, has no count and no recording."]


@pytest.mark.parametrize(
    ("age", "caveat"), [(9, "was under 16"), (85, "aged 16–26 and 57–77"), (None, "not known")]
)
def test_age_is_a_caveat(resting, saved, age, caveat):
    assert review_of(saved(resting)).caveats == []
    [found] = review_of(saved(resting), age=age).caveats
    assert caveat in found


def test_a_short_recording_is_a_caveat(resting, saved):
    [short] = review_of(saved(resting[:, : 160 * 256])).caveats
    assert short.startswith("The recording is short: 160 s.")


def test_an_annotated_seizure_stands_until_a_doctor_has_judged_it(resting, saved):
    path = saved(resting, annotations=[(65, 0, "Seizure onset")])
    assert "1 possible seizure that nobody has reviewed, at 09:31:05" in review_of(path).caveats[0]
    assert review_of(path).visits[0].verdict == "cannot_tell"
    for kind in (MarkKind.SEIZURE, MarkKind.NOT_SEIZURE):
        assert review_of(path, marks=(Mark(kind, 70, 20),)).caveats == []


def test_one_mark_does_not_stand_for_the_annotated_absences_around_it(resting, saved):
    path = saved(resting, annotations=[(at_s, 4, "Absence seizure") for at_s in (20, 45, 70)])
    [caveat] = review_of(path, marks=(Mark(MarkKind.SEIZURE, 46, 3),)).caveats
    assert "2 possible seizures that nobody has reviewed, at 09:30:20 and 09:31:10" in caveat


@pytest.mark.parametrize(("later", "count"), [((52, 30), 1), ((52, 0), 2), ((62, 4), 2)])
def test_a_bare_onset_and_the_stretch_after_it_are_one_seizure(resting, saved, later, count):
    marks = (Mark(MarkKind.SEIZURE, 50, 0), Mark(MarkKind.SEIZURE, *later))
    assert len(review_of(saved(resting), marks=marks).visits[0].events(SEIZURE)) == count


def test_none_detected_is_never_no_seizures(resting, saved):
    review = review_of(saved(resting), saved(0 * resting))
    assert "does not rule out seizures" in headline(review.visits[0].recordings[0], SEIZURE)
    assert [row[1:4] for row in visit_tables.seizures_table(review).shown()] == [
        ["none confirmed", "–", "none detected"],
        ["none confirmed", "–", "cannot tell"],
    ]


def test_a_seizure_candidate_is_never_passed_as_usual_unless_it_is_explained(resting, saved):
    rows, t = resting.copy(), np.arange(30 * 256) / 256
    add_event(rows, 300 * field(-1, 0.2, 0.6) * np.sin(2 * np.pi * (7 - t / 20) * t), 100, 256)
    [visit] = review_of(saved(rows)).visits
    assert (len(visit.events(SEIZURE, Verdict.UNREVIEWED)), visit.verdict == "usual") == (1, False)
    review = review_of(saved(rows, annotations=[(90, 45, "HV")]))
    assert "no findings apart from 1 possible seizure" in review.sentence
    assert review.needs_attention

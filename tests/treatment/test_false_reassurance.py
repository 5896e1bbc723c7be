"""Ways in which a later EEG can look better without being so."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from peclinic.analysis.studies import Study, VisitRecord
from peclinic.classifiers.detections import EventKind
from peclinic.classifiers.registry import Models
from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.eeg.notes.reading import read_notes
from peclinic.eeg.notes.seizures import possible_seizures
from peclinic.eeg.recording import Annotation
from peclinic.findings.recording import reviewed
from peclinic.simulation import normal_patterns
from peclinic.treatment.course import follow_treatment
from peclinic.treatment.wording import visit_tables
from tests.edf_files import electrodes, write_edf
from tests.shortcuts import each_minute, review_of, with_spikes


def test_bursts_that_moved_into_sleep_have_not_stopped(healthy, saved):
    asleep = [(start, 2) for start in range(160, 290, 8)]
    notes = [(150, 0, "asleep"), (299, 0, "awake")]
    awake = [(start, 2) for start in range(10, 290, 20)]
    review = review_of(saved(healthy, awake), saved(healthy, asleep, annotations=notes))
    assert review.change != "improved"
    assert "17 possible spike-wave bursts in drowsiness or sleep, which the" in review.sentence


@pytest.mark.parametrize("dead", [["T3"], ["F7", "T3", "T5", "C3"]])
def test_dead_electrodes_over_the_focus_are_no_improvement(healthy, saved, dead):
    rows = with_spikes(healthy, range(5, 295, 5), (-1, 0))
    first = saved(rows)
    rows[[STANDARD.index(name) for name in dead]] = 0
    review = review_of(first, saved(rows))
    assert review.change == "cannot_tell"
    assert "the later EEG has no usable signal at" in review.sentence
    assert all(name in review.sentence for name in dead)


@pytest.mark.parametrize(
    "words",
    [
        "pt having seizure", "sz ends", "clinical seizure, R arm jerking", "GTC lasting 2 min",
        "FBTCS?", "absence, unresponsive", "?sz", "Convulsing", "post-ictal", "feels aura",
    ],
)  # fmt: skip
def test_a_seizure_noted_in_free_words_is_seen(words):
    assert [
        each.onset_s for each in possible_seizures(read_notes([Annotation(50, 0, words)]), 100)
    ] == [50]


@pytest.mark.parametrize(
    "words",
    [
        "no seizure", "No clinical seizures seen", "Hx of seizures", "seizure-free 2 years",
        "last sz 3 wk ago", "interictal", "absence of alpha", "TC 0.3", "fit the cap", "size",
        "Seizure onset",
    ],
)  # fmt: skip
def test_other_mentions_are_no_further_seizure(words):
    assert possible_seizures(read_notes([Annotation(50, 0, words)]), 100) == []


def test_a_noted_seizure_stands_in_the_way_of_an_improvement_until_judged(healthy, saved):
    notes = [(100, 0, "pt having seizure"), (130, 0, "sz ends")]
    paths = saved(healthy, each_minute(12)), saved(healthy, annotations=notes)
    review = review_of(*paths)
    assert review.change == "cannot_tell"
    assert "nobody has reviewed its 1 possible seizure" in review.sentence
    judged = review_of(paths[1], marks=(Mark(MarkKind.NOT_SEIZURE, 95, 10),))
    assert judged.visits[0].verdict == "usual"


def test_the_sentence_quotes_the_rate_that_the_table_gives(healthy, saved):
    bursts = [(start, 2) for start in range(110, 290, 10)]
    notes = [(10, 0, "Photic start"), (50, 0, "Photic end")]
    review = review_of(saved(healthy, bursts, annotations=notes), saved(healthy))
    rate = visit_tables.bursts_table(review).rows[0][3].split()[0]
    assert f"bursts fell from {rate} an hour to none" in review.sentence


def test_the_rhythm_of_a_focal_seizure_is_no_burst(resting, saved):
    focal = Mark(MarkKind.SEIZURE, 59, 14, seizure_type="focal")
    [visit] = review_of(saved(resting, [(60, 12), (200, 2)]), marks=(focal,)).visits
    assert visit.tally(EventKind.BURST).total_s == pytest.approx(2, abs=0.6)


def test_slowing_in_a_waking_patient_stays_in_the_answer(resting, saved):
    rows = resting.copy()
    rows[:, : 256 * 60] *= 0.6
    rows[:, : 256 * 60] += normal_patterns.deep_sleep(np.random.default_rng(2), 60, 256)
    review = review_of(saved(rows), marks=(Mark(MarkKind.AWAKE, 0, 300),))
    assert "is unusual: there is diffuse slowing" in review.sentence
    assert review.needs_attention


def test_two_visits_on_one_day_are_a_caveat(resting, saved, band):
    [visit] = review_of(saved(resting)).visits
    review = follow_treatment([visit.visit, replace(visit.visit, label="again")], band)
    assert review.caveats[0].startswith("Two visits are on 4 Mar 2026")


def test_an_operation_after_a_worsening_changes_nothing_and_has_no_bursts(resting, saved, band):
    worse = review_of(saved(resting), saved(resting, each_minute(4)))
    first, second = (each.visit for each in worse.visits)
    operation = Study("op", open_recording(saved(resting, [(5, 3)])), under_anesthesia=True)
    for visits in (
        [first, second, VisitRecord("5 Oct 2026", (operation,), date(2026, 10, 5))],
        [first, replace(second, studies=(*second.studies, operation))],
    ):
        review = follow_treatment(visits, band)
        assert (review.sentence, review.needs_attention) == (worse.sentence, True)
        assert review.change == "worsened"
        assert sum(len(each.events(EventKind.BURST)) for each in review.visits) == 5
    assert reviewed(operation, Models()).events(EventKind.BURST) == []


def test_each_sensitivity_has_its_own_false_alarm_rate(resting, saved):
    path = saved(resting)
    low, standard, high = (
        review_of(path, sensitivity=each).visits[0].tally(EventKind.SEIZURE).false_alarms.per_hour
        for each in ("low", "standard", "high")
    )
    assert low < standard < high


@pytest.mark.parametrize(
    "end", ["HV aborted, patient refused", "HV stopped, unable to go on", "HV END"]
)
def test_hyperventilation_that_was_broken_off_was_not_repeated(resting, saved, end):
    first = saved(resting, [(at, 2) for at in range(25, 80, 8)], annotations=[(20, 60, "HV")])
    review = review_of(first, saved(resting, annotations=[(200, 0, "HV START"), (205, 0, end)]))
    assert review.sentence.startswith("Cannot tell")
    assert "lacks hyperventilation" in review.sentence


def test_a_seizure_in_a_recording_called_an_operation_is_named(resting, saved):
    review = review_of(
        saved(resting), marks=(Mark(MarkKind.SEIZURE, 50, 20),), under_anesthesia=True
    )
    assert "has 1 seizure marked or noted, which the answer leaves out" in review.caveats[0]


@pytest.mark.parametrize("words", ["Artifact", "BAD_patting", "Bad Interval"])
def test_artifact_that_the_file_marks_is_no_evidence_and_is_named(healthy, saved, words):
    review = review_of(saved(healthy), saved(healthy, [(100, 40)], annotations=[(100, 40, words)]))
    assert review.change == "no_clear_change"
    assert "apart from 1 possible seizure" in review.sentence
    assert any("noted or marked as artifact" in caveat for caveat in review.caveats)


def test_an_electrode_that_was_not_read_as_one_is_not_said_to_be_dead(healthy, saved, tmp_path):
    rows = with_spikes(healthy, range(5, 295, 5), (-1, 0))
    names = [name.replace("T3", "X9") for name in STANDARD]
    review = review_of(saved(rows), write_edf(tmp_path / "x.edf", electrodes(rows, names=names)))
    assert "no usable signal" not in " ".join([review.sentence, *review.caveats])

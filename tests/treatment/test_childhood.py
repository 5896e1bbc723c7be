"""False alarms depend on age and state, and scattered spikes are no evidence."""

from dataclasses import replace

import pytest

from peclinic.classifiers.conditions.causes import Activity
from peclinic.classifiers.detections import EventKind, FalseAlarms
from peclinic.findings.event_list import noted_events
from peclinic.treatment.evidence import Support
from peclinic.treatment.rules.one_eeg import verdict_of
from peclinic.treatment.wording.one_eeg import reasons
from tests.shortcuts import review_of
from tests.treatment.evidence import SPIKE, course, eeg, events


def with_spikes(count, state=Activity.REST, support=Support.DETECTED, **of_the_tally):
    built = eeg(spikes=events(count, 0.2, state, support), states={state: 1200})
    own = {"false_alarms": FalseAlarms(6, 0.2, 18), **of_the_tally}
    return replace(built, tallies={**built.tallies, SPIKE: replace(built.tallies[SPIKE], **own)})


@pytest.mark.parametrize(
    ("count", "awake_adult", "child_or_asleep"),
    [(5, "usual", "usual"), (20, "unusual", "cannot_tell"), (40, "unusual", "unusual")],
)
def test_more_is_asked_in_a_child_and_in_sleep_but_nothing_is_called_usual_for_it(
    count, awake_adult, child_or_asleep
):
    assert verdict_of(with_spikes(count)) == awake_adult
    assert verdict_of(with_spikes(count, is_of_a_child=True)) == child_or_asleep
    assert verdict_of(with_spikes(count, Activity.SLEEP)) == child_or_asleep


def test_a_model_that_knows_only_awake_adults_cannot_tell_in_a_child():
    untried = {"false_alarms": FalseAlarms(6, 0.2), "is_of_a_child": True}
    assert verdict_of(with_spikes(80, **untried)) == "cannot_tell"
    assert verdict_of(with_spikes(400, **untried)) == "unusual"


def test_scattered_spikes_neither_worsen_nor_reassure():
    scattered = with_spikes(40, support=Support.UNSPECIFIC)
    assert reasons(scattered, verdict_of(scattered)) == [
        "nobody has reviewed its 40 possible spikes"
    ]
    assert course((None, eeg()), (None, scattered)).leading.direction == "cannot_tell"
    assert course((None, with_spikes(40)), (None, scattered)).leading.direction == "no_clear_change"


def test_without_an_age_a_child_s_eeg_is_told_from_an_adult_s(real_eeg):
    child, adult = real_eeg("children") / "child-32.edf", real_eeg("healthy") / "eegmat-12.edf"
    found = [review_of(path, age=None).visits[0].may_be_a_child for path in (child, adult)]
    assert found == [True, False]
    assert not review_of(child, age=30).visits[0].may_be_a_child


def test_a_child_s_absences_and_discharges_are_found_and_his_sleep_is_not(real_eeg):
    [visit] = review_of(real_eeg("clinical") / "absence-child.edf", age=10).visits
    [own] = visit.recordings
    bursts = [span for event in own.seizures_and_bursts for span in event.spike_wave]
    noted_s = [n.onset_s for n in own.study.recording.annotations if "EFD" in n.text.upper()]
    absences = [event for event in own.events(EventKind.SEIZURE) if event.spike_wave]
    assert len(absences) == len(own.events(EventKind.SEIZURE)) == 3 <= len(noted_events(own.study))
    assert sum(any(a - 2 < at < b + 2 for a, b in bursts) for at in noted_s) >= 6
    others = [
        (a, b) for a, b in own.spans(EventKind.BURST) if not any(a - 2 < t < b + 2 for t in noted_s)
    ]
    assert len(others) <= 6

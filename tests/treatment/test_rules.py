"""Evidence that could be taken for good news, and is none."""

import pytest

from peclinic.analysis.bands import Eyes
from peclinic.classifiers.conditions.causes import Activity
from peclinic.classifiers.seizures.model import Sensitivity
from peclinic.classifiers.spikes.focus import Focus
from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.marks import Side
from peclinic.treatment.evidence import Line, Support
from peclinic.treatment.rules import lines
from peclinic.treatment.wording import why
from peclinic.treatment.wording.sentences import answer_in_words
from tests.treatment.evidence import SEIZURE, SPIKE, course, eeg, events, pe, reported

MANY_BURSTS = eeg(bursts=events(60, 2, support=Support.CONFIRMED))
FEWER_BURSTS = events(4, 2, support=Support.CONFIRMED)
LEFT = Focus(Side.LEFT, "temporal")


def said(*visits):
    return answer_in_words(course(*visits))


def test_fewer_bursts_alone_are_an_improvement():
    assert said((None, MANY_BURSTS), (None, eeg(bursts=FEWER_BURSTS))).startswith(
        "Improved since the first visit: spike-wave bursts fell from 180 an hour to 4 in 20 min."
    )


def test_a_first_confirmed_seizure_is_worse_though_the_bursts_are_fewer():
    later = eeg(events(1, 25, support=Support.CONFIRMED), FEWER_BURSTS)
    assert said((None, MANY_BURSTS), (None, later)).startswith(
        "Mixed since the first visit: the EEG has 1 confirmed seizure after none, but spike-wave"
    )
    assert course((None, eeg()), (None, later)).leading.direction == "worsened"


@pytest.mark.parametrize(("before", "after"), [(20, 38), (2, 4), (100, 150)])
def test_it_is_no_improvement_while_reported_seizures_may_have_risen(before, after):
    assert said((reported(before), MANY_BURSTS), (reported(after), eeg())).startswith(
        f"No clear change since the first visit: reported seizures rose from {before} to {after} "
        f"a month (up {after / before - 1:.0%}), though spike-wave bursts fell"
    )


def test_nor_while_they_go_on_unchanged_however_much_better_the_eeg():
    assert said((reported(100), MANY_BURSTS), (reported(120), eeg())).startswith(
        "No clear change since the first visit, though spike-wave bursts fell from 180 an hour to "
        "none. Reported seizures rose from 100 to 120 a month (up 20%), which may be chance"
    )
    assert said((reported(0), MANY_BURSTS), (reported(0), eeg())).startswith("Improved")


@pytest.mark.parametrize(
    ("counts", "eegs", "sides"),
    [
        ((1, 20), (MANY_BURSTS, eeg()), ["worsened", "improved"]),
        ((20, 1), (eeg(), MANY_BURSTS), ["improved", "worsened"]),
    ],
)
def test_one_side_never_offsets_the_other(counts, eegs, sides):
    found = course(*zip(map(reported, counts), eegs, strict=True)).since_baseline
    assert (found.direction, [side.direction for side in found.sides]) == ("worsened", sides)


def test_nor_while_the_eeg_has_more_seizures_though_shorter_ones():
    one, three = (events(*each, support=Support.CONFIRMED) for each in ((1, 12), (3, 5)))
    assert said((None, eeg(one, events(60, 2))), (None, eeg(three))).startswith(
        "No clear change since the first visit: seizures in the EEG rose from 1 confirmed in 20 "
        "min to 3 confirmed in 20 min, though"
    )


@pytest.mark.parametrize("dead", [{"F3", "F4", "Fz", "Cz"}, {"T4"}])
def test_electrodes_lost_over_bursts_or_a_focal_seizure_are_no_improvement(dead):
    first = eeg(events(2, 60), events(60, 2), focus_electrodes={SEIZURE: frozenset({"F8", "T4"})})
    later = eeg(electrodes=frozenset(STANDARD) - dead)
    assert said((None, first), (None, later)).startswith("Cannot tell")


def test_seizures_reported_after_no_count_are_said_and_stand_in_the_way():
    sentence = said((None, MANY_BURSTS), (reported(10, "day"), eeg()))
    assert sentence.startswith("Cannot tell")
    assert "seizures are reported at 10 a day, with no earlier count" in sentence


def test_an_old_count_is_not_quoted_as_today_s():
    sentence = said((reported(30), eeg()), (reported(1), eeg()), (None, eeg()))
    assert sentence.startswith("Cannot tell")
    assert "no seizure count was entered for C" in sentence
    assert "fell" not in sentence


def test_a_comparison_of_other_visits_than_the_answer_names_is_dated():
    sentence = said((None, eeg()), (reported(30), eeg()), (reported(1), eeg()))
    assert "reported seizures fell from 30 to 1 a month (down 97%; B to C)" in sentence
    assert sentence.count("fell") == 1


def test_dead_electrodes_over_the_focus_stand_in_the_way_of_fewer_reported_seizures():
    first = eeg(spikes=events(80, 0.2, focus=LEFT), focus_electrodes={SPIKE: frozenset({"T3"})})
    later = eeg(electrodes=frozenset(STANDARD) - {"F7", "T3", "T5", "C3"})
    sentence = said((reported(20), first), (reported(1), later))
    assert sentence.startswith("Cannot tell")
    assert "the later EEG has no usable signal at F7, T3, C3 and T5" in sentence
    assert "no findings at the electrodes that it has" in sentence


@pytest.mark.parametrize("state", [Activity.HYPERVENTILATION, Activity.PHOTIC, Activity.SLEEP])
def test_the_activation_that_brought_bursts_out_is_named_where_it_is_missing(state):
    states = {Activity.REST: 1000, state: 180}
    first = (reported(20), eeg(bursts=events(9, 3, state), states=states))
    sentence = said(first, (reported(1), eeg()))
    assert sentence.startswith("Cannot tell")
    assert f"the later EEG lacks {state[:5]}" in sentence
    blind = eeg(electrodes=frozenset(STANDARD[4:]))
    assert f"the later EEG lacks {state[:5]}" in said(first, (reported(1), blind))
    assert f"lacks {state[:5]}" in said((reported(20), eeg()), first, (reported(1), blind))
    assert said(first, (reported(1), eeg(states=states))).startswith("Improved")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (pe(wide_swing=4), pe(wide_swing=5.2)),
        (pe(low_level=4), pe(wide_swing=5.2)),
        (pe(wide_swing=4, focal_swing=4), pe(wide_swing=1, focal_swing=5.2)),
        (pe(wide_swing=4, high_level=3.5), pe(high_level=5.2)),
    ],
)
def test_pe_that_ends_further_from_the_band_never_moved_toward_it(before, after):
    sentence = said(*((None, eeg(pe={Eyes.CLOSED: each})) for each in (before, after)))
    assert "toward" not in sentence
    assert not sentence.startswith("Improved")
    assert "toward" in said((None, eeg(pe={Eyes.CLOSED: before})), (None, eeg()))


def test_a_worsening_stands_while_later_visits_cannot_judge_it():
    found = course((reported(1), eeg()), (reported(20), eeg()), (None, eeg()))
    assert found.leading.direction == "worsened"
    assert "; A to B; it could not be judged since)" in answer_in_words(found)


def test_fewer_seizures_at_a_lower_sensitivity_are_no_improvement():
    first = eeg(events(12, 25), sensitivity=Sensitivity.HIGH)
    sentence = said((None, first), (None, eeg(sensitivity=Sensitivity.LOW)))
    assert sentence.startswith("Cannot tell")
    assert "searched for seizures at low sensitivity, and the earlier at high" in sentence


def test_spikes_of_unclear_side_are_not_called_bilateral():
    spikes = events(80, 0.2, focus=Focus(Side.UNCLEAR, "temporal"))
    assert "80 possible spikes (mostly temporal of unclear side)" in said(
        (None, eeg(spikes=spikes))
    )


def test_why_gives_the_rule_and_the_patient_s_own_numbers():
    reason = course((None, MANY_BURSTS), (None, eeg(bursts=FEWER_BURSTS))).since_baseline.reasons[
        Line.BURSTS
    ]
    rule, found = why.explanation(reason)
    assert lines.fewer_events.statement in rule
    assert found.startswith(
        "Here, spike-wave bursts fell from 180 an hour to 4 in 20 min. The later count is 0.07 "
        "times the earlier. The probability of a true fall in the count is 99.9%."
    )
    assert ("Awake", "60 in 20 min", "4 in 20 min") in why.numbers_table(reason).rows

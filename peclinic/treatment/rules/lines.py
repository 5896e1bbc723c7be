"""The direction of each line of evidence. The first of its rules that applies decides."""

from peclinic.classifiers.seizures.model import Sensitivity
from peclinic.findings.background import Feature
from peclinic.thresholds import (
    BY_CHANCE,
    CERTAINTY,
    DOUBTFUL_RATIO,
    LEAST_RATIO,
    MANY_LOST,
    SHORTEST_EXAMINED,
)
from peclinic.treatment.evidence import Line, Support
from peclinic.treatment.rules import background, clinical, pe
from peclinic.treatment.rules.comparison import Pair, blind_spot
from peclinic.treatment.rules.one_eeg import is_beyond_false_alarms
from peclinic.treatment.rules.rule import Effect, Rule, rule

LineRule = Rule[Pair, Effect]

_CLEARLY = f"at least {LEAST_RATIO} the other, and higher with a probability over {CERTAINTY}"
_SOMEWHAT = f"at least {DOUBTFUL_RATIO} the earlier, or higher with a probability over {CERTAINTY}"


@rule(Effect.WORSE, "The later EEG has a confirmed seizure, and the earlier has none of any kind.")
def seizure_after_none(pair: Pair) -> object:
    return (
        pair.before
        and pair.after
        and pair.after.count(Support.CONFIRMED)
        and not pair.before.events
    )


@rule(
    Effect.WORSE,
    "The later events are beyond false alarms. In the same states of waking, sleep and activation "
    f"they take more time, and their count or their time is {_CLEARLY}.",
)
def more_events(pair: Pair) -> object:
    return pair.tallies and pair.tallies.rose


@rule(
    Effect.BLOCKS,
    "The candidates have clearly risen, beyond an awake adult's false alarms; but they are "
    "scattered spikes or like those of sleep, faint bursts under a heartbeat, or no more than "
    "childhood or sleep can give.",
)
def more_doubtful_candidates(pair: Pair) -> object:
    tallies = pair.tallies
    is_many = tallies and tallies.after.chance_in_an_awake_adult < BY_CHANCE.value
    return tallies and is_many and tallies.is_comparable and tallies.is_clearly_more


@rule(Effect.BLOCKS, "The later EEG could not be searched for what the earlier was.")
def later_not_searched(pair: Pair) -> object:
    return pair.before and not pair.after


@rule(
    Effect.BLOCKS,
    f"The later EEG has lost {MANY_LOST} off the midline, more than that in all, or one at which "
    "the earlier spikes or focal seizures were largest, or at which it was slowed or PE departed.",
)
def electrodes_lost(pair: Pair) -> object:
    return blind_spot(pair.earlier.eeg, pair.later.eeg)


@rule(
    Effect.BLOCKS, "The later EEG has events beyond false alarms, and no earlier one was searched."
)
def events_without_baseline(pair: Pair) -> object:
    return not pair.before and is_beyond_false_alarms(pair.after)


@rule(Effect.UNKNOWN, "The earlier EEG could not be searched.")
def earlier_not_searched(pair: Pair) -> object:
    return not pair.before


@rule(Effect.BLOCKS, "The later EEG was searched at a lower sensitivity than the earlier.")
def lower_sensitivity(pair: Pair) -> object:
    before, after, rank = pair.earlier.eeg, pair.later.eeg, list(Sensitivity).index
    return before and after and rank(after.sensitivity) < rank(before.sensitivity)


@rule(Effect.BLOCKS, "The later EEG has a confirmed seizure, and the earlier only unreviewed ones.")
def earlier_seizures_not_reviewed(pair: Pair) -> object:
    before, after = (t and t.count(Support.CONFIRMED) for t in (pair.before, pair.after))
    return after and not before


@rule(
    Effect.BLOCKS,
    "The later EEG lacks an activation or a state in which the earlier had events beyond false "
    f"alarms, at {LEAST_RATIO} their rate elsewhere.",
)
def activation_not_repeated(pair: Pair) -> object:
    return pair.tallies and pair.tallies.provoking_not_repeated


@rule(Effect.BLOCKS, f"The two EEGs have under {SHORTEST_EXAMINED} in the same states.")
def no_state_in_common(pair: Pair) -> object:
    return pair.tallies and not pair.tallies.is_comparable


@rule(
    Effect.MAY_BE_WORSE,
    "The later EEG has events beyond false alarms in a state that the earlier lacks, and the time "
    "in events has not clearly fallen over the whole recordings.",
)
def events_in_a_new_state(pair: Pair) -> object:
    tallies = pair.tallies
    return (
        tallies and is_beyond_false_alarms(tallies.new_states) and not tallies.fell_over_all_states
    )


@rule(
    Effect.MAY_BE_WORSE,
    f"The later seizures are beyond false alarms, and their count is {_SOMEWHAT}.",
)
def somewhat_more_seizures(pair: Pair) -> object:
    return pair.tallies and pair.tallies.has_later_events and pair.tallies.counts.may_have_risen


@rule(Effect.MAY_BE_WORSE, "The rule “more events” applies to the spikes of one side alone.")
def more_on_one_side(pair: Pair) -> object:
    return pair.tallies and pair.tallies.sides_that_rose


@rule(
    Effect.MAY_BE_WORSE,
    f"The later events are beyond false alarms, and take at least {LEAST_RATIO} the time.",
)
def somewhat_more_events(pair: Pair) -> object:
    tallies = pair.tallies
    return tallies and tallies.has_later_events and tallies.times.ratio >= LEAST_RATIO.value


@rule(
    Effect.BETTER,
    "The earlier events were beyond false alarms. In the same states of waking, sleep and "
    f"activation they took more time, and their count or their time was {_CLEARLY}.",
)
def fewer_events(pair: Pair) -> object:
    return pair.tallies and pair.tallies.fell


@rule(
    Effect.UNCHANGED, "No other rule applies: the difference is small, or within what chance gives."
)
def no_clear_change(_pair: Pair) -> object:
    return True


@rule(Effect.BLOCKS, "A faulty electrode in the later EEG could make or hide a finding.")
def electrode_at_fault(pair: Pair) -> object:
    return pair.later.eeg and pair.later.eeg.misleading


_ELECTRODES = (electrodes_lost, electrode_at_fault)
_OF_THE_SIGNAL = {
    Line.BACKGROUND: (*background.WORSE, *_ELECTRODES, *background.OTHERS, no_clear_change),
    Line.PE: (*pe.WORSE, *_ELECTRODES, *pe.OTHERS, no_clear_change),
}


def but_for_the_heartbeat(pair: Pair) -> LineRule | None:
    """Give the rule that would decide. A focus, and what a doctor states, are not the heart's."""
    if not any(each.eeg and each.eeg.has_heartbeat for each in (pair.earlier, pair.later)):
        return None
    before, after = pair.backgrounds
    is_sure = after.stated or Feature.FOCAL in background.gained(before, after)
    if pair.line is Line.BACKGROUND and is_sure:
        return None
    return next(each for each in _OF_THE_SIGNAL[pair.line] if each.applies(pair))


@rule(Effect.BLOCKS, "It would be worse, but the heartbeat shows in one of the two EEGs.")
def worse_under_a_heartbeat(pair: Pair) -> object:
    return (found := but_for_the_heartbeat(pair)) and found.outcome is Effect.WORSE


@rule(Effect.UNKNOWN, "It would be better, but the heartbeat shows in one of the two EEGs.")
def better_under_a_heartbeat(pair: Pair) -> object:
    return (found := but_for_the_heartbeat(pair)) and found.outcome is Effect.BETTER


# Each list has what is worse first, then what cannot be told, and what is better last. So no gap
# in the evidence hides a worsening, and no improvement hides a gap.
_SEARCHED = (later_not_searched, electrodes_lost, events_without_baseline, earlier_not_searched)
_ALIKE = (activation_not_repeated, no_state_in_common, events_in_a_new_state)
_LAST = (somewhat_more_events, fewer_events, no_clear_change)
HEARTBEAT = (worse_under_a_heartbeat, better_under_a_heartbeat)
RULES: dict[Line, tuple[LineRule, ...]] = {
    Line.REPORTED: (*clinical.OF_SEIZURES, no_clear_change),
    Line.SIDE_EFFECTS: (*clinical.OF_SIDE_EFFECTS, no_clear_change),
    Line.SEIZURES: (
        seizure_after_none, more_events, *_SEARCHED, lower_sensitivity,
        earlier_seizures_not_reviewed, *_ALIKE, somewhat_more_seizures, *_LAST,
    ),
    Line.BURSTS: (more_events, *_SEARCHED, more_doubtful_candidates, *_ALIKE, *_LAST),
    Line.SPIKES: (
        more_events, *_SEARCHED, more_doubtful_candidates, *_ALIKE, more_on_one_side, *_LAST,
    ),
    **{line: (*HEARTBEAT, *own) for line, own in _OF_THE_SIGNAL.items()},
}  # fmt: skip

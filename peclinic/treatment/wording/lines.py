"""Each line of evidence in words: its title, its rules' clauses, and its value at each visit."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from peclinic import text
from peclinic.analysis.bands import Eyes
from peclinic.classifiers.conditions.causes import Activity
from peclinic.findings.background import Background, Feature
from peclinic.findings.event_tables import NOUNS
from peclinic.thresholds import LEAST_RATIO
from peclinic.treatment.evidence import (
    CLINICAL_LINES,
    EVENTS_OF,
    Eeg,
    Line,
    Support,
    Tally,
    VisitEvidence,
)
from peclinic.treatment.rules import lines as rules
from peclinic.treatment.rules import pe as pe_rules
from peclinic.treatment.rules.answer import Reason
from peclinic.treatment.rules.comparison import Tallies, blind_spot
from peclinic.treatment.rules.one_eeg import is_beyond_false_alarms, slowing_not_reviewed
from peclinic.treatment.wording import background, clinical, pe

FEWEST_FOR_A_RATE = 10
TITLES = {
    Line.REPORTED: "Seizures reported",
    Line.SIDE_EFFECTS: "Side effects",
    Line.SEIZURES: "Seizures in the EEG",
    Line.BURSTS: "Spike-wave bursts",
    Line.SPIKES: "Spikes",
    Line.BACKGROUND: "Background",
    Line.PE: "PE",
}


def _figure(tally: Tally, states: Sequence[Activity], is_count: bool) -> float:
    own, seconds = tally.during(*states), sum(tally.examined[state] for state in states)
    return (3600 * len(own.events) if is_count else own.total_s) / seconds if seconds else math.nan


def _minutes(seconds: float) -> str:
    return text.length(seconds if seconds < 180 else 60 * round(seconds / 60))


def how_often(tally: Tally, states: Sequence[Activity] = tuple(Activity)) -> str:
    """Give a rate, or a count where there are so few that a rate would make much of little."""
    count, seconds = len(tally.during(*states).events), sum(tally.examined[s] for s in states)
    if count >= FEWEST_FOR_A_RATE and seconds:
        return f"{text.rate(3600 * count / seconds)} an hour"
    return f"{count} in {_minutes(seconds)}" if count else "none"


def _change(tallies: Tallies, noun: str, fell: bool = False) -> str:
    """Quote whole recordings, as the tables do, unless only some states show the change."""
    verb = "fell" if fell else "rose"
    is_count = tallies.counts.rose if verb == "rose" else tallies.counts.fell
    is_count |= not (tallies.rose or tallies.fell) and tallies.counts.ratio >= LEAST_RATIO.value
    for states in (list(Activity), tallies.states, *([state] for state in tallies.states)):
        first, second = (_figure(t, states, is_count) for t in (tallies.before, tallies.after))
        low, high = (first, second) if verb == "rose" else (second, first)
        if high and high >= LEAST_RATIO.value * low:
            where = "" if len(states) == len(Activity) else f" ({text.listed(states)})"
            if is_count:
                before, after = (how_often(own, states) for own in (tallies.before, tallies.after))
                before = before.removesuffix(" an hour") if after.endswith(" an hour") else before
                return f"{noun} {verb} from {before} to {after}{where}"
            shares = " to ".join(text.percent(min(each, 1)) for each in (first, second))
            return f"the time in {noun.removesuffix(' bursts')} {verb} from {shares}{where}"
    return f"{noun} {verb} within the same states"


def _seizures(tally: Tally) -> str:
    counts = (tally.count(Support.CONFIRMED), "confirmed"), (tally.unreviewed, "possible")
    found = ", ".join(f"{count} {what}" for count, what in counts if count) or "none"
    return f"{found} in {_minutes(tally.examined_s)}"


def _change_of_seizures(tallies: Tallies, fell: bool) -> str:
    """They are few, so their counts say more than a rate, unless only their length changed."""
    first, second = (each.per_hour.value for each in (tallies.before, tallies.after))
    if first > second if fell else second > first:
        counts = f"from {_seizures(tallies.before)} to {_seizures(tallies.after)}"
        return f"seizures in the EEG {'fell' if fell else 'rose'} {counts}"
    return _change(tallies, "seizures in the EEG", fell)


def _counted(tally: Tally, noun: str) -> str:
    count = len(tally.events)
    return (
        text.counted(count, noun if not tally.unreviewed else f"possible {noun}")
        if count
        else "spike-wave"
    )


def _of_events(reason: Reason, tallies: Tallies) -> str:
    line, noun = reason.pair.line, NOUNS[EVENTS_OF[reason.pair.line]]
    match reason.rule:
        case (
            rules.more_events
            | rules.somewhat_more_seizures
            | rules.somewhat_more_events
            | rules.fewer_events
        ):
            fell = reason.rule is rules.fewer_events
            if line is Line.SEIZURES:
                return _change_of_seizures(tallies, fell)
            return _change(tallies, f"{noun}s", fell)
        case rules.more_doubtful_candidates:
            return f"{_change(tallies, f'possible {noun}s')}, and need to be reviewed"
        case rules.more_on_one_side:
            side, own = next(iter(tallies.sides_that_rose.items()))
            return _change(own, f"spikes on the {side}")
        case rules.seizure_after_none | rules.earlier_seizures_not_reviewed:
            found = text.counted(tallies.after.count(Support.CONFIRMED), "confirmed seizure")
            before = "only unreviewed ones" if tallies.before.events else "none"
            return f"the EEG has {found} after {before}"
        case rules.activation_not_repeated:
            states = tallies.provoking_not_repeated
            found = _counted(tallies.before.during(*states), noun)
            return (
                f"the later EEG lacks {states_in_words(states)}, in which the earlier had {found}"
            )
        case rules.events_in_a_new_state:
            new = tallies.new_states
            states = list(dict.fromkeys(each.activity for each in (*new.events, *new.in_seizures)))
            where = f"{states_in_words(states)}, which the earlier lacks"
            return f"the later EEG has {_counted(new, noun)} in {where}"
        case rules.no_state_in_common:
            return "the two EEGs have no minute of the same state, awake or asleep"
    raise LookupError(f"The rule {reason.rule.name} has no wording.")


def states_in_words(states: list[Activity]) -> str:
    nouns = {Activity.REST: "waking rest", Activity.SLEEP: "drowsiness or sleep"}
    return text.listed(nouns.get(state, state) for state in states)


def clause(reason: Reason) -> str:
    """Say what changed, or why that cannot be told. It is empty where nothing changed."""
    pair, earlier, later = reason.pair, reason.pair.earlier, reason.pair.later
    noun = NOUNS[EVENTS_OF[pair.line]] if pair.line in EVENTS_OF else ""
    match reason.rule:
        case rules.no_clear_change:
            return ""
        case _ if pair.line in CLINICAL_LINES:
            return clinical.clause(reason)
        case _ if reason.rule in rules.HEARTBEAT and (own := rules.but_for_the_heartbeat(pair)):
            return f"{clause(Reason(own, pair))}, which the heartbeat in the EEG could explain"
        case rules.electrode_at_fault if later.eeg:
            return f"the later EEG has a fault at {text.listed(later.eeg.misleading)}"
        case rules.electrodes_lost:
            lost = blind_spot(earlier.eeg, later.eeg)
            if later.eeg and later.eeg.electrodes.issuperset(lost):
                return f"the later EEG has a fault at {text.listed(lost)}, over the earlier focus"
            names = text.listed(lost, 6)
            if later.eeg and later.eeg.not_recorded.intersection(lost):
                return f"the later EEG lacks {names}, which the earlier had"
            return f"the later EEG has no usable signal at {names}, which the earlier had"
        case rules.later_not_searched | rules.earlier_not_searched:
            return (
                f"the {'later' if pair.before else 'earlier'} EEG could not be examined for {noun}s"
            )
        case rules.events_without_baseline if pair.after:
            return f"the later EEG has {_counted(pair.after, noun)}, and no earlier one to compare"
        case rules.lower_sensitivity if earlier.eeg and later.eeg:
            settings = (
                f"{later.eeg.sensitivity} sensitivity, and the earlier at {earlier.eeg.sensitivity}"
            )
            return f"the later EEG was searched for seizures at {settings}"
    if pair.tallies:
        return _of_events(reason, pair.tallies)
    return pe.clause(reason) if pair.line is Line.PE else background.clause(reason)


def numbers(line: Line, visit: VisitEvidence) -> Iterator[tuple[str, str]]:
    """What "Why?" shows of one visit."""
    if line is Line.REPORTED:
        yield from clinical.numbers(visit)
    if line is Line.SIDE_EFFECTS:
        yield TITLES[line], ", ".join(each.what for each in visit.side_effects) or "none entered"
    if tally := visit.tally(EVENTS_OF.get(line)):
        yield "Count (not reviewed)", f"{len(tally.events):,} ({tally.unreviewed:,})"
        within = "spike-wave, seizures too" if line is Line.BURSTS else "them"
        yield f"Time in {within}", f"{text.length(tally.total_s)} ({text.percent(tally.share)})"
        yield "More than false alarms explain", "yes" if is_beyond_false_alarms(tally) else "no"
        for state, seconds in tally.examined.items():
            if seconds:
                yield (
                    state.capitalize(),
                    f"{len(tally.during(state).events):,} in {text.length(seconds)}",
                )
    if visit.eeg and line is Line.BACKGROUND:
        yield from background.numbers(visit.eeg.background)
    if visit.eeg and line is Line.PE:
        yield from pe.numbers(visit.eeg)


class Point(NamedTuple):
    """A line's value at one visit. Without a value, only its words are shown."""

    value: float | None
    words: str
    is_unusual: bool = False


class Row(NamedTuple):
    """An EEG's row of the timeline. `reach` is its least range: a small change must look small."""

    line: Line
    title: str
    reach: tuple[float, float]


ROWS = (
    Row(Line.SEIZURES, TITLES[Line.SEIZURES], (0, 3)),
    Row(Line.BURSTS, TITLES[Line.BURSTS], (0, 0.02)),
    Row(Line.SPIKES, TITLES[Line.SPIKES], (0, 60)),
    Row(Line.BACKGROUND, TITLES[Line.BACKGROUND], (7, 11)),
    DIPS := Row(Line.PE, "PE dips, at rest", (0, 0.05)),
    PEAK_TO_PEAK := Row(Line.PE, "Peak-to-peak PE", (-2, 4)),
    Row(Line.PE, "PE level", (-4, 2)),
)
_UNKNOWN = Point(None, "cannot tell")


def _pe_point(row: Row, eeg: Eeg) -> Point:
    if not eeg.pe or slowing_not_reviewed.applies(eeg):
        return _UNKNOWN
    if row is DIPS:
        if not (dips := eeg.dips):
            return _UNKNOWN
        return Point(
            dips.share, text.percent(dips.share) if dips.share else "none", pe_rules.has_dips(dips)
        )
    if eeg.is_of_a_child:
        return Point(None, "no band for a child")
    eyes, found = next(iter(eeg.pe.items()))
    own, where = (found.peak_to_peak, "above") if row is PEAK_TO_PEAK else (found.level, "outside")
    words = f"{own.outside} of {own.channels} {where}{', eyes open' if eyes is Eyes.OPEN else ''}"
    return Point(own.mean_sd, words, bool(found.unusualness.beyond_limit and own.outside))


def _background_point(found: Background) -> Point:
    """Its height is the posterior rhythm, and the findings lead its words."""
    rhythm = f"{found.rhythm_hz:.1f} Hz" if found.rhythm_hz else "no rhythm seen"
    named = (
        f"{found.focal[0]} slowing" if f is Feature.FOCAL and found.focal else f
        for f in found.findings
    )
    words = ", ".join([*named, rhythm]) if found.is_awake or found.findings else "cannot tell"
    if found.may_be_drowsy or found.is_possibly_slow:
        return Point(None, "possibly slowed", is_unusual=True)
    return Point(found.rhythm_hz, words, bool(found.findings))


def _events_point(line: Line, tally: Tally) -> Point:
    value, is_unusual = tally.per_hour.value, is_beyond_false_alarms(tally)
    words = how_often(tally)
    if line is Line.SEIZURES:
        words = _seizures(tally)
    elif line is Line.BURSTS and tally.total_s:
        # By the time in spike-wave, since bursts that run together grow fewer.
        value, words = tally.share, words if tally.events else "only in seizures"
        words += f", {text.percent(value)}"
    elif is_unusual and tally.main_focus:
        words += f", {tally.main_focus}"
    elif tally.unreviewed == len(tally.events) > 0:
        words += ", unreviewed"
    return Point(value, words, is_unusual)


def point(row: Row, eeg: Eeg) -> Point:
    if row.line is Line.PE:
        return _pe_point(row, eeg)
    if row.line is Line.BACKGROUND:
        return _background_point(eeg.background)
    tally = eeg.tallies.get(EVENTS_OF[row.line])
    return _events_point(row.line, tally) if tally else _UNKNOWN

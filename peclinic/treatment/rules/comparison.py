"""Two visits side by side on one line of evidence: what the rules ask of them."""

from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean
from typing import Literal, NamedTuple

from peclinic.analysis.bands import Eyes
from peclinic.classifiers.conditions.annotations import AFTER_HYPERVENTILATION_S
from peclinic.classifiers.conditions.causes import Activity
from peclinic.eeg.electrodes import STANDARD, side
from peclinic.eeg.marks import Side
from peclinic.findings.background import Background
from peclinic.findings.unusualness import Unusualness
from peclinic.thresholds import (
    CERTAINTY,
    DOUBTFUL_RATIO,
    LEAST_RATIO,
    LONGEST_DRAW,
    MANY_LOST,
    SHORTEST_EXAMINED,
    SHORTEST_STATE,
)
from peclinic.treatment.evidence import EVENTS_OF, DipTime, Eeg, Harm, Line, Tally, VisitEvidence
from peclinic.treatment.rates import Rate
from peclinic.treatment.rules.count_changes import Counts
from peclinic.treatment.rules.one_eeg import is_beyond_false_alarms


class Rates(NamedTuple):
    before: Rate
    after: Rate

    @property
    def rose(self) -> bool:
        return self.after.is_clearly_above(self.before)

    @property
    def fell(self) -> bool:
        return self.before.is_clearly_above(self.after)

    @property
    def may_have_risen(self) -> bool:
        is_likely = self.ratio > 1 and self.after.chance_above(self.before) > CERTAINTY.value
        return is_likely or self.ratio >= DOUBTFUL_RATIO.value

    @property
    def ratio(self) -> float:
        if self.before.total:
            return self.after.value / self.before.value
        return float("inf") if self.after.total else 1


@dataclass(frozen=True)
class Tallies:
    """Two EEGs' events of one kind.

    What each state brings out, and how events bunch, is learned from the earlier EEG alone. So one
    more event in the later, or less time, can only raise its rate.
    """

    before: Tally
    after: Tally

    @cached_property
    def states(self) -> list[Activity]:
        """Those that the earlier EEG has."""
        return [a for a in Activity if self.before.examined[a] >= SHORTEST_STATE.value]

    @property
    def compared_s(self) -> float:
        return sum(self.after.examined[state] for state in self.states)

    @property
    def is_comparable(self) -> bool:
        earlier_s = sum(self.before.examined[state] for state in self.states)
        return min(earlier_s, self.compared_s) >= SHORTEST_EXAMINED.value

    @cached_property
    def _weighted_times(self) -> list[float]:
        """Each state's time counts by the earlier rate in it, drawn toward the rate over all."""
        before, weights = self.before, {}
        usual_s = before.examined_s / (len(before.events) + len(before.in_seizures) + 1)
        for state in self.states:
            own = before.during(state)
            count = len(own.events) + len(own.in_seizures)
            weights[state] = (count + 1) / (before.examined[state] + usual_s)
        return [
            sum(weights[s] * each.examined[s] for s in weights) for each in (before, self.after)
        ]

    @cached_property
    def counts(self) -> Rates:
        before, after = (
            len(each.during(*self.states).events) for each in (self.before, self.after)
        )
        cluster, (earlier, later) = self.before.per_hour.cluster, self._weighted_times
        return Rates(Rate(before, earlier, cluster), Rate(after, later, cluster))

    @cached_property
    def times(self) -> Rates:
        before, after = (each.during(*self.states).total_s for each in (self.before, self.after))
        cluster, (earlier, later) = self.before.seconds_per_hour.cluster, self._weighted_times
        draw_s = max(cluster, LONGEST_DRAW.value)
        return Rates(Rate(before, earlier, cluster), Rate(after, later, draw_s))

    @property
    def has_later_events(self) -> bool:
        return self.is_comparable and is_beyond_false_alarms(self.after.during(*self.states))

    @property
    def is_clearly_more(self) -> bool:
        """The time in them decides which way: bursts that run together grow fewer."""
        return self.times.rose or (self.counts.rose and self.times.ratio > 1)

    @property
    def rose(self) -> bool:
        return self.has_later_events and self.is_clearly_more

    @property
    def fell(self) -> bool:
        had_events = self.is_comparable and is_beyond_false_alarms(self.before.during(*self.states))
        return had_events and (self.times.fell or (self.counts.fell and self.times.ratio < 1))

    @property
    def fell_over_all_states(self) -> bool:
        before, after = self.before.seconds_per_hour, self.after
        return before.is_clearly_above(
            replace(before, total=after.total_s, observed=after.examined_s / 3600)
        )

    @property
    def new_states(self) -> Tally:
        """The later events in states that the earlier EEG lacks."""
        return self.after.during(*(state for state in Activity if state not in self.states))

    @property
    def states_not_repeated(self) -> list[Activity]:
        """Those that the later EEG has too little of, without the minute after hyperventilation."""

        def is_lacking(state: Activity, aside_s: float) -> bool:
            before, after = (max(t.examined[state] - aside_s, 0) for t in (self.before, self.after))
            return after < min(before / 2, SHORTEST_STATE.value)

        aside_s = {Activity.HYPERVENTILATION: AFTER_HYPERVENTILATION_S}
        return [a for a in Activity if is_lacking(a, 0) or is_lacking(a, aside_s.get(a, 0))]

    @property
    def provoking_not_repeated(self) -> list[Activity]:
        """Of those, the ones that brought the earlier events out."""
        found, before = [], self.before
        for state in self.states_not_repeated:
            own, own_s = before.during(state), before.examined[state]
            elsewhere = (before.total_s - own.total_s) / max(before.examined_s - own_s, 1)
            if is_beyond_false_alarms(own) and own.total_s / own_s >= LEAST_RATIO.value * elsewhere:
                found.append(state)
        return found

    @property
    def sides_that_rose(self) -> dict[Side, "Tallies"]:
        each = {s: Tallies(self.before.on(s), self.after.on(s)) for s in (Side.LEFT, Side.RIGHT)}
        return {s: own for s, own in each.items() if own.rose}


def are_many(electrodes: list[str]) -> bool:
    """Some caps have no midline, and see a focus all the same."""
    off_midline = sum(side(name) != "midline" for name in electrodes)
    return off_midline >= MANY_LOST.value or len(electrodes) > MANY_LOST.value


def blind_spot(seeing: Eeg | None, other: Eeg | None) -> list[str]:
    """List the electrodes that only the first EEG has, if they are many or lie over a focus.

    One over a focus is as good as lost where it has become faulty.
    """
    if not (seeing and other):
        return []
    lost = [name for name in STANDARD if name in seeing.electrodes - other.electrodes]
    foci = seeing.abnormal_electrodes.union(
        *(
            names
            for kind, names in seeing.focus_electrodes.items()
            if is_beyond_false_alarms(seeing.tallies.get(kind))
        )
    )
    if are_many(lost) or foci.intersection(lost):
        return lost
    return sorted(foci & other.without_a_field - seeing.without_a_field)


@dataclass(frozen=True)
class Pair:
    line: Line
    earlier: VisitEvidence
    later: VisitEvidence

    @cached_property
    def counts(self) -> Counts | None:
        before, after = self.earlier.reported, self.later.reported
        return Counts(before, after) if before and after and self.line is Line.REPORTED else None

    @property
    def severe_side_effects(self) -> list[Harm]:
        had = {each.what for each in self.earlier.side_effects if each.is_severe_and_goes_on}
        return [e for e in self.later.side_effects if e.is_severe_and_goes_on and e.what not in had]

    @property
    def before(self) -> Tally | None:
        return self.earlier.tally(EVENTS_OF.get(self.line))

    @property
    def after(self) -> Tally | None:
        return self.later.tally(EVENTS_OF.get(self.line))

    @cached_property
    def tallies(self) -> Tallies | None:
        before, after = self.before, self.after
        return (
            Tallies(before.without_artifact, after.without_artifact) if before and after else None
        )

    @cached_property
    def pe(self) -> tuple[dict[Eyes, Unusualness], dict[Eyes, Unusualness]]:
        """Against the band. Both are empty if either EEG is a child's."""
        eegs = [each.eeg for each in (self.earlier, self.later)]
        has_band = not any(eeg and eeg.is_of_a_child for eeg in eegs)
        before, after = (eeg.pe if eeg and has_band else {} for eeg in eegs)
        return {e: before[e].unusualness for e in before}, {e: after[e].unusualness for e in after}

    def shared(self, measure: Literal["swings", "levels"]) -> list[tuple[float, float]]:
        """Each channel's two values, in the first eye state that both EEGs have."""
        before, after = (each.eeg.pe if each.eeg else {} for each in (self.earlier, self.later))
        for eyes in (each for each in Eyes if each in before and each in after):
            one, other = getattr(before[eyes], measure), getattr(after[eyes], measure)
            return [(one[name], other[name]) for name in one if name in other]
        return []

    @property
    def level_change(self) -> float | None:
        changes = [after - before for before, after in self.shared("levels")]
        return fmean(changes) if changes else None

    @property
    def dips(self) -> tuple[DipTime | None, DipTime | None]:
        before, after = (each.eeg.dips if each.eeg else None for each in (self.earlier, self.later))
        return before, after

    @property
    def backgrounds(self) -> tuple[Background, Background]:
        before, after = (
            e.eeg.background if e.eeg else Background() for e in (self.earlier, self.later)
        )
        return before, after

    @property
    def slowing_change(self) -> float | None:
        before, after = (each.slowing_ratio for each in self.backgrounds)
        return None if before is None or after is None else after - before

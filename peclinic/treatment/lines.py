"""The four lines of evidence, and the direction of each from one visit to another."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import Enum

from peclinic import text
from peclinic.analysis.studies import PERIODS_PER_MONTH, VisitRecord
from peclinic.classifiers.conditions.causes import Activity
from peclinic.treatment.directions import Direction, Step
from peclinic.treatment.rates import LEAST_RATIO, Rate
from peclinic.treatment.tallies import Tally, tally_spikes
from peclinic.treatment.unusualness import Departure, Unusualness
from peclinic.treatment.visit_review import VisitReview

_DAYS_PER_MONTH = 365.25 / 12
# A stated frequency is taken to look back to the visit before, but no further than this.
_REMEMBERED_MONTHS = 3
_SEIZURES_PER_CLUSTER = 1.5
_SHORTEST_SHARED_S = 60
# In standard deviations between healthy people. One person differs less from themselves.
_LEAST_PE_CHANGE, _LEAST_PE_CHANGE_ACROSS_EYES, _LEVEL_DRIFT = 2.0, 3.0, 1.0
_LOW = (Departure.LOW_LEVEL, Departure.FOCAL_LOW_LEVEL)


class Line(Enum):
    REPORTED = "Seizures reported"
    SEIZURES = "Seizures in the EEG"
    # These two are the discharges. Counted as one, many spikes would hide a few bursts.
    BURSTS = "Spike-wave bursts"
    SPIKES = "Spikes"
    PE = "PE against the band"

    def is_at(self, review: VisitReview) -> bool:
        """Whether the visit was meant to give this evidence."""
        return (
            review.visit.seizure_frequency is not None
            if self is Line.REPORTED
            else review.is_recorded
        )


def reported_rate(visit: VisitRecord, visits: Sequence[VisitRecord]) -> Rate | None:
    """Give seizures a month, with the time that the patient is taken to have watched."""
    if (frequency := visit.seizure_frequency) is None:
        return None
    earlier = [other.day for other in visits if other.day and visit.day and other.day < visit.day]
    months: float = _REMEMBERED_MONTHS
    if visit.day and earlier:
        months = min((visit.day - max(earlier)).days / _DAYS_PER_MONTH, months)
    months = max(months, 1 / PERIODS_PER_MONTH[frequency.period])
    return Rate(frequency.per_month * months, months, _SEIZURES_PER_CLUSTER)


def _reported_step(earlier: VisitRecord, later: VisitRecord, visits: Sequence[VisitRecord]) -> Step:
    before, after = reported_rate(earlier, visits), reported_rate(later, visits)
    if before is None or after is None:
        return Step(Direction.CANNOT_TELL, "no seizure frequency was entered")
    verb = "rose" if after.value > before.value else "fell"
    words = (
        f"reported seizures {verb} from {earlier.seizure_frequency} to {later.seizure_frequency}"
    )
    # Any seizure after none is a relapse, whatever chance would allow.
    if after.is_clearly_above(before) or (after.total and not before.total):
        return Step(Direction.WORSENED, words)
    if before.is_clearly_above(after):
        return Step(Direction.IMPROVED, words)
    return Step(Direction.NO_CLEAR_CHANGE, words, after.value >= 1.5 * before.value > 0)


def _like_with_like(tallies: Sequence[Tally], rate_of: Callable[[Tally], Rate]) -> list[Rate]:
    """Give each tally's rate, with its time weighted by how much each activity brings out."""
    weights = {}
    for activity in tallies[0].examined:
        parts = [rate_of(tally.during(activity)) for tally in tallies]
        weights[activity] = (sum(p.total for p in parts) + 1e-9) / sum(p.observed for p in parts)
    return [
        replace(
            rate_of(tally), observed=sum(weights[each] * tally.examined[each] for each in weights)
        )
        for tally in tallies
    ]


def _tally_step(before: Tally | None, after: Tally | None, noun: str) -> Step:
    if before is None or after is None:
        which = "later" if after is None else "earlier"
        return Step(Direction.CANNOT_TELL, f"the {which} EEG could not be examined for {noun}")
    shared = [
        a for a in Activity if min(before.examined[a], after.examined[a]) >= _SHORTEST_SHARED_S
    ]
    if not shared:
        return Step(
            Direction.CANNOT_TELL, "the two EEGs have no minute of the same state, awake or asleep"
        )
    alike = before.during(*shared), after.during(*shared)
    counts = _like_with_like(alike, lambda tally: tally.per_hour)
    times = _like_with_like(alike, lambda tally: tally.seconds_per_hour)
    rose = times[1].value > times[0].value
    more, fewer = (1, 0) if rose else (0, 1)
    # The time in them decides which way: bursts that run together grow fewer, and are worse.
    by_count = counts[more].is_clearly_above(counts[fewer])
    verb, where = "rose" if rose else "fell", ""
    if len(alike[0].events) + len(alike[1].events) < len(before.events) + len(after.events):
        where = f" ({text.listed(shared)})"
    if by_count or (
        counts[more].value > counts[fewer].value and not times[more].is_clearly_above(times[fewer])
    ):
        first, second = (text.rate(tally.per_hour.value) for tally in alike)
        words = f"{noun} {verb} from {first} to {second} an hour{where}"
    else:
        first, second = (text.percent(tally.share) for tally in alike)
        words = f"the time in {noun} {verb} from {first} to {second}{where}"
    if not alike[more].exceeds_false_alarms:
        return Step(Direction.NO_CLEAR_CHANGE)
    if by_count or times[more].is_clearly_above(times[fewer]):
        return Step(Direction.WORSENED if rose else Direction.IMPROVED, words)
    return Step(
        Direction.NO_CLEAR_CHANGE, words, rose and times[1].value >= LEAST_RATIO * times[0].value
    )


def _spike_step(earlier: VisitReview, later: VisitReview) -> Step:
    """A rise on one side must not hide behind a fall on the other."""
    step = _tally_step(earlier.spikes, later.spikes, "spikes")
    if step.direction is not Direction.WORSENED:
        for side in ("left", "right"):
            before, after = (tally_spikes(each.recordings, side) for each in (earlier, later))
            own = _tally_step(before, after, f"spikes on the {side}")
            if own.direction is Direction.WORSENED:
                return Step(Direction.NO_CLEAR_CHANGE, own.words, leans_worse=True)
    return step


def _pe_direction(before: Unusualness, after: Unusualness, least: float) -> Direction:
    """A change within the healthy range is none."""
    rise = {departure: after.size(departure) - before.size(departure) for departure in Departure}
    worse = [departure for departure in after.beyond_limit if rise[departure] > least]
    better = [departure for departure in before.beyond_limit if rise[departure] < -least]
    # Discharges without pause give a low level and a small swing; with pauses again, it widens.
    level_recovered = before.whole[Departure.LOW_LEVEL] - after.whole[Departure.LOW_LEVEL] > least
    if level_recovered and Departure.LOW_LEVEL in better and not any(d in _LOW for d in worse):
        return Direction.IMPROVED
    if worse:
        return Direction.WORSENED
    level_fell = after.whole[Departure.LOW_LEVEL] - before.whole[Departure.LOW_LEVEL] > _LEVEL_DRIFT
    is_still_low = any(d in _LOW and d not in better for d in after.beyond_limit)
    return (
        Direction.IMPROVED
        if better and not (level_fell or is_still_low)
        else Direction.NO_CLEAR_CHANGE
    )


def _pe_step(earlier: VisitReview, later: VisitReview) -> Step:
    for review, which in ((later, "later"), (earlier, "earlier")):
        if review.pe_obstacle:
            return Step(Direction.CANNOT_TELL, f"in the {which} EEG, {review.pe_obstacle}")
    before, after = (
        {f.eyes: f.unusualness for f in r.findings if f.unusualness} for r in (earlier, later)
    )
    directions = {
        _pe_direction(before[eyes], after[eyes], _LEAST_PE_CHANGE)
        for eyes in before
        if eyes in after
    }
    if not directions:
        [first], [second] = before.values(), after.values()
        directions = {_pe_direction(first, second, _LEAST_PE_CHANGE_ACROSS_EYES)}
    if Direction.WORSENED in directions:
        return Step(Direction.WORSENED, "PE moved away from the healthy band")
    if Direction.IMPROVED in directions:
        return Step(Direction.IMPROVED, "PE moved toward the healthy band")
    if later.pe_reason and not earlier.pe_reason:
        return Step(Direction.NO_CLEAR_CHANGE, "PE has left the healthy band", leans_worse=True)
    return Step(Direction.NO_CLEAR_CHANGE)


def step_between(
    line: Line, earlier: VisitReview, later: VisitReview, visits: Sequence[VisitRecord]
) -> Step:
    match line:
        case Line.REPORTED:
            return _reported_step(earlier.visit, later.visit, visits)
        case Line.SEIZURES:
            return _tally_step(earlier.seizures, later.seizures, "seizures in the EEG")
        case Line.BURSTS:
            return _tally_step(earlier.bursts, later.bursts, "spike-wave bursts")
        case Line.SPIKES:
            return _spike_step(earlier, later)
        case Line.PE:
            return _pe_step(earlier, later)

"""How seizures, bursts or spikes in the EEG changed from one visit to another."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from peclinic import text
from peclinic.classifiers.conditions.causes import Activity
from peclinic.treatment.directions import Direction, Step
from peclinic.treatment.rates import LEAST_RATIO, Rate
from peclinic.treatment.tallies import Tally, tally_spikes
from peclinic.treatment.visit_review import VisitReview

_SHORTEST_SHARED_S = 60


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


def _shared_step(whole: Sequence[Tally], shared: Sequence[Activity], noun: str) -> Step:
    alike = [tally.during(*shared) for tally in whole]
    counts = _like_with_like(alike, lambda tally: tally.per_hour)
    times = _like_with_like(alike, lambda tally: tally.seconds_per_hour)
    rose = times[1].value > times[0].value
    more, fewer = (1, 0) if rose else (0, 1)
    if not alike[more].exceeds_false_alarms:
        return Step(Direction.NO_CLEAR_CHANGE)
    # The time in them decides which way: bursts that run together grow fewer, and are worse.
    by_count = counts[more].is_clearly_above(counts[fewer])
    by_time = times[more].is_clearly_above(times[fewer])
    quotes_count = by_count or (counts[more].value > counts[fewer].value and not by_time)

    def figure(tally: Tally) -> float:
        return tally.per_hour.value if quotes_count else tally.share

    # The charts and tables give whole recordings, so those are quoted where they say the same.
    quoted, where = whole, ""
    is_all_shared = all(len(a.events) == len(b.events) for a, b in zip(alike, whole, strict=True))
    if figure(whole[more]) < LEAST_RATIO * figure(whole[fewer]):
        quoted, where = alike, "" if is_all_shared else f" ({text.listed(shared)})"
    verb = "rose" if rose else "fell"
    first, second = ((text.rate if quotes_count else text.percent)(figure(t)) for t in quoted)
    if quotes_count:
        words = f"{noun} {verb} from {first} to {second} an hour{where}"
    else:
        words = f"the time in {noun} {verb} from {first} to {second}{where}"
    if by_count or by_time:
        return Step(Direction.WORSENED if rose else Direction.IMPROVED, words)
    return Step(
        Direction.NO_CLEAR_CHANGE, words, rose and times[1].value >= LEAST_RATIO * times[0].value
    )


def tally_step(before: Tally | None, after: Tally | None, noun: str) -> Step:
    """Compare the states that both recordings have. What came in another is not passed over."""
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
    step = _shared_step((before, after), shared, noun)
    apart = replace(after, events=tuple(e for e in after.events if e.activity not in shared))
    fell_overall = before.seconds_per_hour.is_clearly_above(after.seconds_per_hour)
    if step.direction is Direction.WORSENED or fell_overall or not apart.exceeds_false_alarms:
        return step
    states = text.listed(dict.fromkeys(event.activity for event in apart.events))
    words = (
        f"the later EEG has {noun} in a state that cannot be compared "
        f"({len(apart.events)} {states})"
    )
    return Step(Direction.NO_CLEAR_CHANGE, words, leans_worse=True)


def spike_step(earlier: VisitReview, later: VisitReview) -> Step:
    """A rise on one side must not hide behind a fall on the other."""
    step = tally_step(earlier.spikes, later.spikes, "spikes")
    if step.direction is not Direction.WORSENED:
        for side in ("left", "right"):
            before, after = (tally_spikes(each.recordings, side) for each in (earlier, later))
            own = tally_step(before, after, f"spikes on the {side}")
            if own.direction is Direction.WORSENED:
                return Step(Direction.NO_CLEAR_CHANGE, own.words, leans_worse=True)
    return step

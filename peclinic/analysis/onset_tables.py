"""The onset pattern as tables."""

from collections.abc import Sequence

import numpy as np

from peclinic import text
from peclinic.analysis.onsets import ORDERS, Direction, Onset, OnsetPattern
from peclinic.analysis.result_table import Table

METHOD = (
    "PE of the unfiltered channels at 256 Hz, in windows of 1 s, from 30 s before each onset to "
    "15 s after it. Muscle activity raises it. From order 5 a window holds too few patterns, so "
    "the level comes out too low: compare changes. After Avilov and colleagues."
)
_VERDICTS = {Direction.FALL: "falls", Direction.RISE: "rises", Direction.NONE: "no clear change"}


def channels_table(pattern: OnsetPattern) -> Table:
    rows = [
        (
            channel,
            _VERDICTS[pattern.direction(channel)],
            *(sum(shift.direction is each for shift in shifts) for each in Direction),
            float(np.mean([shift.before for shift in shifts])),
            float(np.mean([shift.during for shift in shifts])),
        )
        for channel, shifts in pattern.by_channel.items()
    ]
    columns = ("Channel", "PE", "Seizures with a fall", "With a rise", "With neither")
    return Table((*columns, "Mean before", "Mean during"), rows)


def orders_table(onsets: Sequence[Onset]) -> Table:
    """Counts of seizures × channels at each order, and their agreement with the lowest."""
    lowest, rows = OnsetPattern(onsets, ORDERS[0]).known, []
    for order in ORDERS:
        pairs = [(first, onset.shifts[channel, order]) for onset, channel, first in lowest]
        same = sum(a.direction is b.direction for a, b in pairs)
        opposite = sum(
            {a.direction, b.direction} == {Direction.FALL, Direction.RISE} for a, b in pairs
        )
        same_sign = sum((a.during > a.before) == (b.during > b.before) for a, b in pairs)
        rows.append(
            (
                order,
                *(sum(shift.direction is each for _, shift in pairs) for each in Direction),
                *(
                    text.percent(n / len(pairs)) if pairs else text.NO_VALUE
                    for n in (same, same_sign)
                ),
                opposite,
            )
        )
    against = (
        f"{what} order {ORDERS[0]}" for what in ("Verdict as at", "Sign as at", "Opposite to")
    )
    return Table(("Order", "Falls", "Rises", "No clear change", *against), rows)


def shifts_table(onsets: Sequence[Onset]) -> Table:
    """The columns of `peclinic onsets`. Scripts rely on their names."""
    rows = [
        (
            onset.onset_s,
            channel,
            order,
            shift.before,
            shift.during,
            shift.direction.value,
            "" if shift.is_known else "too little usable EEG",
        )
        for onset in onsets
        for (channel, order), shift in onset.shifts.items()
    ]
    return Table(("onset_s", "channel", "order", "before", "during", "direction", "note"), rows)


def pattern_tables(pattern: OnsetPattern) -> dict[str, Table]:
    return {
        "Each channel": channels_table(pattern),
        "Each order, counting every seizure on every channel": orders_table(pattern.onsets),
    }

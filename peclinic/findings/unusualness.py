"""How far a visit's PE lies from the healthy controls', as one number.

Each way of departing is put in the controls' own standard deviations, and the largest is taken.
The limit for it is set on the controls, for that largest as a whole, so the ways do not add up
their false alarms.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

import numpy as np

from peclinic.analysis.bands import Control, Limits, ReferenceBand
from peclinic.analysis.blocks import BLOCK_S, Block, Measures
from peclinic.thresholds import PE_FOCAL_WEIGHT, PE_LEAST_LIMIT, PE_LENGTH_ALLOWANCE, PE_WITHIN

_FOCAL_CHANNELS = 2


class Departure(Enum):
    """Of several, the first is named: a widespread one before a focal one."""

    LOW_LEVEL = auto()
    WIDE_SWING = auto()
    FOCAL_SWING = auto()
    FOCAL_LOW_LEVEL = auto()
    HIGH_LEVEL = auto()


Departures = dict[Departure, float]


@dataclass(frozen=True)
class Unusualness:
    """Each departure, of the whole visit and of its worst part, in standard deviations."""

    whole: Departures
    worst_part: Departures
    limit: float

    def size(self, departure: Departure) -> float:
        return max(self.whole[departure], self.worst_part.get(departure, -math.inf))

    def without(self, departure: Departure) -> "Unusualness":
        return Unusualness(
            self.whole | {departure: 0}, self.worst_part | {departure: 0}, self.limit
        )

    @property
    def largest(self) -> float:
        return max(map(self.size, Departure))

    @property
    def beyond_limit(self) -> list[Departure]:
        return [departure for departure in Departure if self.size(departure) > self.limit]


NO_DEPARTURE = Unusualness(dict.fromkeys(Departure, 0.0), {}, PE_LEAST_LIMIT.value)


def _departures(swings: Sequence[float], levels: Sequence[float]) -> Departures:
    """From each channel's distance to the controls' mean, in their standard deviations."""
    mean_level = float(np.mean(levels))
    return {
        Departure.WIDE_SWING: float(np.mean(swings)),
        Departure.FOCAL_SWING: float(np.mean(sorted(swings)[-_FOCAL_CHANNELS:])),
        Departure.LOW_LEVEL: -mean_level,
        Departure.FOCAL_LOW_LEVEL: float(np.median(levels)) - min(levels),
        Departure.HIGH_LEVEL: mean_level,
    }


def _of_control(
    control: Control, limits: Mapping[str, Limits], names: Sequence[str]
) -> list[Departures]:
    """The whole person, then each block. Band files hold no level for a block."""
    levels = [limits[name].level.score(control.levels[name]) for name in names]
    count = min(len(control.blocks[name]) for name in names)
    parts = [
        control.peak_to_peak,
        *({n: control.blocks[n][i] for n in names} for i in range(count)),
    ]
    return [
        _departures([limits[n].peak_to_peak.score(part[n]) for n in names], levels)
        for part in parts
    ]


@dataclass(frozen=True)
class _Normalizer:
    centre: Departures
    spread: Departures

    def measure(self, whole: Departures, parts: Sequence[Departures], limit: float) -> Unusualness:
        def scaled(departure: Departure, value: float) -> float:
            is_focal = departure in (Departure.FOCAL_SWING, Departure.FOCAL_LOW_LEVEL)
            distance = (value - self.centre[departure]) / self.spread[departure]
            return PE_FOCAL_WEIGHT.value * distance if is_focal else distance

        allowance = PE_LENGTH_ALLOWANCE.value * math.log(len(parts) + 1)
        # Muscle tension raises the level for a while in anyone.
        episodic = [d for d in Departure if d is not Departure.HIGH_LEVEL] if parts else []
        return Unusualness(
            {d: scaled(d, whole[d]) for d in Departure},
            {d: scaled(d, max(part[d] for part in parts)) - allowance for d in episodic},
            limit,
        )


@lru_cache(64)
def _calibrated(band: ReferenceBand, channels: tuple[str, ...]) -> tuple[_Normalizer, float]:
    """Measure each control on these channels against the band of the others."""
    people = [
        _of_control(control, limits, names)
        for control, limits in zip(band.controls, band.limits_without, strict=True)
        if (names := [name for name in channels if name in control.levels and name in limits])
    ]
    values = {d: [whole[d] for whole, *_ in people] for d in Departure}
    normalizer = _Normalizer(
        {d: float(np.mean(values[d])) for d in Departure},
        {d: max(float(np.std(values[d], ddof=1)), 0.3) for d in Departure},
    )
    largest = [normalizer.measure(whole, parts, 0).largest for whole, *parts in people]
    return normalizer, max(float(np.quantile(largest, PE_WITHIN.value)), PE_LEAST_LIMIT.value)


def _parts(measures: Mapping[str, Measures]) -> list[dict[str, Block]]:
    """The channels' blocks and long fragments, grouped by when they begin."""
    groups: dict[tuple[int, int], dict[str, Block]] = {}
    for name, found in measures.items():
        for block in (*found.blocks, *(f.as_whole() for f in found.fragments if f.is_long_enough)):
            groups.setdefault((block.study, round(3 * block.start_s / BLOCK_S)), {})[name] = block
    return [group for group in groups.values() if 2 * len(group) >= len(measures)]


def measure_unusualness(measures: Mapping[str, Measures], band: ReferenceBand) -> Unusualness:
    """Measure a visit by its channels, each of which has limits and at least one block."""

    def departures(values: Mapping[str, Measures] | Mapping[str, Block]) -> Departures:
        return _departures(
            [
                band.limits[name].peak_to_peak.score(each.peak_to_peak)
                for name, each in values.items()
            ],
            [band.limits[name].level.score(each.level) for name, each in values.items()],
        )

    normalizer, limit = _calibrated(band, tuple(measures))
    return normalizer.measure(departures(measures), list(map(departures, _parts(measures))), limit)

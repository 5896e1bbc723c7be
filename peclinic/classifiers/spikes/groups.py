"""Sorting spikes into groups of one focus and shape."""

import numpy as np
from numpy.typing import NDArray

from peclinic.classifiers.perceptrons import Values
from peclinic.classifiers.spikes.found import Spikes
from peclinic.classifiers.spikes.likeness import (
    is_in_the_same_place,
    likeness,
    sharp_excerpts,
)

_MOST_GROUPS, _MOST_SEEDS = 12, 60
_LEAST_FIELD, _LEAST_SHAPE, _MOST_SIZE_RATIO = 0.7, 0.55, 3.0
# Averages hold less noise than single spikes, so more is asked of two of them.
_SAME_FIELD, _SAME_SHAPE = 0.8, 0.7

Members = NDArray[np.int64]


def _shifted_mean(excerpts: NDArray[np.floating], lags: NDArray[np.int64]) -> Values:
    columns = np.clip(np.arange(excerpts.shape[2]) + lags[:, None, None], 0, excerpts.shape[2] - 1)
    return np.asarray(np.take_along_axis(excerpts, columns, axis=2).mean(axis=0, dtype=np.float32))


def average(excerpts: NDArray[np.floating]) -> Values:
    """Average spikes, with their peaks in line with that of the first."""
    sharp = sharp_excerpts(excerpts)
    return _shifted_mean(excerpts, likeness(sharp, sharp[0]).lag)


def _like_the_first(sharp: Values) -> NDArray[np.bool_]:
    centre = sharp[0]
    for _ in range(3):
        alike = likeness(sharp, centre)
        belongs = (alike.field > _LEAST_FIELD) & (alike.shape > _LEAST_SHAPE)
        belongs &= abs(np.log(alike.size)) < np.log(_MOST_SIZE_RATIO)
        belongs &= is_in_the_same_place(sharp, centre)
        belongs[0] = True
        centre = _shifted_mean(sharp[belongs], alike.lag[belongs])
    return belongs


def sort_into_groups(spikes: Spikes) -> tuple[list[Members], Members]:
    """Give the groups of two or more, the largest first, and the spikes that fit none."""
    waiting, sharp = np.argsort(-spikes.score, kind="stable"), sharp_excerpts(spikes.excerpts)
    groups: list[Members] = []
    for _ in range(_MOST_SEEDS):
        if waiting.size:
            belongs = _like_the_first(sharp[waiting])
            groups.append(np.sort(waiting[belongs]))
            waiting = waiting[~belongs]
    groups.sort(key=len, reverse=True)
    kept = [group for group in groups[:_MOST_GROUPS] if group.size > 1]
    return kept, np.sort(np.concatenate([waiting, *groups[len(kept) :]]))


def is_the_same(one: Values, other: Values) -> bool:
    """Whether two averages, perhaps of different visits, show one kind of spike."""
    pair = sharp_excerpts(one)[None], sharp_excerpts(other)
    alike, [is_there] = likeness(*pair), is_in_the_same_place(*pair)
    return bool(is_there and alike.field[0] > _SAME_FIELD and alike.shape[0] > _SAME_SHAPE)

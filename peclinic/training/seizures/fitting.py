"""Fitting the detector's two networks."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from peclinic.classifiers.seizures.baselines import Values
from peclinic.classifiers.seizures.features import AGAINST_BASELINE, ALONE, Stretch
from peclinic.classifiers.seizures.network import Usable
from peclinic.classifiers.seizures.scan import (
    Networks,
    Scan,
    SeizureScanner,
)
from peclinic.errors import InputError
from peclinic.training.seizures.examples import Example, Excerpt
from peclinic.training.seizures.gradient_descent import TrainingOptions, TrainingSet, fit_network

_MOST_BACKGROUND_WINDOWS = 2000
_MOST_WINDOWS_WITHOUT_SEIZURES = 300
_BACKGROUND_WEIGHT, _LENIENCE = 2.0, 0.6
# Copies get a worse-chosen baseline, so that the network does not rely on luck.
_BASELINE_NOISE, _WINDOWS_PER_NOISE = 3.0, 20


@dataclass(frozen=True)
class Recipe:
    options: TrainingOptions = TrainingOptions()  # noqa: RUF009
    seed: int = 0
    folds: int = 10
    # Which measures it may use, by name.
    allows: Callable[[str], bool] = lambda _measure: True


QUICK = Recipe(TrainingOptions(members=1, units=24, steps=300), folds=3)


@dataclass(frozen=True, eq=False)
class _Part:
    person: str
    excerpt: Excerpt
    rows: NDArray[np.int64]
    is_copy: bool


def _parts(example: Example) -> list[_Part]:
    parts = []
    most = _MOST_BACKGROUND_WINDOWS if example.seizures else _MOST_WINDOWS_WITHOUT_SEIZURES
    for number, excerpt in enumerate((example.whole, *example.copies)):
        known = (excerpt.weights > 0) & excerpt.stretch().usable.any(axis=1)
        background = np.flatnonzero(known & ~excerpt.labels)
        background = background[:: -(-background.size // most) or 1]
        rows = np.union1d(background, np.flatnonzero(known & excerpt.labels))
        parts.append(
            _Part(example.person, excerpt, rows[number % 2 :: 1 + bool(number)], number > 0)
        )
    return [part for part in parts if part.rows.size]


def _training_set(
    parts: Sequence[_Part], width: int, features_of: Callable[[_Part], tuple[Values, Usable]]
) -> TrainingSet:
    sizes: Counter[str] = Counter()
    for part in parts:
        sizes[part.person] += part.rows.size * (1 + part.is_copy)
    ends = np.cumsum([part.rows.size for part in parts])
    shape = (ends[-1], max(part.excerpt.values.shape[1] for part in parts))
    features, usable = np.zeros((*shape, width), np.float32), np.zeros(shape, bool)
    labels, weights = np.empty(ends[-1], np.float32), np.empty(ends[-1])
    for part, end in zip(parts, ends, strict=True):
        rows, (own, own_usable) = slice(end - part.rows.size, end), features_of(part)
        features[rows, : own.shape[1]] = own[part.rows]
        usable[rows, : own.shape[1]] = own_usable[part.rows]
        labels[rows] = part.excerpt.labels[part.rows]
        # A person with four times the EEG counts twice as much.
        weights[rows] = (
            part.excerpt.weights[part.rows] * (1 + part.is_copy) / sizes[part.person] ** 0.5
        )
    weights *= np.where(labels, 1, _BACKGROUND_WEIGHT) * usable.any(axis=1)
    if len(set(labels[weights > 0])) < 2:
        raise InputError("Training needs usable seizures and other EEG of several people.")
    return TrainingSet(features, usable, labels, weights)


def fit_networks(examples: Sequence[Example], recipe: Recipe) -> Networks:
    parts = [part for example in examples for part in _parts(example)]
    random = np.random.default_rng(recipe.seed)

    def allowed(names: Sequence[str]) -> Usable:
        return np.array([recipe.allows(name.partition(".")[2]) for name in names])

    def by_itself(part: _Part) -> tuple[Values, Usable]:
        stretch = part.excerpt.stretch()
        return stretch.alone, stretch.usable

    def against_baseline(part: _Part) -> tuple[Values, Usable]:
        stretch: Stretch = part.excerpt.stretch()
        looks = alone.score(stretch.alone, stretch.usable)[0]
        if part.is_copy:
            noise = random.normal(0, _BASELINE_NOISE, looks.size // _WINDOWS_PER_NOISE + 1)
            looks += noise.repeat(_WINDOWS_PER_NOISE)[: looks.size]
        return stretch.against_baseline(looks, 0, looks.size)

    training_set = _training_set(parts, len(ALONE), by_itself)
    alone = fit_network(training_set, allowed(ALONE), recipe.options, recipe.seed)
    training_set = _training_set(parts, len(AGAINST_BASELINE), against_baseline)
    against = fit_network(training_set, allowed(AGAINST_BASELINE), recipe.options, recipe.seed + 1)
    return Networks(alone, against, _LENIENCE)


def scan_example(example: Example, networks: Networks) -> Scan:
    scanner = SeizureScanner(example.windows, networks)
    scanner.add_measured(example.whole.stretch(), 0, slice(0, len(example.windows)))
    return scanner.finish()

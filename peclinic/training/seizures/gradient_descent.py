"""Fitting one of the seizure detector's networks. scikit-learn has no layer that pools."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from peclinic.classifiers.seizures.baselines import Values
from peclinic.classifiers.seizures.network import Network, Usable, Weights, forward, standardised

_BATCH = 128
_LEARNING_RATE, _DECAY = 3e-3, 0.1
_NOISE, _UNITS_DROPPED, _DERIVATIONS_DROPPED = 0.15, 0.1, 0.4


def gradients(weights: Weights, x: Values, usable: Usable, labels: Values, kept: Values) -> Weights:
    """Of the mean cross-entropy. `kept` is 0 for a dropped unit, and else its gain."""
    done = forward(weights, x, usable, kept)
    errors = ((1 + np.tanh(done.log_odds / 2)) / 2 - labels)[:, None] / len(labels)
    outer = np.stack([(errors * each)[usable] for each in (done.attention, done.shares)], axis=1)
    inner = outer @ np.stack([weights.focal, weights.diffuse])
    inner *= kept
    inner *= done.units > 0
    focal, diffuse = outer.T @ done.units
    return Weights(x.T @ inner, inner.sum(axis=0), focal, diffuse, errors.sum(axis=0))


@dataclass(frozen=True, eq=False)
class TrainingSet:
    """Windows to learn from, each drawn in proportion to its weight."""

    features: Values
    usable: Usable
    labels: Values
    weights: NDArray[np.float64]


@dataclass(frozen=True)
class TrainingOptions:
    members: int = 3
    units: int = 64
    steps: int = 3000


def fit_network(
    training_set: TrainingSet, allowed: Usable, options: TrainingOptions, seed: int
) -> Network:
    """Fit a network. `allowed` says which features it may use."""
    sample = training_set.features[::7][training_set.usable[::7]]
    centre = np.asarray(np.nanmean(sample, axis=0, dtype=np.float64), np.float32)
    gain = (allowed / (np.nanstd(sample, axis=0, dtype=np.float64) + 1e-6)).astype(np.float32)
    members = tuple(
        _fit_member(training_set, centre, gain, options, np.random.default_rng([seed, member]))
        for member in range(options.members)
    )
    return Network(centre, gain, members)


def _fit_member(
    training_set: TrainingSet,
    centre: Values,
    gain: Values,
    options: TrainingOptions,
    random: np.random.Generator,
) -> Weights:
    """Adam with weight decay and a falling rate."""
    width, units = gain.size, options.units
    spreads = (((width, units), 0.7 / width**0.5), (units, 0), (units, units**-0.5), (units, 0.01))
    weights = Weights(
        *(
            random.normal(0, spread, shape).astype(np.float32)
            for shape, spread in (*spreads, (1, 0))
        )
    )
    means, squares = ([np.zeros_like(each) for each in weights] for _ in range(2))
    chances = training_set.weights / training_set.weights.sum()
    for step, rows in enumerate(random.choice(chances.size, (options.steps, _BATCH), p=chances)):
        usable = training_set.usable[rows]
        fewer = usable & (random.random(usable.shape) > _DERIVATIONS_DROPPED)
        usable = np.where(fewer.any(axis=1, keepdims=True), fewer, usable)
        window = np.nonzero(usable)[0]
        x = standardised(training_set.features[rows], usable, centre, gain)
        noise = random.standard_normal((_BATCH, width), np.float32)
        x += (noise * (gain > 0) * np.float32(_NOISE))[window]
        draws = random.integers(0, 256, (len(x), units), np.uint8)
        kept = (draws >= 256 * _UNITS_DROPPED) * np.float32(1 / (1 - _UNITS_DROPPED))
        slopes = gradients(weights, x, usable, training_set.labels[rows], kept)
        rate = _LEARNING_RATE * (1 - step / options.steps)
        for each, slope, mean, square in zip(weights, slopes, means, squares, strict=True):
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope * slope - square)
            scale = np.sqrt(square / (1 - 0.99 ** (step + 1))) + 1e-8
            each -= rate * (mean / scale + _DECAY * each)
    return weights

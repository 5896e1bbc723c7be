"""A real focus returns with one field and shape, so a faint wave like the clear ones counts too."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from peclinic.classifiers.perceptrons import Values
from peclinic.classifiers.spikes.focus import side_of_spike
from peclinic.classifiers.spikes.found import Spikes, joined
from peclinic.classifiers.spikes.groups import average, sort_into_groups
from peclinic.classifiers.spikes.likeness import likeness, sharp_excerpts
from peclinic.eeg.marks import Side

# All in log-odds over the threshold, and chosen on people without epilepsy, with waves added.
FAINTEST = -4.0
# What a group's members must add up to, in all and in each hour, and the most that one adds.
_LEAST_EVIDENCE, _LEAST_PER_HOUR, _MOST_OF_ONE = 8.0, 30.0, 3.5
# What a wave gains for its likeness beyond that of chance, and loses for being smaller.
_LIKENESS_WEIGHT, _BY_CHANCE, _SIZE_WEIGHT, _USUAL_SIZE = 16.0, 0.55, 4.0, 0.85
_MOST_GROUPED = 2000


def _foci(clear: Spikes, recorded_s: float) -> Iterator[tuple[Values, int]]:
    """Give each one-sided group's average and size. Normal waves return too, but on both sides."""
    step = len(clear) // _MOST_GROUPED + 1
    sample = clear.take(np.arange(0, len(clear), step))
    least = max(_LEAST_EVIDENCE, _LEAST_PER_HOUR * recorded_s / 3600)
    for own in map(sample.take, sort_into_groups(sample)[0]):
        if step * np.minimum(own.score, _MOST_OF_ONE).sum() >= least:
            mean = average(own.excerpts[np.argsort(-own.score)])
            if side_of_spike(mean) in (Side.LEFT, Side.RIGHT):
                yield sharp_excerpts(mean), step * len(own)


def _gain(sharp: Values, template: Values) -> Values:
    alike = likeness(sharp, template)
    smaller = np.log(np.minimum(alike.size / _USUAL_SIZE, 1))
    beyond_chance = (alike.field + alike.shape) / 2 - _BY_CHANCE
    return np.asarray(_LIKENESS_WEIGHT * beyond_chance + _SIZE_WEIGHT * smaller)


def repeating(faint: Sequence[Spikes], clear: Spikes, recorded_s: float) -> Iterator[Spikes]:
    """Give the faint ones that likeness to a group lifts over the threshold. It at most doubles."""
    parts = [part for part in faint if len(part)]
    for template, count in _foci(clear, recorded_s) if parts else ():
        scores = [part.score + _gain(sharp_excerpts(part.excerpts), template) for part in parts]
        lifted = joined(
            # They rank below any that the network found by itself.
            [replace(p, score=s / 100).take(s > 0) for p, s in zip(parts, scores, strict=True)]
        )
        yield lifted.take(np.argsort(-lifted.score)[:count])

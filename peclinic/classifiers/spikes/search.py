"""Searching a recording for spikes like one that a doctor has marked."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray

from peclinic.analysis.studies import Study
from peclinic.classifiers.discharge_models import DischargeModel
from peclinic.classifiers.perceptrons import Values
from peclinic.classifiers.spikes.features import against_the_median
from peclinic.classifiers.spikes.found import Spikes
from peclinic.classifiers.spikes.groups import average
from peclinic.classifiers.spikes.likeness import (
    is_in_the_same_place,
    likeness,
    sharp_excerpts,
)
from peclinic.classifiers.spikes.potentials import RATE_HZ, Scalp, open_scalp
from peclinic.classifiers.spikes.scan import over_the_threshold
from peclinic.classifiers.spikes.transients import Transients, find_transients
from peclinic.eeg.marks import MarkKind
from peclinic.eeg.recording import Recording
from peclinic.eeg.signals import PieceReader
from peclinic.errors import InputError

# A match weighs the field, the size and the detector's score. One patient's spikes vary too much
# in shape for that to count, unless the detector does not know the shape at all.
_FIELD_WEIGHT, _SIZE_WEIGHT, _BIAS, _LEAST_FIELD = 4.0, 3.0, -1.0, 0.4
_VERY_ALIKE, _UNKNOWN_SHAPE = 0.92, -3.0


@dataclass(frozen=True, eq=False)
class MarkedSpike:
    """`score` is the detector's."""

    at_s: float
    excerpt: NDArray[np.float16]
    score: float


def largest_between(
    scalp: Scalp, model: DischargeModel, start_s: float, end_s: float
) -> MarkedSpike | None:
    """Take the sharpest wave of a stretch. None where it has no usable signal."""
    for index, segment in enumerate(scalp.recording.segments):
        first, end = math.floor(start_s - segment.start_s), math.ceil(end_s - segment.start_s)
        if seconds := range(max(first, 0), min(max(end, first + 1), segment.sample_count(1))):
            found = find_transients(scalp, PieceReader(scalp.recording, index), seconds)
            at_s = found.origin_s + np.arange(found.sharp.shape[1]) / RATE_HZ
            inside = (start_s - 0.02 <= at_s) & (at_s <= end_s + 0.02)
            strength = inside * found.sharp**2 / found.usual_uv.repeat(RATE_HZ, axis=1)
            if strength.any():
                lead, at = np.unravel_index([strength.argmax()], strength.shape)
                own = replace(found, at=at, lead=lead)
                [excerpt] = against_the_median(own.excerpts(), own.usable).astype(np.float16)
                return MarkedSpike(own.at_s[0], excerpt, float(over_the_threshold(model, own)[0]))
    return None


@lru_cache(4096)
def marked_spike(
    recording: Recording, excluded: frozenset[str], model: DischargeModel, span: tuple[float, float]
) -> MarkedSpike | None:
    try:
        return largest_between(open_scalp(recording, excluded), model, *span)
    except InputError:
        return None


def examples_in(studies: Iterable[Study], model: DischargeModel) -> tuple[MarkedSpike, ...]:
    return tuple(
        example
        for study in studies
        for span in study.spans_of(MarkKind.SPIKE_EXAMPLE)
        if (example := marked_spike(study.recording, study.excluded_electrodes, model, span))
    )


def _match(
    template: Values, is_unknown: bool, model: DischargeModel, found: Transients
) -> NDArray[np.float32]:
    alike = likeness(sharp_excerpts(against_the_median(found.excerpts(), found.usable)), template)
    score = over_the_threshold(model, found)
    if is_unknown:
        is_very_alike = np.minimum(alike.field, alike.shape) > _VERY_ALIKE
        score[is_very_alike] = np.maximum(score[is_very_alike], -2)
    smaller = np.log(np.minimum(alike.size, 1))
    total = _FIELD_WEIGHT * alike.field + _SIZE_WEIGHT * smaller + np.minimum(score, score / 8)
    return np.where(alike.field > _LEAST_FIELD, total + _BIAS, -1).astype(np.float32)


def matcher(
    example: MarkedSpike, model: DischargeModel, detected: Spikes
) -> Callable[[Transients], NDArray[np.float32]]:
    """Give a score that is over 0 where a transient is like the example.

    One example holds much background, so it is averaged with its like among the `detected`.
    """
    pair = sharp_excerpts(detected.excerpts), sharp_excerpts(example.excerpt)
    alike = likeness(*pair)
    own = detected.excerpts[is_in_the_same_place(*pair) & (alike.field > 0.5) & (alike.shape > 0.4)]
    template = sharp_excerpts(average(np.concatenate([example.excerpt[None], own])))
    return partial(_match, template, example.score < _UNKNOWN_SHAPE and len(own) < 3, model)

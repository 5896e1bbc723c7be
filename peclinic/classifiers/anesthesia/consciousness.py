"""From epochs to states. Signal quality and suppression are judged before the classifier is.

Noise has a higher PE than a waking brain, so the classifier alone would call a suppressed brain
or a loose lead conscious.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.special import expit

from peclinic.classifiers.anesthesia.epochs import EPOCH_S, PROFILE, SPECTRUM_HZ, Epochs

_FEWEST_EPOCHS = 3
_EPOCHS_IN_30_S, _EPOCHS_IN_60_S = 30 // EPOCH_S, 60 // EPOCH_S
_SUPPRESSED_SHARE = 0.2
_MOST_CAUTERY_EPOCHS = 3
# White noise has 0.8 of its amplitude above 13 Hz.
_NOISE_SHARE = 0.78
# A straight boundary can call a single rhythm conscious, though no waking forehead has one.
_ONE_RHYTHM_SHARE = 0.93


class State(IntEnum):
    UNUSABLE = 0
    SUPPRESSED = 1
    UNCONSCIOUS = 2
    CONSCIOUS = 3

    @property
    def word(self) -> str:
        return self.name.lower()


@dataclass(frozen=True, eq=False)
class Evidence:
    """For each epoch, what it and those before it give.

    `features` is the mean over recent clean epochs, and means something where `known`. A `doubtful`
    epoch is never called conscious.
    """

    features: NDArray[np.float64]
    known: NDArray[np.bool_]
    classifiable: NDArray[np.bool_]
    low_voltage: NDArray[np.bool_]
    doubtful: NDArray[np.bool_]
    suppression_ratio: NDArray[np.float64]


def recent_sum(values: NDArray[Any], segment: NDArray[Any], count: int) -> NDArray[Any]:
    """Over each epoch and the `count - 1` before it, as far as no gap lies between."""
    totals = np.cumsum(np.insert(values.astype(float), 0, 0, axis=0), axis=0)
    index = np.arange(len(values))
    return np.asarray(
        totals[1:] - totals[np.maximum(index + 1 - count, np.searchsorted(segment, segment))]
    )


def gather_evidence(epochs: Epochs, excluded: Iterable[tuple[float, float]] = ()) -> Evidence:
    kept = np.ones(epochs.start_s.size, bool)
    for start_s, end_s in excluded:
        kept &= (epochs.start_s >= end_s) | (epochs.start_s + EPOCH_S <= start_s)

    def recent(values: NDArray[Any], count: int = PROFILE.smoothing) -> NDArray[Any]:
        return recent_sum(values, epochs.segment, count)

    live, clean = epochs.live & kept, epochs.clean & kept & (epochs.quiet < 0.5)
    count = recent(clean)
    enough = _SUPPRESSED_SHARE * recent(np.ones(kept.size), _EPOCHS_IN_30_S)
    low_voltage = live & (recent(epochs.quiet * live, _EPOCHS_IN_30_S) >= enough)
    # A monitor blanks its output now and then. That is no suppression, but it could hide some.
    interrupted = recent(epochs.quiet, _EPOCHS_IN_30_S) >= enough
    noisy = recent(epochs.fast_share * clean) > _NOISE_SHARE * count
    power = recent(epochs.spectrum * clean[:, None])
    around_peak = sliding_window_view(power[:, SPECTRUM_HZ >= 4], 3, axis=1).sum(axis=2).max(axis=1)
    one_rhythm = around_peak > _ONE_RHYTHM_SHARE * power.sum(axis=1)
    minute = recent(live, _EPOCHS_IN_60_S)
    ratio = recent(epochs.quiet * live, _EPOCHS_IN_60_S) / np.maximum(minute, 1)
    return Evidence(
        features=recent(epochs.features * clean[:, None]) / np.maximum(count, 1)[:, None],
        known=count > 0,
        classifiable=clean & (count >= _FEWEST_EPOCHS) & ~low_voltage,
        low_voltage=low_voltage,
        doubtful=noisy | one_rhythm | interrupted | (recent(epochs.cautery) > _MOST_CAUTERY_EPOCHS),
        suppression_ratio=np.where(live, ratio, np.nan),
    )


def decide(
    evidence: Evidence, log_odds: NDArray[np.float64]
) -> tuple[NDArray[np.int8], NDArray[np.float64]]:
    """Each epoch's `State`, and the probability of consciousness where the classifier decided."""
    probability = expit(log_odds)
    awake, asleep = probability > 0.5, probability <= 0.5  # Neither, where it is NaN.
    states = np.full(awake.size, State.UNUSABLE, np.int8)
    states[evidence.classifiable & asleep] = State.UNCONSCIOUS
    states[evidence.classifiable & awake & ~evidence.doubtful] = State.CONSCIOUS
    # A waking forehead and a loose lead can be as low in voltage, so it is suppression only if the
    # last signal of any size, within a minute, looked like anesthesia.
    index = np.arange(awake.size)
    last_known = np.maximum.accumulate(np.where(evidence.known & (awake | asleep), index, 0))
    asleep_before = (evidence.known & asleep)[last_known] & (index - last_known < _EPOCHS_IN_60_S)
    states[evidence.low_voltage & asleep_before] = State.SUPPRESSED
    return states, np.where(states >= State.UNCONSCIOUS, probability, np.nan)

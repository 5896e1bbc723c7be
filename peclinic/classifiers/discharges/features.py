"""What the network sees in windows of 1 s that start every quarter second.

Each derivation is measured by itself and against its own last and next 40 s. The derivations are
ranked by how much spike and wave they hold, and pooled in three groups, so that their number and
order do not matter.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from peclinic.classifiers.derivations import PASS_BAND
from peclinic.classifiers.discharges import wave_forms
from peclinic.classifiers.discharges.wave_forms import STEP, WINDOW
from peclinic.eeg.montages import Derivation
from peclinic.eeg.quality import Quality
from peclinic.eeg.recording import Recording
from peclinic.eeg.signals import Conditioning, read_piece
from peclinic.entropy.windows import entropy_at

Values = NDArray[np.float32]

PROFILE = replace(PASS_BAND, order=3, window_s=1.0, step_s=0.25)
PER_SECOND = WINDOW // STEP
BASELINE_EVERY_S = 10
_BASELINE_REACH_S = 40
# Low, so that the baseline stays the background while bursts fill much of the time.
_BASELINE_QUANTILE = 0.3
_DELAYS = (1, 2, 4)
_ENTROPIES = tuple(f"pe_delay{delay}" for delay in _DELAYS)
_OWN = (*_ENTROPIES, *wave_forms.NAMES)
_COMPARED = len(_ENTROPIES) + len(wave_forms.SIZES)
_SIZES = slice(len(_ENTROPIES), _COMPARED)
_SLOW, _FAST, _WHOLE = range(len(_ENTROPIES), _COMPARED)
_MEASURES = (*_OWN, *(f"{name}_against_baseline" for name in _OWN[:_COMPARED]), "frontopolar")
# Each group's first rank.
_GROUPS = {"leading": 0, "next": 2, "rest": 6}
_CONTEXT = (
    "next.slow_against_baseline",
    "next.fast_against_baseline",
    "fast_agreement",
    "leading.coupling",
)
_CONTEXT_WINDOWS = 3
_PRESENT = (*(f"{group}.{name}" for group in _GROUPS for name in _MEASURES), *wave_forms.TOGETHER)
FEATURES = (*_PRESENT, *(f"{which}.{name}" for which in ("lower", "higher") for name in _CONTEXT))


@dataclass(frozen=True, eq=False)
class Measured:
    """One row per window. A window without a usable derivation is not `usable`."""

    features: Values
    usable: NDArray[np.bool_]
    # Each derivation's root mean square in µV, or 0 where it is unusable.
    size_uv: Values


def window_count(recording: Recording, segment: int) -> int:
    return max((recording.segments[segment].sample_count(WINDOW) - WINDOW) // STEP + 1, 0)


def _baselines(values: Values, usable: NDArray[np.bool_]) -> Values:
    """For each window, its derivations' calm values: a high PE, and a low size."""
    sign = np.where(np.arange(_COMPARED) < len(_ENTROPIES), -1, 1).astype(np.float32)
    seconds = np.where(usable[::PER_SECOND, :, None], values[::PER_SECOND] * sign, np.inf)
    seconds = np.ascontiguousarray(seconds.transpose(1, 2, 0))
    found = []
    for middle in range(
        BASELINE_EVERY_S // 2, seconds.shape[2] + BASELINE_EVERY_S, BASELINE_EVERY_S
    ):
        near = np.sort(
            seconds[..., max(middle - _BASELINE_REACH_S, 0) : middle + _BASELINE_REACH_S]
        )
        places = (np.isfinite(near).sum(axis=2, keepdims=True) * _BASELINE_QUANTILE).astype(int)
        found.append(np.take_along_axis(near, places, axis=2)[..., 0] * sign)
    baselines = np.nan_to_num(np.array(found), posinf=0, neginf=0)
    return np.asarray(baselines.repeat(BASELINE_EVERY_S * PER_SECOND, axis=0)[: len(values)])


def _pooled(values: Values, ranks: NDArray[np.int64], usable: NDArray[np.bool_]) -> Values:
    """Each group's mean. With too few derivations for it, a group repeats the one before."""
    firsts = np.array(list(_GROUPS.values()))[:, None]
    ends = np.append(firsts[1:], usable.shape[1] + firsts[-1])[:, None]
    members = usable[:, None] & (firsts <= ranks[:, None]) & (ranks[:, None] < ends)
    for group in range(1, len(_GROUPS)):
        empty = ~members[:, group].any(axis=1)
        members[empty, group] = members[empty, group - 1]
    shares = members / np.maximum(members.sum(axis=2, keepdims=True), 1).astype(np.float32)
    return np.asarray((shares @ values).reshape(len(values), -1))


def _with_context(present: Values) -> Values:
    """Add the values a little earlier and later, as the lower and the higher of the two."""
    context = present[:, [_PRESENT.index(name) for name in _CONTEXT]]
    padded = np.pad(context, [(_CONTEXT_WINDOWS, _CONTEXT_WINDOWS), (0, 0)], "edge")
    before, after = padded[: len(context)], padded[2 * _CONTEXT_WINDOWS :]
    return np.hstack([present, np.minimum(before, after), np.maximum(before, after)])


def measure(
    recording: Recording, derivations: Sequence[Derivation], segment: int, seconds: range
) -> Measured:
    """Measure the windows that start in these seconds of a segment.

    They begin at a multiple of `BASELINE_EVERY_S`; how many there are changes no value.
    """
    margin = _BASELINE_REACH_S + BASELINE_EVERY_S
    last = recording.segments[segment].second_count
    read = range(max(seconds.start - margin, 0), min(seconds.stop + margin, last))
    conditioning = Conditioning(
        WINDOW, PROFILE.high_pass_hz, PROFILE.low_pass_hz, widen_faults=False
    )
    piece = read_piece(recording, segment, read, derivations, conditioning)
    starts = np.arange(0, piece.samples.shape[1] - WINDOW + 1, STEP)

    # A large discharge can clip the amplifier, and must not vanish for it.
    good = (piece.qualities == Quality.GOOD) | (piece.qualities == Quality.CLIPPED)
    usable = (good[:, starts // WINDOW] & good[:, (starts + WINDOW - 1) // WINDOW]).T
    rows = np.pad(piece.samples, [(0, 0), (STEP, STEP)], "reflect")
    waves = wave_forms.split_waves(rows)

    values = np.empty((starts.size, len(derivations), len(_MEASURES)), np.float32)
    for column, delay in enumerate(_DELAYS):
        values[..., column] = entropy_at(piece.samples, starts, WINDOW, PROFILE.order, delay).T
    values[..., len(_DELAYS) : len(_OWN)] = wave_forms.measure_waves(
        rows, *waves, STEP, starts.size
    )
    size_uv = np.sqrt(values[..., _WHOLE]) * usable
    values[..., _SIZES] = np.log(values[..., _SIZES]) / 2
    compared = values[..., :_COMPARED]
    values[..., len(_OWN) : -1] = compared - _baselines(compared, usable)
    values[..., -1] = [each.name.startswith("Fp") for each in derivations]

    strength = np.where(usable, values[..., _SLOW] + values[..., _FAST] / 2, -np.inf)
    order = np.argsort(-strength, axis=1, kind="stable")
    leading = np.where(np.take_along_axis(usable, order, axis=1), order, -1)[:, : _GROUPS["rest"]]
    together = wave_forms.measure_together(*waves, STEP, np.ascontiguousarray(leading))
    features = _with_context(np.hstack([_pooled(values, order.argsort(axis=1), usable), together]))
    own = slice((seconds.start - read.start) * PER_SECOND, (seconds.stop - read.start) * PER_SECOND)
    return Measured(features[own], usable[own].any(axis=1), size_uv[own])

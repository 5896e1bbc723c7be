"""What the network sees in windows of 1 s that start every quarter second.

Each derivation is measured by itself and against its own last and next 40 s. The derivations are
ranked by how much spike and wave they hold, and pooled in three groups, so that their number and
order do not matter.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from peclinic.classifiers.bursts import wave_forms
from peclinic.classifiers.bursts.agreement import TOGETHER, measure_together
from peclinic.classifiers.bursts.wave_forms import STEP, WINDOW
from peclinic.classifiers.derivations import PASS_BAND
from peclinic.eeg.montages import Derivation
from peclinic.eeg.quality import Quality
from peclinic.eeg.recording import Recording
from peclinic.eeg.signals import Conditioning, PieceReader
from peclinic.entropy.kernels import kernel
from peclinic.entropy.windows import entropy_at

Values = NDArray[np.float32]

PROFILE = replace(PASS_BAND, order=3, window_s=1.0, step_s=0.25)
PER_SECOND = WINDOW // STEP
BASELINE_EVERY_S = 10
_BASELINE_REACH_S = 40
MARGIN_S = _BASELINE_REACH_S + BASELINE_EVERY_S
# Low, so that the baseline stays the background while bursts fill much of the time.
_BASELINE_QUANTILE = 0.3
_DELAYS = (1, 2, 4)
_ENTROPIES = tuple(f"pe_delay{delay}" for delay in _DELAYS)
_OWN = (*_ENTROPIES, *wave_forms.NAMES)
_COMPARED = len(_ENTROPIES) + len(wave_forms.SIZES)
_SLOW, _FAST, _WHOLE = range(len(_ENTROPIES), _COMPARED)
_MEASURES = (*_OWN, *(f"{name}_against_baseline" for name in _OWN[:_COMPARED]), "frontopolar")
# Each group's first rank.
_GROUPS = {"leading": 0, "next": 2, "rest": 6}
_FIRST_RANKS = tuple(_GROUPS.values())
_CONTEXT = (
    "next.slow_against_baseline",
    "next.fast_against_baseline",
    "fast_agreement",
    "leading.coupling",
)
_CONTEXT_WINDOWS = 3
_PRESENT = (*(f"{group}.{name}" for group in _GROUPS for name in _MEASURES), *TOGETHER)
# The waves of sleep are centred on the vertex, and those of a child's waking at the back.
_REGIONS = {"vertex": ("Cz", "C3", "C4"), "temples": ("T3", "T4"), "back": ("O1", "O2")}
FIELD = tuple(f"{name}_at_the_{region}" for region in _REGIONS for name in ("slow", "fast"))
FEATURES = (
    *_PRESENT, *(f"{which}.{name}" for which in ("lower", "higher") for name in _CONTEXT), *FIELD
)  # fmt: skip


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
    """For every `BASELINE_EVERY_S`, the derivations' calm values: a high PE, and a low size."""
    sign = np.where(np.arange(_COMPARED) < len(_ENTROPIES), -1, 1).astype(np.float32)
    seconds = np.where(usable[::PER_SECOND, :, None], values[::PER_SECOND] * sign, np.inf)
    margins = (_BASELINE_REACH_S - BASELINE_EVERY_S // 2, MARGIN_S)
    padded = np.pad(seconds.transpose(1, 2, 0), [(0, 0), (0, 0), margins], constant_values=np.inf)
    windows = sliding_window_view(np.ascontiguousarray(padded), 2 * _BASELINE_REACH_S, axis=2)
    near = np.sort(windows[:, :, ::BASELINE_EVERY_S])
    places = (np.isfinite(near[:, :1]).sum(axis=3, keepdims=True) * _BASELINE_QUANTILE).astype(int)
    found = np.take_along_axis(near, places, axis=3)[..., 0].transpose(2, 0, 1) * sign
    return np.ascontiguousarray(np.nan_to_num(found, posinf=0, neginf=0))


@kernel(error_model="numpy")
def _pooled(
    own: Values, baselines: Values, is_frontopolar: NDArray[np.bool_], usable: NDArray[np.bool_]
) -> tuple[Values, NDArray[np.int64]]:
    """Give each group's mean `_MEASURES`, and the rows before the last group, or -1 for none.

    With too few derivations for it, a group repeats the one before.
    """
    count, rows, columns = own.shape
    pooled = np.zeros((count, len(_FIRST_RANKS), columns + _COMPARED + 1), np.float32)
    leading, strength = np.full((count, _FIRST_RANKS[2]), -1), np.empty(rows, np.float32)
    for index in range(count):
        values, sums = own[index], pooled[index]
        usual, used = baselines[index // (BASELINE_EVERY_S * PER_SECOND)], 0
        for row in range(rows):
            strength[row] = values[row, _SLOW] + values[row, _FAST] / np.float32(2)
            if not (usable[index, row] and np.isfinite(strength[row])):
                strength[row] = -np.inf
        for row in range(rows):
            if strength[row] == -np.inf:
                continue
            rank, used = 0, used + 1
            for other in range(rows):
                is_tied = (strength[other] == strength[row]) & (other < row)
                rank += (strength[other] > strength[row]) | is_tied
            group = (rank >= _FIRST_RANKS[1]) + (rank >= _FIRST_RANKS[2])
            if rank < _FIRST_RANKS[2]:
                leading[index, rank] = row
            for column in range(columns):
                sums[group, column] += values[row, column]
            for column in range(_COMPARED):
                sums[group, columns + column] += values[row, column] - usual[row, column]
            sums[group, -1] += is_frontopolar[row]
        for group, first in enumerate(_FIRST_RANKS):
            members = (min(used, _FIRST_RANKS[group + 1]) if group < 2 else used) - first
            for column in range(sums.shape[1]):
                if members > 0:
                    sums[group, column] /= np.float32(members)
                elif group:
                    sums[group, column] = sums[group - 1, column]
    return pooled.reshape(count, -1), leading


def _with_context(present: Values) -> Values:
    """Add the values a little earlier and later, as the lower and the higher of the two."""
    context = present[:, [_PRESENT.index(name) for name in _CONTEXT]]
    padded = np.pad(context, [(_CONTEXT_WINDOWS, _CONTEXT_WINDOWS), (0, 0)], "edge")
    before, after = padded[: len(context)], padded[2 * _CONTEXT_WINDOWS :]
    return np.hstack([present, np.minimum(before, after), np.maximum(before, after)])


def _field(own: Values, usable: NDArray[np.bool_], derivations: Sequence[Derivation]) -> Values:
    """Give each region's log sizes against those of all derivations, or 0 where it has none."""
    sizes = np.where(usable[..., None], own[..., _SLOW : _FAST + 1], 0)
    ends = [set(each.name.split("-")) for each in derivations]
    regions = [[bool(pair & set(names)) for pair in ends] for names in _REGIONS.values()]
    among = np.array([*regions, [True] * len(ends)], np.float32)
    counts = (usable @ among.T)[..., None]
    means = among @ sizes / np.maximum(counts, 1)
    return np.where(counts[:, :-1], means[:, :-1] - means[:, -1:], 0).reshape(len(own), -1)


def measure(reader: PieceReader, derivations: Sequence[Derivation], seconds: range) -> Measured:
    """Measure the windows that start in these seconds of a segment.

    They begin at a multiple of `BASELINE_EVERY_S`; how many there are changes no value.
    """
    last = reader.stretch.second_count
    read = range(max(seconds.start - MARGIN_S, 0), min(seconds.stop + MARGIN_S, last))
    conditioning = Conditioning(
        WINDOW, PROFILE.high_pass_hz, PROFILE.low_pass_hz, widen_faults=False
    )
    piece = reader.read(read, derivations, conditioning)
    starts = np.arange(0, piece.samples.shape[1] - WINDOW + 1, STEP)

    # A large discharge can clip the amplifier, and must not vanish for it.
    good = (piece.qualities == Quality.GOOD) | (piece.qualities == Quality.CLIPPED)
    usable = good.T[starts // WINDOW] & good.T[(starts + WINDOW - 1) // WINDOW]
    rows = np.pad(piece.samples, [(0, 0), (STEP, STEP)], "reflect")
    waves = wave_forms.split_waves(rows)

    values = np.empty((starts.size, len(derivations), len(_OWN)), np.float32)
    for column, delay in enumerate(_DELAYS):
        values[..., column] = entropy_at(piece.samples, starts, WINDOW, PROFILE.order, delay).T
    values[..., len(_DELAYS) :] = wave_forms.measure_waves(rows, *waves, STEP, starts.size)
    size_uv = np.sqrt(values[..., _WHOLE]) * usable
    for column in (_SLOW, _FAST, _WHOLE):
        values[..., column] = np.log(values[..., column].copy()) / 2

    baselines = _baselines(values[..., :_COMPARED], usable)
    is_frontopolar = np.array([each.name.startswith("Fp") for each in derivations])
    pooled, leading = _pooled(values, baselines, is_frontopolar, np.ascontiguousarray(usable))
    features = _with_context(np.hstack([pooled, measure_together(*waves, STEP, leading)]))
    features = np.hstack([features, _field(values, usable, derivations)])
    own = slice((seconds.start - read.start) * PER_SECOND, (seconds.stop - read.start) * PER_SECOND)
    return Measured(features[own], usable[own].any(axis=1), size_uv[own])

"""The predictor's features, from past signal only, however the signal is cut into pieces."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import signal

from peclinic import text
from peclinic.analysis.excerpts import recorded_channels, spoiled
from peclinic.analysis.studies import Study
from peclinic.eeg.profiles import PRESETS
from peclinic.eeg.signals import Conditioning, read_piece
from peclinic.entropy.windows import entropy_at
from peclinic.errors import InputError

PROFILE = PRESETS["zhou"]
WINDOW_S = round(PROFILE.window_s)
WINDOWS_PER_BLOCK = 72
BLOCK_S = WINDOWS_PER_BLOCK * WINDOW_S

_RATE = round(PROFILE.rate_hz or 0)
_BUTTERWORTH = signal.butter(
    4, (PROFILE.high_pass_hz, PROFILE.low_pass_hz), "band", fs=_RATE, output="sos"
)
# The resampling filter looks a third of a second ahead, so each window is read this much earlier.
_LAG = _RATE // 2


@dataclass(frozen=True, eq=False)
class Features:
    """Windows × channels. A row is NaN if any of its channels is unusable."""

    start_s: NDArray[np.float64]
    values: NDArray[np.float64]
    # Each window's place in its gap-free segment.
    place: NDArray[np.int64]


def stream_features(
    study: Study, channels: Sequence[str], piece_s: int = 1800
) -> Iterator[Features]:
    """Measure a recording. `piece_s` is a multiple of `WINDOW_S`."""
    recorded = recorded_channels(study, PROFILE)
    if absent := [name for name in channels if name not in recorded]:
        raise InputError(f"{study.name} lacks {text.listed(absent)}.")
    derivations = [recorded[name] for name in channels]
    for index, segment in enumerate(study.recording.segments):
        whole_s, state, held = int(segment.duration_s // WINDOW_S) * WINDOW_S, None, None
        for first_s in range(0, whole_s, piece_s):
            seconds = range(first_s, min(first_s + piece_s, whole_s))
            conditioning = Conditioning(_RATE, widen_faults=False)
            piece = read_piece(study.recording, index, seconds, derivations, conditioning)
            if held is None:
                held = piece.samples[:, :1].repeat(_LAG, axis=1)
                state = signal.sosfilt_zi(_BUTTERWORTH)[:, None] * held[:, :1]
            joined = np.concatenate([held, piece.samples], axis=1)
            held = joined[:, -_LAG:]
            filtered, state = signal.sosfilt(_BUTTERWORTH, joined[:, :-_LAG], zi=state)

            offsets_s = np.arange(0, len(seconds), WINDOW_S)
            window = WINDOW_S * _RATE
            values = entropy_at(filtered, offsets_s * _RATE, window, PROFILE.order, PROFILE.delay).T
            start_s = segment.start_s + first_s + offsets_s.astype(np.float64)
            bad = piece.qualities.any(axis=0).reshape(-1, WINDOW_S).any(axis=1)
            values[bad | spoiled(study, start_s, WINDOW_S)] = np.nan
            yield Features(start_s, values, (first_s + offsets_s) // WINDOW_S)


def joined(pieces: Sequence[Features]) -> Features:
    names = ("start_s", "values", "place")
    return Features(*(np.concatenate([getattr(piece, name) for piece in pieces]) for name in names))

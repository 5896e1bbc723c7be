"""What is measured on each derivation, in windows of 2 s that start every second."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import fft

from peclinic.classifiers.derivations import PASS_BAND
from peclinic.classifiers.seizures import shapes
from peclinic.eeg.montages import Derivation
from peclinic.eeg.quality import Quality
from peclinic.eeg.recording import Recording, Samples
from peclinic.eeg.signals import Conditioning, read_piece
from peclinic.entropy.windows import entropy_at
from peclinic.errors import InputError

STEP, WINDOW = 128, 256
PROFILE = replace(PASS_BAND, order=3, window_s=WINDOW / STEP)
# Order, delay and scale.
_ENTROPIES = ((3, 1, 1), (3, 2, 1), (3, 4, 1), (3, 8, 1), (4, 3, 1), (3, 1, 4), (3, 1, 8))
ENTROPIES = tuple("pe_order{}_delay{}_scale{}".format(*setting) for setting in _ENTROPIES)
SPECTRUM_EDGES_HZ = (
    1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 9, 10, 11.5, 13, 15, 17, 19.5, 22.5, 26, 30, 36,
)  # fmt: skip
SCALARS = (*ENTROPIES, *shapes.NAMES, "peakedness", "peak_frequency")
MEASURE_COUNT = len(SCALARS) + len(SPECTRUM_EDGES_HZ) - 1

_BINS = np.multiply(SPECTRUM_EDGES_HZ, WINDOW / STEP).astype(int)
_PEAK_BINS = np.arange(3, 57, dtype=np.float32)
_TAPER = np.hanning(WINDOW).astype(np.float32)
_WINDOWS_PER_PIECE = 240


@dataclass(frozen=True, eq=False)
class Windows:
    """Where a recording's windows lie. None crosses a gap.

    At a `speed` other than 1 they hold the signal played that much faster, which training uses
    to see each seizure at more frequencies than the one it happened to have.
    """

    recording: Recording
    derivations: tuple[Derivation, ...]
    speed: float
    start_s: NDArray[np.float64]
    segment: NDArray[np.int64]

    def __len__(self) -> int:
        return self.segment.size

    def measure(self, first: int, end: int) -> NDArray[np.float32]:
        """Windows × derivations × (`SCALARS`, then the spectrum); NaN where unusable."""
        values = np.empty((end - first, len(self.derivations), MEASURE_COUNT), np.float32)
        at = first
        while at < end:
            segment = int(self.segment[at])
            origin, limit = np.searchsorted(self.segment, [segment, segment + 1]).tolist()
            stop = min(at + _WINDOWS_PER_PIECE, limit, end)
            values[at - first : stop - first] = self._piece(segment, at - origin, stop - origin)
            at = stop
        return values

    def _piece(self, segment: int, first: int, end: int) -> NDArray[np.float32]:
        rate_hz = round(STEP / self.speed)
        low_hz, high_hz = (
            hz and hz * rate_hz / STEP for hz in (PROFILE.high_pass_hz, PROFILE.low_pass_hz)
        )
        starts = np.arange(first, end) * STEP
        seconds = range(starts[0] // rate_hz, math.ceil((starts[-1] + WINDOW) / rate_hz))
        conditioning = Conditioning(rate_hz, low_hz, high_hz)
        piece = read_piece(self.recording, segment, seconds, self.derivations, conditioning)
        skipped = starts[0] - piece.first_sample
        samples = np.ascontiguousarray(piece.samples[:, skipped:][:, : (end - first + 1) * STEP])
        values = _measure(samples)

        # A large discharge can clip the amplifier, and must not vanish for it.
        faulty = (piece.qualities != Quality.GOOD) & (piece.qualities != Quality.CLIPPED)
        before = np.pad(faulty.cumsum(axis=1), [(0, 0), (1, 0)])
        low, high = starts // rate_hz - seconds.start, -(-(starts + WINDOW) // rate_hz)
        values[(before[:, high - seconds.start] > before[:, low]).T] = np.nan
        return values


def lay_out(recording: Recording, derivations: Sequence[Derivation], speed: float = 1) -> Windows:
    rate_hz = round(STEP / speed)
    counts = [max(s.sample_count(rate_hz) // STEP - 1, 0) for s in recording.segments]
    if not any(counts):
        raise InputError(f"The recording is too short: it has no {WINDOW // STEP} s without a gap.")
    starts = (
        stretch.start_s + np.arange(count) * STEP / rate_hz
        for stretch, count in zip(recording.segments, counts, strict=True)
    )
    segment = np.repeat(np.arange(len(counts)), counts)
    return Windows(recording, tuple(derivations), speed, np.concatenate(list(starts)), segment)


def _measure(samples: Samples) -> NDArray[np.float32]:
    windows = sliding_window_view(samples, WINDOW, axis=1)[:, ::STEP]
    rows, count = windows.shape[:2]
    values = np.empty((rows, count, MEASURE_COUNT), np.float32)

    scaled = {1: samples}
    for column, (order, delay, scale) in enumerate(_ENTROPIES):
        if scale not in scaled:
            scaled[scale] = samples.reshape(rows, -1, scale) @ np.ones(scale, np.float32)
        starts = np.arange(count) * (STEP // scale)
        values[..., column] = entropy_at(scaled[scale], starts, WINDOW // scale, order, delay)
    values[..., len(ENTROPIES) : len(SCALARS) - 2] = shapes.measure_shapes(samples, WINDOW, STEP)

    waves = fft.rfft(windows * _TAPER)[..., : _BINS[-1]]
    power = np.square(waves.real) + np.square(waves.imag) + np.float32(1e-3)
    # Weighted by frequency, or the 1/f background would always hold the peak.
    level = power[..., 3:57] * _PEAK_BINS
    values[..., len(SCALARS) - 2] = level.max(axis=2) / level.sum(axis=2)
    values[..., len(SCALARS) - 1] = np.log(_PEAK_BINS[level.argmax(axis=2)] / 2)
    values[..., len(SCALARS) :] = np.log(np.add.reduceat(power, _BINS[:-1], axis=2)) / 2
    return values.transpose(1, 0, 2)

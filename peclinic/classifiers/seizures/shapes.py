"""The size, rhythm and form of a window's waves. None depends on the signal's sign."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from peclinic.eeg.recording import Samples

NAMES = (
    "amplitude", "line_length",
    "rhythm", "antiphase", "slope_rhythm", "slope_antiphase", "envelope_rhythm",
    "kurtosis", "sharpness", "unevenness", "envelope_unevenness", "skew", "slope_skew",
)  # fmt: skip
_COUNT = len(NAMES)
# In samples.
_SHORTEST_PERIOD, _LONGEST_PERIOD = 5, 108
_SLOPE_SPAN, _ENVELOPE_SPAN = 5, 9
_TINY = 1e-6
_FAST = {"reassoc", "contract"}


@njit(nogil=True, cache=True, fastmath=_FAST)
def _moments(x: Samples) -> tuple[float, float, float]:
    """The second, and the third and fourth in units of it."""
    second = third = fourth = np.float32(0)
    for t in range(x.size):
        square = x[t] * x[t]
        second += square
        third += square * x[t]
        fourth += square * square
    power = second / x.size + _TINY
    return float(power), float(abs(third) / x.size / power**1.5), float(fourth / x.size / power**2)


@njit(nogil=True, cache=True, fastmath=_FAST)
def _rhythm(x: Samples, padded: Samples, sums: Samples) -> tuple[float, float]:
    """The autocorrelation's highest peak after its first trough, and its deepest trough."""
    mean = x.sum() / np.float32(x.size)
    padded[:] = 0
    for t in range(x.size):
        padded[t] = x[t] - mean
    # Four lags at a time share their loads.
    for lag in range(0, sums.size, 4):
        a = b = c = d = np.float32(0)
        for t in range((x.size - lag + 31) // 32 * 32):
            here, later = padded[np.uint64(t)], np.uint64(t + lag)
            a += here * padded[later]
            b += here * padded[later + np.uint64(1)]
            c += here * padded[later + np.uint64(2)]
            d += here * padded[later + np.uint64(3)]
        sums[lag], sums[lag + 1], sums[lag + 2], sums[lag + 3] = a, b, c, d
    peak = trough = 0.0
    for lag in range(1, sums.size):
        trough = min(trough, sums[lag])
        if trough < 0 and lag >= _SHORTEST_PERIOD:
            peak = max(peak, sums[lag] * x.size / (x.size - lag))
    return peak / (sums[0] + _TINY), -trough / (sums[0] + _TINY)


@njit(nogil=True, cache=True, fastmath=_FAST)
def _unevenness(x: Samples, squared: bool) -> float:
    """The log ratio of the largest quarter to the smallest: high for a blink or a pop."""
    size, low, high = x.size // 4, np.inf, 0.0
    for quarter in range(4):
        total = np.float32(0)
        for t in range(size):
            value = x[np.uint64(quarter * size + t)]
            total += value * value if squared else value
        low, high = min(low, float(total)), max(high, float(total))
    return float(np.log((high + 1e-3) / (low + 1e-3)) / (2 if squared else 1))


@njit(nogil=True, cache=True, fastmath=_FAST)
def measure_shapes(rows: Samples, window: int, step: int) -> NDArray[np.float32]:
    """Rows × windows × `NAMES`."""
    out = np.empty((len(rows), (rows.shape[1] - window) // step + 1, _COUNT), np.float32)
    padded, sums = np.empty(window + 64, np.float32), np.empty(_LONGEST_PERIOD, np.float32)
    for row in range(len(rows)):
        signal = rows[row]
        all_steps = np.abs(signal[1:] - signal[:-1])
        all_slopes = signal[_SLOPE_SPAN:] - signal[:-_SLOPE_SPAN]
        all_envelope = np.zeros(signal.size - _ENVELOPE_SPAN, np.float32)
        for shift in range(_ENVELOPE_SPAN):
            all_envelope += all_steps[shift : shift + all_envelope.size]
        for index in range(out.shape[1]):
            start, end, values = index * step, index * step + window, out[row, index]
            x, steps = signal[start:end], all_steps[start : end - 1]
            slopes = all_slopes[start : end - _SLOPE_SPAN]
            envelope = all_envelope[start : end - _ENVELOPE_SPAN]
            power, skew, kurtosis = _moments(x)
            line_length = steps.sum() / steps.size + _TINY
            values[0], values[1] = np.log(power) / 2, np.log(line_length)
            values[2], values[3] = _rhythm(x, padded, sums)
            values[4], values[5] = _rhythm(slopes, padded, sums)
            values[6] = _rhythm(envelope, padded, sums)[0]
            values[7] = np.log(kurtosis + _TINY)
            values[8] = np.log(_moments(steps)[0] / line_length**2)
            values[9], values[10] = _unevenness(x, True), _unevenness(envelope, False)
            values[11], values[12] = skew, _moments(slopes)[1]
    return out

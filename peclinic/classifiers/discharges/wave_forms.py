"""The size and form of spikes and slow waves in windows of 1 s. Nothing depends on the sign."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from peclinic.eeg.recording import Samples

# In samples at 128 Hz.
WINDOW, STEP = 128, 32
SIZES = ("slow", "fast", "whole")
NAMES = (
    *SIZES, "middle_slow", "middle_fast", "slow_speed", "fast_speed", "fast_kurtosis", "fast_skew",
    "slope_skew", "coupling", "least_slow", "least_fast",
)  # fmt: skip
TOGETHER = (
    "fast_agreement", "slow_agreement", "envelope_agreement", "envelope_peak", "slow_rhythm",
    "slow_period", "envelope_rhythm", "envelope_period", "envelope_at_slow_period",
    "spike_likeness",
)  # fmt: skip
_NAME_COUNT, _TOGETHER_COUNT = len(NAMES), len(TOGETHER)
_TINY = np.float32(1e-3)
_FAST = {"reassoc", "contract"}
# A complex lasts from 1/6 s to 1/2 s.
_SHORTEST_PERIOD, _LONGEST_PERIOD = 20, 66


@njit(nogil=True, cache=True, fastmath=_FAST)
def _moving_mean(x: Samples, reach: int, out: Samples) -> None:
    """The ends, which lie in a piece's margin, are left at 0."""
    out[:] = 0
    inner = out[reach : x.size - reach]
    for shift in range(2 * reach + 1):
        part = x[shift:]
        for t in range(inner.size):
            inner[t] += part[t]
    inner *= np.float32(1 / (2 * reach + 1))


@njit(nogil=True, cache=True, fastmath=_FAST)
def split_waves(rows: Samples) -> tuple[Samples, Samples, Samples]:
    """Each row's slow waves (under 5 Hz), fast ones (over 12 Hz), and the fast ones' envelope."""
    slow, fast, envelope = np.empty_like(rows), np.empty_like(rows), np.empty_like(rows)
    once, twice = np.empty_like(rows[0]), np.empty_like(rows[0])
    for row in range(len(rows)):
        _moving_mean(rows[row], 4, once)
        _moving_mean(once, 6, slow[row])
        _moving_mean(rows[row], 2, once)
        np.subtract(rows[row], once, twice)
        _moving_mean(twice, 2, once)
        np.subtract(twice, once, fast[row])
        np.abs(fast[row], twice)
        _moving_mean(twice, 3, envelope[row])
    return slow, fast, envelope


@njit(nogil=True, cache=True, fastmath=_FAST)
def _cell_sums(x: Samples, slow: Samples, fast: Samples, envelope: Samples, out: Samples) -> None:
    """Sums over a quarter second, from one sample before it."""
    a = b = c = d = e = f = g = h = i = j = k = m = n = np.float32(0)
    for t in range(STEP):
        s, q, v = slow[t + 1], fast[t + 1], envelope[t + 1]
        rise, step, slope = s - slow[t], q - fast[t], x[t + 1] - x[t]
        a += s * s
        b += q * q
        c += x[t + 1] * x[t + 1]
        d += rise * rise
        e += step * step
        f += q * q * q * q
        g += q * q * q
        h += slope * slope
        i += slope * slope * slope
        j += v
        k += v * v
        m += v * s
        n += v * rise
    out[0], out[1], out[2], out[3], out[4], out[5], out[6] = a, b, c, d, e, f, g
    out[7], out[8], out[9], out[10], out[11], out[12] = h, i, j, k, m, n


@njit(nogil=True, cache=True, fastmath=_FAST)
def measure_waves(
    rows: Samples, slow: Samples, fast: Samples, envelope: Samples, first: int, count: int
) -> NDArray[np.float32]:
    """Windows × rows × `NAMES`, for `count` windows from the sample `first`. Sizes are powers."""
    out = np.empty((count, len(rows), _NAME_COUNT), np.float32)
    cells, s = np.empty((count + 3, 13), np.float32), np.empty(13, np.float32)
    for row in range(len(rows)):
        for cell in range(count + 3):
            at = first + cell * STEP - 1
            _cell_sums(
                rows[row, at:], slow[row, at:], fast[row, at:], envelope[row, at:], cells[cell]
            )
        for index in range(count):
            a, b, c, d = cells[index], cells[index + 1], cells[index + 2], cells[index + 3]
            for column in range(13):
                s[column] = (a[column] + b[column] + c[column] + d[column]) / WINDOW
            slow_power, fast_power, slopes = s[0] + _TINY, s[1] + _TINY, s[7] + _TINY
            values = out[index, row]
            values[0], values[1], values[2] = slow_power, fast_power, s[2] + _TINY
            for band in range(2):
                total = s[band] * WINDOW + _TINY
                values[3 + band] = (b[band] + c[band]) / total
                values[11 + band] = min(a[band] + b[band], c[band] + d[band]) / total
            values[5], values[6] = np.sqrt(s[3] / slow_power), np.sqrt(s[4] / fast_power)
            values[7] = np.sqrt(s[5]) / fast_power
            values[8] = abs(s[6]) / fast_power / np.sqrt(fast_power)
            values[9] = abs(s[8]) / slopes / np.sqrt(slopes)
            # How closely the fast activity keeps to one phase of the slow wave.
            explained = s[11] ** 2 / slow_power + s[12] ** 2 / (s[3] + _TINY)
            values[10] = np.sqrt(explained / (s[10] + _TINY))
    return out


@njit(nogil=True, cache=True, fastmath=_FAST)
def _likeness(x: Samples, y: Samples) -> float:
    both = left = right = np.float32(0)
    for t in range(x.size):
        both += x[t] * y[t]
        left += x[t] * x[t]
        right += y[t] * y[t]
    return float(both / np.sqrt(left * right + _TINY))


@njit(nogil=True, cache=True, fastmath=_FAST)
def _rhythm(x: Samples, lag_step: int) -> tuple[float, int]:
    """The highest autocorrelation at the period of a complex, and that period."""
    best, period = -1.0, _SHORTEST_PERIOD
    for lag in range(_SHORTEST_PERIOD, _LONGEST_PERIOD, lag_step):
        found = _likeness(x[:-lag], x[lag:])
        if found > best:
            best, period = found, lag
    return best, period


@njit(nogil=True, cache=True, fastmath=_FAST)
def measure_together(
    slow: Samples, fast: Samples, envelope: Samples, first: int, leading: NDArray[np.int64]
) -> NDArray[np.float32]:
    """Windows × `TOGETHER`, over each window's `leading` rows. A row of -1 is none.

    Spikes come at the same moment and in the same form at neighbouring derivations, and again one
    period later. Muscle activity does neither.
    """
    out = np.zeros((len(leading), _TOGETHER_COUNT), np.float32)
    summed, rest, waves = np.empty((3, WINDOW), np.float32)
    for index in range(len(leading)):
        at, lead, values = first + index * STEP, leading[index, 0], out[index]
        if lead < 0:
            continue
        own = slice(at, at + WINDOW)
        summed[:], waves[:], others = envelope[lead, own], slow[lead, own], 0
        for row in leading[index, 1:]:
            if row >= 0:
                others += 1
                likeness = _likeness(slow[lead, own], slow[row, own])
                values[0] += abs(_likeness(fast[lead, own], fast[row, own]))
                values[1] += abs(likeness)
                for t in range(WINDOW):
                    summed[t] += envelope[row, at + t]
                    waves[t] += np.float32(likeness) * slow[row, at + t]
        mean = summed.sum() / WINDOW + _TINY
        values[3] = summed.max() / mean
        summed -= mean
        for row in leading[index]:
            if row >= 0:
                rest[:] = envelope[row, own]
                rest -= rest.sum() / WINDOW
                values[2] += _likeness(rest, summed) / (others + 1)
        values[:2] /= max(others, 1)
        values[4], period = _rhythm(waves, 3)
        values[6], spike_period = _rhythm(summed, 2)
        values[5], values[7] = period / WINDOW, spike_period / WINDOW
        values[8] = _likeness(summed[:-period], summed[period:])
        for lag in range(spike_period - 2, spike_period + 3):
            likeness = _likeness(
                fast[lead, at : at + WINDOW - lag], fast[lead, at + lag : at + WINDOW]
            )
            values[9] = max(values[9], likeness)
    return out

"""Ordinal patterns as numbers, so that PE can be taken over any choice of stretches."""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

ORDER = 4
_KINDS = math.factorial(ORDER)


@njit(nogil=True, cache=True)
def encode(rows: NDArray[np.float32]) -> NDArray[np.uint8]:
    """The pattern of order 4 and delay 1 that starts at each sample. The last three are 0."""
    codes = np.zeros(rows.shape, np.uint8)
    for row in range(len(rows)):
        x, out = rows[row], codes[row]
        for t in range(x.size - 3):
            a, b, c, d = x[t], x[t + 1], x[t + 2], x[t + 3]
            # Each sample's count of smaller ones after it: of two equal, the earlier is smaller.
            out[t] = 6 * ((b < a) + (c < a) + (d < a)) + 2 * ((c < b) + (d < b)) + (d < c)
    return codes


@njit(nogil=True, cache=True)
def entropy_of_codes(codes: NDArray[np.uint8], count: int, step: int) -> NDArray[np.float32]:
    """The PE of every `count` patterns that start `step` apart, which is at most `count`."""
    shares = np.arange(1, count + 1) / count
    terms = np.zeros(count + 1)
    terms[1:] = -shares * np.log(shares) / math.log(_KINDS)
    out = np.empty(max((codes.size - count) // step + 1, 0), np.float32)
    held = np.zeros(_KINDS, np.int64)
    for index in range(out.size):
        end = index * step + count
        for t in range(end - step if index else 0, end):
            held[codes[t]] += 1
        total = 0.0
        for kind in range(_KINDS):
            total += terms[held[kind]]
        out[index] = total
        for t in range(index * step, (index + 1) * step):
            held[codes[t]] -= 1
    return out

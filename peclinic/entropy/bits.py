"""Comparisons of neighbouring samples, held as one bit each.

Numba's own vectoriser widens each comparison to a whole lane. Asking LLVM for a vector of
single bits instead is portable, and several times faster.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.extending import intrinsic
from numpy.typing import NDArray

WORD = 64
SPARE_WORDS = 10
_LANES = 8


def address(context: Any, builder: Any, array_type: Any, array: Any) -> Any:
    return context.make_array(array_type)(context, builder, array).data


def load(builder: Any, pointer: Any, index: Any, offset: int, kind: Any) -> Any:
    """An unaligned, unchecked value of LLVM type `kind` at `pointer[index + offset]`."""
    place = builder.gep(pointer, [builder.add(index, index.type(offset))])
    return builder.load(builder.bitcast(place, kind.as_pointer()), align=1)


@intrinsic
def _mark_word(typing_context: Any, x: Any, start: Any, lag: Any, planes: Any, word: Any) -> Any:
    """Fill one word of `planes` with the descents of the 64 samples from `start`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        samples = address(context, builder, x, arguments[0])
        here, later = arguments[1], builder.add(arguments[1], arguments[2])
        target = builder.gep(address(context, builder, planes, arguments[3]), [arguments[4]])
        target = builder.bitcast(target, ir.IntType(_LANES).as_pointer())
        vector = ir.VectorType(context.get_data_type(x.dtype), _LANES)
        compare = builder.fcmp_ordered if isinstance(x.dtype, types.Float) else builder.icmp_signed
        for offset in range(0, WORD, _LANES):
            pair = [load(builder, samples, index, offset, vector) for index in (later, here)]
            bits = builder.bitcast(compare("<", *pair), ir.IntType(_LANES))
            builder.store(bits, builder.gep(target, [here.type(offset // _LANES)]))

    return types.void(x, types.intp, types.intp, planes, types.intp), generate


@intrinsic
def _holds_nan(typing_context: Any, x: Any, start: Any) -> Any:
    """Whether the 64 samples from `start` hold a NaN."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if not isinstance(x.dtype, types.Float):
            return ir.IntType(1)(0)
        samples, half = address(context, builder, x, arguments[0]), WORD // 2
        vector = ir.VectorType(context.get_data_type(x.dtype), half)
        pair = [load(builder, samples, arguments[1], offset, vector) for offset in (0, half)]
        lanes = builder.bitcast(builder.fcmp_unordered("uno", *pair), ir.IntType(half))
        return builder.icmp_unsigned("!=", lanes, lanes.type(0))

    return types.boolean(x, types.intp), generate


@njit(nogil=True, cache=True)
def mark_descents(x: NDArray[Any], order: int, delay: int) -> tuple[NDArray[np.uint64], bool]:
    """Three planes of bits, and whether `x` holds a NaN, in one pass over memory.

    Bit t of plane k is `x[t + (k + 1) * delay] < x[t]`, so of two equal samples the earlier
    counts as the smaller. Planes beyond the order stay zero, as do `SPARE_WORDS` at each end
    for wide loads to run into.
    """
    words = x.size // WORD + SPARE_WORDS
    planes = np.zeros((3, words), np.uint64)
    whole_words = (x.size - (order - 1) * delay) // WORD
    has_nan = False
    for word in range(whole_words):
        has_nan |= _holds_nan(x, word * WORD)  # type: ignore[call-arg]
        for plane in range(order - 1):
            _mark_word(x, word * WORD, (plane + 1) * delay, planes, plane * words + word)
    for t in range(whole_words * WORD, x.size):
        has_nan |= x[t] != x[t]
        for plane in range(min(order - 1, (x.size - 1 - t) // delay)):
            descends = x[t + (plane + 1) * delay] < x[t]
            planes[plane, t >> 6] |= np.uint64(descends) << np.uint64(t & 63)
    return planes, has_nan

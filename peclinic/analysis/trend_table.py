"""A trend as CSV."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from peclinic.analysis.trends import Trend
from peclinic.eeg.formats.text_tables import format_rows

_ROWS_PER_PIECE = 5000


def _cells(values: NDArray[np.float32]) -> list[str]:
    """For each row, ",0.123456" or "," for each value. Python's own formatting takes a second."""
    known = ~np.isnan(values)
    millionths = np.rint(np.where(known, values, 0).astype(float) * 1e6).astype(np.int32)
    letters = np.empty((*values.shape, 9), np.uint8)
    letters[..., 0], letters[..., 2] = ord(","), ord(".")
    for place in (8, 7, 6, 5, 4, 3, 1):
        millionths, digit = np.divmod(millionths, 10)
        letters[..., place] = digit + ord("0")
    letters[~known, 1:] = 0
    return [row.tobytes().replace(b"\0", b"").decode() for row in letters]


def trend_csv(trend: Trend) -> Iterator[str]:
    """The file of `peclinic trend`, in pieces: a day's has millions of cells."""
    yield format_rows([["start_s", "end_s", *trend.channels]])
    end_s = trend.end_s
    for first in range(0, trend.start_s.size, _ROWS_PER_PIECE):
        part = slice(first, first + _ROWS_PER_PIECE)
        columns = (
            trend.start_s[part].tolist(),
            end_s[part].tolist(),
            _cells(trend.values[:, part].T),
        )
        yield "".join(f"{a:.10g},{b:.10g}{cells}\n" for a, b, cells in zip(*columns, strict=True))

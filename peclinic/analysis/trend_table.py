"""A trend as CSV."""

from collections.abc import Iterator

from peclinic.analysis.trends import Trend
from peclinic.eeg.tables import format_rows

_ROWS_PER_PIECE = 5000


def trend_csv(trend: Trend) -> Iterator[str]:
    """The file of `peclinic trend`, in pieces: a day's has millions of cells."""
    yield format_rows([["start_s", "end_s", *trend.channels]])
    line = ",".join(["%.10g", "%.10g", *["%.6f"] * len(trend.channels)]) + "\n"
    end_s = trend.end_s
    for first in range(0, trend.start_s.size, _ROWS_PER_PIECE):
        part = slice(first, first + _ROWS_PER_PIECE)
        rows = zip(
            trend.start_s[part].tolist(),
            end_s[part].tolist(),
            *trend.values[:, part].tolist(),
            strict=True,
        )
        yield "".join(line % row for row in rows).replace("nan", "")

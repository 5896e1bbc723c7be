"""PE around seizure onset: falling and rising groups, single seizures, and time by order."""

from collections.abc import Sequence
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from peclinic.analysis.onsets import AFTER_S, BEFORE_S, ORDERS, START_S, Direction, OnsetPattern
from peclinic.charts import figure as look
from peclinic.charts.figure import Figure, layer_of, left_axis

# Every other window is enough to draw, as they overlap by 90%.
_SHOWN = slice(None, None, 2)
_MIDDLE_S = (START_S + 0.5)[_SHOWN]
_MOST_SINGLE = 40
_GROUPS = {
    Direction.FALL: ("Falling", look.ACCENT, [1, 0]),
    Direction.RISE: ("Rising", look.ATTENTION, [6, 2]),
    Direction.NONE: ("No clear change", "#8d98a5", [2, 2]),
}


def _time(field: str = "at") -> alt.X:
    scale = alt.Scale(domain=[-BEFORE_S, AFTER_S], nice=False)
    axis = alt.Axis(title="Seconds from the onset", grid=False, tickCount=10)
    return alt.X(f"{field}:Q", scale=scale, axis=axis)


def _onset_rule() -> Any:
    return layer_of("onset").mark_rule(color=look.INK, aria=False).encode(_time())


def _figure(chart: Any, table: pd.DataFrame, description: str, height: int) -> Figure:
    title = alt.Title(description, fontSize=12, fontWeight="normal", frame="group")
    layers = alt.layer(chart, _onset_rule()).properties(height=height, title=title)
    return Figure(layers, {"pe": table, "onset": pd.DataFrame({"at": [0]})}, description)


def _mean(rows: Sequence[np.ndarray]) -> np.ndarray:
    """Only where at least half have a value, so that a few cannot pass for all."""
    known = (~np.isnan(rows)).sum(axis=0)
    mean = np.nansum(rows, axis=0, dtype=float) / np.maximum(known, 1)
    return np.where(2 * known >= len(rows), mean, np.nan)[..., _SHOWN].round(4)


def groups_figure(pattern: OnsetPattern, height: int = 170) -> Figure:
    tables, styles = [], []
    for direction, (name, *style) in _GROUPS.items():
        rows = [
            onset.trends[channel][ORDERS.index(pattern.order)] - shift.before
            for onset, channel, shift in pattern.known
            if shift.direction is direction
        ]
        if rows:
            styles.append((f"{name} ({len(rows)})", *style))
            tables.append(
                pd.DataFrame({"at": _MIDDLE_S, "pe": _mean(rows), "group": styles[-1][0]})
            )
    names, colours, dashes = map(list, zip(*styles, strict=True))
    legend = alt.Legend(title=None, symbolType="stroke", symbolSize=400)
    chart = (
        layer_of("pe")
        .mark_line(strokeWidth=1.8, aria=False)
        .encode(
            _time(),
            alt.Y("pe:Q", axis=left_axis("Change in PE", tickCount=5)),
            alt.Color("group:N", scale=alt.Scale(domain=names, range=colours), legend=legend),
            alt.StrokeDash("group:N", scale=alt.Scale(domain=names, range=dashes), legend=legend),
        )
    )
    what = f"Each seizure on each channel, averaged by its direction, at order {pattern.order}"
    return _figure(chart, pd.concat(tables, ignore_index=True), what, height)


def channel_figure(pattern: OnsetPattern, channel: str, height: int = 150) -> Figure:
    index = ORDERS.index(pattern.order)
    rows = [onset.trends[name][index] for onset, name, _ in pattern.known if name == channel]
    lines = [*(_mean([row]) for row in rows[:_MOST_SINGLE]), _mean(rows)]
    table = pd.DataFrame(
        {
            "at": np.tile(_MIDDLE_S, len(lines)),
            "pe": np.concatenate(lines),
            "line": np.arange(len(lines))[::-1].repeat(_MIDDLE_S.size),
        }
    )
    height_of = alt.Y("pe:Q", scale=alt.Scale(zero=False), axis=left_axis("PE", tickCount=5))
    base: Any = layer_of("pe").encode(_time(), height_of, detail=alt.Detail("line:N"))
    chart = alt.layer(
        base.transform_filter("datum.line > 0").mark_line(
            color="#b8c0ca", strokeWidth=0.7, aria=False
        ),
        base.transform_filter("datum.line == 0").mark_line(
            color=look.ACCENT, strokeWidth=2, aria=False
        ),
    )
    return _figure(
        chart, table, f"{channel}: single seizures (thin) and their mean (thick)", height
    )


def orders_figure(pattern: OnsetPattern, channel: str) -> Figure:
    changes = _mean(
        [
            onset.trends[name] - np.array([[onset.shifts[name, order].before] for order in ORDERS])
            for onset, name, _ in pattern.known
            if name == channel
        ]
    )
    at = np.tile(_MIDDLE_S, len(ORDERS))
    table = pd.DataFrame(
        {
            "at": at - 0.1,
            "to": at + 0.1,
            "order": np.repeat(ORDERS, _MIDDLE_S.size),
            "pe": changes.ravel(),
        }
    ).dropna(ignore_index=True)
    reach = max(float(table["pe"].abs().max()), 0.05)
    colours = alt.Scale(
        domain=[-reach, 0, reach], range=[look.ACCENT, "#f7f7f7", look.ATTENTION], interpolate="lab"
    )
    legend = alt.Legend(
        title="Change in PE", titleOrient="right", gradientThickness=9, format="+.2f"
    )
    chart = (
        layer_of("pe")
        .mark_rect(x2Offset=0.6, aria=False)
        .encode(
            _time(),
            alt.Y("order:O", sort="descending", axis=left_axis("Order", ticks=False)),
            alt.Color("pe:Q", scale=colours, legend=legend),
            x2=alt.X2("to:Q"),
        )
    )
    return _figure(chart, table, f"{channel}: the mean change at each order", 100)


def onset_figures(pattern: OnsetPattern, channel: str) -> list[Figure]:
    return [
        groups_figure(pattern),
        channel_figure(pattern, channel),
        orders_figure(pattern, channel),
    ]

"""Votes, threshold, alarms and seizures on one time axis."""

from collections.abc import Sequence
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from peclinic.charts import figure as look
from peclinic.charts.figure import Figure, layer_of, left_axis
from peclinic.classifiers.personal.prediction_features import BLOCK_S, WINDOWS_PER_BLOCK
from peclinic.classifiers.personal.prediction_result import Prediction
from peclinic.classifiers.personal.predictor import Block

_LONGEST_GAP_S = 2 * 3600


def votes_figure(blocks: Sequence[Block], onsets_s: Sequence[float], horizon_s: float) -> Figure:
    """Long stretches with nothing to draw are shortened, so that distant recordings fit."""
    counted = [block for block in blocks if block.votes is not None]
    ends_s = np.array([block.end_s for block in counted])
    real_s = np.unique([0, *ends_s, *onsets_s])
    drawn_s = np.cumsum([0, *np.minimum(np.diff(real_s), _LONGEST_GAP_S)])

    def hours(times_s: Any) -> np.ndarray:
        return np.asarray(np.interp(times_s, real_s, drawn_s) / 3600)

    votes = pd.DataFrame(
        [(block.votes, block.threshold, block.alarm) for block in counted],
        columns=["votes", "threshold", "alarm"],
    ).assign(start=hours(ends_s) - BLOCK_S / 3600, end=hours(ends_s))
    onsets = hours(np.array(onsets_s, float))
    seizures = pd.DataFrame({"start": np.maximum(onsets - horizon_s / 3600, 0), "end": onsets})

    shortened = ""
    if drawn_s[-1] < real_s[-1] - 1:
        shortened = f" (gaps shortened to {_LONGEST_GAP_S // 3600} h)"
    scale = alt.Scale(domain=[0, drawn_s[-1] / 3600], nice=False)
    axis = alt.Axis(title=f"Hours from the start{shortened}", grid=False, tickCount=12)
    start, end = (alt.X(f"{field}:Q", scale=scale, axis=axis) for field in ("start", "end"))

    def height(field: str) -> alt.Y:
        limits = alt.Scale(domain=[0, WINDOWS_PER_BLOCK * 1.15], nice=False)
        title = f"Votes of {WINDOWS_PER_BLOCK}"
        return alt.Y(f"{field}:Q", scale=limits, axis=left_axis(title, values=[0, 24, 48, 72]))

    alarms: Any = layer_of("votes").transform_filter("datum.alarm").encode(end)
    description = (
        "Bars: votes in each 6 min. Black line: threshold. Triangles: alarms. "
        "Orange: seizures, after their horizon."
    )
    chart = alt.layer(
        layer_of("seizures").mark_rect(color="#fdf3e7").encode(start, x2=alt.X2("end:Q")),
        layer_of("votes")
        .mark_rect(color="#86a6c6", x2Offset=0.3)
        .encode(start, height("votes"), x2=alt.X2("end:Q"), y2=alt.Y2Datum(0)),
        layer_of("votes")
        .mark_rule(color=look.INK, strokeWidth=1.5)
        .encode(start, height("threshold"), x2=alt.X2("end:Q")),
        layer_of("seizures").mark_rule(color=look.ATTENTION, strokeWidth=2).encode(end),
        alarms.mark_point(
            shape="triangle-down", filled=True, color=look.INK, size=110, opacity=1, y=8
        ),
    ).properties(
        height=170, title=alt.Title(description, fontSize=12, fontWeight="normal", frame="group")
    )
    return Figure(chart, {"votes": votes, "seizures": seizures}, description)


def prediction_figures(result: Prediction) -> list[Figure]:
    onsets_s = [seizure.onset_s for seizure in result.seizures]
    return [votes_figure(result.blocks, onsets_s, result.protocol.horizon_s)]

"""Findings, seizure frequency and medicines on one date axis."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import Any

import altair as alt
import pandas as pd

from peclinic import text
from peclinic.analysis.bands import Position
from peclinic.charts import figure as look
from peclinic.charts.figure import Figure, layer_of, left_axis
from peclinic.treatment.findings import VisitFinding

_AXIS_WIDTH = 120
_LABEL_SHARE = 0.13
_MILLISECONDS_PER_DAY = 86_400_000


def timeline(findings: Sequence[VisitFinding]) -> list[Figure]:
    """Panels to stand above each other; none where the visits have no dates."""
    at = {f: _milliseconds(f.visit.day) for f in findings if f.visit.day}
    if not at:
        return []
    judged, levelled = [f for f in at if f.judged], [f for f in at if f.levelled]
    most = max((len(f.levelled) for f in levelled), default=1)
    counts = [(f, f.count(Position.ABOVE), f.usual.above) for f in judged]
    shares = [(f, 100 * f.block_share, 100 * f.usual.chance_share) for f in judged]
    levels = [(f, f.levels_outside, f.usual.level_outside) for f in levelled]
    seizures = [(f, rate) for f in at if (rate := f.visit.seizure_frequency)]
    noun = findings[0].noun.capitalize()
    panels = [
        _series(
            f"{noun}s above the band (shaded: most healthy people)",
            [(at[f], n, f"{n} of {len(f.judged)}", usual) for f, n, usual in counts],
            most,
        ),
        _series(
            "Share of blocks above the band, % (shaded: by chance)",
            [(at[f], share, text.percent(share / 100), chance) for f, share, chance in shares],
            100,
        ),
        _series(
            f"{noun}s with the PE level outside its range (shaded: most healthy people)",
            [(at[f], n, f"{n} of {len(f.levelled)}", usual) for f, n, usual in levels],
            most,
        ),
        _series(
            "Seizures a month, as reported",
            [(at[f], rate.per_month, str(rate), 0) for f, rate in seizures],
            max([1.0, *(rate.per_month for _, rate in seizures)]),
        ),
        _medicines(at),
    ]
    drawn = [panel for panel in panels if panel]
    days = sorted(set(at.values()))
    return [_on_date_axis(panel, days, labelled=panel is drawn[-1]) for panel in drawn]


def _milliseconds(day: date) -> float:
    return float((day - date(1970, 1, 1)).days * _MILLISECONDS_PER_DAY)


def _on_date_axis(panel: Figure, days: list[float], *, labelled: bool) -> Figure:
    margin = max((days[-1] - days[0]) * 0.07, _MILLISECONDS_PER_DAY)
    scale = alt.Scale(domain=[days[0] - margin, days[-1] + margin], nice=False, zero=False)
    named = _days_to_label(days)
    axis = alt.Axis(
        title=None, values=named, labels=labelled, ticks=labelled,
        labelExpr="utcFormat(datum.value, '%-d %b %Y')",
    )  # fmt: skip
    title = alt.Title(panel.description, fontSize=12, fontWeight="normal", frame="group", offset=3)
    tables = {
        name: table.assign(label=table["words"].where(table["at"].isin(named), ""))
        for name, table in panel.tables.items()
    }
    chart = panel.chart.encode(alt.X("at:Q", scale=scale, axis=axis))
    chart.title = title
    return Figure(chart, tables, panel.description)


def _days_to_label(days: list[float]) -> list[float]:
    """Of visits too close for their labels, the later gets both its date and its values."""
    room, kept = (days[-1] - days[0]) * _LABEL_SHARE, [days[-1]]
    for day in reversed(days):
        if kept[-1] - day > room:
            kept.append(day)
    return kept


def _series(
    title: str, rows: Sequence[tuple[float, float, str, float]], top: float
) -> Figure | None:
    if not rows:
        return None
    table = pd.DataFrame(rows, columns=["at", "value", "words", "usual"])
    scale = alt.Scale(domain=[0, 1.4 * top], nice=False)
    axis = left_axis(None, _AXIS_WIDTH, values=[0, round(top)], grid=False, format="d")
    base = layer_of("series").encode(alt.Y("value:Q", scale=scale, axis=axis))
    usual: Any = layer_of("series").encode(y=alt.Y("usual:Q"), y2=alt.Y2Datum(0))
    chart = alt.layer(
        usual.mark_area(color=look.BAND),
        usual.mark_rule(color=look.BAND, strokeWidth=36),
        base.mark_line(color=look.ACCENT, strokeWidth=1.3),
        base.mark_circle(color=look.ACCENT, size=55, opacity=1).encode(
            tooltip=alt.Tooltip("words:N")
        ),
        base.mark_text(dy=-11, fontSize=12, color=look.INK).encode(text=alt.Text("label:N")),
        height=52,
    )
    return Figure(chart, {"series": table}, title)


def _medicines(at: dict[VisitFinding, float]) -> Figure | None:
    names: dict[str, str] = {}
    doses: dict[tuple[str, float], list[str]] = {}
    for finding, when in at.items():
        for medicine in finding.visit.medicines:
            name = names.setdefault(medicine.name.casefold(), medicine.name)
            doses.setdefault((name, when), []).append(medicine.dose_in_words)
    if not doses:
        return None
    following = dict(pairwise(sorted(set(at.values()))))
    table = pd.DataFrame(
        [
            (
                name,
                when,
                following[when] if (name, following.get(when)) in doses else when,
                ", ".join(dict.fromkeys(words)),
            )
            for (name, when), words in doses.items()
        ],
        columns=["medicine", "at", "until", "words"],
    )
    axis = left_axis(None, _AXIS_WIDTH, ticks=False, domain=False)
    base = layer_of("doses").encode(alt.Y("medicine:N", sort=list(names.values()), axis=axis))
    chart = alt.layer(
        base.mark_rule(color="#c4cfdb", strokeWidth=5, yOffset=6, y2Offset=6).encode(
            x2=alt.X2("until:Q")
        ),
        base.mark_square(color=look.MUTED, size=60, opacity=1, yOffset=6).encode(
            tooltip=alt.Tooltip("words:N")
        ),
        base.mark_text(dy=-7, fontSize=12, color=look.INK, limit=130).encode(
            text=alt.Text("label:N")
        ),
        height=30 * len(names),
    )
    return Figure(chart, {"doses": table}, "Medicines")

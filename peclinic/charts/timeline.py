"""The medicines and the four lines of evidence, on one date axis."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from peclinic.charts import figure as look
from peclinic.charts.evidence_rows import Row, evidence_rows
from peclinic.charts.figure import Figure, layer_of
from peclinic.treatment.course import TreatmentReview
from peclinic.treatment.directions import Direction
from peclinic.treatment.visit_review import VisitReview
from peclinic.treatment.visit_tables import rhythm_in_words

# In pixels. A row's values use what its labels leave of its height.
_HEAD, _TEXT_ROW, _ROW, _ABOVE_VALUES, _BELOW_VALUES = 20, 21, 41, 19, 6
_DIRECTION_AT = (12, 108)
# Visits closer than this share of the axis have room for one label.
_LABEL_SHARE = 0.25
_TONES = {Direction.WORSENED: look.ATTENTION, Direction.IMPROVED: "#2c6b45"}
_COLUMNS = {
    "stripes": ["y", "y2"],
    "healthy": ["y", "y2"],
    "doses": ["at", "until", "y"],
    "points": ["row", "at", "y", "words", "colour"],
    "labels": ["at", "y", "words"],
    "titles": ["y", "words"],
    "directions": ["dx", "y", "words", "colour"],
}
_Tables = dict[str, list[tuple[object, ...]]]
_Places = dict[VisitReview, float]


def _places(visits: Sequence[VisitReview]) -> _Places:
    """From 0 to 1, by date or else by order. A few visits are moved apart until labels fit."""
    if len(visits) == 1:
        return {visits[0]: 0.5}
    days = [each.visit.day.toordinal() if each.visit.day else 0 for each in visits]
    gaps = np.maximum(np.diff(days), 1e-3)
    gaps /= gaps.sum()
    least = 1.1 * _LABEL_SHARE if gaps.size * _LABEL_SHARE < 1 else 0.2 / gaps.size
    if (spare := np.maximum(gaps - least, 0)).any():
        gaps = least + spare * (1 - least * gaps.size) / spare.sum()
    return dict(zip(visits, [0.0, *np.cumsum(gaps).tolist()], strict=True))


def _with_room(places: _Places) -> _Places:
    """Of visits too close for their labels, the latest has them, then the first, then the later."""
    kept: _Places = {}
    *earlier, latest = places
    for visit in (latest, *earlier[:1], *reversed(earlier)):
        if all(abs(other - places[visit]) > _LABEL_SHARE for other in kept.values()):
            kept[visit] = places[visit]
    return kept


def _add_medicines(tables: _Tables, places: _Places, top: int) -> int:
    doses: dict[str, dict[VisitReview, list[str]]] = {}
    names: dict[str, str] = {}
    for visit in places:
        for medicine in visit.visit.medicines:
            name = names.setdefault(medicine.name.casefold(), medicine.name)
            doses.setdefault(name, {}).setdefault(visit, []).append(medicine.dose_in_words)
    following = dict(pairwise(places))
    for name, taken in doses.items():
        # By the medicine's own visits, so that its latest dose is always among them.
        labelled = _with_room({visit: places[visit] for visit in taken})
        tables["titles"].append((top + 12, name))
        for visit, words in taken.items():
            later = following.get(visit, visit)
            tables["doses"].append(
                (places[visit], places[later if later in taken else visit], top + 17)
            )
            if visit in labelled:
                tables["labels"].append((places[visit], top + 7, ", ".join(dict.fromkeys(words))))
        top += _TEXT_ROW + 3
    return top


def _add_row(tables: _Tables, row: Row, places: _Places, top: int) -> None:
    values = [
        *row.reach,
        *(point.value for point in row.points.values() if point.value is not None),
    ]
    low, high, floor = min(values), max(values), top + _ROW - _BELOW_VALUES

    def y(value: float) -> float:
        return floor - (value - low) / (high - low) * (_ROW - _ABOVE_VALUES - _BELOW_VALUES)

    tables["titles"].append((top + _ROW / 2, row.title))
    if row.healthy and len(values) > len(row.reach):
        tables["healthy"].append(tuple(map(y, row.healthy)))
    labelled = _with_room(places)
    for visit, point in row.points.items():
        at, height = places[visit], y(low if point.value is None else point.value)
        if point.value is not None:
            colour = look.ATTENTION if point.is_unusual else look.ACCENT
            words = f"{visit.visit.label}: {point.words}"
            tables["points"].append((row.title, at, height, words, colour))
        if visit in labelled:
            # Among visits without a label, it stands clear of all their points.
            above = height if len(labelled) == len(places) else y(high)
            tables["labels"].append((at, above - 11, point.words))


def _add_directions(tables: _Tables, review: TreatmentReview, row: Row, y: float) -> None:
    answers = (review.since_first, review.since_previous)[: min(len(review.with_evidence) - 1, 2)]
    for dx, answer, heading in zip(_DIRECTION_AT, answers, ("first", "previous"), strict=False):
        tables["directions"].append((dx, 8, f"Since {heading}", look.MUTED))
        if step := answer.steps.get(row.line):
            words, tone = step.direction.words, _TONES.get(step.direction, look.MUTED)
            if step.leans_worse:
                words, tone = "may be worse", look.ATTENTION
            tables["directions"].append((dx, y, words, tone))


def _chart(height: int) -> Any:
    x = alt.X("at:Q", scale=alt.Scale(domain=[-0.16, 1.16], nice=False), axis=None)
    y, y2, words = alt.Y("y:Q", scale=None), alt.Y2("y2:Q"), alt.Text("words:N")
    colour = alt.Color("colour:N", scale=None)
    return alt.layer(
        layer_of("stripes").mark_rect(color="#f5f7f9").encode(y, y2),
        layer_of("healthy").mark_rect(color=look.BAND).encode(y, y2),
        layer_of("doses").mark_rule(color="#c4cfdb", strokeWidth=4).encode(x, y, alt.X2("until:Q")),
        layer_of("doses").mark_square(color=look.MUTED, size=45, opacity=1).encode(x, y),
        layer_of("points")
        .mark_line(color="#8fa9c4", strokeWidth=1.3)
        .encode(x, y, detail=alt.Detail("row:N")),
        layer_of("points")
        .mark_circle(size=55, opacity=1)
        .encode(x, y, colour, tooltip=alt.Tooltip("words:N")),
        layer_of("labels").mark_text(fontSize=12, color=look.INK, limit=170).encode(x, y, words),
        layer_of("titles")
        .mark_text(align="right", dx=-8, fontSize=13, color=look.INK, limit=140)
        .encode(alt.XValue(0), y, words),
        layer_of("directions")
        .mark_text(align="left", dx=alt.expr("datum.dx"), fontSize=13)
        .encode(alt.XValue("width"), y, words, colour),
        height=height,
    )


def timeline(review: TreatmentReview) -> Figure:
    tables: _Tables = {name: [] for name in _COLUMNS}
    places = _places(review.visits)
    labelled = _with_room(places)
    tables["labels"] += [(at, 8, visit.visit.label) for visit, at in labelled.items()]
    top = _add_medicines(tables, places, _HEAD)
    rows = evidence_rows(review)
    for number, line in enumerate(dict.fromkeys(row.line for row in rows)):
        own, start = [row for row in rows if row.line is line], top
        for row in own:
            _add_row(tables, row, places, top)
            top += _ROW
        _add_directions(tables, review, own[0], (start + top) / 2)
        if number % 2 == 0:
            tables["stripes"].append((start, top))
    middle = top + _TEXT_ROW / 2
    tables["titles"].append((middle, "Posterior rhythm"))
    tables["labels"] += [(at, middle, rhythm_in_words(visit)) for visit, at in labelled.items()]
    frames = {
        name: pd.DataFrame(list(dict.fromkeys(tables[name])), columns=columns)
        for name, columns in _COLUMNS.items()
    }
    return Figure(_chart(top + _TEXT_ROW), frames, "Medicines and the four lines of evidence")

"""The screen's own figures, as SVG at the width of a page."""

from collections.abc import Sequence

import vl_convert

from peclinic.analysis.envelopes import envelope
from peclinic.analysis.studies import Study
from peclinic.analysis.treatment import Course
from peclinic.charts import bands, trends
from peclinic.charts.anesthesia import review_figures
from peclinic.charts.figure import Figure
from peclinic.charts.scalp import scalp_maps
from peclinic.charts.seizures import events_figure, probability_figure
from peclinic.charts.timeline import timeline
from peclinic.classifiers.anesthesia.review import Review
from peclinic.classifiers.seizures.review import SeizureReview
from peclinic.report.fonts import fonts

_WIDTH = 760
_HEAT_BINS, _LINE_BINS = 150, 400
_HEADS_PER_ROW = 4
_LINES = 4


def _svg(figure: Figure) -> str:
    fonts()
    spec = figure.plain_spec() | ({"width": _WIDTH} if figure.stretches else {})
    return vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])


def as_svgs(drawn: Sequence[Figure]) -> list[str]:
    return [_svg(figure) for figure in drawn]


def band_figures(course: Course) -> list[str]:
    if not course.levelled:
        return []
    return [
        _svg(bands.against_band(course.levelled, "peak_to_peak", height=240)),
        _svg(bands.against_band(course.levelled, "level", height=150, legend=False)),
    ]


def timeline_figures(course: Course) -> list[str]:
    return [_svg(panel) for panel in timeline(course.findings)] if len(course.findings) > 1 else []


def scalp_figures(course: Course) -> list[str]:
    drawn = course.levelled
    return [
        _svg(scalp_maps(drawn[first : first + _HEADS_PER_ROW], measure, _HEADS_PER_ROW))
        for measure in bands.TITLES
        for first in range(0, len(drawn), _HEADS_PER_ROW)
    ]


def heat_maps(course: Course) -> list[tuple[str, list[str]]]:
    """A title and its figures for each recording."""
    found = []
    for finding in course.findings:
        for study, trend in zip(finding.studies, finding.trends, strict=True):
            span = (0.0, study.recording.end_s)
            figures = [trends.annotations(notes, span)] if (notes := study.notes) else []
            bins = envelope(trend, _HEAT_BINS)
            figures.append(trends.heat_map(bins, span, trends.STANDARD_COLOURS, row_height=12))
            title = " · ".join(dict.fromkeys([finding.visit.label, study.name]))
            found.append((title, [_svg(figure) for figure in figures]))
    return found


def line_figures(course: Course) -> list[str]:
    """The channels that were furthest above the band, with each visit's longest recording."""
    if not course.judged:
        return []
    longest = {f.visit.label: max(f.trends, key=lambda t: t.start_s.size) for f in course.judged}
    visits = {label: envelope(trend, _LINE_BINS) for label, trend in longest.items()}
    span = (0.0, max(float(trend.end_s[-1]) for trend in longest.values()))
    channels = _most_affected(course, [name for t in longest.values() for name in t.channels])
    healthy = [course.band.limits[channel].level for channel in channels]
    values = trends.value_range(visits, healthy)
    return [
        _svg(
            trends.line(
                name,
                visits,
                span,
                values,
                band,
                first=name == channels[0],
                last=name == channels[-1],
                height=80,
            )
        )
        for name, band in zip(channels, healthy, strict=True)
    ]


def anesthesia_figures(study: Study, review: Review) -> list[str]:
    return [_svg(figure) for figure in review_figures(study, review, _HEAT_BINS)]


def seizure_figures(review: SeizureReview) -> list[str]:
    return [_svg(events_figure(review)), _svg(probability_figure(review, _LINE_BINS, 55))]


def _most_affected(course: Course, among: Sequence[str]) -> list[str]:
    found = [c for finding in course.judged for c in finding.judged if c.channel in among]
    found.sort(key=lambda c: -c.limits.peak_to_peak.score(c.measures.peak_to_peak))
    return list(dict.fromkeys(c.channel for c in found))[:_LINES]

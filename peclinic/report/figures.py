"""Which of the screens' figures the summary has, and how finely."""

from collections.abc import Sequence

from peclinic.analysis.envelopes import envelope
from peclinic.analysis.studies import Study
from peclinic.charts import bands, trends
from peclinic.charts.anesthesia import review_figures
from peclinic.charts.figure import Figure
from peclinic.charts.scalp import scalp_maps
from peclinic.charts.seizures import events_figure, probability_figure
from peclinic.charts.timeline import timeline
from peclinic.classifiers.anesthesia.review import Review
from peclinic.classifiers.seizures.review import SeizureReview
from peclinic.treatment.course import Course

_HEAT_BINS, _LINE_BINS = 120, 250
_HEADS_PER_ROW = 4
_LINES = 4


def band_figures(course: Course) -> list[Figure]:
    if not course.levelled:
        return []
    return [
        bands.against_band(course.levelled, "peak_to_peak", height=240),
        bands.against_band(course.levelled, "level", height=150, legend=False),
    ]


def timeline_figures(course: Course) -> list[Figure]:
    return timeline(course.findings) if len(course.findings) > 1 else []


def scalp_figures(course: Course) -> list[Figure]:
    drawn = course.levelled
    return [
        scalp_maps(drawn[first : first + _HEADS_PER_ROW], measure, _HEADS_PER_ROW)
        for measure in bands.TITLES
        for first in range(0, len(drawn), _HEADS_PER_ROW)
    ]


def heat_maps(course: Course) -> list[tuple[str, list[Figure]]]:
    """A title and its figures for each recording."""
    found = []
    for finding in course.findings:
        for study, trend in zip(finding.studies, finding.trends, strict=True):
            span = (0.0, study.recording.end_s)
            figures = [trends.annotations(notes, span)] if (notes := study.notes) else []
            bins = envelope(trend, _HEAT_BINS)
            figures.append(trends.heat_map(bins, span, trends.STANDARD_COLOURS, on_paper=True))
            title = " · ".join(dict.fromkeys([finding.visit.label, study.name]))
            found.append((title, figures))
    return found


def line_figures(course: Course) -> list[Figure]:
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
        for name, band in zip(channels, healthy, strict=True)
    ]


def anesthesia_figures(study: Study, review: Review) -> list[Figure]:
    return review_figures(study, review, _HEAT_BINS)


def seizure_figures(review: SeizureReview) -> list[Figure]:
    return [events_figure(review), probability_figure(review, _LINE_BINS, 55)]


def _most_affected(course: Course, among: Sequence[str]) -> list[str]:
    found = [c for finding in course.judged for c in finding.judged if c.channel in among]
    found.sort(key=lambda c: -c.limits.peak_to_peak.score(c.measures.peak_to_peak))
    return list(dict.fromkeys(c.channel for c in found))[:_LINES]

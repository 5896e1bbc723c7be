"""Findings and figures that are kept between runs, and between users.

Studies, trends and bands count by identity. A change of marks, exclusions or band gives new ones.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

from peclinic.analysis.bands import Position, ReferenceBand
from peclinic.analysis.changes import Change, change_between
from peclinic.analysis.findings import VisitFinding
from peclinic.analysis.sentences import describe_change
from peclinic.analysis.studies import VisitRecord
from peclinic.analysis.treatment import Course, follow_treatment
from peclinic.charts.bands import TITLES, against_band, control_counts
from peclinic.charts.figure import Figure
from peclinic.charts.scalp import scalp_maps
from peclinic.charts.timeline import timeline

_PATIENTS = 16


@lru_cache(_PATIENTS)
def course(visits: tuple[VisitRecord, ...], band: ReferenceBand) -> Course:
    return follow_treatment(visits, band)


@lru_cache(_PATIENTS)
def change(earlier: VisitFinding, later: VisitFinding) -> tuple[Change | None, str]:
    found = change_between(earlier, later)
    return found, describe_change(found)


@dataclass(frozen=True)
class CourseFigures:
    """Each is built when it is reached, while the browser draws those above it."""

    course: Course

    @cached_property
    def peak_to_peak(self) -> list[Figure]:
        return [against_band(self.course.levelled, "peak_to_peak")]

    @cached_property
    def level(self) -> list[Figure]:
        return [against_band(self.course.levelled, "level", height=180)]

    @cached_property
    def timeline(self) -> list[Figure]:
        return timeline(self.course.findings)

    @cached_property
    def scalp(self) -> list[Figure]:
        return [scalp_maps(self.course.levelled, measure, 3) for measure in TITLES]

    @cached_property
    def controls(self) -> list[Figure]:
        """Only visits with the latest visit's number of channels are comparable in one figure."""
        judged = self.course.judged
        channels = [found.channel for found in judged[-1].judged]
        alike = (finding for finding in judged if len(finding.judged) == len(channels))
        counts = {finding.visit.label: finding.count(Position.ABOVE) for finding in alike}
        return [control_counts(self.course.band, channels, counts)]

    def build(self) -> None:
        judged = [*self.peak_to_peak, *self.controls] if self.course.judged else []
        levelled = [*self.level, *self.scalp] if self.course.levelled else []
        for figure in (*judged, *levelled, *self.timeline):
            _ = figure.json


course_figures = lru_cache(_PATIENTS)(CourseFigures)

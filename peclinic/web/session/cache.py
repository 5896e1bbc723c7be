"""Findings and figures that are kept between runs, and between users.

Studies, trends and bands count by identity. A change of marks, exclusions or band gives new ones.
"""

from dataclasses import dataclass
from functools import lru_cache

from peclinic.analysis.bands import Position, ReferenceBand
from peclinic.analysis.studies import VisitRecord
from peclinic.charts.bands import against_band, control_counts
from peclinic.charts.figure import Figure
from peclinic.charts.scalp import scalp_maps
from peclinic.charts.timeline import timeline
from peclinic.treatment.course import Course, follow_treatment
from peclinic.treatment.findings import VisitFinding
from peclinic.treatment.pe_change import Change, change_between
from peclinic.treatment.sentences import describe_change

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
    """Each list is empty where there is nothing to draw."""

    peak_to_peak: list[Figure]
    level: list[Figure]
    timeline: list[Figure]
    scalp: list[Figure]
    controls: list[Figure]

    @property
    def every(self) -> list[Figure]:
        return [*self.peak_to_peak, *self.level, *self.timeline, *self.scalp, *self.controls]


def _beside_controls(course: Course) -> Figure:
    """Only visits with the latest visit's number of channels are comparable in one figure."""
    channels = [found.channel for found in course.judged[-1].judged]
    alike = (finding for finding in course.judged if len(finding.judged) == len(channels))
    counts = {finding.visit.label: finding.count(Position.ABOVE) for finding in alike}
    return control_counts(course.band, channels, counts)


@lru_cache(_PATIENTS)
def course_figures(course: Course) -> CourseFigures:
    drawn = course.levelled
    return CourseFigures(
        [against_band(drawn, "peak_to_peak")] if course.judged else [],
        [against_band(drawn, "level", height=180)] if drawn else [],
        timeline(course.findings),
        [scalp_maps(drawn, "peak_to_peak", 3), scalp_maps(drawn, "level", 3)] if drawn else [],
        [_beside_controls(course)] if course.judged else [],
    )

"""What the analyses take: recordings with the doctor's exclusions, grouped into visits."""

from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from pathlib import Path

from peclinic.analysis.scan_results import ScanResults
from peclinic.analysis.trend_cache import trend_from_arrays, trend_request
from peclinic.analysis.trends import Trend, check_analysable
from peclinic.eeg.marks import NOT_IN_TRENDS, UNLISTED, Mark, MarkKind
from peclinic.eeg.notes.reading import NO_GLOSSARY, Glossary, Note, read_notes
from peclinic.eeg.profiles import STANDARD, MontageKind, Profile
from peclinic.eeg.recording import Annotation, Recording
from peclinic.threads import Progress

_OTHER_TRENDS_KEPT = 2


@dataclass(frozen=True, eq=False)
class Study:
    """A recording with what the doctor said about it."""

    name: str
    recording: Recording
    marks: tuple[Mark, ...] = ()
    excluded_electrodes: frozenset[str] = frozenset()
    cache_folder: Path | None = None
    id: str = ""
    under_anesthesia: bool = False
    # The seizure detector's setting for this recording.
    sensitivity: str = "standard"
    glossary: Glossary = NO_GLOSSARY
    _trends: dict[Profile, Trend] = field(default_factory=dict, init=False, repr=False)

    @property
    def basis(self) -> object:
        """Equal for two studies where every result is."""
        return self.id, self.recording, self.marks, self.excluded_electrodes

    @property
    def notes(self) -> list[Annotation]:
        """The file's annotations and the doctor's marks, in order of time."""
        shown = (mark for mark in self.marks if mark.kind not in UNLISTED)
        marks = (Annotation(mark.onset_s, mark.duration_s, mark.caption) for mark in shown)
        return sorted([*self.recording.annotations, *marks], key=lambda note: note.onset_s)

    @cached_property
    def technicians_notes(self) -> list[Note]:
        """The file's own notes and those of an events table, as they are understood."""
        imported = (
            Annotation(m.onset_s, m.duration_s, m.text) for m in self.marks if m.is_imported
        )
        return read_notes(dict.fromkeys([*self.recording.annotations, *imported]), self.glossary)

    def spans_of(self, kind: MarkKind) -> list[tuple[float, float]]:
        """The starts and ends of the marks of one kind that have a length."""
        return [(m.onset_s, m.end_s) for m in self.marks if m.kind is kind and m.duration_s]

    @property
    def recorded_s(self) -> float:
        return self.recording.recorded_s

    @cached_property
    def scans(self) -> ScanResults:
        return ScanResults(self.recording, self.cache_folder)

    @property
    def montage(self) -> MontageKind:
        """That of the standard trend, without computing it. It raises what the trend would."""
        return check_analysable(self.recording, STANDARD, self.excluded_electrodes)

    def trend(self, profile: Profile = STANDARD, progress: Progress | None = None) -> Trend:
        if (trend := self._trends.get(profile)) is None:
            trend = self._trends[profile] = self._computed(profile, progress)
            for oldest in list(self._trends)[1:-_OTHER_TRENDS_KEPT]:
                self._trends.pop(oldest, None)
        return trend

    def _computed(self, profile: Profile, progress: Progress | None) -> Trend:
        request = trend_request(self.recording, profile, self.excluded_electrodes)
        trend = trend_from_arrays(profile, self.scans.take(request, progress))
        return trend.without((m.onset_s, m.end_s) for m in self.marks if m.kind in NOT_IN_TRENDS)

    def standard_trend(self, montage: MontageKind) -> Trend:
        return self.trend(replace(STANDARD, montage=montage))


@dataclass(frozen=True)
class VisitRecord:
    label: str
    studies: tuple[Study, ...]
    day: date | None = None
    age_years: int | None = None
    id: str = ""
    # Its recordings that are not among the studies, each with the cause.
    unreadable: str = ""
    # In a review, the recordings under anesthesia stand here, and not among the studies.
    operations: tuple[Study, ...] = ()
    # As `unreadable`, for those.
    unreadable_operations: str = ""

    @property
    def recorded_s(self) -> float:
        return sum(study.recorded_s for study in self.studies)

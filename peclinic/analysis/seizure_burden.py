"""The seizures that a doctor has marked or confirmed in a visit's EEG."""

from dataclasses import dataclass

from peclinic.analysis.studies import Study, VisitRecord
from peclinic.eeg.marks import Mark, MarkKind


@dataclass(frozen=True)
class Burden:
    count: int
    seizure_s: float
    recorded_s: float

    @property
    def share(self) -> float:
        return self.seizure_s / self.recorded_s if self.recorded_s else float("nan")


def least_end_s(seizure: Mark) -> float:
    """A bare onset is the same seizure as a stretch that starts within 5 s of it."""
    return seizure.onset_s + (seizure.duration_s or 5)


def _is_same(first: Mark, later: Mark) -> bool:
    # Two bare onsets may be two absences, however close.
    end_s = least_end_s(first) if later.duration_s else first.end_s
    return later.onset_s < end_s or later.onset_s == first.onset_s


def marked_seizures(study: Study) -> list[Mark]:
    """In order of time. Marks that overlap are one seizure, marked twice."""
    joined: list[Mark] = []
    for mark in sorted(study.marks, key=lambda mark: mark.onset_s):
        if mark.kind is not MarkKind.SEIZURE:
            continue
        if joined and _is_same(joined[-1], mark):
            first = joined.pop()
            duration_s = max(first.end_s, mark.end_s) - first.onset_s
            mark = Mark(first.kind, first.onset_s, duration_s, first.text, first.author, first.id)
        joined.append(mark)
    return joined


def presumed_end_s(seizure: Mark) -> float:
    """One that is marked by its onset alone is taken to last 15 s, never to be over at once."""
    return seizure.onset_s + (seizure.duration_s or 15)


def seizure_burden(visit: VisitRecord) -> Burden:
    seizures = [(study, mark) for study in visit.studies for mark in marked_seizures(study)]
    return Burden(
        len(seizures),
        sum(study.recording.recorded_between(m.onset_s, m.end_s) for study, m in seizures),
        sum(study.recording.recorded_s for study in visit.studies),
    )

"""The seizures that a doctor has marked or confirmed in a visit's EEG."""

from dataclasses import dataclass, replace

from peclinic.analysis.studies import Study, VisitRecord
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.eeg.seizure_annotations import annotated_seizures, possible_seizures

# A note often stands a little outside the stretch that was marked for it.
_NEAR_S = 30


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
            mark = replace(first, duration_s=duration_s)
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


def unmarked_annotated_seizures(study: Study) -> list[float]:
    """When the file's annotations speak of a seizure that no doctor has judged."""
    judged = [m for m in study.marks if m.kind in (MarkKind.SEIZURE, MarkKind.NOT_SEIZURE)]
    notes, end_s = study.recording.annotations, study.recording.end_s
    unmarked = {mark.onset_s for mark in annotated_seizures(notes, end_s)}
    unmarked.update(possible_seizures(notes, end_s))
    # Absences come in runs, so a mark stands for those in it, or else for the nearest alone.
    for mark in judged:
        near = [at_s for at_s in unmarked if mark.onset_s - _NEAR_S <= at_s <= mark.end_s + _NEAR_S]
        inside = [onset_s for onset_s in near if mark.onset_s <= onset_s <= mark.end_s]
        near.sort(key=lambda onset_s: abs(onset_s - mark.onset_s))
        unmarked.difference_update(inside or near[:1])
    return sorted(unmarked)

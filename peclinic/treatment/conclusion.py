"""The doctor's own conclusion, which outranks the computed answer."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from peclinic.treatment.course import TreatmentReview
from peclinic.treatment.rules.answer import Course
from peclinic.treatment.rules.rule import VisitVerdict


class Judgement(StrEnum):
    """A direction as doctors and the worklist say it. The calmest first."""

    IMPROVED = "improved"
    NO_CLEAR_CHANGE = "no clear change"
    FIRST_VISIT = "first visit"
    CANNOT_TELL = "cannot tell"
    MIXED = "mixed"
    WORSENED = "worsened"

    @property
    def gravity(self) -> int:
        return list(Judgement).index(self)

    @property
    def is_worse(self) -> bool:
        return self in (Judgement.MIXED, Judgement.WORSENED)


class Reading(StrEnum):
    NORMAL = "normal"
    ABNORMAL = "abnormal"
    NOT_INTERPRETABLE = "not interpretable"


class EegReading(NamedTuple):
    recording_id: str
    # As in "the EEG of 4 Mar 2026".
    label: str
    reading: Reading


@dataclass(frozen=True)
class Conclusion:
    """Only a treatment summary has a `judgement`.

    `computed` is what the software said beside it, and `visit_id` the latest visit that it covers.
    """

    judgement: Judgement | None = None
    eegs: tuple[EegReading, ...] = ()
    computed: Judgement | None = None
    visit_id: str = ""

    @property
    def word(self) -> str:
        """What leads the report. It is empty where nothing was concluded."""
        if self.judgement:
            return self.judgement.capitalize()
        if self.is_of_one_eeg:
            is_read = (reading := self.eegs[0].reading) is not Reading.NOT_INTERPRETABLE
            return f"{reading.capitalize()} EEG" if is_read else f"EEG {reading}"
        return ""

    @property
    def is_of_one_eeg(self) -> bool:
        return self.judgement is None and len(self.eegs) == 1

    @property
    def about_eegs(self) -> str:
        """The latest first, unless `word` has said it."""
        eegs = () if self.is_of_one_eeg else reversed(self.eegs)
        return " ".join(f"The EEG of {each.label} is {each.reading}." for each in eegs)

    @property
    def in_words(self) -> str:
        return f"{self.word and f'{self.word}.'} {self.about_eegs}".strip()

    def outranks(self, computed: Judgement, latest_visit_id: str) -> bool:
        """It does until a later visit, or until the data look worse than the doctor saw or said."""
        if not (self.judgement and self.computed) or self.visit_id != latest_visit_id:
            return False
        return computed.gravity <= max(self.judgement.gravity, self.computed.gravity)


def computed_judgement(course: Course) -> Judgement:
    leading = course.leading
    return Judgement[leading.direction.name] if leading.visits[1:] else Judgement.FIRST_VISIT


def differences(conclusion: Conclusion, review: TreatmentReview) -> Iterator[str]:
    """Say where the doctor and the software disagree."""
    if conclusion.judgement and conclusion.judgement is not conclusion.computed:
        yield f'You conclude "{conclusion.judgement}"; the software says "{conclusion.computed}".'
    visits = {study.id: each for each in review.visits for study in each.visit.studies}
    for recording_id, label, reading in conclusion.eegs:
        verdict = visits[recording_id].verdict if recording_id in visits else None
        if reading is Reading.NORMAL and verdict is VisitVerdict.UNUSUAL:
            yield f"You read the EEG of {label} as normal; the software has findings at that visit."
        if reading is Reading.ABNORMAL and verdict is VisitVerdict.USUAL:
            yield f"You read the EEG of {label} as abnormal; the software has no findings."

"""One answer from the four lines of evidence."""

from collections.abc import Sequence
from dataclasses import dataclass

from peclinic.treatment.directions import Direction, Step
from peclinic.treatment.lines import Line, step_between
from peclinic.treatment.visit_review import VisitReview

_OF_THE_EEG = (Line.SEIZURES, Line.BURSTS, Line.PE)


@dataclass(frozen=True, eq=False)
class Answer:
    """`steps` has the lines that two visits were meant to give. `obstacle` is a clause."""

    steps: dict[Line, Step]
    obstacle: str

    def clauses(self, direction: Direction) -> list[str]:
        return [step.words for step in self.steps.values() if step.direction is direction]

    @property
    def leaning(self) -> list[str]:
        return [step.words for step in self.steps.values() if step.leans_worse]

    @property
    def direction(self) -> Direction:
        """What is worse is said whatever else is unknown. What is better is not."""
        if self.clauses(Direction.WORSENED):
            return Direction.MIXED if self.clauses(Direction.IMPROVED) else Direction.WORSENED
        if self.obstacle:
            return Direction.CANNOT_TELL
        return Direction.IMPROVED if self.clauses(Direction.IMPROVED) else Direction.NO_CLEAR_CHANGE

    @property
    def is_calm(self) -> bool:
        return (
            self.direction in (Direction.IMPROVED, Direction.NO_CLEAR_CHANGE) and not self.leaning
        )


def _obstacle(steps: dict[Line, Step], reviews: Sequence[VisitReview]) -> str:
    if not steps:
        if len(reviews) == 1:
            return "there is no earlier visit to compare with"
        return "no two visits both have an EEG, or both a seizure frequency"
    recorded = [review for review in reviews if review.is_recorded]
    if recorded and (because := recorded[-1].cannot_tell_because):
        return f"in the latest EEG, {because[0]}"
    if any(step.direction is Direction.IMPROVED for step in steps.values()):
        return ""
    unknown = (steps[line] for line in reversed(_OF_THE_EEG) if line in steps)
    return next((step.words for step in unknown if step.direction is Direction.CANNOT_TELL), "")


def answer_since(reviews: Sequence[VisitReview], *, first: bool) -> Answer:
    """Compare each line's latest value with its first, or else with the one before.

    Since the previous visit, only what the latest visit gave counts.
    """
    visits, steps = [review.visit for review in reviews], {}
    for line in Line:
        having = [review for review in reviews if line.is_at(review)]
        if len(having) > 1 and (first or having[-1] is reviews[-1]):
            steps[line] = step_between(line, having[0 if first else -2], having[-1], visits)
    return Answer(steps, _obstacle(steps, reviews))

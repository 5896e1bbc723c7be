"""The answer in two plain sentences. They describe and never diagnose."""

from collections.abc import Sequence

from peclinic import text
from peclinic.treatment.answer import Answer
from peclinic.treatment.directions import Direction
from peclinic.treatment.visit_review import VisitReview, VisitVerdict

CANNOT_SEE = (
    "PE Clinic misses some discharges, sees nothing between recordings, and does not diagnose: "
    "an EEG with nothing unusual does not rule out epilepsy."
)
NOT_A_DEVICE = "PE Clinic is not a certified medical device. It does not replace reading the EEG."


def _grounds(answer: Answer) -> str:
    worse, better = (
        text.listed(answer.clauses(d)) for d in (Direction.WORSENED, Direction.IMPROVED)
    )
    leaning = text.listed(answer.leaning)
    match answer.direction:
        case Direction.WORSENED:
            return f": {worse}"
        case Direction.MIXED:
            return f": {worse}, but {better}"
        case Direction.IMPROVED:
            return f": {better}, though {leaning}" if leaning else f": {better}"
        case Direction.NO_CLEAR_CHANGE:
            return f", though {leaning}" if leaning else ""
        case Direction.CANNOT_TELL:
            seen = text.listed(filter(None, [leaning, better]))
            return f", though {seen}: {answer.obstacle}" if seen else f": {answer.obstacle}"


def _since(answer: Answer, visit: str) -> str:
    what = (
        "cannot tell the change"
        if answer.direction is Direction.CANNOT_TELL
        else answer.direction.words
    )
    return f"{what} since the {visit}"


def _change(first: Answer, previous: Answer, visits: int) -> str:
    """What is worse leads."""
    if visits == 1:
        return f"cannot tell a change: {first.obstacle}"
    if visits == 2:
        return _since(first, "first visit") + _grounds(first)
    if previous.direction is first.direction and not (previous.leaning and first.is_calm):
        return _since(first, "previous visit, and since the first") + _grounds(first)
    order = [(first, "first visit"), (previous, "previous visit")]
    if previous.clauses(Direction.WORSENED) or (first.is_calm and not previous.is_calm):
        order.reverse()
    (leading, name), (other, other_name) = order
    rest = _since(other, other_name) + (
        _grounds(other) if other.clauses(Direction.WORSENED) else ""
    )
    return f"{_since(leading, name)}{_grounds(leading)}; {rest}"


def apart_from(latest: VisitReview) -> str:
    """What does not make an EEG unusual by itself, but is not to be passed over."""
    open_points = []
    if count := latest.unreviewed_seizures:
        open_points.append(text.counted(count, "possible seizure"))
    if count := latest.unreviewed_bursts:
        open_points.append(text.counted(count, "possible burst"))
    if count := latest.unreviewed_spikes:
        alike = f" (alike: {text.listed(foci)})" if (foci := latest.doubtful_foci) else ""
        open_points.append(text.counted(count, "possible spike") + alike)
    if latest.slowed_awake_s:
        open_points.append(f"{text.length(latest.slowed_awake_s)} of slowing while awake")
    if latest.slowing_s:
        open_points.append(f"{text.length(latest.slowing_s)} of slowing that may be drowsiness")
    return f" apart from {text.listed(open_points)}" if open_points else ""


def _latest(reviews: Sequence[VisitReview], said: str) -> str:
    recorded = [review for review in reviews if review.is_recorded]
    if not recorded:
        return "no visit has an EEG"
    latest = recorded[-1]
    which = "the latest EEG" if len(reviews) > 1 else "the EEG"
    if latest is not reviews[-1]:
        which += f", of {latest.visit.label},"
    if latest.verdict is VisitVerdict.USUAL:
        unseen = "" if latest.spikes else ", but it could not be examined for spikes"
        return f"{which} shows nothing unusual{apart_from(latest)}{unseen}"
    if latest.verdict is VisitVerdict.UNUSUAL:
        first, *others = latest.reasons
        reasons = text.listed([first, *(each.removeprefix("it has ") for each in others)])
        return f"{which} is unusual: {reasons}"
    reason = latest.reasons[0]
    return f"{which} cannot be judged" + ("" if reason in said else f": {reason}")


def answer_in_words(reviews: Sequence[VisitReview], first: Answer, previous: Answer) -> str:
    change = _change(first, previous, len(reviews))
    latest = _latest(reviews, change)
    if waiting := sum(review.unreviewed for review in reviews):
        latest += (
            f"; this is provisional, as it counts {text.counted(waiting, 'unreviewed candidate')}"
        )
    return f"{text.as_sentence(change)} {text.as_sentence(latest)}"

"""The answer as it is read in ten seconds: a verdict, and at most three short lines."""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from peclinic import text
from peclinic.treatment.conclusion import Judgement, computed_judgement
from peclinic.treatment.evidence import Line
from peclinic.treatment.rules import clinical as clinical_rules
from peclinic.treatment.rules.answer import Answer, Course, leading_of
from peclinic.treatment.rules.one_eeg import slowing_not_reviewed, verdict_of
from peclinic.treatment.rules.rule import Direction, Effect, VisitVerdict
from peclinic.treatment.wording import clinical, one_eeg, sentences
from peclinic.treatment.wording.lines import clause

_MOST_WORDS = 24


class Tone(StrEnum):
    """Each has one colour, on screen and on paper."""

    GOOD = "good"
    NEUTRAL = "neutral"
    DOUBT = "doubt"
    BAD = "bad"


TONES = {
    Judgement.IMPROVED: Tone.GOOD,
    Judgement.NO_CLEAR_CHANGE: Tone.NEUTRAL,
    Judgement.FIRST_VISIT: Tone.NEUTRAL,
    Judgement.CANNOT_TELL: Tone.DOUBT,
    Judgement.MIXED: Tone.BAD,
    Judgement.WORSENED: Tone.BAD,
}


class Statement(NamedTuple):
    """`word` leads it, in the colour of its `tone`. Only the verdict has no `title`."""

    title: str
    word: str
    tone: Tone
    words: str


class Brief(NamedTuple):
    verdict: Statement
    lines: Sequence[Statement]


def _judged(title: str, direction: Direction, words: str) -> Statement:
    judgement = Judgement[direction.name]
    return Statement(title, judgement.capitalize(), TONES[judgement], words)


def _verdict(course: Course) -> Statement:
    if (judgement := computed_judgement(course)) is Judgement.FIRST_VISIT:
        return Statement(
            "", judgement.capitalize(), TONES[judgement], "with nothing to compare yet"
        )
    leading = course.leading
    words = "the change " * (leading.direction is Direction.CANNOT_TELL)
    words += f"since {leading.since.words}"
    for other in (each for each in course.answers if each.direction is not leading.direction):
        words += f"; {sentences.direction_in_words(other.direction)} since {other.since.words}"
    return _judged("", leading.direction, words)


def _side(course: Course, index: int) -> Answer:
    """That of the verdict, unless the other is graver. A follow-up leaves the EEG as it stood."""
    first, previous = (
        answer.sides[index] for answer in (course.since_baseline, course.since_previous)
    )
    graver = leading_of(first, previous if previous.reasons else first)
    own = course.leading.sides[index]
    return graver if not own.reasons or (own.is_calm and not graver.is_calm) else own


def _changes(side: Answer, course: Course) -> list[str]:
    """The gravest first, so that what is left unsaid is never graver than what is said."""
    effects = (Effect.WORSE, Effect.MAY_BE_WORSE, Effect.BETTER)
    worse, leaning, better = ([clause(each) for each in side.having(own)] for own in effects)
    if side.direction is Direction.MIXED:
        said = [f"{worse[0]}, but {better[0]}", *worse[1:]]
    elif side.direction is Direction.IMPROVED and leaning:
        said = [f"{better[0]}, though {leaning[0]}"]
    elif side.direction is Direction.CANNOT_TELL and side.reasons:
        blocks = sentences.obstacles(side)[:1]
        said = [f"{leaning[0]}, and {blocks[0]}"] if leaning and blocks else [*leaning, *blocks]
    else:
        said = [*worse, *leaning, *better]
    if said and side.since is not course.leading.since:
        said[0] = f"since {side.since.words}, {said[0]}"
    return said


def _line(title: str, side: Answer, parts: Sequence[str], last: str = "") -> Statement:
    """The first part and the `last` are always said, and the others as far as there is room."""
    said = list(parts[:1])
    for part in parts[1:]:
        if len(" ".join([*said, part, last]).split()) > _MOST_WORDS:
            break
        said.append(part)
    words = " ".join(map(text.as_sentence, filter(None, [*said, last])))
    if not side.reasons:
        return Statement(title, "", Tone.NEUTRAL, words)
    if side.direction is Direction.NO_CLEAR_CHANGE and side.having(Effect.MAY_BE_WORSE):
        return Statement(title, "May be worse", Tone.DOUBT, words)
    return _judged(title, side.direction, words)


def _seizures(course: Course) -> Statement:
    side = _side(course, 0)
    said = _changes(side, course)
    said += sentences.figures(side, " ".join(said))
    new = [each.what for each in side.visits[-1].side_effects if each.is_new]
    if unsaid := [what for what in new if what not in "".join(said[:1])]:
        others = [each for each in said if not any(what in each for what in unsaid)]
        kind = "new" if side.visits[1:] else "reported"
        return _line("Seizures", side, others, clinical.side_effects_in_words(unsaid, kind))
    return _line("Seizures", side, said or ["no count was entered"])


def _eeg(course: Course) -> Statement:
    side, recorded = _side(course, 1), [visit for visit in course.visits if visit.eeg]
    if not (recorded and (eeg := recorded[-1].eeg)):
        return Statement("EEG", "", Tone.NEUTRAL, "None was recorded.")
    said, verdict = _changes(side, course), verdict_of(eeg)
    which = "the latest" if recorded[1:] else "it"
    which = which if recorded[-1] is course.visits[-1] else f"that of {recorded[-1].label}"
    if verdict is VisitVerdict.USUAL:
        return _line("EEG", side, said, f"{which} has {sentences.no_findings(course, eeg)}")
    is_unusual, found = verdict is VisitVerdict.UNUSUAL, one_eeg.reasons(eeg, verdict)
    if not said:
        line = _line(
            "EEG", side, [found[0] if which == "it" else f"as for {which}, {found[0]}", *found[1:]]
        )
    elif side.direction in (Direction.IMPROVED, Direction.NO_CLEAR_CHANGE):
        line = _line(
            "EEG", side, said, f"{which} {'has findings' if is_unusual else 'cannot be judged'}"
        )
    elif is_unusual and side.having(Effect.WORSE) == [side.reasons.get(Line.PE)]:
        # That PE worsened does not say where, as the other lines do.
        line = _line("EEG", side, [said[0], found[0], *said[1:]])
    else:
        line = _line(
            "EEG", side, said, f"{which} has findings" * (is_unusual and not side.is_worse)
        )
    if line.tone is Tone.NEUTRAL:
        word = line.word or ("Findings" if is_unusual else "Cannot tell")
        return line._replace(word=word, tone=Tone.DOUBT)
    return line


def _steps(course: Course) -> Iterator[str]:
    """What would make the answer firmer, the most telling first."""
    reported = course.leading.reasons.get(Line.REPORTED)
    match reported and (reported.block or reported).rule:
        case clinical_rules.count_missing | clinical_rules.seizures_since:
            yield "enter the latest seizure count"
        case clinical_rules.type_not_stated:
            yield "enter the types of the seizures"
        case clinical_rules.time_not_stated:
            yield "enter over what time the seizures were counted"
    if waiting := course.unreviewed:
        yield f"review {text.counted(waiting, 'candidate')}; until then this is provisional"
    eeg = next((visit.eeg for visit in reversed(course.visits) if visit.eeg), None)
    if eeg and slowing_not_reviewed.applies(eeg):
        yield "say whether the slowing is drowsiness"
    if eeg and eeg.background.is_possibly_slow:
        yield "give your reading of the background"
    if eeg and (eeg.misleading or eeg.background.findings.keys() - eeg.background.stated):
        yield "look at the EEG"


def brief_of(course: Course, at_last: str = "") -> Brief:
    """`at_last` is the next step where nothing else waits."""
    steps = [*_steps(course), *filter(None, [at_last])]
    # That the answer is provisional is never dropped.
    shown = steps[: 1 + (bool(course.unreviewed) and not steps[0].startswith("review"))]
    lines = [_seizures(course), _eeg(course)]
    lines += [Statement("Next", "", Tone.NEUTRAL, " ".join(map(text.as_sentence, shown)))] * bool(
        shown
    )
    return Brief(_verdict(course), lines)

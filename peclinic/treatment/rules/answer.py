"""One answer from the lines of evidence."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

from peclinic.classifiers.detections import EventKind
from peclinic.thresholds import TOO_SOON
from peclinic.treatment.evidence import CLINICAL_LINES, EEG_LINES, Eeg, Line, VisitEvidence
from peclinic.treatment.rules import lines
from peclinic.treatment.rules.background import background_in_doubt
from peclinic.treatment.rules.clinical import too_soon
from peclinic.treatment.rules.comparison import Pair
from peclinic.treatment.rules.one_eeg import gaps_in, is_beyond_false_alarms, verdict_of
from peclinic.treatment.rules.rule import Direction, Effect, Rule, VisitVerdict, rule

WORSENING_STANDS = "A worsening stands until a later visit can judge that line again."


@dataclass(frozen=True)
class Reason:
    """The rule that decided a line. A worsening may stand because of a later `block`."""

    rule: lines.LineRule
    pair: Pair
    block: "Reason | None" = None


class Baseline(NamedTuple):
    """Each line is compared with its last visit up to this day, or else with its first."""

    day: date
    words: str


FIRST, PREVIOUS = Baseline(date.min, "the first visit"), Baseline(date.max, "the previous visit")


def _at(visits: Sequence[VisitEvidence], since: Baseline) -> VisitEvidence:
    return next((visit for visit in reversed(visits) if visit.day <= since.day), visits[0])


def _reason(line: Line, visits: Sequence[VisitEvidence], since: Baseline) -> Reason | None:
    """Compare the last of the visits with an earlier one that has this line."""
    *before, later = visits
    earlier = [visit for visit in before if visit.has(line)]
    if line is Line.REPORTED:
        has_seizures = bool(later.reported and later.reported.has_seizures)
    else:
        has_seizures = line is Line.SEIZURES and is_beyond_false_alarms(
            later.tally(EventKind.SEIZURE)
        )
    # Seizures are never passed over for want of something to compare them with.
    baselines = earlier or (before if has_seizures else [])
    if not baselines or (since is not PREVIOUS and later.day <= since.day):
        return None
    pair = Pair(line, _at(baselines, since), later)
    reason = Reason(next(each for each in lines.RULES[line] if each.applies(pair)), pair)
    is_blocked = reason.rule.outcome is Effect.BLOCKS
    is_calmer = line is Line.REPORTED and reason.rule.outcome is not Effect.WORSE
    if earlier[1:] and (
        is_blocked or (is_calmer and (later.day - earlier[-1].day).days < TOO_SOON.value)
    ):
        standing = _reason(line, earlier, since)
        if standing and standing.rule.outcome is Effect.WORSE:
            if is_blocked:
                return replace(standing, block=reason)
            if too_soon.applies(own := Pair(line, standing.pair.later, later)):
                return replace(standing, block=Reason(too_soon, own))
    # That no side effect was entered is no evidence of anything.
    return None if line is Line.SIDE_EFFECTS and reason.rule is lines.no_clear_change else reason


@dataclass(frozen=True)
class Answer:
    """The direction of some of the lines, or of all."""

    visits: Sequence[VisitEvidence]
    since: Baseline
    lines: Sequence[Line] = tuple(Line)

    @cached_property
    def sides(self) -> tuple["Answer", "Answer"]:
        """The clinical course alone, and the EEG alone."""
        clinical, eeg = ([e for e in self.lines if e in own] for own in (CLINICAL_LINES, EEG_LINES))
        return replace(self, lines=clinical), replace(self, lines=eeg)

    @property
    def baseline_visit(self) -> VisitEvidence:
        return _at(self.visits[:-1] or self.visits, self.since)

    @cached_property
    def reasons(self) -> dict[Line, Reason]:
        """Not every visit has an EEG. But every visit can have a count, so none is passed over."""
        found = {}
        for line in self.lines:
            visits, is_eeg = list(self.visits), line in EEG_LINES
            while is_eeg and self.since is not PREVIOUS and visits[1:] and not visits[-1].eeg:
                visits.pop()
            if (not is_eeg or visits[-1].eeg) and (own := _reason(line, visits, self.since)):
                found[line] = own
        return found

    def having(self, *effects: Effect) -> list[Reason]:
        return [each for each in self.reasons.values() if each.rule.outcome in effects]

    @property
    def latest_eeg(self) -> Eeg | None:
        """The latest since the baseline. An older one can hide no worsening."""
        baseline = self.baseline_visit
        later = takewhile(lambda visit: visit is not baseline, reversed(self.visits))
        return next((visit.eeg for visit in later if visit.eeg and Line.PE in self.lines), None)

    @cached_property
    def rule(self) -> "Rule[Answer, Direction]":
        return next(each for each in RULES if each.applies(self))

    @property
    def direction(self) -> Direction:
        return self.rule.outcome

    @property
    def is_worse(self) -> bool:
        return self.direction in (Direction.WORSENED, Direction.MIXED)

    @property
    def is_calm(self) -> bool:
        is_told = self.direction in (Direction.IMPROVED, Direction.NO_CLEAR_CHANGE)
        return is_told and not self.having(Effect.MAY_BE_WORSE)


@rule(
    Direction.MIXED,
    "One line is worse, and another of the same side is better. The EEG never offsets a worse "
    "clinical course, nor the reverse.",
)
def worse_and_better(answer: Answer) -> object:
    worse = {reason.pair.line in EEG_LINES for reason in answer.having(Effect.WORSE)}
    return worse and worse <= {r.pair.line in EEG_LINES for r in answer.having(Effect.BETTER)}


@rule(Direction.WORSENED, "A line is worse, whatever else cannot be told.")
def a_line_is_worse(answer: Answer) -> object:
    return answer.having(Effect.WORSE)


@rule(Direction.CANNOT_TELL, "No two visits both have an EEG, or both a seizure count.")
def nothing_to_compare(answer: Answer) -> object:
    return not answer.reasons.keys() - {Line.SIDE_EFFECTS}


@rule(
    Direction.CANNOT_TELL,
    "Part of the latest EEG cannot be judged, or a line lacks what would show a worsening.",
)
def a_worsening_could_be_hidden(answer: Answer) -> object:
    eeg = answer.latest_eeg
    return (eeg and gaps_in(eeg)) or answer.having(Effect.BLOCKS)


@rule(
    Direction.IMPROVED,
    "A line is better and none is worse, and there is no sign of more seizures or of slowing. A "
    "better EEG is not enough while reported seizures go on unchanged, nor better PE while "
    "discharges may be worse.",
)
def a_line_is_better(answer: Answer) -> object:
    doubted = {reason.pair.line for reason in answer.having(Effect.MAY_BE_WORSE)}
    if any(reason.rule is background_in_doubt for reason in answer.reasons.values()):
        return False
    reported = answer.reasons.get(Line.REPORTED)
    if reported and reported.rule is lines.no_clear_change and (counts := reported.pair.counts):
        doubted |= {Line.REPORTED} if counts.after.has_seizures else set()
    better = {reason.pair.line for reason in answer.having(Effect.BETTER)}
    # PE is of waking rest alone, and discharges may have moved into sleep.
    if doubted & {Line.BURSTS, Line.SPIKES}:
        better -= {Line.PE}
    return better and not doubted & {Line.REPORTED, Line.SEIZURES}


@rule(Direction.CANNOT_TELL, "A line cannot be told.")
def a_line_is_unknown(answer: Answer) -> object:
    return answer.having(Effect.UNKNOWN)


@rule(
    Direction.NO_CLEAR_CHANGE,
    "No line has clearly changed, or one is better while seizures go on or may be worse.",
)
def no_clear_change(_answer: Answer) -> object:
    return True


RULES = (
    worse_and_better, a_line_is_worse, nothing_to_compare, a_worsening_could_be_hidden,
    a_line_is_better, a_line_is_unknown, no_clear_change,
)  # fmt: skip


def leading_of(since_baseline: Answer, since_previous: Answer) -> Answer:
    """A relapse must not hide behind an improvement since the baseline."""
    is_graver = since_previous.direction.gravity >= since_baseline.direction.gravity
    return since_previous if is_graver and not since_previous.is_calm else since_baseline


@dataclass(frozen=True)
class Course:
    """Both answers for a patient's visits, of which there is at least one."""

    every_visit: Sequence[VisitEvidence]
    baseline: Baseline = FIRST

    @cached_property
    def visits(self) -> Sequence[VisitEvidence]:
        """Those with a count or an EEG. The latest follow-up is missed if it has neither."""
        told = [v for v in self.every_visit if v.reported or v.eeg or not v.is_operation]
        is_missed = any(each.reported for each in told) or any(v.side_effects for v in told[-1:])
        kept = [v for v in told if v.reported or v.eeg or (is_missed and v is told[-1])]
        return kept or self.every_visit[-1:]

    @cached_property
    def since_baseline(self) -> Answer:
        return Answer(self.visits, self.baseline)

    @cached_property
    def since_previous(self) -> Answer:
        return Answer(self.visits, PREVIOUS) if self.visits[2:] else self.since_baseline

    @property
    def answers(self) -> list[Answer]:
        """One, where the two are the same."""
        return [self.since_baseline, self.since_previous][: 1 + bool(self.visits[2:])]

    @property
    def leading(self) -> Answer:
        return leading_of(self.since_baseline, self.since_previous)

    @property
    def seizure_change_percent(self) -> float | None:
        """Of all reported seizures, from the baseline to the latest visit."""
        reason = self.since_baseline.reasons.get(Line.REPORTED)
        change = reason and not reason.block and reason.pair.counts and reason.pair.counts.overall
        return round(100 * (change.ratio - 1), 1) if change and change.before.count else None

    @property
    def unreviewed(self) -> int:
        return sum(t.unreviewed for v in self.visits if v.eeg for t in v.eeg.tallies.values())

    @property
    def needs_attention(self) -> bool:
        eeg = next((visit.eeg for visit in reversed(self.visits) if visit.eeg), None)
        if eeg:
            waiting = (t.unreviewed for k, t in eeg.tallies.items() if k is not EventKind.SPIKE)
            is_usual = verdict_of(eeg) is VisitVerdict.USUAL
            if (
                not is_usual
                or any(waiting)
                or eeg.doubtful_foci
                or eeg.slowed_awake_s
                or eeg.background.lacks_its_rhythm
                or eeg.background.excess_fast
            ):
                return True
        if len(self.visits) == 1:
            return not eeg or any(each.is_new for each in self.visits[0].side_effects)
        return not all(answer.is_calm for answer in self.answers)

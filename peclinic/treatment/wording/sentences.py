"""The answer in two plain sentences."""

from collections.abc import Iterator

from peclinic import text
from peclinic.classifiers.conditions.causes import Activity
from peclinic.classifiers.detections import EventKind
from peclinic.eeg.electrodes import STANDARD
from peclinic.treatment.evidence import CLINICAL_LINES, EEG_LINES, Eeg, Line
from peclinic.treatment.rules import answer as rules
from peclinic.treatment.rules.answer import FIRST, PREVIOUS, Answer, Course, Reason, leading_of
from peclinic.treatment.rules.background import background_not_seen
from peclinic.treatment.rules.clinical import (
    count_missing,
    relapse,
    seizures_since,
    time_not_stated,
    too_soon,
    type_not_stated,
)
from peclinic.treatment.rules.comparison import are_many, blind_spot
from peclinic.treatment.rules.lines import (
    activation_not_repeated,
    electrode_at_fault,
    more_doubtful_candidates,
    no_clear_change,
)
from peclinic.treatment.rules.one_eeg import gaps_in, verdict_of
from peclinic.treatment.rules.pe import pe_not_judged_later
from peclinic.treatment.rules.rule import Direction, Effect, VisitVerdict
from peclinic.treatment.wording import clinical, one_eeg
from peclinic.treatment.wording.lines import clause
from peclinic.treatment.wording.one_eeg import apart_from, reasons
from peclinic.treatment.wording.pe import beside_the_figure

CANNOT_SEE = (
    "PE Clinic misses some discharges, sees nothing between recordings, and does not diagnose: "
    "an EEG with no findings does not rule out epilepsy."
)
SIDES = ("Clinical course", "EEG")
NOT_A_DEVICE = "PE Clinic is not a certified medical device. It does not replace reading the EEG."


def direction_in_words(outcome: Direction | Effect) -> str:
    if outcome is Effect.MAY_BE_WORSE:
        return "may be worse"
    return (outcome.direction if isinstance(outcome, Effect) else outcome).replace("_", " ")


def _dates(reason: Reason, answer: Answer) -> list[str]:
    """Of a line that does not compare the two visits that the answer names."""
    earlier, later = reason.pair.earlier, reason.pair.later
    is_as_named = earlier is answer.baseline_visit and later is answer.visits[-1]
    return [] if is_as_named else [f"{earlier.label} to {later.label}"]


def _with_asides(words: str, asides: list[str]) -> str:
    if not asides:
        return words
    opening = f"{words[:-1]}; " if words.endswith(")") else f"{words} ("
    return f"{opening}{'; '.join(asides)})"


def _dated(reason: Reason, answer: Answer) -> str:
    line, earlier, later = reason.pair.line, reason.pair.earlier, reason.pair.later
    is_dated = reason.rule in (count_missing, seizures_since, time_not_stated, type_not_stated)
    asides = [] if is_dated else _dates(reason, answer)
    if reason.rule.outcome is Effect.WORSE and line in EEG_LINES:
        lacking = blind_spot(later.eeg, earlier.eeg)
        asides += [f"the earlier EEG lacks {text.listed(lacking, 6)}"] if lacking else []
    if reason.block:
        is_soon = reason.block.rule is too_soon
        asides += ["it is too soon to tell since" if is_soon else "it could not be judged since"]
    return _with_asides(clause(reason), asides)


def _clauses(answer: Answer, *effects: Effect) -> list[str]:
    return list(dict.fromkeys(_dated(reason, answer) for reason in answer.having(*effects)))


def obstacles(answer: Answer) -> list[str]:
    """Say why the answer cannot be told."""
    if answer.rule is rules.nothing_to_compare:
        if len(answer.visits) == 1:
            return ["there is no earlier count or EEG to compare with"]
        if Line.PE not in answer.lines:
            return ["no two visits both have a seizure count"]
        if Line.REPORTED in answer.lines:
            return ["no two visits both have an EEG, or both a seizure count"]
        if not any(visit.eeg for visit in answer.visits):
            return ["no visit has an EEG"]
        return ["there is no earlier EEG" if answer.latest_eeg else "there has been no EEG since"]
    if answer.rule is rules.a_line_is_unknown:
        return _clauses(answer, Effect.UNKNOWN)[-1:]
    eeg, blocks = answer.latest_eeg, answer.having(Effect.BLOCKS)
    gaps = [words for each in gaps_in(eeg) for words in one_eeg.clauses(each, eeg)] if eeg else []
    own = [f"in the latest EEG, {each}" for each in gaps[:1]]
    if eeg and (EventKind.BURST not in eeg.tallies or eeg.background.may_be_drowsy):
        # Every line of an EEG that was not searched, or waits for a look, is blocked for one cause.
        blocks = [
            each
            for each in blocks
            if each.pair.line in CLINICAL_LINES or each.rule is more_doubtful_candidates
        ]
    # A missing activation is named once, even where another rule came first: it can be repeated.
    missing: dict[tuple[Activity, ...], Reason] = {}
    for pair in (each.pair for each in blocks):
        if states := pair.tallies and tuple(pair.tallies.provoking_not_repeated):
            missing.setdefault(states, Reason(activation_not_repeated, pair))
    others = [r for r in blocks if r.rule not in (pe_not_judged_later, activation_not_repeated)]
    others = [
        r for r in others if not (own and r.rule in (background_not_seen, electrode_at_fault))
    ]
    return [*own, *dict.fromkeys(_dated(each, answer) for each in (*others, *missing.values()))]


def grounds(answer: Answer) -> str:
    """What follows the answer's direction."""
    worse, better, leaning = (
        text.listed(_clauses(answer, each))
        for each in (Effect.WORSE, Effect.BETTER, Effect.MAY_BE_WORSE)
    )
    match answer.direction:
        case Direction.WORSENED:
            return f": {worse}, though {better}" if better else f": {worse}"
        case Direction.MIXED:
            return f": {worse}, but {better}"
        case Direction.IMPROVED:
            return f": {better}, though {leaning}" if leaning else f": {better}"
        case Direction.NO_CLEAR_CHANGE if better:
            return f": {leaning}, though {better}" if leaning else f", though {better}"
        case Direction.NO_CLEAR_CHANGE:
            return f", though {leaning}" if leaning else ""
        case Direction.CANNOT_TELL:
            seen, why = text.listed(filter(None, [leaning, better])), "; ".join(obstacles(answer))
            return f", though {seen}: {why}" if seen else f": {why}"


def _since(answer: Answer, since: str = "") -> str:
    what = direction_in_words(answer.direction)
    what += " the change" if answer.direction is Direction.CANNOT_TELL else ""
    return f"{what} since {since or answer.since.words}"


def _is_told_by(previous: Answer, first: Answer) -> bool:
    """Whether what is worse since the previous visit is so by the same rules since the baseline."""
    own, other = (
        {(each.pair.line, each.rule) for each in answer.having(Effect.WORSE, Effect.MAY_BE_WORSE)}
        for answer in (previous, first)
    )
    return own <= other or previous.direction is Direction.CANNOT_TELL


def _change(first: Answer, previous: Answer) -> str:
    leading = leading_of(first, previous)
    if len(first.visits) == 1:
        return f"cannot tell a change{grounds(first)}"
    if previous is first:
        return _since(first) + grounds(first)
    is_alike = previous.direction is first.direction and (previous.is_calm or not first.is_calm)
    if is_alike and _is_told_by(previous, first):
        said = grounds(first)
        if first.direction is Direction.CANNOT_TELL:
            said += "".join(f"; {each}" for each in obstacles(previous) if each not in said)
        baseline = "the first" if first.since is FIRST else first.since.words
        return _since(first, f"the previous visit, and since {baseline}") + said
    other = previous if leading is first else first
    rest = _since(other) + (grounds(other) if other.is_worse else "")
    return f"{_since(leading)}{grounds(leading)}; {rest}"


def _latest(course: Course, said: str) -> str:
    latest = next((visit for visit in reversed(course.visits) if visit.eeg), None)
    if not (latest and (eeg := latest.eeg)):
        return "no visit has an EEG"
    which = "the latest EEG" if len(course.visits) > 1 else "the EEG"
    which += "" if latest is course.visits[-1] else f", of {latest.label},"
    found = reasons(eeg, verdict := verdict_of(eeg))
    if verdict is VisitVerdict.UNUSUAL:
        unsaid = text.listed(each for each in found if each.removeprefix("there is ") not in said)
        return f"{which} is unusual: {unsaid}" if unsaid else f"that makes {which} unusual"
    if verdict is VisitVerdict.CANNOT_TELL:
        return f"{which} cannot be judged" + ("" if found[0] in said else f": {found[0]}")
    return f"{which} has {no_findings(course, eeg)}"


def no_findings(course: Course, eeg: Eeg) -> str:
    """Say so of the latest EEG, with all that qualifies it."""
    missing = [name for name in STANDARD if name not in eeg.electrodes]
    lost = any(blind_spot(visit.eeg, eeg) for visit in course.visits)
    where = " at the electrodes that it has" if lost or are_many(missing) else ""
    unseen = "" if EventKind.SPIKE in eeg.tallies else ", but it could not be examined for spikes"
    return f"no findings{where}{apart_from(eeg)}{unseen}"


def figures(answer: Answer, said: str) -> Iterator[str]:
    """The plain figures of the clinical course, where they have not been `said`."""
    latest, reason = answer.visits[-1], answer.reasons.get(Line.REPORTED)
    counts = reason and not reason.block and reason.pair.counts
    if reason and counts and (plain := clinical.plain_figures(counts)):
        if plain.removesuffix(")") not in said and not (
            reason.rule is relapse and "returned" in said
        ):
            is_swing = reason.rule.outcome is Effect.UNCHANGED and "%" in plain
            dated = _with_asides(plain, _dates(reason, answer))
            dated = dated if answer.visits[2:] == [] else f"since {answer.since.words}, {dated}"
            yield dated + (", which may be chance" if is_swing else "")
    elif latest.reported and latest.reported.has_seizures:
        if f" {(amount := clinical.amount(latest.reported))}" not in said:
            yield f"seizures are reported at {amount}"
    elif latest.reported and not clinical.seizure_free(latest):
        yield "no seizure is reported"
    elif not latest.reported and (counted := [each for each in answer.visits if each.reported]):
        for visit, own in ((each, each.reported) for each in counted[-1:] if each.reported):
            yield f"the last count, of {visit.label}, was {clinical.amount(own)}"
    yield from filter(None, [clinical.seizure_free(latest)])
    if unsaid := [e.what for e in latest.side_effects if e.is_new and e.what not in said]:
        yield clinical.side_effects_in_words(unsaid, "new" if answer.visits[1:] else "reported")


def sides_in_words(course: Course) -> Iterator[tuple[str, Direction, str]]:
    """The clinical course and the EEG, each with its title, leading direction and sentence.

    They give no grounds that the answer itself has given.
    """
    said, sides = answer_in_words(course), zip(*(a.sides for a in course.answers), strict=True)

    def in_words(answer: Answer) -> str:
        is_eeg = answer.since is PREVIOUS and Line.PE in answer.lines
        told = _clauses(answer, *set(Effect) - {Effect.UNCHANGED, Effect.BLOCKS, Effect.UNKNOWN})
        told += obstacles(answer) if answer.direction is Direction.CANNOT_TELL else []
        is_new = not answer.reasons or any(each not in said for each in told)
        since = (
            _since(answer, "the previous EEG" if is_eeg else "")
            if answer.reasons
            else "cannot tell"
        )
        reason = answer.reasons.get(Line.PE)
        seen = reason and reason.rule is no_clear_change and beside_the_figure(reason)
        return since + (grounds(answer) if is_new else "") + (f"; {seen}" if seen else "")

    for title, (first, *others) in zip(SIDES, sides, strict=True):
        # A follow-up without an EEG leaves the EEG as it stood.
        previous = next((each for each in others if each.reasons), first)
        leading = leading_of(first, previous)
        both = dict.fromkeys(in_words(each) for each in (leading, first, previous))
        yield title, leading.direction, " ".join(map(text.as_sentence, both))


def pe_in_words(course: Course) -> str:
    """The direction of the PE line, to stand beside its figure."""
    said: dict[tuple[str, str], str] = {}
    for answer in course.answers:
        if reason := answer.reasons.get(Line.PE):
            pair, grounds = reason.pair, beside_the_figure(reason)
            words = f"From {pair.earlier.label} to {pair.later.label}: "
            words += direction_in_words(reason.rule.outcome) + (f"; {grounds}." if grounds else ".")
            said.setdefault((pair.earlier.label, pair.later.label), words)
    return " ".join(said.values())


def answer_in_words(course: Course) -> str:
    change = _change(course.since_baseline, course.since_previous)
    parts = [*figures(course.leading, change), _latest(course, change)]
    if waiting := course.unreviewed:
        parts.append(
            f"this is provisional, as it counts {text.counted(waiting, 'unreviewed candidate')}"
        )
    return f"{text.as_sentence(change)} {text.as_sentence('; '.join(parts))}"

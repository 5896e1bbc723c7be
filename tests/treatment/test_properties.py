"""What holds for any evidence, over any number of visits. None of it needs an EEG."""

import re
from dataclasses import replace
from datetime import timedelta
from itertools import combinations

import numpy as np
import pytest
from hypothesis import settings

from peclinic import text
from peclinic.analysis.studies import Study, VisitRecord
from peclinic.classifiers.conditions.causes import Activity
from peclinic.classifiers.detections import EventKind, Refusal
from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.marks import Side
from peclinic.findings.background import Background
from peclinic.history.seizure_types import Severity
from peclinic.treatment.course import follow_treatment
from peclinic.treatment.evidence import Line, Support, VisitEvidence
from peclinic.treatment.rules import answer, lines, one_eeg
from peclinic.treatment.rules.rule import Direction, Effect, VisitVerdict
from peclinic.treatment.wording import why
from peclinic.treatment.wording.brief import Tone, brief_of
from peclinic.treatment.wording.sentences import answer_in_words
from tests.shortcuts import counted
from tests.treatment.evidence import (
    AWAKE,
    BACKGROUNDS,
    BURST,
    SEIZURE,
    SPIKE,
    TYPES,
    generated_course,
    generated_event,
    pe,
)

SEEDS = range(max(1500, 3 * settings().max_examples))


def with_tallies(visit, change):
    tallies = {kind: change(kind, tally) for kind, tally in visit.eeg.tallies.items()}
    return replace(visit, eeg=replace(visit.eeg, tallies=tallies))


def adding(added):
    def add(visit, _earlier, chance):
        def change(kind, tally):
            new = [generated_event(chance, kind, tally.examined)] if kind is added else []
            return replace(tally, events=(*tally.events, *new))

        return visit.tally(added) and with_tallies(visit, change)

    return add


def more_reported(visit, _earlier, chance):
    """Of a type that the visit lists, or of another. One with no type could be of any."""
    if not visit.reported:
        return None
    first = visit.reported.counts[0]
    kind = first.type if first.per else chance.choice([first.type, *TYPES])
    more = replace(first, count=chance.choice([1, 20]), type=kind)
    return replace(
        visit,
        reported=replace(
            visit.reported, counts=(*visit.reported.counts, more), quiet_days=0, free_days=0
        ),
    )


def without_the_types(visit, earlier, _chance):
    """Where no earlier count has a type either, no rule could miss them."""
    before = [each.reported for each in earlier if each.reported]
    if not (visit.reported and before and all(each.type for own in before for each in own.of())):
        return None
    untyped = tuple(replace(each, type=None) for each in visit.reported.counts)
    return replace(visit, reported=replace(visit.reported, counts=untyped))


def fewer_electrodes(visit, _earlier, chance):
    if not visit.eeg:
        return None
    left = visit.eeg.electrodes - set(chance.sample(STANDARD, chance.choice([1, 4, 12])))
    return replace(visit, eeg=replace(visit.eeg, electrodes=left))


def blind_on_the_left(visit, earlier, _chance):
    """The events and the departures of PE vanish with the electrodes."""
    left, before = {"F7", "T3", "T5", "C3"}, [each.eeg for each in earlier if each.eeg]
    if not (visit.eeg and before and all(left <= each.electrodes for each in before)):
        return None
    visit = with_tallies(visit, lambda _, tally: replace(tally, events=(), in_seizures=()))
    lost = {"electrodes": visit.eeg.electrodes - left, "pe": dict.fromkeys(visit.eeg.pe, pe())}
    return replace(visit, eeg=replace(visit.eeg, **lost))


def less_time(visit, _earlier, chance):
    kept = {state: chance.choice([1, 0.9, 0.3, 0.02]) for state in Activity}
    return visit.eeg and with_tallies(
        visit, lambda _, t: replace(t, examined={s: t.examined[s] * kept[s] for s in Activity})
    )


def without_a_state(visit, _earlier, chance):
    tallies = visit.eeg.tallies.values() if visit.eeg else ()
    with_events = {event.activity for tally in tallies for event in tally.events}
    had = [s for s in Activity if any(tally.examined[s] for tally in tallies)]
    if not (had[1:] and (quiet := [state for state in had if state not in with_events])):
        return None
    lost = {chance.choice(quiet): 0}
    return with_tallies(visit, lambda _, tally: replace(tally, examined=tally.examined | lost))


def without_an_eye_state(visit, _earlier, chance):
    quiet = (
        [e for e, own in visit.eeg.pe.items() if not own.unusualness.beyond_limit]
        if visit.eeg
        else []
    )
    if not quiet:
        return None
    lost = chance.choice(quiet)
    left = {eyes: own for eyes, own in visit.eeg.pe.items() if eyes is not lost}
    refusals = visit.eeg.refusals if left else (Refusal("It is too short."),)
    return replace(visit, eeg=replace(visit.eeg, pe=left, refusals=refusals))


def never_awake(visit, _earlier, _chance):
    """Where the background had no finding, which would vanish with it."""
    is_plain = visit.eeg and visit.eeg.background == AWAKE
    return is_plain and replace(visit, eeg=replace(visit.eeg, background=Background()))


def slowed(visit, _earlier, _chance):
    is_plain = visit.eeg and visit.eeg.background == AWAKE
    return is_plain and replace(
        visit, eeg=replace(visit.eeg, background=replace(AWAKE, **BACKGROUNDS[0]))
    )


def unreadable(visit, _earlier, _chance):
    lost = {"tallies": {}, "pe": {}, "refusals": (Refusal("It is flat."),)}
    lost |= {"background": Background(), "dips": None}
    return visit.eeg and replace(visit, eeg=replace(visit.eeg, electrodes=frozenset(), **lost))


def without_the_count(visit, earlier, _chance):
    """Where no earlier visit has a count, no rule could miss it."""
    is_missed = any(each.reported for each in earlier)
    return is_missed and visit.reported and replace(visit, reported=None)


def changed_courses(change):
    count = 0
    for seed in SEEDS:
        before, chance = generated_course(seed)
        *earlier, latest = before.visits
        if changed := change(latest, earlier, chance):
            count += 1
            yield seed, before, replace(before, every_visit=[*earlier, changed])
    assert count > len(SEEDS) / 8


def assert_no_calmer(seed, before, after, gravity):
    for name in ("since_baseline", "since_previous", "leading"):
        was, now = getattr(before, name), getattr(after, name)
        assert gravity(now.direction) >= gravity(was.direction), (seed, name)
        for side_was, side_now in zip(was.sides, now.sides, strict=True):
            if side_was.reasons and name != "leading":
                assert gravity(side_now.direction) >= gravity(side_was.direction), (seed, name)
    assert after.needs_attention >= before.needs_attention, seed
    was, now = (one_eeg.verdict_of(each.visits[-1].eeg) for each in (before, after))
    assert was is VisitVerdict.USUAL or now is not VisitVerdict.USUAL, seed


@pytest.mark.parametrize(
    "add", [adding(SEIZURE), adding(BURST), adding(SPIKE), more_reported, slowed]
)
def test_one_more_event_at_the_latest_visit_never_calms_the_answer(add):
    for seed, before, after in changed_courses(add):
        assert_no_calmer(seed, before, after, lambda direction: direction.gravity)


@pytest.mark.parametrize(
    "remove",
    [
        fewer_electrodes, less_time, without_a_state, without_an_eye_state, unreadable,
        without_the_count, without_the_types, never_awake,
    ],
)  # fmt: skip
def test_less_evidence_at_the_latest_visit_never_calms_the_answer(remove):
    """A worsening whose evidence is gone becomes "cannot tell", and nothing calmer."""
    most = Direction.CANNOT_TELL.gravity
    for seed, before, after in changed_courses(remove):
        assert_no_calmer(seed, before, after, lambda direction: min(direction.gravity, most))


def test_the_answer_is_never_calmer_than_a_side_that_is_worse_or_could_hide_a_worsening():
    worse = 0
    for seed in SEEDS:
        for whole in generated_course(seed)[0].answers:
            for side in whole.sides:
                if side.is_worse or side.rule is answer.a_worsening_could_be_hidden:
                    worse += 1
                    assert whole.direction.gravity >= side.direction.gravity, seed
    assert worse > len(SEEDS) / 5


def test_more_tonic_clonic_seizures_are_never_outweighed():
    found = 0
    for seed in SEEDS:
        for whole in generated_course(seed)[0].answers:
            reason = whole.reasons.get(Line.REPORTED)
            if reason and (counts := reason.pair.counts) and counts.is_timed:
                both = (counts.before, counts.after)
                before, after = (e.together(e.of(Severity.TONIC_CLONIC)) for e in both)
                if after.count > before.count and after.per_month >= 1.5 * before.per_month:
                    found += 1
                    assert whole.direction is not Direction.IMPROVED, seed
                    assert not whole.is_calm, seed
    assert found > len(SEEDS) / 50


def test_an_eeg_that_has_lost_one_side_is_never_calm_however_quiet():
    for seed, _, after in changed_courses(blind_on_the_left):
        assert after.leading.direction.gravity >= Direction.CANNOT_TELL.gravity, seed
        assert after.needs_attention, seed


def test_a_visit_with_only_an_operation_changes_nothing():
    for seed in SEEDS:
        before, chance = generated_course(seed)
        visits = list(before.every_visit)
        visits.insert(
            chance.randint(0, len(visits)), VisitEvidence("of the operation", is_operation=True)
        )
        after = replace(before, every_visit=visits)
        assert answer_in_words(after) == answer_in_words(before), seed
        assert after.needs_attention == before.needs_attention, seed


def test_a_recording_under_anesthesia_is_never_opened_and_changes_nothing(band):
    operation = (Study("operation", recording=None, under_anesthesia=True),)
    for seed in SEEDS[::10]:
        counts, chance = generated_course(seed)
        visits = [VisitRecord(v.label, (), v.day) for v in counts.every_visit]
        monthly = [chance.choice([0, 1, 12]) for _ in visits]
        operated = [replace(v, studies=chance.choice([(), operation])) for v in visits]
        place = chance.randrange(len(visits))
        operated.insert(
            place + 1, VisitRecord("theatre", operation, visits[place].day + timedelta(30))
        )
        with_none = [*monthly[: place + 1], None, *monthly[place + 1 :]]
        before = follow_treatment(visits, band, None, counted(visits, *monthly))
        after = follow_treatment(operated, band, None, counted(operated, *with_none))
        assert (after.sentence, after.needs_attention) == (before.sentence, before.needs_attention)


def quantities(course):
    """Each figure that the evidence holds, with the word that follows it in a sentence."""
    waiting = 0
    for visit in course.visits:
        if visit.reported:
            yield from reported_quantities(visit.reported, course)
        if not visit.eeg:
            continue
        yield text.length(visit.eeg.slowing_s)
        yield text.percent(visit.eeg.dips.share) if visit.eeg.dips else ""
        if hz := visit.eeg.background.rhythm_hz:
            yield f"{hz:.1f} to"
        yield from (f"{by} {word}" for by in ("0.08", "0.09", "0.17") for word in ("and", "but"))
        yield from (
            f"{by}, {word}"
            for by in ("0.08", "0.09", "0.17")
            for word in ("though", "but", "which")
        )
        yield from (f"{lost} more" for lost in range(1, len(STANDARD) - len(visit.eeg.electrodes)))
        for tally in visit.eeg.tallies.values():
            waiting += sum(event.support is not Support.CONFIRMED for event in tally.events)
            seconds = sum(tally.examined.values())
            yield from map(text.length, (seconds, 60 * round(seconds / 60)))
            yield from quantities_of(tally)
            yield from quantities_of(tally.without_artifact)
    yield f"{waiting:,} unreviewed"


def reported_quantities(reported, course):
    def groups(own):
        return [own.of(least, or_maybe=maybe) for least in Severity for maybe in (False, True)]

    yield from ("3 time", "1 month")
    yield f"{int(reported.free_days // (30 if reported.free_days < 360 else 30.4))} month"
    for counts in filter(None, groups(reported)):
        total, days = sum(each.count for each in counts), counts[0].days
        yield from (f"{total:g} {word}" for word in ("a", "in", "to"))
        if not days:
            continue
        yield from {30: ["1 month"], 91: ["3 month"], 365: ["1 year"]}[days]
        daily = reported.together(counts).count / days
        yield from (f"{text.rate(daily * n)} {w}" for n in (1, 365.25 / 12) for w in ("a", "to"))
        for later in (v.reported for v in course.visits if v.reported and v.reported.is_timed):
            for own in (later.together(each) for each in groups(later)):
                ratio = round(own.count / own.days / daily, 9)
                percent = round(100 * abs(ratio - 1))
                yield f"{min(percent, 99) if 0 < ratio < 1 else percent:,}%"


def quantities_of(tally):
    for size in range(1, len(Activity) + 1):
        for states in combinations(Activity, size):
            seconds = sum(tally.examined[state] for state in states) or float("inf")
            found = [event for event in tally.events if event.activity in states]
            within = [event for event in tally.in_seizures if event.activity in states]
            confirmed = sum(event.support is Support.CONFIRMED for event in found)
            yield from (f"{confirmed} {word}" for word in ("confirmed", *EventKind))
            yield from (f"{count} possible" for count in (len(found), len(found) - confirmed))
            yield text.percent(min(sum(e.duration_s for e in found + within) / seconds, 1))
            for side in (None, *Side):
                count = sum(not side or (e.focus and e.focus.side) is side for e in found)
                yield from (f"{text.rate(3600 * count / seconds)} {word}" for word in ("to", "an"))
                yield f"{count} in"
            if seconds < float("inf"):
                yield from map(text.length, (seconds, 60 * round(seconds / 60)))


def test_every_number_in_a_sentence_is_in_the_evidence():
    checked = 0
    for seed in SEEDS:
        course, _ = generated_course(seed)
        sentence, known = answer_in_words(course), " ".join(["", *quantities(course), ""])
        for figure in re.findall(r"<?\b\d[\d,.]*(?:%| [a-z]+)", sentence):
            assert (
                f" {figure.removesuffix('s') if len(figure.split()[-1]) > 1 else figure} " in known
            ), (seed, figure, sentence)
            checked += 1
    assert checked > len(SEEDS)


def test_the_brief_answer_is_short_and_leaves_nothing_worse_unsaid():
    lengths = []
    for seed in SEEDS:
        course, _ = generated_course(seed)
        verdict, lines = brief_of(course, "sign")
        assert [line.title for line in lines] == ["Seizures", "EEG", "Next"]
        lengths += [len(line.words.split()) for line in lines]
        assert (verdict.tone is Tone.BAD) == course.leading.is_worse
        assert ("provisional" in lines[2].words) == bool(course.unreviewed)
        for line, side in zip(lines, course.leading.sides, strict=False):
            assert line.words
            assert not side.is_worse or line.tone is Tone.BAD, seed
            if side.direction is not Direction.IMPROVED and side.having(Effect.MAY_BE_WORSE):
                assert line.tone in (Tone.DOUBT, Tone.BAD), seed
    assert np.percentile(lengths, 95) <= 25


def test_every_rule_decides_some_case_and_can_say_why():
    used = set()
    for seed in SEEDS:
        course, _ = generated_course(seed)
        for each in {id(a): a for a in (course.since_baseline, course.since_previous)}.values():
            assert each.rule.statement in why.of_the_answer(each)[0]
            used.add(each.rule)
            for reason in each.reasons.values():
                assert reason.rule.statement in why.explanation(reason)[0]
                assert "nan" not in str([why.explanation(reason), why.numbers_table(reason).rows])
                used.add(reason.rule)
        used.update(r for v in course.visits if v.eeg for r in one_eeg.RULES if r.applies(v.eeg))
    every = {*answer.RULES, *one_eeg.RULES, *(r for own in lines.RULES.values() for r in own)}
    # It needs a diary, and has a test of its own.
    assert [rule.name for rule in every - used] == ["seizures since"]

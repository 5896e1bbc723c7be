"""Evidence without EEG: built by hand, or generated from a seed."""

import random
from dataclasses import replace
from datetime import date, timedelta
from functools import lru_cache
from string import ascii_uppercase

from peclinic.analysis.bands import Eyes
from peclinic.classifiers.conditions.causes import Activity
from peclinic.classifiers.detections import EventKind, FalseAlarms, Refusal
from peclinic.classifiers.seizures.model import Sensitivity
from peclinic.classifiers.spikes.focus import Focus
from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.marks import Side
from peclinic.findings.background import Background
from peclinic.findings.unusualness import Departure, Unusualness
from peclinic.history.records import SeizureCount
from peclinic.history.seizure_counts import Reported
from peclinic.history.seizure_types import SeizureType
from peclinic.treatment.evidence import (
    AgainstBand,
    DipTime,
    Eeg,
    Harm,
    Occurrence,
    Pe,
    Support,
    Tally,
    VisitEvidence,
)
from peclinic.treatment.rules.answer import Baseline, Course

FIRST_DAY = date(2020, 1, 1)
TYPES = [*map(SeizureType, ("myoclonic", "absence", "atonic", "tonic-clonic", "focal")), None]
SEIZURE, BURST, SPIKE = EventKind
FALSE_ALARMS = {
    SEIZURE: FalseAlarms(0.2, 15, 0.2),
    BURST: FalseAlarms(1, 1, 2),
    SPIKE: FalseAlarms(6, 0.2, 18),
}
LENGTHS_S = {SEIZURE: (3, 12, 25, 90), BURST: (0.5, 2, 8), SPIKE: (0.2,)}
OF_SEIZURES = [each for each in Support if each not in (Support.UNSPECIFIC, Support.ARTIFACT)]
FOCI = [Focus(side, "temporal") for side in Side]
AWAKE = Background(10, (), False, (), False, -1, is_awake=True, eyes_closed=True)
BACKGROUNDS = [
    {"rhythm_hz": 7, "diffuse": True, "slowing_ratio": 1},
    {"rhythm_hz": 8.5},
    {"rhythm_hz": 8.5, "slowing_ratio": 0},
    {"focal": (FOCI[0],), "focal_score": 2},
    {"focal": (FOCI[0],), "focal_score": 2, "slowness": {"F7-T3": 2, "F8-T4": 0}},
    {"slowness": {"F7-T3": 2, "F8-T4": 2}},
    {"diffuse": None, "is_possibly_slow": True},
    {"excess_fast": True},
    vars(Background()),
]


def events(count, duration_s, state=Activity.REST, support=Support.DETECTED, focus=None):
    """Spread over the first ten minutes."""
    return [Occurrence(600 * n / count, duration_s, state, support, focus) for n in range(count)]


def pe(level=0.87, **departures):
    whole = {each: departures.get(each.name.lower(), 0.0) for each in Departure}
    inside = AgainstBand(0, 0, 19)
    return Pe(Unusualness(whole, {}, 3.25), inside, inside, {"Cz": 0.06}, {"Cz": level})


def eeg(seizures=(), bursts=(), spikes=(), states=None, **others):
    """Twenty minutes of waking rest with every electrode, and PE in the band."""
    examined = dict.fromkeys(Activity, 0.0) | (states or {Activity.REST: 1200})
    tallies = {
        kind: Tally(tuple(own), examined, FALSE_ALARMS[kind])
        for kind, own in zip(EventKind, (seizures, bursts, spikes), strict=True)
    }
    usual = Eeg(tallies, {Eyes.CLOSED: pe()}, electrodes=frozenset(STANDARD), compared_s=600)
    return replace(usual, **others)


def reported(count, period="month"):
    return Reported((SeizureCount(count, 91, per=period),))


def course(*visits):
    """Each visit is a count and an EEG. They are labelled A, B and so on."""
    labelled = zip(ascii_uppercase, visits, strict=False)
    return Course(
        [
            VisitEvidence(label, *visit, day=FIRST_DAY + timedelta(91 * n))
            for n, (label, visit) in enumerate(labelled)
        ]
    )


def generated_event(chance, kind, examined):
    state = chance.choices(list(examined), list(examined.values()))[0]
    supports = [Support.DETECTED] * 3 + (OF_SEIZURES if kind is SEIZURE else [Support.CONFIRMED])
    at_s, length_s = chance.uniform(0, sum(examined.values())), chance.choice(LENGTHS_S[kind])
    focus = chance.choice([FOCI[0], *FOCI]) if kind is SPIKE else None
    return Occurrence(at_s, length_s, state, chance.choice(supports), focus)


def _generated_eeg(chance, kinds, states, odd):
    """`odd` is how often each thing differs from this patient's usual EEG."""

    def sometimes(usual, *others):
        return chance.choice(others) if chance.random() < odd else usual

    examined = {state: sometimes(states[state], 0, 20, 100, 900) for state in Activity}
    examined[Activity.REST] = examined[Activity.REST] or 5
    most = {SEIZURE: 6, BURST: 60, SPIKE: 150}
    found = [
        [
            generated_event(chance, kind, examined)
            for _ in range(chance.choice([0, 1, 2, chance.randint(0, most[kind]), most[kind]]))
        ]
        if sometimes(kind in kinds, True)
        else []
        for kind in EventKind
    ]
    built = eeg(*found, states=examined)
    tallies = dict(built.tallies)
    within = tuple(e for e in found[0] if e.support is not Support.NOTED and chance.random() < 0.3)
    tallies[BURST] = replace(tallies[BURST], in_seizures=within)
    for kind in sometimes((), (), (), (SPIKE,), EventKind):
        del tallies[kind]
    measured = {
        eyes: pe(
            sometimes(0.87, 0.78, 0.95),
            **{d.name.lower(): sometimes(0, chance.uniform(0, 9), 3.1, 3.4) for d in Departure},
        )
        for eyes in sometimes([Eyes.CLOSED], [Eyes.OPEN], Eyes, [])
    }
    return replace(
        built,
        tallies=tallies,
        pe=measured,
        refusals=() if measured and BURST in tallies else (Refusal("It is flat."),),
        electrodes=built.electrodes - set(chance.sample(STANDARD, sometimes(0, 1, 2, 5))),
        focus_electrodes={SPIKE: frozenset({"T3"}), SEIZURE: frozenset({"F8", "T4"})},
        sensitivity=sometimes(Sensitivity.STANDARD, *Sensitivity),
        slowing_s=sometimes(0, 40, 700),
        background=replace(AWAKE, **sometimes({}, {}, *BACKGROUNDS)),
        dips=sometimes(DipTime(0, 0), None, DipTime(0.15, 20)),
    )


def _with_doubts(chance, built):
    """At times a child's, under a fault, or with candidates that are no evidence."""
    doubt = chance.choice(["child", "no age", "heart", "electrode", "scattered", *[None] * 25])
    tallies = {
        kind: replace(own, is_of_a_child=doubt in ("child", "no age"))
        for kind, own in built.tallies.items()
    }
    if doubt == "scattered" and SPIKE in tallies:
        scattered = tuple(e._replace(support=Support.UNSPECIFIC) for e in tallies[SPIKE].events)
        tallies[SPIKE] = replace(tallies[SPIKE], events=scattered)
    return replace(
        built,
        tallies=tallies,
        may_be_a_child=doubt == "no age",
        has_heartbeat=doubt == "heart",
        misleading=("T3",) * (doubt == "electrode"),
    )


def _generated_counts(chance, types):
    if not types:
        return reported(chance.choice([0, 0, 0.5, 2, 3, 10, 40]), chance.choice(["week", "month"]))
    days = chance.choice([30, 91, 91, 91, 365, None if chance.random() < 0.2 else 91])
    own = [chance.choice(TYPES) if chance.random() < 0.1 else kind for kind in types]
    counts = [SeizureCount(chance.choice([0, 0, 1, 2, 3, 10, 40]), days, kind) for kind in own]
    free_days = (
        0 if any(each.count for each in counts) else chance.choice([1, 1, 4, 8]) * (days or 0)
    )
    return Reported(tuple(counts), free_days, free_days, rescue_uses=chance.choice([0] * 9 + [3]))


def generated_course(seed):
    """One to eight visits of one patient, and a generator for the caller's own draws."""
    return _generated_course(seed), random.Random(-seed)


@lru_cache(2000)
def _generated_course(seed):
    chance, doubts = random.Random(seed), random.Random(f"{seed} doubts")
    kinds = chance.sample(list(EventKind), chance.choice([0, 1, 1, 2]))
    states = {state: chance.choice([0, 0, 180]) for state in Activity} | {Activity.REST: 900}
    odd, counted = chance.choice([0, 0.05, 0.3]), chance.choice([0, 0.7, 1, 1])
    types = chance.sample(TYPES, chance.choice([0, 1, 2, 2]))
    visits = [
        (
            _generated_counts(chance, types) if chance.random() < counted else None,
            _with_doubts(doubts, _generated_eeg(chance, kinds, states, odd))
            if chance.random() < 0.85
            else None,
            (Harm("rash", chance.random() < 0.5, chance.random() < 0.3),) * (chance.random() < odd),
        )
        for _ in range(chance.choice([1, 2, 2, 2, 3, 3, 4, 8]))
    ]
    built, day = course(*visits), FIRST_DAY + timedelta(91 * chance.randrange(len(visits)) - 45)
    is_chosen = day > FIRST_DAY and chance.random() < 0.5
    return replace(built, baseline=Baseline(day, "the baseline")) if is_chosen else built

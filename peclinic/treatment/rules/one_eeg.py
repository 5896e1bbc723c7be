"""Whether one visit's EEG is unusual, or cannot be judged."""

from peclinic.classifiers.detections import EventKind
from peclinic.findings.background import Feature
from peclinic.thresholds import BY_CHANCE, FEWEST_ALIKE, SHORTEST_EXAMINED
from peclinic.treatment.evidence import Eeg, Support, Tally
from peclinic.treatment.rules.rule import Rule, VisitVerdict, rule


def is_beyond_false_alarms(tally: Tally | None) -> bool:
    return tally is not None and tally.chance_of_false_alarms < BY_CHANCE.value


def imitated(eeg: Eeg) -> list[Feature]:
    """List the findings that the heartbeat's overtones could make, unless a doctor states them."""
    own = (Feature.DIFFUSE, Feature.ASYMMETRY) if eeg.has_heartbeat else ()
    return [f for f in own if f in eeg.background.findings and f not in eeg.background.stated]


def pe_departs(eeg: Eeg) -> bool:
    return any(pe.unusualness.beyond_limit for pe in eeg.pe.values())


@rule(
    VisitVerdict.UNUSUAL,
    "It has an event that a doctor has confirmed, or that is both noted and detected; or more "
    f"candidates than false alarms give in {BY_CHANCE} of recordings, at that age and in those "
    f"states. Spikes count only in a group of {FEWEST_ALIKE}, and in sleep only if they are "
    "one-sided or temporal. No candidate counts that has no field.",
)
def events_found(eeg: Eeg) -> bool:
    return any(map(is_beyond_false_alarms, eeg.tallies.values()))


@rule(
    VisitVerdict.UNUSUAL,
    "Its waking background has diffuse or focal slowing, or an asymmetric rhythm. Excess fast "
    "activity is always named, but medicines cause it so often that it is not enough.",
)
def background_finding(eeg: Eeg) -> bool:
    return bool(eeg.background.findings.keys() - {Feature.FAST, *imitated(eeg)})


@rule(VisitVerdict.UNUSUAL, "PE departs from the healthy band by more than the limit.")
def pe_beyond_the_limit(eeg: Eeg) -> bool:
    return pe_departs(eeg) and not (eeg.has_heartbeat or eeg.may_be_a_child)


@rule(
    VisitVerdict.CANNOT_TELL,
    "The heartbeat shows in it, and could make its diffuse slowing, its asymmetry or its PE.",
)
def heartbeat_could_mislead(eeg: Eeg) -> bool:
    return eeg.has_heartbeat and bool(imitated(eeg) or pe_departs(eeg))


@rule(
    VisitVerdict.CANNOT_TELL,
    "It is slowed, or PE departs, at an electrode that is faulty; or one has a rhythm of its own "
    "for half of the time.",
)
def electrode_could_mislead(eeg: Eeg) -> bool:
    return bool(eeg.misleading)


@rule(
    VisitVerdict.CANNOT_TELL,
    "PE departs from the band of adults, but the age is not known and it looks like a child's.",
)
def may_be_a_child(eeg: Eeg) -> bool:
    return eeg.may_be_a_child and pe_departs(eeg)


def doubtful_candidates(eeg: Eeg) -> dict[EventKind, Tally]:
    return {
        kind: tally
        for kind, tally in eeg.tallies.items()
        if tally.chance_in_an_awake_adult < BY_CHANCE.value and not is_beyond_false_alarms(tally)
    }


@rule(
    VisitVerdict.CANNOT_TELL,
    "It has more candidates than false alarms give in an awake adult, but they are scattered "
    "spikes or like those of sleep, faint bursts under a heartbeat, or no more than childhood or "
    "sleep can give.",
)
def candidates_not_reviewed(eeg: Eeg) -> bool:
    return bool(doubtful_candidates(eeg))


@rule(
    VisitVerdict.CANNOT_TELL,
    "Slowing that nobody has looked at fills most of it, or would make PE unusual.",
)
def slowing_not_reviewed(eeg: Eeg) -> bool:
    matters = eeg.slowing_s > eeg.compared_s or (eeg.slowing_s and eeg.is_unusual_with_slowing)
    return bool(matters) and not pe_departs(eeg)


@rule(
    VisitVerdict.CANNOT_TELL,
    "It would be slow for an alert adult, but has no clear posterior rhythm, and either lies "
    "beside sleep or is of a patient whose age is not known.",
)
def possibly_slow(eeg: Eeg) -> bool:
    return eeg.background.is_possibly_slow


@rule(
    VisitVerdict.CANNOT_TELL,
    "A file cannot be read, PE cannot be judged, or a recording cannot be searched.",
)
def not_examined(eeg: Eeg) -> bool:
    return bool(eeg.refusals)


@rule(VisitVerdict.CANNOT_TELL, f"Under {SHORTEST_EXAMINED} of it could be searched.")
def too_little_examined(eeg: Eeg) -> bool:
    bursts = eeg.tallies.get(EventKind.BURST)
    return bursts is not None and bursts.examined_s < SHORTEST_EXAMINED.value


@rule(
    VisitVerdict.CANNOT_TELL,
    "It has a possible seizure that nobody has reviewed, and that artifact or activation does not "
    "explain.",
)
def seizure_not_reviewed(eeg: Eeg) -> bool:
    seizures = eeg.tallies.get(EventKind.SEIZURE)
    return seizures is not None and seizures.unreviewed > seizures.count(
        Support.EXPLAINED, Support.MARKED
    )


RULES = (
    events_found, background_finding, pe_beyond_the_limit,
    slowing_not_reviewed, not_examined, possibly_slow,
    too_little_examined, seizure_not_reviewed, candidates_not_reviewed,
    heartbeat_could_mislead, electrode_could_mislead, may_be_a_child,
)  # fmt: skip


def rules_met(eeg: Eeg, verdict: VisitVerdict) -> list[Rule[Eeg, VisitVerdict]]:
    return [each for each in RULES if each.outcome is verdict and each.applies(eeg)]


def gaps_in(eeg: Eeg) -> list[Rule[Eeg, VisitVerdict]]:
    """List the rules met that could hide a worsening. Candidates hide none: they are counted."""
    met = rules_met(eeg, VisitVerdict.CANNOT_TELL)
    return [each for each in met if each is not candidates_not_reviewed]


def verdict_of(eeg: Eeg | None) -> VisitVerdict:
    if eeg is None:
        return VisitVerdict.CANNOT_TELL
    return next((each.outcome for each in RULES if each.applies(eeg)), VisitVerdict.USUAL)

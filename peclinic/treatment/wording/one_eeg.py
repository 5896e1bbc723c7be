"""What is said of one visit's EEG."""

from collections.abc import Iterator

from peclinic import text
from peclinic.classifiers.detections import EventKind
from peclinic.findings.event_tables import NOUNS
from peclinic.findings.unusualness import Departure
from peclinic.treatment.evidence import Eeg, Support
from peclinic.treatment.rules import one_eeg as rules
from peclinic.treatment.rules.rule import Rule, VisitVerdict
from peclinic.treatment.wording.background import UNLESS_DROWSY, findings_in_words

_DEPARTURES = {
    Departure.LOW_LEVEL: "the PE level is below the healthy range",
    Departure.WIDE_SWING: "peak-to-peak PE is above the healthy band",
    Departure.FOCAL_SWING: "peak-to-peak PE is far above the healthy band {}",
    Departure.FOCAL_LOW_LEVEL: "the PE level is far lower {} than elsewhere",
    Departure.HIGH_LEVEL: "the PE level is above the healthy range",
}


def _events(eeg: Eeg) -> Iterator[str]:
    bursts = eeg.tallies.get(EventKind.BURST)
    is_in_seizures = bursts and bursts.in_seizures and rules.is_beyond_false_alarms(bursts)
    for kind, tally in eeg.tallies.items():
        is_found = rules.is_beyond_false_alarms(tally)
        if tally.events and (is_found or (is_in_seizures and kind is EventKind.SEIZURE)):
            noun, focus = NOUNS[kind], tally.main_focus
            counts = (tally.count(Support.CONFIRMED), noun), (tally.unreviewed, f"possible {noun}")
            found = text.listed(text.counted(*each) for each in counts if each[0])
            yield f"{found} (mostly {focus})" if focus else found


def clauses(rule: Rule[Eeg, VisitVerdict], eeg: Eeg) -> list[str]:
    match rule:
        case rules.events_found:
            return [f"it has {text.listed(_events(eeg))}"]
        case rules.background_finding:
            return [f"there is {findings_in_words(eeg.background, eeg.background.findings)}"]
        case rules.pe_beyond_the_limit:
            found = [(eyes, u) for eyes, (u, *_) in eeg.pe.items() if u.beyond_limit]
            (eyes, own), departure = found[0], found[0][1].beyond_limit[0]
            when = "" if own.whole[departure] > own.limit else " for part of the time"
            state = f" with eyes {eyes}" if len(found) < len(eeg.pe) else ""
            place = eeg.pe[eyes].foci.get(departure)
            words = _DEPARTURES[departure].format(f"at {place}" if place else "in one place")
            return [f"{words}{when}{state}"]
        case rules.heartbeat_could_mislead:
            made = findings_in_words(eeg.background, rules.imitated(eeg)) or "a departure of PE"
            return [f"there is {made}, which the heartbeat in the EEG could explain"]
        case rules.electrode_could_mislead:
            return [f"a fault at {text.listed(eeg.misleading)} could make or hide a finding"]
        case rules.may_be_a_child:
            return ["its PE is unlike an adult's, and it may be a child's: enter the birth date"]
        case rules.candidates_not_reviewed:
            waiting = rules.doubtful_candidates(eeg).items()
            counts = (text.counted(tally.unreviewed, f"possible {kind}") for kind, tally in waiting)
            return [f"nobody has reviewed its {text.listed(counts)}"]
        case rules.possibly_slow:
            return ["it would be slow for an alert adult: give your reading under Background"]
        case rules.slowing_not_reviewed if eeg.background.may_be_drowsy and eeg.may_be_a_child:
            return ["there is diffuse slowing, unless the patient is a child or was drowsy"]
        case rules.slowing_not_reviewed if eeg.background.may_be_drowsy:
            return [f"there is {UNLESS_DROWSY}: cannot tell until you look"]
        case rules.slowing_not_reviewed:
            slowed = f"{text.length(eeg.slowing_s)} of it is slowed, by drowsiness or otherwise"
            return [f"{slowed}: cannot tell until you look"]
        case rules.not_examined:
            return [text.as_clause(refusal.cause) for refusal in eeg.refusals]
        case rules.too_little_examined:
            return [
                f"only {text.length(eeg.tallies[EventKind.BURST].examined_s)} could be examined"
            ]
        case rules.seizure_not_reviewed:
            count = eeg.tallies[EventKind.SEIZURE].unreviewed
            return [f"nobody has reviewed its {text.counted(count, 'possible seizure')}"]
    raise LookupError(f"The rule {rule.name} has no wording.")


def reasons(eeg: Eeg, verdict: VisitVerdict) -> list[str]:
    return [words for rule in rules.rules_met(eeg, verdict) for words in clauses(rule, eeg)]


def apart_from(eeg: Eeg) -> str:
    """What does not make an EEG unusual by itself, but is not to be passed over."""
    points = []
    for kind, tally in eeg.tallies.items():
        if tally.unreviewed:
            foci = text.listed(map(str, eeg.doubtful_foci if kind is EventKind.SPIKE else ()))
            alike = f" (alike: {foci})" if foci else ""
            points.append(text.counted(tally.unreviewed, f"possible {kind}") + alike)
    if eeg.slowed_awake_s:
        points.append(f"{text.length(eeg.slowed_awake_s)} of slowing while awake")
    if eeg.background.lacks_its_rhythm:
        points.append("a missing posterior rhythm")
    if eeg.background.excess_fast:
        points.append("excess fast activity")
    if eeg.slowing_s:
        points.append(f"{text.length(eeg.slowing_s)} of slowing that may be drowsiness")
    return f" apart from {text.listed(points)}" if points else ""

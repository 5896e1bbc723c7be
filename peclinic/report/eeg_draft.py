"""The parts of an EEG report, drafted from what a doctor has reviewed.

They follow ACNS Guideline 7. A candidate that nobody has reviewed is never written as a finding,
and nothing is said to be absent while one waits.
"""

from collections.abc import Iterable, Iterator
from enum import StrEnum

from peclinic import text
from peclinic.classifiers.conditions.causes import ARTIFACTS, PROPOSED, Activity, Cause
from peclinic.classifiers.faults.kinds import FaultKind
from peclinic.clinic.records.entries import Patient
from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.recording import ChannelKind
from peclinic.findings.background import Feature, is_slow_rhythm
from peclinic.findings.recording import RecordingReview
from peclinic.findings.visit import VisitFindings
from peclinic.history.medicines import medicine_courses
from peclinic.history.records import History
from peclinic.report import eeg_events
from peclinic.treatment.wording.background import findings_in_words
from peclinic.treatment.wording.record import taking

# The share of the time that artifact may fill before the report says so.
_MUCH_ARTIFACT = 0.2
_LITTLE_BESIDE_SLEEP_S = 60
_UNCONFIRMED = "which has not been confirmed"


class Part(StrEnum):
    INDICATION = "indication"
    TECHNIQUE = "technique"
    BACKGROUND = "background"
    SLEEP = "sleep"
    ACTIVATION = "activation"
    DISCHARGES = "discharges"
    EVENTS = "events"
    IMPRESSION = "impression"
    CORRELATION = "clinical correlation"


def _indication(patient: Patient, history: History, found: VisitFindings) -> Iterator[str]:
    day, age = found.visit.day, found.visit.age_years
    who = [patient.sex or "", "" if age is None else f"aged {age}" if age else "under a year old"]
    yield ", ".join(filter(None, who))
    yield patient.diagnosis.removesuffix(".")
    if day:
        taken = taking(medicine_courses(history), day)
        yield (
            f"medicines at the time were {taken}"
            if taken
            else "no medicine is on record for that day"
        )


def _technique(review: RecordingReview) -> Iterator[str]:
    study, recording = review.study, review.study.recording
    scalp = [each for each in recording.channels if each.is_eeg]
    named = [name for name in STANDARD if name in recording.excludable]
    leads = (
        f"{len(named)} electrodes of the 10-20 system"
        if named
        else text.counted(len(scalp), "channel")
    )
    leads += " and an ECG channel" * any(c.kind is ChannelKind.ECG for c in recording.channels)
    start = f" from {recording.time_of(0)}" if recording.wall_clock else ""
    rates = text.listed(dict.fromkeys(f"{each.sampling_rate_hz:g}" for each in scalp))
    length = text.length(round(review.recorded_s))
    yield f"digital EEG was recorded for {length}{start} with {leads}, sampled at {rates} Hz"
    if named and (missing := [name for name in STANDARD if name not in named]):
        yield f"there was no electrode at {text.listed(missing, len(STANDARD))}"
    if recording.segments[1:]:
        yield f"the recording has {text.counted(len(recording.segments) - 1, 'pause')}"
    if study.excluded_electrodes:
        yield f"the signal at {text.listed(sorted(study.excluded_electrodes), 30)} was not used"
    for fault in review.lasting_faults:
        if fault.kind is FaultKind.HEARTBEAT:
            yield "there is ECG artifact"
        else:
            yield f"an electrode fault is suspected at {text.listed(fault.electrodes)}"
    seconds = review.conditions.seconds_by_cause if review.conditions else {}
    spoiled = (*ARTIFACTS, Cause.UNUSABLE_SIGNAL, Cause.MARKED_ARTIFACT)
    if (
        share := sum(seconds.get(each, 0) for each in spoiled) / review.recorded_s
    ) > _MUCH_ARTIFACT:
        yield f"artifact affects {text.percent(share)} of the recording"
    if excluded_s := seconds.get(Cause.EXCLUDED):
        yield f"{text.length(excluded_s)} was excluded from the reading"


def _confirmed_features(found: VisitFindings) -> list[Feature]:
    called_awake = any(
        each.conditions and each.conditions.called_awake_s for each in found.recordings
    )
    stated = found.background.stated | ({Feature.DIFFUSE} if called_awake else set())
    return [feature for feature in found.background.findings if feature in stated]


def _background(found: VisitFindings) -> Iterator[str]:
    own, age, confirmed = found.background, found.visit.age_years, _confirmed_features(found)
    if own.rhythm_hz:
        symmetric = "symmetric " * (own.smaller_on == ())
        is_slow = None if age is None else is_slow_rhythm(own.rhythm_hz, age)
        for_age = {
            True: ", which is slow for the age",
            False: ", which is not slow for the age",
            None: "",
        }
        rhythm = f"{symmetric}posterior dominant rhythm of {own.rhythm_hz:.1f} Hz"
        yield f"the waking background has a {rhythm}{for_age[is_slow]}"
    elif own.lacks_its_rhythm:
        yield "there is no posterior dominant rhythm"
    elif own.is_awake:
        yield "no posterior dominant rhythm could be measured"
    if not (own.is_awake or own.stated):
        yield "there is too little waking rest to assess the background"
    if confirmed:
        yield f"there is {findings_in_words(own, confirmed)}"
    proposed = [feature for feature in own.findings if feature not in confirmed]
    proposed += [Feature.DIFFUSE] * (own.is_possibly_slow or own.may_be_drowsy)
    if proposed:
        yield f"measurement suggests {findings_in_words(own, proposed)}, {_UNCONFIRMED}"
    told = {Feature.DIFFUSE: own.diffuse, Feature.FOCAL: own.focal, Feature.FAST: own.excess_fast}
    # A child's spectrum has no norm here, so only a doctor can say that it is not slowed.
    if found.is_of_a_child and not own.diffuse and Feature.DIFFUSE not in own.stated:
        del told[Feature.DIFFUSE]
        yield "diffuse slowing was not assessed further, for want of a norm for the age"
    if absent := [name for name, value in told.items() if value is not None and not value]:
        yield f"there is no {_either(absent)}"


def _either(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} or {last}" if others else last


def _sleep(review: RecordingReview) -> Iterator[str]:
    if not (conditions := review.conditions):
        return
    asleep = conditions.during[Activity.SLEEP]
    known_s = int((asleep & conditions.found[Cause.SLEEP]).sum())
    if known_s:
        yield f"drowsiness or sleep was recorded for {text.length(known_s)}"
        yield "its stages were not scored"
    proposed_s = sum(conditions.seconds_by_cause.get(cause, 0) for cause in PROPOSED)
    if proposed_s > _LITTLE_BESIDE_SLEEP_S * bool(known_s):
        length = "a further " * bool(known_s) + text.length(proposed_s)
        yield f"{length} may be drowsiness or sleep, {_UNCONFIRMED}"
    if not asleep.any():
        yield "no drowsiness or sleep was identified"


def _impression(found: VisitFindings, events: eeg_events.Reviewed) -> Iterator[str]:
    findings = [*events.in_brief()]
    if confirmed := _confirmed_features(found):
        findings.append(findings_in_words(found.background, confirmed))
    findings += ["no posterior dominant rhythm"] * found.background.lacks_its_rhythm
    if findings:
        yield f"the recording shows {findings[0]}"
        yield from (f"it also shows {each}" for each in findings[1:])
    if events.is_clear:
        yield "no epileptiform discharges or seizures were seen"


def _correlation(found: VisitFindings, events: eeg_events.Reviewed) -> Iterator[str]:
    yield from events.meaning()
    meanings = {
        Feature.DIFFUSE: "diffuse slowing is seen in encephalopathy, and as an effect of medicines",
        Feature.FOCAL: "focal slowing suggests a disturbance of function in that region",
        Feature.ASYMMETRY: "an asymmetric posterior rhythm suggests a disturbance on one side",
        Feature.FAST: "excess fast activity is most often an effect of medicines",
    }
    yield from (meanings[feature] for feature in _confirmed_features(found))
    if events.is_clear:
        yield "an EEG without epileptiform discharges does not rule out epilepsy"


def draft_parts(patient: Patient, history: History, found: VisitFindings) -> dict[Part, str]:
    """Draft every part. `found` is of a visit with only the one recording."""
    [review] = found.recordings
    events = eeg_events.Reviewed(review)
    clauses = {
        Part.INDICATION: _indication(patient, history, found),
        Part.TECHNIQUE: _technique(review),
        Part.BACKGROUND: _background(found),
        Part.SLEEP: _sleep(review),
        Part.ACTIVATION: events.activation(),
        Part.DISCHARGES: events.discharges(),
        Part.EVENTS: events.seizures(),
        Part.IMPRESSION: _impression(found, events),
        Part.CORRELATION: _correlation(found, events),
    }
    return {
        part: " ".join(map(text.as_sentence, filter(None, own))) for part, own in clauses.items()
    }

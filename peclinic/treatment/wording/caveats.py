"""Reasons to doubt what is said of a visit."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from itertools import combinations, pairwise

from peclinic import text
from peclinic.analysis.band_cards import ages_in_words
from peclinic.analysis.bands import Eyes
from peclinic.analysis.blocks import BLOCK_S
from peclinic.analysis.marked_seizures import marked_seizures
from peclinic.analysis.studies import Study
from peclinic.classifiers.detections import EventKind
from peclinic.classifiers.seizures.detector import NO_BACKGROUND
from peclinic.eeg.formats.consecutive import continues, extent_of
from peclinic.eeg.header_patients import are_different_people
from peclinic.findings.band_findings import BandFinding
from peclinic.findings.event_list import is_excluded, list_events, noted_at_s, noted_events
from peclinic.findings.events import Verdict
from peclinic.findings.fault_words import fault_in_words
from peclinic.findings.recording import RecordingReview
from peclinic.findings.standing_notes import standing_notes
from peclinic.thresholds import ADULT_FROM
from peclinic.treatment.evidence import VisitEvidence
from peclinic.treatment.rules.comparison import Tallies
from peclinic.treatment.visit_review import VisitReview
from peclinic.treatment.wording.lines import states_in_words

_OLDEST_USUAL_ADULT = 60
_MUCH_LOST = 0.25


class Remedy(Enum):
    BIRTH_DATE = "Enter the birth date"
    VISITS = "Go to the visits"
    EEG = "Show the EEG"


@dataclass(frozen=True)
class Caveat:
    """`study` and `at_s` say where to look, and `faulty` what to exclude there.

    One that `is_standing` tells of the patient or the set-up, and of nothing that went wrong.
    """

    words: str
    remedy: Remedy | None = None
    study: Study | None = None
    at_s: float = 0
    faulty: tuple[str, ...] = ()
    is_standing: bool = False


def _about_recording(recording: RecordingReview, finding: BandFinding) -> Iterator[Caveat]:
    study = recording.study
    waiting = recording.events(EventKind.SEIZURE, Verdict.UNREVIEWED)
    if noted_s := [noted_at_s(study, event) for event in waiting if event.notes]:
        words = (
            f"Notes or button presses tell of {text.counted(len(noted_s), 'possible seizure')} "
            "that nobody has reviewed, at "
            f"{text.listed(map(study.recording.time_of, noted_s), 5)}."
        )
        yield Caveat(words, Remedy.EEG, study, noted_s[0])
    if marked := [
        e for k in EventKind for e in recording.events(k) if recording.lies_in_marked_artifact(e)
    ]:
        words = (
            f"In what is noted or marked as artifact: {text.counted(len(marked), 'candidate')}. "
            "That is no evidence unless you confirm it."
        )
        yield Caveat(words, Remedy.EEG, study, marked[0].onset_s)
    if disputed := [e for kind in EventKind for e in recording.events(kind) if e.disputed_by]:
        words = (
            f"Decisions contradict each other on {text.counted(len(disputed), 'event')}, at "
            f"{text.listed((study.recording.time_of(e.onset_s) for e in disputed), 5)}. A "
            "confirmation counts until you decide again."
        )
        yield Caveat(words, Remedy.EEG, study, disputed[0].onset_s)
    told = (*marked_seizures(study), *noted_events(study))
    if lost := [each for each in told if is_excluded(study, each.onset_s, each.end_s)]:
        words = (
            "A seizure that is marked or noted lies in an excluded stretch, and is not counted: at "
            f"{text.listed(dict.fromkeys(study.recording.time_of(m.onset_s) for m in lost), 5)}."
        )
        yield Caveat(words, Remedy.EEG, study, lost[0].onset_s)
    if recording.conditions and (line_hz := recording.conditions.line_hz):
        words = (
            f"A steady line at {line_hz:.1f} Hz is taken for interference, and is filtered out of "
            "the background and the comparison of PE."
        )
        yield Caveat(words, Remedy.EEG, study)
    for fault in recording.faults:
        yield Caveat(fault_in_words(fault), Remedy.EEG, study, fault.at_s, fault.electrodes)
    if NO_BACKGROUND in recording.notes(EventKind.SEIZURE):
        yield Caveat(NO_BACKGROUND, Remedy.EEG, study)
    if recording.detections(EventKind.BURST):
        yield from (Caveat(refusal.cause) for refusal in recording.refusals(EventKind.SPIKE))
    if study in finding.studies:
        notes = (*study.recording.warnings, *finding.trends[finding.studies.index(study)].notes)
        standing = standing_notes(study)
        yield from (Caveat(note, is_standing=note in standing) for note in notes)


def caveats(review: VisitReview) -> Iterator[Caveat]:
    finding = review.finding
    # Where nothing at all is left, the verdict already gives the first cause.
    for study, why in finding.left_out if finding.studies else finding.left_out[1:]:
        yield Caveat(f"{study.name} is left out. {why}", Remedy.EEG, study)
    if review.visit.unreadable:
        yield Caveat(review.visit.unreadable, Remedy.VISITS)
    if finding.levelled:
        remedy = Remedy.BIRTH_DATE if review.visit.age_years is None else None
        yield from (
            Caveat(w, remedy, is_standing=review.is_of_a_child) for w in _about_age(finding)
        )
        yield from map(Caveat, _about_length(finding))
        yield from (
            Caveat(words, Remedy.EEG, finding.studies[0]) for words in _about_signal(finding)
        )
    has_open_eyes = any(each.judged and each.eyes is Eyes.OPEN for each in review.findings)
    if has_open_eyes and not review.band.eyes_open:
        yield Caveat(
            "The band in use has no controls with open eyes, so the shipped ones stand in."
        )
    for recording in review.recordings:
        yield from _about_recording(recording, finding)


def _about_identity(visits: Sequence[VisitReview]) -> Iterator[Caveat]:
    """Of files given to a command. In the app, a doctor has answered this for each when filing."""
    headers = [
        (each.visit.label, study.recording.patient)
        for each in visits
        for study in each.visit.studies
        if not study.id
    ]
    for (first, one), (second, other) in combinations(headers, 2):
        if are_different_people(one, other):
            yield Caveat(
                f"The files of {first} and {second} give different names or birth dates. If they "
                "are of different people, the answer means nothing."
            )
            return


def _about_order(every: Sequence[VisitReview]) -> Iterator[Caveat]:
    """A mistyped year reverses the answer."""
    visits = [each for each in every if each.is_recorded]
    for first, second in pairwise(each.visit for each in every if not each.evidence.is_operation):
        if first.day and first.day == second.day:
            yield Caveat(
                f"Two visits are on {text.day(first.day)}, and are compared as if one came later. "
                "If they are one visit, their counts and recordings belong together.",
                Remedy.VISITS,
            )
            break
    for first, second in pairwise(each.visit for each in visits):
        if not (first.studies and second.studies):
            continue
        if continues(
            extent_of(first.studies[-1].recording), extent_of(second.studies[0].recording)
        ):
            yield Caveat(
                f"The EEG of {second.label} continues that of {first.label}: they are parts of one "
                "study. Load the files together, or give a command --join.",
                Remedy.VISITS,
            )
            break
    starts = [
        (each.visit.label, start.date())
        for each in visits
        for study in each.visit.studies[:1]
        if (start := study.recording.start)
    ]
    for (earlier, earlier_day), (later, later_day) in pairwise(starts):
        if later_day < earlier_day:
            yield Caveat(
                f"By the files' own dates, the EEG of {later} was recorded before that of "
                f"{earlier}. If so, the answer is reversed.",
                Remedy.VISITS,
            )
            return


def _about_likeness(earlier: VisitEvidence, later: VisitEvidence) -> Iterator[Caveat]:
    """What one of two compared EEGs has, and the other lacks."""
    for one, other in ((earlier, later), (later, earlier)):
        if one.eeg and one.eeg.background.may_be_drowsy:
            continue
        having, lacking = one.tally(EventKind.BURST), other.tally(EventKind.BURST)
        if having and lacking and (states := Tallies(having, lacking).states_not_repeated):
            lacks = f"lacks {states_in_words(states)}, which that of {one.label} has"
            yield Caveat(f"The EEG of {other.label} {lacks}.")
    if earlier.eeg and later.eeg and earlier.eeg.sensitivity is not later.eeg.sensitivity:
        yield Caveat(
            f"Seizures were sought at {earlier.eeg.sensitivity} sensitivity for {earlier.label}, "
            f"and at {later.eeg.sensitivity} for {later.label}. Choose one on Seizures."
        )


def _about_operations(visits: Sequence[VisitReview]) -> Iterator[Caveat]:
    """One click calls a recording an operation, and its seizures must not vanish unseen."""
    for label, study in ((v.visit.label, s) for v in visits for s in v.visit.operations):
        events = (each for each in list_events(study, (), ()) if each.kind is EventKind.SEIZURE)
        if found := [each for each in events if each.verdict is not Verdict.REJECTED]:
            words = (
                f"The recording under anesthesia of {label} has "
                f"{text.counted(len(found), 'seizure')} marked or noted, which the answer "
                "leaves out."
            )
            yield Caveat(words, Remedy.EEG, study, found[0].onset_s)


def caveats_of_all(visits: Sequence[VisitReview]) -> list[Caveat]:
    """Give each caveat once, with the visits that it concerns unless it concerns them all."""
    recorded = [visit for visit in visits if visit.is_recorded]
    latest: dict[str, Caveat] = {}
    labels: dict[str, dict[str, None]] = defaultdict(dict)
    for visit in recorded:
        for caveat in caveats(visit):
            latest[caveat.words], labels[caveat.words][visit.visit.label] = caveat, None
    found = [*_about_identity(recorded), *_about_order(visits)]
    for earlier in dict.fromkeys(recorded[:-1][:1] + recorded[-2:-1]):
        found += _about_likeness(earlier.evidence, recorded[-1].evidence)
    found += _about_operations(visits)
    for words, caveat in latest.items():
        is_general = len(labels[words]) == len(recorded)
        found.append(
            caveat
            if is_general
            else replace(caveat, words=f"{text.listed(labels[words])}: {words}")
        )
    return found


def _about_age(finding: BandFinding) -> Iterator[str]:
    age, ages = finding.visit.age_years, finding.band.known_ages
    if age is None:
        yield "The patient's age is not known. Children cannot be compared with adult controls."
    elif age < ADULT_FROM.value:
        yield (
            f"The patient was under {ADULT_FROM.value:g}, so the healthy band does not enter the "
            "answer. PE is compared with their own earlier EEG."
        )
    else:
        oldest = max([*ages, *[_OLDEST_USUAL_ADULT] * (len(ages) < len(finding.band.controls))])
        if not min(ages, default=age) <= age <= oldest:
            yield (
                f"The patient was {int(age)}, and the controls are {ages_in_words(finding.band)}. "
                "EEG changes with age, so the comparison is doubtful."
            )


def _about_length(finding: BandFinding) -> Iterator[str]:
    if (recorded_s := sum(study.recording.recorded_s for study in finding.studies)) < 2 * BLOCK_S:
        yield (
            f"The recording is short: {text.length(recorded_s)}. Discharges that come less "
            "often than that are easily missed."
        )
    if finding.too_short_s and finding.judged:
        yield (
            f"{text.length(finding.too_short_s)} of EEG is in stretches under {BLOCK_S:g} s, and "
            "stays out of the visit's peak-to-peak PE."
        )


def _about_signal(finding: BandFinding) -> Iterator[str]:
    if (lost := sum(finding.lost_shares.values())) > _MUCH_LOST:
        yield f"{text.percent(lost)} of the trend is unusable or excluded, and may hide discharges."
    unusable = [c.channel for c in finding.channels if c not in finding.judged]
    if unusable and finding.judged:
        yield f"Too little usable signal for peak-to-peak PE at {text.listed(unusable)}."

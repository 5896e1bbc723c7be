"""From a visit's findings, and the history, to its plain evidence."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from statistics import fmean

import numpy as np

from peclinic.analysis.bands import Position
from peclinic.classifiers.conditions.causes import Activity, Cause
from peclinic.classifiers.detections import EventKind, FalseAlarms, Refusal
from peclinic.classifiers.faults.kinds import Fault, FaultKind
from peclinic.classifiers.seizures.model import Sensitivity
from peclinic.classifiers.spikes.focus import largest_electrodes
from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.seconds import Flags, Seconds
from peclinic.findings.background import Feature
from peclinic.findings.band_comparison import compare_with_band
from peclinic.findings.band_findings import BandFinding
from peclinic.findings.events import COUNTED, Event, Verdict
from peclinic.findings.recording import RecordingReview, without_spikes
from peclinic.findings.unusualness import NO_DEPARTURE
from peclinic.findings.visit import VisitFindings
from peclinic.history.dates import last_day
from peclinic.history.records import Grade, History, SideEffect
from peclinic.history.seizure_counts import diary_counts, reported_seizures
from peclinic.thresholds import CLEAR_BURST, FOCUS_SHARE, MANY_ALIKE, SHORTEST_EXAMINED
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


def _support(recording: RecordingReview, event: Event, activity: Activity) -> Support:
    if event.verdict is Verdict.CONFIRMED:
        return Support.CONFIRMED
    if event.notes:
        return Support.NOTED_AND_DETECTED if event.clearest else Support.NOTED
    if recording.lies_in_marked_artifact(event):
        return Support.MARKED
    if recording.confined_to(event) or recording.may_be_interference(event):
        return Support.ARTIFACT
    if recording.has_another_explanation(event):
        return Support.EXPLAINED
    if event.kind is EventKind.BURST and Fault(FaultKind.HEARTBEAT) in recording.lasting_faults:
        is_clear = event.clearest and event.clearest.confidence >= CLEAR_BURST.value
        return Support.DETECTED if is_clear else Support.UNSPECIFIC
    is_normal = activity is Activity.SLEEP and event.focus and event.focus.is_that_of_sleep
    return Support.DETECTED if event.is_repeated and not is_normal else Support.UNSPECIFIC


def _examined(recording: RecordingReview, kind: EventKind, seconds: Seconds) -> Flags:
    """A recording that only a doctor could read counts whole, if it has such an event."""
    detections = recording.detections(kind)
    seen = np.full(len(seconds), not detections and bool(recording.spans(kind)))
    for at_s in (each.examined_at_s + shift_s for each in detections for shift_s in (-0.4, 0.4)):
        seen[np.searchsorted(seconds.start_s[1:], at_s, "right")] = True
    if kind is EventKind.SPIKE:
        # None is sought in a burst or a seizure: more of those are not fewer spikes.
        taken = without_spikes(recording.seizures_and_bursts)
        seen &= ~seconds.touching((start_s + 0.5, end_s - 0.5) for start_s, end_s in taken)
    return seen


def _tally(visit: VisitFindings, kind: EventKind) -> Tally | None:
    events: list[Occurrence] = []
    in_seizures: list[Occurrence] = []
    examined, false_alarms = dict.fromkeys(Activity, 0.0), [FalseAlarms(0, 1)]
    for recording in visit.recordings:
        if not (conditions := recording.conditions):
            continue
        seen = _examined(recording, kind, conditions.seconds) & ~conditions.found[Cause.CALIBRATION]
        elapsed_s = sum(examined.values()) + np.cumsum(seen) - seen
        own = [(events, event, event.span) for event in recording.events(kind, *COUNTED)]
        for event in (
            recording.events(EventKind.SEIZURE, *COUNTED) if kind is EventKind.BURST else ()
        ):
            own += [(in_seizures, event, span) for span in event.spike_wave]
        for listed, event, (onset_s, end_s) in own:
            second = np.searchsorted(conditions.seconds.start_s[1:], onset_s, "right")
            activity = next(each for each, flags in conditions.during.items() if flags[second])
            times, support = (
                (float(elapsed_s[second]), end_s - onset_s),
                _support(recording, event, activity),
            )
            listed.append(Occurrence(*times, activity, support, event.focus))
        for activity, flags in conditions.during.items():
            examined[activity] += float((seen & flags).sum())
        false_alarms += [each.false_alarms for each in recording.detections(kind)]
    most_false = max(false_alarms, key=lambda each: each.per_hour)
    if not any(examined.values()):
        return None
    is_young = visit.is_of_a_child or visit.may_be_a_child
    return Tally(tuple(events), examined, most_false, tuple(in_seizures), is_young)


def _pe(finding: BandFinding, *, is_of_a_child: bool) -> Pe | None:
    if finding.unusualness is None:
        return None
    swings = {
        c.channel: c.limits.peak_to_peak.score(c.measures.peak_to_peak) for c in finding.judged
    }
    levels = {c.channel: c.limits.level.score(c.measures.level) for c in finding.levelled}
    return Pe(
        NO_DEPARTURE if is_of_a_child else finding.unusualness,
        AgainstBand(fmean(swings.values()), finding.count(Position.ABOVE), len(swings)),
        AgainstBand(fmean(levels.values()), finding.levels_outside, len(levels)),
        {c.channel: c.measures.peak_to_peak for c in finding.judged},
        {c.channel: c.measures.level for c in finding.levelled},
        (max(swings, key=swings.__getitem__), min(levels, key=levels.__getitem__)),
    )


def _dips(recordings: Sequence[RecordingReview]) -> DipTime | None:
    every = [each.conditions.dips for each in recordings if each.conditions]
    if (examined_s := sum(each.examined_s for each in every)) < SHORTEST_EXAMINED.value:
        return None
    return DipTime(sum(e.total_s for e in every) / examined_s, sum(len(e.spans) for e in every))


def _focus_electrodes(visit: VisitFindings) -> dict[EventKind, frozenset[str]]:
    least = FOCUS_SHARE.value * sum(len(group.counted) for group in visit.spike_groups)
    foci = [group.average for group in visit.spike_groups if len(group.counted) >= least > 0]
    focal = (e for e in visit.events(EventKind.SEIZURE, *COUNTED) if not e.is_spike_wave)
    leading = [name for event in focal if event.clearest for name in event.clearest.channels[:1]]
    return {
        EventKind.SPIKE: frozenset(name for each in foci for name in largest_electrodes(each)[:1]),
        EventKind.SEIZURE: frozenset(name for pair in leading for name in pair.split("-")),
    }


def _eeg(visit: VisitFindings) -> Eeg:
    recordings, groups = visit.recordings, visit.spike_groups
    refusals = [
        Refusal(cause) for cause in (visit.finding.obstacle, visit.visit.unreadable) if cause
    ]
    refusals += [
        r for each in recordings for r in each.refusals(EventKind.BURST, EventKind.SEIZURE)[:1]
    ]
    doubtful = [
        group.focus
        for group in groups
        if group.focus and (waiting := group.with_verdict(Verdict.UNREVIEWED))
        if len(waiting) >= MANY_ALIKE.value or visit.kept_at(group)
    ]
    is_child, background = visit.is_of_a_child, visit.background
    slowed_s = sum(each.conditions.slowed_awake_s for each in recordings if each.conditions)
    is_told = is_child or background.diffuse or Feature.DIFFUSE in background.stated
    settings = {Sensitivity(each.study.sensitivity) for each in recordings}
    slowing_s = visit.finding.set_aside.get(Cause.POSSIBLE_DROWSINESS, 0)
    with_slowing = (
        slowing_s
        and not is_child
        and compare_with_band(
            visit.visit, recordings, visit.band, visit.montage, with_drowsiness=True
        )
    )
    pe = {f.eyes: own for f in visit.findings if (own := _pe(f, is_of_a_child=is_child))}
    faulty = {name for fault in visit.faults for name in fault.electrodes}
    misleading = [] if Feature.FOCAL in background.stated else visit.faults_at_the_focus
    misleading += [name for fault in visit.faults if fault.masks for name in fault.electrodes]
    for eyes, own in pe.items():
        for departure, channel in own.foci.items():
            if names := sorted(faulty.intersection(channel.split("-"))):
                pe[eyes] = pe[eyes]._replace(unusualness=pe[eyes].unusualness.without(departure))
                misleading += names
    abnormal = [channel for own in pe.values() for channel in own.foci.values()]
    abnormal += [name for focus in background.focal or () for name in focus.electrodes]
    return Eeg(
        tallies={kind: tally for kind in EventKind if (tally := _tally(visit, kind))},
        pe=pe,
        refusals=tuple(dict.fromkeys(refusals)),
        electrodes=visit.electrodes,
        not_recorded=frozenset(STANDARD).difference(
            *(r.study.recording.excludable for r in recordings)
        ),
        focus_electrodes=_focus_electrodes(visit),
        doubtful_foci=tuple(dict.fromkeys(doubtful)),
        sensitivity=next((each for each in Sensitivity if each in settings), Sensitivity.STANDARD),
        compared_s=visit.compared_s,
        slowing_s=slowing_s,
        is_unusual_with_slowing=any(finding.is_unusual for finding in with_slowing or ()),
        slowed_awake_s=0 if is_told or slowed_s < SHORTEST_EXAMINED.value else slowed_s,
        background=background,
        dips=_dips(recordings),
        abnormal_electrodes=frozenset(e for name in abnormal for e in name.split("-")),
        is_of_a_child=is_child,
        may_be_a_child=visit.may_be_a_child,
        has_heartbeat=Fault(FaultKind.HEARTBEAT) in visit.faults,
        without_a_field=frozenset(
            name
            for each in recordings
            for f in each.faults
            if f.kind is FaultKind.NO_FIELD
            for name in f.electrodes
        ),
        misleading=tuple(dict.fromkeys(misleading)),
    )


def eeg_evidence(visit: VisitFindings) -> VisitEvidence:
    record, eeg = visit.visit, _eeg(visit) if visit.is_recorded else None
    is_operation = bool(record.operations or record.unreadable_operations) and not eeg
    return VisitEvidence(record.label, None, eeg, (), record.day or date.max, is_operation)


def _harms(history: History, previous: date, day: date, is_latest: bool) -> Iterator[Harm]:
    """One that began after the latest visit is said at that visit."""
    for each in history.of(SideEffect):
        began, end = each.start or each.known_on, last_day(each.end or date.max)
        if (is_latest or (began and began <= day)) and end > previous:
            is_new = not began or (previous < last_day(began))
            yield Harm(each.what, is_new, each.grade is Grade.SEVERE and end > day)


def with_history(visits: Sequence[VisitEvidence], history: History) -> list[VisitEvidence]:
    """Add the seizure counts and side effects. The history has the visits under the same labels."""
    # An operation's visit must not shorten the time that the next one looks back on.
    passed_over = {each.label for each in visits if each.is_operation}
    own = tuple(each for each in history.visits if each.seizures or each.label not in passed_over)
    counts = reported_seizures(replace(history, visits=own))
    reported = dict(zip((each.label for each in own), counts, strict=True))
    visits = [replace(each, reported=reported.get(each.label)) for each in visits]
    told = [each for each in visits if each.reported or not each.is_operation]
    found, previous, seizure_on = [], date.min, date.min
    for visit in visits:
        if (seizures := visit.tally(EventKind.SEIZURE)) and seizures.count(Support.CONFIRMED):
            seizure_on = visit.day
        harms = tuple(
            _harms(history, previous, visit.day, any(each is visit for each in told[-1:]))
        )
        is_within = bool(
            visit.reported and (visit.day - seizure_on).days < visit.reported.free_days
        )
        found.append(replace(visit, side_effects=harms, has_unreported_seizure=is_within))
        previous = visit.day if visit.reported or visit.eeg else previous
    for number in [n for n, visit in enumerate(found) if visit.reported][-1:]:
        if found[number].label == next(v.label for v in reversed(own) if reported[v.label]):
            since = diary_counts(history, found[number].day + timedelta(1), date.max)
            found[number] = replace(found[number], diary_since=since)
    return found

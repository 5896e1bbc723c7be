"""Everything that is found in one recording: its events, and what else goes on in it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

import numpy as np

from peclinic.analysis.bands import Eyes
from peclinic.analysis.memory_cache import keep_recent
from peclinic.analysis.pe_dips import brief_pe_request
from peclinic.analysis.result_cache import Arrays, cached_arrays
from peclinic.analysis.scanning import ScanRequest
from peclinic.analysis.spliced_trends import descents_request, spliced_trends
from peclinic.analysis.studies import Study
from peclinic.analysis.trend_cache import trend_from_arrays, trend_request, trend_to_arrays
from peclinic.analysis.trends import METHOD_VERSION, Trend
from peclinic.classifiers.conditions.causes import Activity, Cause
from peclinic.classifiers.conditions.eyes import EYES
from peclinic.classifiers.conditions.signal import Signal, measures_request, read_signal
from peclinic.classifiers.conditions.timeline import Conditions, find_conditions
from peclinic.classifiers.detections import Detection, EventKind, Refusal
from peclinic.classifiers.faults.confined import confined_spans
from peclinic.classifiers.faults.kinds import Fault, FaultKind
from peclinic.classifiers.faults.lasting import faults_request, lasting_faults
from peclinic.classifiers.registry import Models, detectors
from peclinic.classifiers.spikes.detector import SpikeDetection
from peclinic.eeg.profiles import STANDARD, MontageKind
from peclinic.eeg.seconds import Span
from peclinic.errors import InputError
from peclinic.findings.event_list import list_events
from peclinic.findings.events import COUNTED, Event, Verdict
from peclinic.findings.spike_groups import SpikeReview, review_spikes
from peclinic.threads import Progress
from peclinic.thresholds import ARTIFACT_SHARE, MOST_OF_IT, SEIZURE_LENGTH

UNDER_ANESTHESIA = (
    "It was recorded under anesthesia, so it is no evidence of treatment, and is not searched for "
    "seizures or discharges."
)
_REVIEWS_KEPT = 12
# What the seizure detector can take for a seizure. Not muscle activity, which most seizures bring.
_MIMICS = (Cause.BLINKS, Cause.CHEWING, Cause.ELECTRODE_POP, Cause.MOVEMENT, Cause.CALIBRATION)
Wanted = TypeVar("Wanted")


@dataclass(frozen=True, eq=False)
class RecordingReview:
    study: Study
    # What each detector gave, by the kind of event that it finds.
    results: Mapping[EventKind, Sequence[Detection | Refusal]]
    seizures_and_bursts: Sequence[Event]
    spikes: SpikeReview | None
    # None for a recording without a whole second.
    conditions: Conditions | None
    lasting_faults: Sequence[Fault] = ()
    # The electrode of each candidate or long run of pops, by its times, that has no field.
    confined: Mapping[Span, str] = field(default_factory=dict)
    _trends: dict[MontageKind, dict[tuple[Eyes, bool], Trend]] = field(
        default_factory=dict, init=False, repr=False
    )

    @property
    def recorded_s(self) -> float:
        return self.study.recorded_s

    def events(self, kind: EventKind, *verdicts: Verdict) -> list[Event]:
        """List the events of one kind with these verdicts, or with any. Every count is of these."""
        listed = self.seizures_and_bursts
        if self.spikes and kind is EventKind.SPIKE:
            listed = self.spikes.events
        return [e for e in listed if e.kind is kind and e.verdict in (verdicts or Verdict)]

    def spans(self, kind: EventKind) -> list[Span]:
        """Of the events that count."""
        return [event.span for event in self.events(kind, *COUNTED)]

    def detections(self, kind: EventKind) -> list[Detection]:
        return [each for each in self.results[kind] if isinstance(each, Detection)]

    def refusals(self, *kinds: EventKind) -> list[Refusal]:
        return [each for kind in kinds for each in self.results[kind] if isinstance(each, Refusal)]

    def result(self, wanted: type[Wanted]) -> Wanted | None:
        """Give one detector's own result, for what only that has."""
        every = (each for own in self.results.values() for each in own)
        return next((each for each in every if isinstance(each, wanted)), None)

    def notes(self, kind: EventKind) -> list[str]:
        return [note for each in self.detections(kind) for note in each.notes]

    def confined_to(self, event: Event) -> str | None:
        """Give the one electrode that has all of an event that only a detector found."""
        if event.verdict is not Verdict.UNREVIEWED or event.notes:
            return None
        candidates = (*event.seizure_candidates, *event.burst_candidates)
        found = {self.confined.get((each.onset_s, each.end_s)) for each in candidates}
        return found.pop() if len(found) == 1 else event.confined_to

    def may_be_interference(self, event: Event) -> bool:
        """Whether only the seizure detector found it, all through an EEG with a steady line."""
        has_line = self.conditions is not None and self.conditions.line_hz is not None
        is_throughout = event.duration_s > MOST_OF_IT.value * self.recorded_s
        return has_line and is_throughout and _is_only_detected(event)

    @cached_property
    def faults(self) -> list[Fault]:
        """Those that last, and the electrodes that made events or a long rhythm."""
        made = (
            Fault(FaultKind.NO_FIELD, (electrode,), event.onset_s)
            for kind in EventKind
            for event in self.events(kind, Verdict.UNREVIEWED)
            if (electrode := self.confined_to(event))
        )
        long = (
            Fault(FaultKind.NO_FIELD, (electrode,), start_s)
            for (start_s, end_s), electrode in self.confined.items()
            if end_s - start_s >= SEIZURE_LENGTH.value
        )
        return list(dict.fromkeys([*self.lasting_faults, *made, *long]))

    def lies_in_marked_artifact(self, event: Event) -> bool:
        """Whether only a detector found it, where the file or a doctor says there is artifact."""
        if self.conditions is None or event.verdict is not Verdict.UNREVIEWED or event.notes:
            return False
        first, end = np.searchsorted(
            self.conditions.seconds.start_s, [event.onset_s - 1, event.end_s]
        )
        marked = self.conditions.found[Cause.MARKED_ARTIFACT][first:end]
        return bool(marked.sum() > MOST_OF_IT.value * marked.size)

    def has_another_explanation(self, event: Event) -> bool:
        """Whether only the seizure detector found it, and in artifact or activation."""
        if self.conditions is None or not _is_only_detected(event):
            return False
        own, during = self.conditions.seconds.touching([event.span]), self.conditions.during
        activated = during[Activity.HYPERVENTILATION] | during[Activity.PHOTIC]
        is_activated = activated[own].mean() > MOST_OF_IT.value
        return bool(is_activated) or _is_amid_artifact(read_signal(self.study), event.span)

    def comparable_trend(
        self, montage: MontageKind, eyes: Eyes, *, with_drowsiness: bool = False
    ) -> Trend:
        """The standard trend of what is awake and at rest with the eyes in this state."""
        if self.conditions is None:
            raise InputError(self.refusals(*EventKind)[0].cause)
        if montage not in self._trends:
            self._trends[montage] = _comparable_trends(self.study, self.conditions, montage)
        return self._trends[montage][eyes, with_drowsiness and self.conditions.has_unclear_slowing]


def _comparable_trends(
    study: Study, conditions: Conditions, montage: MontageKind
) -> dict[tuple[Eyes, bool], Trend]:
    keys = [
        (eyes, drowsy)
        for drowsy in sorted({False, conditions.has_unclear_slowing})
        for eyes in Eyes
    ]
    choices = [conditions.comparable(eyes, with_drowsiness=drowsy) for eyes, drowsy in keys]
    excluded = sorted(study.excluded_electrodes)

    def compute() -> Arrays:
        trends = spliced_trends(study, montage, choices, conditions.line_hz)
        return {
            f"{n} {name}": v
            for n, trend in enumerate(trends)
            for name, v in trend_to_arrays(trend).items()
        }

    settings = (
        METHOD_VERSION,
        montage,
        excluded,
        conditions.line_hz,
        np.packbits(choices).tobytes(),
    )
    stored = cached_arrays(
        study.cache_folder,
        study.recording,
        f"comparable-{montage}",
        settings,
        compute,
        only_latest=True,
    )
    return {
        key: trend_from_arrays(
            STANDARD, {name[2:]: v for name, v in stored.items() if name.startswith(f"{n} ")}
        )
        for n, key in enumerate(keys)
    }


def _is_only_detected(event: Event) -> bool:
    is_seizure = event.kind is EventKind.SEIZURE
    return is_seizure and not (event.marks or event.notes or event.burst_candidates)


def _is_amid_artifact(signal: Signal, span: Span) -> bool:
    seconds, artifacts = signal.seconds, signal.artifacts
    own, blinking = seconds.touching([span]), seconds.bridged(artifacts[Cause.BLINKS], 2)
    others = np.any([artifacts[cause] for cause in _MIMICS], axis=0)
    return bool(
        blinking[own].mean() > MOST_OF_IT.value or others[own].mean() > ARTIFACT_SHARE.value
    )


def without_spikes(events: Sequence[Event]) -> list[Span]:
    """Give the stretches in which a spike is part of a burst or of a seizure."""
    confirmed = [event.span for event in events if event.verdict is Verdict.CONFIRMED]
    return confirmed + [span for e in events if e.verdict in COUNTED for span in e.spike_wave]


def _detect(study: Study, models: Models) -> dict[EventKind, list[Detection | Refusal]]:
    results: dict[EventKind, list[Detection | Refusal]] = {kind: [] for kind in EventKind}
    for detector in detectors():
        try:
            if study.under_anesthesia:
                raise InputError(UNDER_ANESTHESIA)
            results[detector.finds].append(detector.detect(study, models.of(detector.format)))
        except InputError as error:
            results[detector.finds].append(Refusal(str(error)))
    return results


def review_recording(
    study: Study, models: Models, progress: Progress | None = None, also: Sequence[ScanRequest] = ()
) -> RecordingReview:
    """`also` are further scans to make in the same pass, for later."""
    requests = [
        measures_request(study),
        *(d.request(study, models.of(d.format)) for d in detectors() if not study.under_anesthesia),
        trend_request(study.recording, STANDARD, study.excluded_electrodes),
        faults_request(study),
    ]
    with suppress(InputError):
        requests += [descents_request(study, study.montage), brief_pe_request(study)]
    study.scans.prepare([*requests, *also], progress)
    results = _detect(study, models)
    seizures, bursts = (
        [
            found
            for each in results[kind]
            if isinstance(each, Detection)
            for found in each.candidates
        ]
        for kind in (EventKind.SEIZURE, EventKind.BURST)
    )
    events = [] if study.under_anesthesia else list_events(study, seizures, bursts)
    try:
        signal = read_signal(study)
    except InputError:
        return RecordingReview(study, results, events, None, None)
    spikes = None
    spans = [
        event.span
        for event in events
        if event.verdict in COUNTED
        and not (_is_only_detected(event) and _is_amid_artifact(signal, event.span))
    ]
    for detection in results[EventKind.SPIKE]:
        if isinstance(detection, SpikeDetection):
            spikes = review_spikes(study, detection, without_spikes(events), models.spike_examples)
            spans += [spike.span for spike in spikes.spikes if spike.verdict in COUNTED]
    conditions = find_conditions(study, signal, models.of(EYES), spans)
    found = [(each.onset_s, each.end_s) for each in (*seizures, *bursts)]
    # A rhythm at one electrode that is no candidate is set aside as pops, and is to be named too.
    pops = signal.seconds.lasting(signal.artifacts[Cause.ELECTRODE_POP], int(SEIZURE_LENGTH.value))
    faults, confined = (
        lasting_faults(study),
        confined_spans(study, [*found, *signal.seconds.spans(pops)]),
    )
    return RecordingReview(study, results, events, spikes, conditions, faults, confined)


@keep_recent(_REVIEWS_KEPT)
def reviewed(study: Study, models: Models) -> RecordingReview:
    """As `review_recording`, but kept for the screens. A change of marks gives a new study."""
    return review_recording(study, models)

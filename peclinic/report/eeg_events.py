"""The discharges and seizures that a doctor has confirmed, in the clauses of an EEG report."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from peclinic import text
from peclinic.classifiers.bursts.detector import BurstDetection
from peclinic.classifiers.conditions.causes import Activity
from peclinic.classifiers.detections import EventKind
from peclinic.eeg.marks import Side
from peclinic.eeg.seconds import Span
from peclinic.findings import states
from peclinic.findings.event_list import noted_at_s
from peclinic.findings.event_tables import NOUNS
from peclinic.findings.events import Event, Verdict
from peclinic.findings.recording import RecordingReview

_DISCHARGES = (EventKind.BURST, EventKind.SPIKE)
_WHEN = {
    Activity.REST: "while awake",
    Activity.SLEEP: "in drowsiness or sleep",
    Activity.HYPERVENTILATION: "during hyperventilation",
    Activity.PHOTIC: "during photic stimulation",
}
_FIELDS = {Side.BOTH: "generalized ", Side.LEFT: "left-sided ", Side.RIGHT: "right-sided "}
# The frequency of a shorter burst is too rough to report. Longer lists are summed up.
_SHORTEST_FOR_HZ_S, _MOST_LISTED = 1, 12


def _lengths(events: Sequence[Event]) -> str:
    shortest, longest = (text.length(f(each.duration_s for each in events)) for f in (min, max))
    return longest if shortest == longest else f"{shortest} to {longest}"


def _there_were(events: Sequence[Event]) -> str:
    return "there were" if events[1:] else "there was"


@dataclass(frozen=True)
class Reviewed:
    review: RecordingReview

    def _confirmed(self, *kinds: EventKind) -> list[Event]:
        return [each for kind in kinds for each in self.review.events(kind, Verdict.CONFIRMED)]

    def _waiting(self, *kinds: EventKind) -> list[Event]:
        return [each for kind in kinds for each in self.review.events(kind, Verdict.UNREVIEWED)]

    def _is_settled(self, *kinds: EventKind) -> bool:
        """Whether they were sought, and nothing waits."""
        return not (self._waiting(*kinds) or self.review.refusals(*kinds))

    @property
    def is_clear(self) -> bool:
        return self._is_settled(*EventKind) and not self._confirmed(*EventKind)

    @property
    def unreviewed(self) -> str:
        """What the report must say of itself, whatever is typed. Empty where nothing waits."""
        counts = ((len(self._waiting(kind)), f"possible {NOUNS[kind]}") for kind in EventKind)
        waiting = text.listed(text.counted(*each) for each in counts if each[0])
        disputed = sum(bool(each.disputed_by) for each in self._confirmed(*EventKind))
        parts = (
            waiting and f"Not reviewed, and so not reported here: {waiting}.",
            disputed and f"Reported, but disputed: {text.counted(disputed, 'event')}.",
        )
        return " ".join(each for each in parts if each)

    def _state(self, event: Event) -> Activity:
        if not (conditions := self.review.conditions):
            return Activity.REST
        at = max(int(np.searchsorted(conditions.seconds.start_s, event.onset_s, "right")) - 1, 0)
        return next(state for state, flags in conditions.during.items() if flags[at])

    def _when(self, events: Sequence[Event]) -> str:
        counts = Counter(map(self._state, events)).most_common()
        if not counts[1:]:
            return "all " * (len(events) > 1) + _WHEN[counts[0][0]]
        return text.listed(f"{count:,} {_WHEN[state]}" for state, count in counts)

    def _field(self, spans: Sequence[Span]) -> Side | None:
        """That of more than half of the spike-wave."""
        detection = self.review.result(BurstDetection)
        sides = Counter(detection.side(span) for span in spans) if detection else Counter()
        return next((side for side, count in sides.items() if 2 * count > len(spans)), None)

    def _spike_wave(self, events: Sequence[Event]) -> str:
        spans = [span for event in events for span in event.spike_wave]
        long = (span for span in spans if span[1] - span[0] >= _SHORTEST_FOR_HZ_S)
        rates_hz = [hz for span in long if (hz := states.burst_hz(self.review, span))]
        rate = f"{np.median(rates_hz):.1f} Hz " if rates_hz else ""
        return f"{_FIELDS.get(self._field(spans) or Side.UNCLEAR, '')}{rate}spike-and-wave"

    def _spikes_by_focus(self) -> dict[str, list[Event]]:
        found: dict[str, list[Event]] = {}
        for spike in self._confirmed(EventKind.SPIKE):
            found.setdefault(str(spike.focus or "of mixed location"), []).append(spike)
        return dict(sorted(found.items(), key=lambda each: -len(each[1])))

    def _not_told(self, kind: EventKind) -> Iterator[str]:
        for refusal in self.review.refusals(kind)[:1]:
            cause = text.as_clause(refusal.cause)
            yield f"the recording could not be searched for {NOUNS[kind]}s: {cause}"

    def activation(self) -> Iterator[str]:
        for state in (Activity.HYPERVENTILATION, Activity.PHOTIC):
            if not states.seconds_in([self.review], state):
                yield f"no {state} is noted"
                continue
            counts = (
                (sum(self._state(each) is state for each in self._confirmed(kind)), NOUNS[kind])
                for kind in EventKind
            )
            if came := text.listed(text.counted(*each) for each in counts if each[0]):
                yield f"{state} was performed, with {came} during it or just after"
                continue
            is_open = any(self._state(each) is state for each in self._waiting(*EventKind))
            is_told = not (is_open or self.review.refusals(*EventKind))
            yield f"{state} was performed{', and brought no epileptiform discharge' * is_told}"

    def discharges(self) -> Iterator[str]:
        if bursts := self._confirmed(EventKind.BURST):
            detection = self.review.result(BurstDetection)
            largest = (
                detection.largest_channels([each.span for each in bursts]) if detection else []
            )
            where = f", and was largest at {text.listed(largest)}" if largest else ""
            what = f"{text.counted(len(bursts), 'burst')} of {self._spike_wave(bursts)}"
            yield f"{_there_were(bursts)} {what}, {self._when(bursts)}"
            yield f"the spike-and-wave lasted {_lengths(bursts)}{where}"
        for focus, spikes in self._spikes_by_focus().items():
            what = "spikes or sharp waves" if spikes[1:] else "spike or sharp wave"
            yield f"{_there_were(spikes)} {len(spikes):,} {what} ({focus}), {self._when(spikes)}"
        if self._waiting(*_DISCHARGES):
            yield "the review of discharges is not complete"
        for kind in _DISCHARGES:
            yield from self._not_told(kind)
        if self._is_settled(*EventKind) and not self._confirmed(*_DISCHARGES):
            yield "no interictal epileptiform discharges were seen"
        elif self._is_settled(*_DISCHARGES) and not self._confirmed(*_DISCHARGES):
            yield "none has been confirmed"

    def _seizure(self, event: Event) -> str:
        mark, recording = event.marks[0], self.review.study.recording
        side = {Side.BOTH.value: "bilateral", Side.UNCLEAR.value: ""}.get(
            mark.side, mark.side and f"{mark.side}-sided"
        )
        what = " ".join(filter(None, [side, mark.seizure_type, "seizure"]))
        words = f"at {recording.time_of(event.onset_s)}, {_WHEN[self._state(event)]}: {what}"
        words += f" of {text.length(event.duration_s)}" if event.duration_s else ""
        words += f", with {self._spike_wave([event])}" if event.is_spike_wave else ""
        words += f"; {mark.text.removesuffix('.')}" if mark.text else ""
        return words + (f' (technician\'s note: "{event.notes[0]}")' if event.notes else "")

    def seizures(self) -> Iterator[str]:
        if seizures := self._confirmed(EventKind.SEIZURE):
            yield f"{_there_were(seizures)} {text.counted(len(seizures), 'seizure')}"
            yield from map(self._seizure, seizures[:_MOST_LISTED])
            if rest := seizures[_MOST_LISTED:]:
                yield f"the other {len(rest):,} lasted {_lengths(rest)}, {self._when(rest)}"
        study = self.review.study
        rejected = [
            each for each in self.review.events(EventKind.SEIZURE, Verdict.REJECTED) if each.notes
        ]
        for event in rejected[:_MOST_LISTED]:
            at = study.recording.time_of(noted_at_s(study, event))
            yield f'the event noted at {at} ("{event.notes[0]}") is not taken for a seizure'
        if self._waiting(EventKind.SEIZURE):
            yield "the review of events is not complete"
        yield from self._not_told(EventKind.SEIZURE)
        if self._is_settled(EventKind.SEIZURE) and not seizures:
            yield "no seizure was recorded"

    def in_brief(self) -> Iterator[str]:
        """The findings as nouns, the gravest first."""
        if seizures := self._confirmed(EventKind.SEIZURE):
            types = {each.marks[0].seizure_type for each in seizures}
            words = text.counted(
                len(seizures), f"{'' if len(types) > 1 else types.pop()} seizure".strip()
            )
            is_spike_wave = all(each.is_spike_wave for each in seizures)
            words += f" with {self._spike_wave(seizures)}" if is_spike_wave else ""
            yield f"{words}, {self._when(seizures)}"
        if bursts := self._confirmed(EventKind.BURST):
            yield f"interictal {self._spike_wave(bursts)}, {self._when(bursts)}"
        if foci := self._spikes_by_focus():
            yield f"spikes or sharp waves ({text.listed(foci)})"

    def meaning(self) -> Iterator[str]:
        spans = [
            span
            for each in self._confirmed(*EventKind)
            if each.kind is not EventKind.SPIKE
            for span in each.spike_wave
        ]
        field = self._field(spans)
        if field is Side.BOTH:
            yield "generalized spike-and-wave is associated with a generalized epilepsy"
        if field in (Side.LEFT, Side.RIGHT) or self._spikes_by_focus():
            yield "focal epileptiform discharges are associated with a tendency to focal seizures"

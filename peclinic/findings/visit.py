"""What is found in one visit's recordings together."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from peclinic.analysis.bands import ReferenceBand
from peclinic.analysis.studies import VisitRecord
from peclinic.classifiers.background.norms import BackgroundNorms
from peclinic.classifiers.bursts.detector import BurstDetection
from peclinic.classifiers.conditions.measures import band_power
from peclinic.classifiers.detections import EventKind
from peclinic.classifiers.faults.kinds import Fault, FaultKind
from peclinic.classifiers.spikes.groups import is_the_same
from peclinic.eeg.electrodes import mirrored
from peclinic.eeg.profiles import MontageKind
from peclinic.findings.background import (
    Background,
    Measured,
    measure_visit,
    proposed_background,
)
from peclinic.findings.background_marks import with_marks
from peclinic.findings.band_comparison import compare_with_band
from peclinic.findings.band_findings import BandFinding
from peclinic.findings.events import Event, Verdict
from peclinic.findings.recording import RecordingReview
from peclinic.findings.spike_groups import Group
from peclinic.thresholds import ADULT_FROM, CHILDHOOD_THETA


@dataclass(frozen=True, eq=False)
class VisitFindings:
    visit: VisitRecord
    recordings: tuple[RecordingReview, ...]
    band: ReferenceBand
    montage: MontageKind
    norms: BackgroundNorms
    # The recordings of the patient's other visits, each with its visit's label.
    others: Sequence[tuple[str, RecordingReview]] = ()

    @property
    def is_recorded(self) -> bool:
        """Whether it has a file, if only one that cannot be read."""
        return bool(self.visit.studies or self.visit.unreadable)

    def events(self, kind: EventKind, *verdicts: Verdict) -> list[Event]:
        return [event for each in self.recordings for event in each.events(kind, *verdicts)]

    @cached_property
    def findings(self) -> tuple[BandFinding, ...]:
        return compare_with_band(self.visit, self.recordings, self.band, self.montage)

    @property
    def finding(self) -> BandFinding:
        return self.findings[0]

    @property
    def spike_groups(self) -> list[Group]:
        return [group for each in self.recordings if each.spikes for group in each.spikes.groups]

    def kept_at(self, group: Group) -> list[str]:
        """Name the other visits at which a group like this one was kept."""
        same = (
            label
            for label, each in (self.others if group.focus else ())
            for kept in (each.spikes.groups if each.spikes else ())
            if kept.focus
            and kept.with_verdict(Verdict.CONFIRMED)
            and is_the_same(group.average, kept.average)
        )
        return list(dict.fromkeys(same))

    @property
    def electrodes(self) -> frozenset[str]:
        """Those at which discharges could be sought for most of the time."""
        seen_s: Counter[str] = Counter()
        examined = list(filter(None, (each.result(BurstDetection) for each in self.recordings)))
        for each in examined:
            names = (name for pair in each.usable_channels for name in pair.split("-"))
            seen_s.update(dict.fromkeys(names, round(each.examined_s)))
        examined_s = sum(each.examined_s for each in examined)
        return frozenset(name for name in seen_s if seen_s[name] > examined_s / 2)

    @property
    def bursts_largest_at(self) -> list[str]:
        """In the recording that has the most."""
        every = [(each.spans(EventKind.BURST), each) for each in self.recordings]
        spans, most = max(every, key=lambda pair: len(pair[0]), default=([], None))
        detection = most and most.result(BurstDetection)
        return detection.largest_channels(spans) if detection and spans else []

    @property
    def is_of_a_child(self) -> bool:
        return self.visit.age_years is not None and self.visit.age_years < ADULT_FROM.value

    @cached_property
    def may_be_a_child(self) -> bool:
        """Whether the age is not known, and the EEG has the large theta activity of childhood."""
        if self.visit.age_years is not None or not self.measured:
            return False
        theta = band_power(self.measured.measures.general, 4, 8)
        return bool(np.sqrt(theta) > CHILDHOOD_THETA.value)

    @cached_property
    def _reading(self) -> tuple[Measured | None, Background]:
        """That of all recordings together, or of one that shows more."""
        alone = [(each,) for each in self.recordings if self.recordings[1:]]
        readings = [
            (measured, proposed_background(own, measured, self.visit.age_years, self.norms))
            for own in (self.recordings, *alone)
            for measured in [measure_visit(own)]
        ]
        return max(readings, key=lambda each: len(each[1].findings))

    @property
    def measured(self) -> Measured | None:
        return self._reading[0]

    @cached_property
    def faults(self) -> list[Fault]:
        """Those that last."""
        return [fault for each in self.recordings for fault in each.lasting_faults]

    @property
    def faults_at_the_focus(self) -> list[str]:
        """Name the faulty electrodes that could make the focal slowing."""
        near = {name for focus in self._reading[1].focal or () for name in focus.electrodes}
        return [
            name
            for fault in self.faults
            for name in fault.electrodes
            if name in near or (fault.kind is FaultKind.BRIDGE and mirrored(name) in near)
        ]

    @property
    def proposed_background(self) -> Background:
        found = self._reading[1]
        return replace(found, focal=None) if self.faults_at_the_focus else found

    @cached_property
    def background(self) -> Background:
        marks = [mark for study in self.visit.studies for mark in study.marks]
        return with_marks(self.proposed_background, marks, self.visit.age_years)

    @property
    def posterior_rhythm_hz(self) -> float | None:
        return self.background.rhythm_hz

    @property
    def compared_s(self) -> int:
        return sum(finding.compared_s for finding in self.findings if finding.judged)

"""One visit's evidence, and whether its EEG is unusual."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from peclinic import text
from peclinic.analysis.bands import ReferenceBand
from peclinic.analysis.seizure_burden import unmarked_annotated_seizures
from peclinic.analysis.studies import VisitRecord
from peclinic.classifiers.conditions.causes import Cause
from peclinic.classifiers.discharges.review import largest_channels
from peclinic.classifiers.verdicts import Verdict
from peclinic.eeg.profiles import MontageKind
from peclinic.treatment.band_comparison import compare_with_band
from peclinic.treatment.findings import VisitFinding
from peclinic.treatment.recording_review import Detectors, RecordingReview, reviewed
from peclinic.treatment.tallies import Tally, tally_bursts, tally_seizures

_SHORTEST_EXAMINED_S = 60


class VisitVerdict(StrEnum):
    USUAL = "usual"
    UNUSUAL = "unusual"
    CANNOT_TELL = "cannot_tell"


@dataclass(frozen=True, eq=False)
class VisitReview:
    visit: VisitRecord
    recordings: tuple[RecordingReview, ...]
    band: ReferenceBand
    montage: MontageKind
    detectors: Detectors

    @property
    def is_recorded(self) -> bool:
        """Whether it has a file, if only one that cannot be read."""
        return bool(self.visit.studies or self.visit.unreadable)

    @cached_property
    def findings(self) -> tuple[VisitFinding, ...]:
        return compare_with_band(self.visit, self.recordings, self.band, self.montage)

    @property
    def finding(self) -> VisitFinding:
        return self.findings[0]

    @cached_property
    def bursts(self) -> Tally | None:
        return tally_bursts(self.recordings, self.detectors.discharges.false_alarms)

    @cached_property
    def seizures(self) -> Tally | None:
        return tally_seizures(self.recordings)

    @property
    def bursts_largest_at(self) -> list[str]:
        reviews = [each.discharges for each in self.recordings if each.discharges]
        most = max(reviews, key=lambda review: len(review.counted), default=None)
        if not (most and most.counted):
            return []
        return largest_channels([entry.burst for entry in most.counted], most.scan.channels)

    @property
    def unreviewed_bursts(self) -> int:
        return sum(
            len(r.discharges.with_verdict(Verdict.UNREVIEWED))
            for r in self.recordings
            if r.discharges
        )

    @property
    def unreviewed_seizures(self) -> int:
        return sum(len(each.seizure_candidates) for each in self.recordings)

    @property
    def posterior_rhythm_hz(self) -> float | None:
        found = (each.conditions.posterior_rhythm_hz for each in self.recordings if each.conditions)
        known = [hz for hz in found if hz]
        return float(np.median(known)) if known else None

    @property
    def compared_s(self) -> int:
        return sum(finding.compared_s for finding in self.findings if finding.judged)

    @property
    def slowing_s(self) -> int:
        """The time that may be drowsiness, and that no doctor has looked at."""
        return self.finding.set_aside.get(Cause.POSSIBLE_DROWSINESS.words, 0)

    @cached_property
    def waits_for_a_look(self) -> bool:
        """Whether most of the EEG is slowed, or PE would be unusual if that were no drowsiness."""
        if not self.slowing_s:
            return False
        if self.slowing_s > self.compared_s:
            return True
        awake = compare_with_band(
            self.visit, self.recordings, self.band, self.montage, with_drowsiness=True
        )
        return any(finding.unusual_because for finding in awake)

    @property
    def pe_obstacle(self) -> str:
        """Why PE cannot be judged, as a clause. Empty where it can."""
        if self.waits_for_a_look and not self.pe_reason:
            return (
                f"{text.length(self.slowing_s)} of it is slowed, by drowsiness or otherwise: "
                "cannot tell until you look"
            )
        return text.as_clause(self.finding.obstacle)

    @property
    def pe_reason(self) -> str:
        reasons = [(f.unusual_because, f.eyes) for f in self.findings if f.unusual_because]
        if len(reasons) == 1 and len(self.findings) > 1:
            return "{} with eyes {}".format(*reasons[0])
        return reasons[0][0] if reasons else ""

    @cached_property
    def unusual_because(self) -> list[str]:
        reasons = []
        for tally, noun in ((self.seizures, "seizure"), (self.bursts, "spike-wave burst")):
            if tally and tally.exceeds_false_alarms:
                waiting = len(tally.events) - tally.confirmed
                counts = ((tally.confirmed, noun), (waiting, f"possible {noun}"))
                reasons.append(
                    f"it has {text.listed(text.counted(*each) for each in counts if each[0])}"
                )
        return [*reasons, self.pe_reason] if self.pe_reason else reasons

    @cached_property
    def cannot_tell_because(self) -> list[str]:
        reasons = [self.pe_obstacle]
        for each in self.recordings:
            if refusal := each.discharge_refusal or each.seizure_refusal:
                reasons.append(text.as_clause(refusal))
        if self.bursts and self.bursts.examined_s < _SHORTEST_EXAMINED_S:
            reasons.append(f"only {text.length(self.bursts.examined_s)} could be examined")
        if count := sum(len(unmarked_annotated_seizures(study)) for study in self.visit.studies):
            reasons.append(
                f"its annotations give {text.counted(count, 'seizure')} that nobody has marked"
            )
        return list(dict.fromkeys(filter(None, reasons)))

    @property
    def verdict(self) -> VisitVerdict:
        if self.unusual_because:
            return VisitVerdict.UNUSUAL
        return VisitVerdict.CANNOT_TELL if self.cannot_tell_because else VisitVerdict.USUAL

    @property
    def reasons(self) -> list[str]:
        return self.unusual_because or self.cannot_tell_because


def review_visit(
    visit: VisitRecord, band: ReferenceBand, montage: MontageKind, detectors: Detectors
) -> VisitReview:
    recordings = tuple(reviewed(study, detectors) for study in visit.studies)
    return VisitReview(visit, recordings, band, montage, detectors)

"""A course of treatment: every visit against the band, under one montage."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from peclinic import text
from peclinic.analysis.bands import ReferenceBand
from peclinic.analysis.studies import VisitRecord
from peclinic.eeg.profiles import MontageKind, Profile
from peclinic.treatment.band_comparison import common_montage, examine
from peclinic.treatment.caveats import doubts
from peclinic.treatment.findings import VisitFinding
from peclinic.treatment.pe_change import change_between
from peclinic.treatment.sentences import headline


@dataclass(frozen=True, eq=False)
class Course:
    band: ReferenceBand
    montage: MontageKind
    findings: tuple[VisitFinding, ...]

    @property
    def _recorded(self) -> list[VisitFinding]:
        """A visit that only changed the medicines says nothing about the EEG."""
        recorded = [f for f in self.findings if f.visit.studies or f.visit.unreadable]
        return recorded or list(self.findings)

    @cached_property
    def headline(self) -> str:
        return headline(self._recorded)

    @property
    def judged(self) -> list[VisitFinding]:
        return [finding for finding in self.findings if finding.judged]

    @property
    def levelled(self) -> list[VisitFinding]:
        return [finding for finding in self.findings if finding.levelled]

    @property
    def profile(self) -> Profile:
        return replace(self.band.profile, montage=self.montage)

    @property
    def needs_attention(self) -> bool:
        latest = self._recorded[-1]
        if latest.obstacle or latest.is_abnormal:
            return True
        change = change_between(self.judged[0], latest)
        return change is not None and change.level_fell

    @cached_property
    def doubts(self) -> list[str]:
        """Each doubt once, with the visits it concerns unless it concerns them all."""
        visits = defaultdict(list)
        for finding in self._recorded:
            for doubt in doubts(finding):
                visits[doubt].append(finding.visit.label)
        found = [
            doubt if len(labels) == len(self._recorded) else f"{text.listed(labels)}: {doubt}"
            for doubt, labels in visits.items()
        ]
        if self.findings[-1] not in self._recorded:
            found.append(f"The latest visit, {self.findings[-1].visit.label}, has no recording.")
        if self.montage is MontageKind.LONGITUDINAL and len(self.findings) > 1:
            found.append(
                "A recording does not allow the average reference, so every visit is compared "
                "in the longitudinal bipolar montage."
            )
        return found


def follow_treatment(visits: Sequence[VisitRecord], band: ReferenceBand) -> Course:
    """Review a patient's visits.

    `visits` is not empty, and runs from the earliest to the latest.
    """
    montage = common_montage(visits)
    return Course(band, montage, tuple(examine(visit, band, montage) for visit in visits))

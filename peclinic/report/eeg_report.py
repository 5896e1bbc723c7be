"""The report of one recording, as a hospital files it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date

from peclinic.analysis.studies import Study
from peclinic.clinic.records.entries import DocumentKind, Source
from peclinic.findings.visit import VisitFindings
from peclinic.report.document import Document, lines_of
from peclinic.report.drawing import Drawing
from peclinic.report.eeg_draft import Part
from peclinic.report.eeg_events import Reviewed


@dataclass(frozen=True, eq=False)
class EegReport(Document):
    """`found` is of a visit with only the one recording. An empty part is left out."""

    KIND = DocumentKind.EEG

    found: VisitFindings
    parts: Mapping[Part, str]

    @property
    def studies(self) -> list[Study]:
        return list(self.found.visit.studies)

    @property
    def day(self) -> date | None:
        return self.found.visit.day

    @property
    def doctors_words(self) -> str:
        return self.parts[Part.IMPRESSION]

    @property
    def scope(self) -> str:
        return f"{self.replaces} {Reviewed(self.found.recordings[0]).unreviewed}".strip()

    @property
    def sources(self) -> set[Source]:
        always = {Source.PATIENT, Source.HISTORY, Source.RECORDINGS, Source.NOTES}
        return always | {Source.MARKS, Source.DETECTORS} | ({Source.PINS} if self.pinned else set())

    @property
    def _about(self) -> str:
        return f"EEG of {self.found.visit.label}"

    def _written(self) -> Iterator[tuple[str, str]]:
        for part in Part:
            lead = self.conclusion.in_words if part is Part.IMPRESSION else ""
            own = self.parts[part].strip()
            is_repeated = own.lower().startswith(lead.lower().rstrip("."))
            if words := own if is_repeated else f"{lead} {own}".strip():
                yield part.capitalize(), words

    def body(self, _drawing: Drawing) -> dict[str, object]:
        parts = [(title, lines_of(words)) for title, words in self._written()]
        return {"about": self._about, "parts": parts}

    def paragraphs(self) -> Iterator[str]:
        yield f"{self.conclusion.in_words} Recorded on {self.found.visit.label}.".strip()
        yield from (f"{title}\n{words}" for title, words in self._written())

"""What the three documents share: whose they are, who signed them, and what was concluded."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date
from typing import ClassVar

from peclinic import __version__, text
from peclinic.analysis.studies import Study
from peclinic.charts.eeg_page import eeg_svg
from peclinic.clinic.records.entries import DocumentKind, Hospital, Patient, Pin, Source
from peclinic.eeg.display_pages import read_page
from peclinic.report.drawing import Drawing
from peclinic.treatment.conclusion import Conclusion, Reading
from peclinic.treatment.wording.brief import TONES, Tone
from peclinic.treatment.wording.sentences import NOT_A_DEVICE

PAPERS = {"A4": "a4", "Letter": "us-letter"}
_READING_TONES = {
    Reading.NORMAL: Tone.NEUTRAL,
    Reading.ABNORMAL: Tone.BAD,
    Reading.NOT_INTERPRETABLE: Tone.DOUBT,
}


@dataclass(frozen=True)
class PinnedPage:
    visit: str
    study: Study
    pin: Pin

    def content(self) -> dict[str, str]:
        view, study = self.pin.view, self.study
        end_s = view.start_s + view.page_s
        page = read_page(study.recording, view, view.start_s, end_s, study.excluded_electrodes)
        settings = f"{study.name}. {page.montage_title}, {view.describe()}. Left blue, right red."
        return {
            "title": f"EEG, {self.visit}, at {study.recording.time_of(view.start_s)}",
            "caption": self.pin.caption,
            "settings": settings,
            "svg": eeg_svg(page, view, study.recording.wall_clock),
        }


def lines_of(words: str) -> list[str]:
    return [text.printable(line) for line in words.strip().splitlines()]


@dataclass(frozen=True, eq=False)
class Document(ABC):
    """Without a `signature` it is a draft. `replaces` says which report this one corrects."""

    KIND: ClassVar[DocumentKind]
    FOOT: ClassVar[str] = NOT_A_DEVICE

    patient: Patient
    _: KW_ONLY
    conclusion: Conclusion = Conclusion()  # noqa: RUF009
    signature: str = ""
    replaces: str = ""
    hospital: Hospital = Hospital()  # noqa: RUF009
    paper: str = "A4"
    pinned: Sequence[PinnedPage] = ()

    @property
    def title(self) -> str:
        return self.KIND.title

    @property
    def scope(self) -> str:
        """What it replaces, and what it leaves out."""
        return self.replaces

    @property
    def is_simulated(self) -> bool:
        return self.patient.simulated or any(study.recording.simulated for study in self.studies)

    @property
    @abstractmethod
    def studies(self) -> list[Study]:
        """The recordings that it tells of."""

    @property
    @abstractmethod
    def day(self) -> date | None:
        """That of its latest visit."""

    @property
    @abstractmethod
    def doctors_words(self) -> str:
        """The impression, or the message."""

    @property
    @abstractmethod
    def sources(self) -> set[Source]:
        """What outdates it by changing."""

    @abstractmethod
    def body(self, drawing: Drawing) -> dict[str, object]:
        """Give the data for the template of its kind."""

    @abstractmethod
    def paragraphs(self) -> Iterator[str]:
        """Give its text, from the conclusion on."""

    def content(self, drawing: Drawing) -> dict[str, object]:
        concluded, tone = self.conclusion, Tone.NEUTRAL
        if concluded.judgement:
            tone = TONES[concluded.judgement]
        elif concluded.eegs:
            tone = _READING_TONES[concluded.eegs[-1].reading]
        return self.body(drawing) | {
            "paper": PAPERS[self.paper],
            "hospital": self.hospital.name,
            "logo": list(self.hospital.logo or b""),
            "title": self.title,
            "name": self.patient.name,
            "details": self.patient.details,
            "simulated": self.is_simulated,
            "issued": text.day(date.today()),
            "signature": self.signature,
            "scope": self.scope,
            "foot": self.FOOT,
            "conclusion": {"word": concluded.word, "tone": tone, "words": concluded.about_eegs},
            "doctors_words": lines_of(self.doctors_words),
            "software": f"PE Clinic {__version__}",
            "pinned": [page.content() for page in self.pinned],
        }

    def as_text(self) -> str:
        """Give it as a letter, since no table survives in a hospital's record."""
        head = [
            self.hospital.name,
            self.title,
            ", ".join([self.patient.name, *self.patient.details]),
        ]
        head += ["SIMULATED DATA, NOT A PATIENT" * self.is_simulated, self.scope]
        head += ["" if self.signature else "DRAFT, NOT SIGNED"]
        parts = ["\n".join(filter(None, head)), *self.paragraphs(), self.signature, self.FOOT]
        return "\n\n".join(filter(None, parts))

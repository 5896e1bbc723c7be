"""The records that a report names. Commands use them too, so this loads no database."""

from dataclasses import dataclass, field
from datetime import date
from enum import Enum

from peclinic import text
from peclinic.eeg.display_pages import View
from peclinic.history.records import Sex, age_on


@dataclass(frozen=True)
class Patient:
    """`impression` is one that was written before each report had its own."""

    name: str
    record_number: str = ""
    birth_date: date | None = None
    simulated: bool = False
    impression: str = ""
    id: str = ""
    doctor_id: str | None = None
    sex: Sex | None = None
    diagnosis: str = ""
    baseline: date | None = None
    # The record numbers of the patients who were merged into this one.
    merged_numbers: tuple[str, ...] = field(default=(), compare=False)

    @property
    def numbers(self) -> list[str]:
        return list(filter(None, [self.record_number, *self.merged_numbers]))

    def age_on(self, day: date) -> int | None:
        return age_on(self.birth_date, day)

    @property
    def details(self) -> list[str]:
        number = [f"No. {self.record_number}"] if self.record_number else []
        return [*number, f"born {text.day(self.birth_date)}"] if self.birth_date else number


@dataclass(frozen=True)
class Hospital:
    name: str = ""
    # As PNG.
    logo: bytes | None = None
    code_page: str = ""


@dataclass(frozen=True)
class Pin:
    id: str
    view: View
    caption: str


class DocumentKind(Enum):
    SUMMARY = "summary"
    EEG = "eeg"
    PATIENT = "patient"

    @property
    def title(self) -> str:
        titles = {"summary": "Treatment summary", "eeg": "EEG report"}
        return titles.get(self.value, "Page for the patient")


class Source(Enum):
    """What a report can be made from. Signed reports hold the names, which must not change."""

    PATIENT = "the patient's details"
    BASELINE = "the baseline"
    VISITS = "the visits"
    HISTORY = "the medicines or the rest of the history"
    RECORDINGS = "the recordings or their settings"
    NOTES = "how the technicians' notes are read"
    MARKS = "the marks and decisions on the EEG"
    PINS = "the pinned pages"
    BAND = "the healthy band"
    DETECTORS = "the detectors in use"
    CALIBRATION = "the anesthesia calibration or model in use"
    FITTED = "the models fitted on this patient"

"""One plain page for the patient. It has no jargon, and no verdict of the software's."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import takewhile

from peclinic import text
from peclinic.analysis.studies import Study
from peclinic.clinic.records.entries import DocumentKind, Source
from peclinic.history.dates import day_in_words, days_in_words
from peclinic.history.medicines import Step, medicine_courses
from peclinic.history.records import Dose, History
from peclinic.history.seizure_counts import Reported, reported_seizures
from peclinic.report.document import Document
from peclinic.report.drawing import Drawing

_MOST_VISITS = 10
_PLAIN_UNITS = {
    "/kg": " for each kg of weight",
    "/day": " a day, in total",
    " as needed": ", only when needed",
}


def _name(dose: Dose, generic: str) -> str:
    """As it was entered, which is what stands on the box."""
    return dose.name if text.fold(dose.name) == text.fold(generic) else f"{dose.name} ({generic})"


def _amount(step: Step) -> str:
    words = step.amount
    for short, plain in _PLAIN_UNITS.items():
        words = words.replace(short, plain)
    return words or ("only when needed" if step.doses[0].is_rescue else "as prescribed")


def medicines(history: History, today: date) -> Iterator[tuple[str, str]]:
    """Give each medicine that is taken or planned, with its dose and the changes to come."""
    for course in medicine_courses(history):
        now, planned = course.step_on(today), [step for step in course.steps if step.day > today]
        parts = [_amount(now)] if now else []
        parts += [f"from {day_in_words(step.day)}, {_amount(step)}" for step in planned]
        if parts:
            parts += [f"it stops on {day_in_words(course.until)}"] if course.until else []
            yield (
                _name((now or planned[0]).doses[0], course.name),
                " ".join(map(text.as_sentence, parts)),
            )


def _count(reported: Reported) -> str:
    total = reported.total
    if not reported.is_timed:
        return f"{sum(each.count for each in reported.counts):g} in all"
    if not reported.has_seizures:
        return "none"
    if total.per_month < 1:
        return f"{total.count:.3g} in {days_in_words(total.days)}"
    return f"about {total.per_month:,.0f} a month"


def seizures(history: History) -> list[tuple[str, str, float]]:
    """Give the latest visits, each with its count in words and as a share of the highest rate."""
    counted = list(zip(history.visits, reported_seizures(history), strict=True))
    counted = counted[len(list(takewhile(lambda each: not each[1], counted))) :][-_MOST_VISITS:]
    rates = [own.total.per_month if own and own.is_timed else 0 for _, own in counted]
    return [
        (text.day(visit.day), _count(own) if own else "not counted", rate and rate / max(rates))
        for (visit, own), rate in zip(counted, rates, strict=True)
    ]


@dataclass(frozen=True, eq=False)
class PatientPage(Document):
    KIND = DocumentKind.PATIENT
    FOOT = "Do not change or stop a medicine without asking your doctor."

    history: History
    message: str = ""

    @property
    def title(self) -> str:
        return "Your treatment"

    @property
    def studies(self) -> list[Study]:
        return []

    @property
    def day(self) -> date | None:
        return max((visit.day for visit in self.history.visits), default=None)

    @property
    def doctors_words(self) -> str:
        return self.message

    @property
    def sources(self) -> set[Source]:
        return {Source.PATIENT, Source.VISITS, Source.HISTORY}

    def body(self, _drawing: Drawing) -> dict[str, object]:
        taken = list(medicines(self.history, date.today()))
        return {"about": "", "medicines": taken, "seizures": seizures(self.history)}

    def paragraphs(self) -> Iterator[str]:
        taken = (f"{name}: {dose}" for name, dose in medicines(self.history, date.today()))
        counts = (f"Up to {day}: {words}." for day, words, _ in seizures(self.history))
        for title, lines in (
            ("From your doctor", [self.message.strip()]),
            ("Your medicines", taken),
            ("Your seizures", counts),
        ):
            if words := "\n".join(lines):
                yield f"{title}\n{words}"

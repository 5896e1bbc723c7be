"""The treatment summary: the doctor's conclusion, and then the computed evidence."""

import json
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from functools import cached_property
from importlib.metadata import version
from typing import TYPE_CHECKING, cast

from peclinic import text
from peclinic.analysis.band_cards import describe_band
from peclinic.analysis.studies import Study
from peclinic.charts import scalp
from peclinic.charts.figure import Figure
from peclinic.charts.timeline.figure import timeline
from peclinic.clinic.records.entries import DocumentKind, Source
from peclinic.findings.pe_change import change_between, describe_change
from peclinic.report import figures, letter, sections
from peclinic.report.document import Document, lines_of
from peclinic.report.drawing import Drawing
from peclinic.treatment.course import TreatmentReview
from peclinic.treatment.wording import history_tables, pe_tables, state_tables, visit_tables
from peclinic.treatment.wording.brief import brief_of
from peclinic.treatment.wording.sentences import (
    CANNOT_SEE,
    sides_in_words,
)

if TYPE_CHECKING:
    from peclinic.classifiers.anesthesia.model import AnesthesiaModel
    from peclinic.classifiers.personal.calibration import Calibration

_LIBRARIES = ("numpy", "numba", "scipy", "altair", "typst")


class Appendix(StrEnum):
    SEIZURES = "Seizure candidates"
    SPIKES = "Kept groups of spikes"
    BACKGROUND = "Background"
    TRENDS = "Trends"
    SCALP_MAPS = "Scalp maps"
    VALUES = "Values at each electrode"
    METHOD = "Time set aside, and method"


@dataclass(frozen=True, eq=False)
class Report(Document):
    """`written_by` says whose the impression is."""

    KIND = DocumentKind.SUMMARY

    review: TreatmentReview
    impression: str = ""
    written_by: str = ""
    appendix: Collection[Appendix] = tuple(Appendix)
    anesthesia_model: "AnesthesiaModel | Calibration | None" = None
    anesthesia_cautions: Sequence[str] = ()
    more: Sequence[sections.Section] = ()
    # The patient's visits and recordings that it does not cover, in words.
    left_out: str = ""

    @property
    def scope(self) -> str:
        omission = f"Left out: {self.left_out}." if self.left_out else ""
        return f"{self.replaces} {omission}".strip()

    @cached_property
    def anesthesia(self) -> list[sections.Section]:
        """The latest first."""
        operations = [
            (each.visit.label, study)
            for each in reversed(self.review.visits)
            for study in each.visit.operations
        ]
        if not operations:
            return []
        from peclinic.report.optional_sections import anesthesia

        model, cautions = self.anesthesia_model, self.anesthesia_cautions
        return [anesthesia(visit, study, model, cautions) for visit, study in operations]

    @property
    def studies(self) -> list[Study]:
        return [
            s for each in self.review.visits for s in (*each.visit.studies, *each.visit.operations)
        ]

    @property
    def day(self) -> date | None:
        return self.review.visits[-1].visit.day

    @property
    def doctors_words(self) -> str:
        return self.impression

    @property
    def sources(self) -> set[Source]:
        wanted = {
            Source.BAND: self.review.recorded,
            Source.DETECTORS: self.review.recorded,
            Source.NOTES: self.studies,
            Source.CALIBRATION: any(each.visit.operations for each in self.review.visits),
            Source.PINS: self.pinned,
            Source.FITTED: self.more,
        }
        return {source for source in Source if wanted.get(source, True)}

    @property
    def leading_operations(self) -> int:
        """How many the latest visit with an EEG or a count has. They come before the treatment."""
        both = zip(self.review.visits, self.review.course.every_visit, strict=True)
        told = [each for each, own in both if own.eeg or own.reported or each.visit.operations]
        return len(told[-1].visit.operations) if told else 0

    @property
    def is_of_treatment(self) -> bool:
        visits = self.review.course.visits
        return not self.leading_operations or any(each.reported or each.eeg for each in visits)

    def body(self, drawing: Drawing) -> dict[str, object]:
        def by_number(figure: Figure) -> int:
            return drawing.add(figure.json, stretches=figure.stretches)

        def drawn(part: object) -> object:
            """Its figures are drawn while the next part is made."""
            return json.loads(json.dumps(part, default=by_number))

        review = self.review
        parts = self.appendix if self.is_of_treatment and review.recorded else ()
        labels = {each.visit.label for each in review.visits}
        noted = (visit for visit in review.history.visits if visit.notes and visit.label in labels)
        return {
            # First, as it has the slowest figures.
            "appendix": {
                p.name.lower(): drawn(_appendix(review, p)) for p in Appendix if p in parts
            },
            "about": history_tables.about_the_patient(review.history),
            "written_by": self.written_by,
            "notes": [(visit.label, lines_of(visit.notes)) for visit in noted],
            "leading_operations": self.leading_operations,
            "anesthesia": drawn(self.anesthesia),
            "treatment": drawn(_treatment(review)) if self.is_of_treatment else None,
            "band": describe_band(review.band),
            "more": drawn(self.more),
        }

    def paragraphs(self) -> Iterator[str]:
        review, leading = self.review, self.leading_operations
        operations = [cast(str, section["letter"]) for section in self.anesthesia]
        yield self.conclusion.in_words and f"Conclusion: {self.conclusion.in_words}"
        yield self.impression.strip()
        yield from operations[:leading]
        if self.is_of_treatment:
            about = history_tables.about_the_patient(review.history).replace(" · ", ", ")
            yield f"{about and text.as_sentence(about)} {letter.history(review)}".strip()
            yield from letter.visits(review)
            yield f"Computed summary, which is not the doctor's conclusion. {review.sentence}"
            yield " ".join([*review.caveats, *[CANNOT_SEE] * bool(review.recorded)])
        yield from operations[leading:]

    @property
    def title(self) -> str:
        return "Anesthesia review" if self.leading_operations else self.KIND.title


def _treatment(review: TreatmentReview) -> dict[str, object]:
    main = next(iter(review.by_eyes.values()), [])
    judged = [finding for finding in main if finding.judged]
    return {
        "sentence": review.sentence,
        "brief": brief_of(review.course),
        "sides": [(title, words) for title, _, words in sides_in_words(review.course)],
        "record": " ".join(review.remarks),
        "history": [
            (t, sections.table(e)) for t, e in history_tables.tables(review.history).items()
        ],
        "has_eeg": bool(review.recorded),
        "caveat": CANNOT_SEE if review.recorded else "",
        "doubts": [each.words for each in review.caveats_with_remedies if not each.is_standing],
        "standing": [each.words for each in review.caveats_with_remedies if each.is_standing],
        "timeline": timeline(review, on_screen=False),
        "band_figures": figures.band_figures(main),
        "summary": sections.table(visit_tables.summary_table(review)),
        "pe": sections.table(pe_tables.visits_table(review)),
        "change": describe_change(change_between(judged[0], judged[-1])) if len(judged) > 1 else "",
        "pe_line": pe_tables.beside_the_band(review),
        "background": (
            sections.table(state_tables.background_table(review)),
            state_tables.ABOUT_BACKGROUND,
        ),
        "states": (sections.table(state_tables.states_table(review)), state_tables.ABOUT_STATES),
        "discharges": sections.discharges(review),
        "seizures": sections.seizures(review),
    }


def _appendix(review: TreatmentReview, part: Appendix) -> object:
    main, *other = [*review.by_eyes.values()] or [[]]
    match part:
        case Appendix.SEIZURES:
            return sections.seizure_candidates(review)
        case Appendix.SPIKES:
            return sections.kept_groups(review)
        case Appendix.BACKGROUND:
            return sections.background_pages(review)
        case Appendix.TRENDS:
            return {"lines": figures.line_figures(main), "heat_maps": figures.heat_maps(review)}
        case Appendix.SCALP_MAPS:
            return {"key": scalp.KEY, "figures": figures.scalp_figures(main)}
        case Appendix.VALUES:
            tables = [
                (
                    f"{each.visit.label}, eyes {each.eyes}",
                    sections.table(pe_tables.channel_table(each)),
                )
                for findings in review.by_eyes.values()
                for each in findings
            ]
            return {"figures": figures.band_figures(other[0] if other else []), "tables": tables}
        case Appendix.METHOD:
            libraries = ", ".join(f"{name} {version(name)}" for name in _LIBRARIES)
            return {
                "set_aside": sections.table(visit_tables.set_aside_table(review)),
                "profile": review.profile.describe(),
                "libraries": libraries,
            }

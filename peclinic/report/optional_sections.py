"""The sections that few reports have. Their methods are slow to import, so load it when needed."""

from collections.abc import Sequence

from peclinic.analysis import onset_tables
from peclinic.analysis.onsets import find_onset_pattern
from peclinic.analysis.result_table import Table
from peclinic.analysis.studies import Study
from peclinic.charts.anesthesia import review_figures
from peclinic.charts.figure import by_the_clock
from peclinic.charts.onsets import onset_figures
from peclinic.charts.personal_models import fitted_figures
from peclinic.classifiers.anesthesia.model import ANESTHESIA, AnesthesiaModel
from peclinic.classifiers.anesthesia.review import review_anesthesia
from peclinic.classifiers.personal.calibration import Calibration
from peclinic.classifiers.personal.result_files import Fitted
from peclinic.clinic.records.personal_models import STALE
from peclinic.errors import InputError
from peclinic.report import figures
from peclinic.report.sections import Section, listed_table, section, table, title_of


def anesthesia(
    visit: str, study: Study, model: AnesthesiaModel | Calibration | None, cautions: Sequence[str]
) -> Section:
    title = f"Anesthesia, {title_of(visit, study)}"
    try:
        review = review_anesthesia(study, model or ANESTHESIA.shipped)
    except InputError as error:
        return section(title, f"Cannot tell. {error}") | {
            "letter": f"{title}. Cannot tell. {error}"
        }
    about, drawn = (
        f"{review.caveat} {review.method}",
        by_the_clock(review_figures(study, review, figures.HEAT_BINS), study.recording.wall_clock),
    )
    changes = [("Changes of state", table(review.transitions_table()))] * bool(review.transitions)
    doubts = [*cautions, *review.notes]
    letter = " ".join([f"{title}, as computed.", review.in_words(), *doubts, review.caveat])
    return section(title, review.headline, about, drawn, changes, doubts) | {"letter": letter}


def _all_listed(titled: dict[str, Table]) -> list[tuple[str, Section]]:
    return [part for title, content in titled.items() for part in listed_table(title, content)]


def onsets(studies: Sequence[Study]) -> Section:
    try:
        pattern = find_onset_pattern(studies)
    except InputError as error:
        return section("Onset pattern", f"Cannot tell. {error}")
    drawn = onset_figures(pattern, pattern.clearest_channel)
    listed = _all_listed(onset_tables.pattern_tables(pattern))
    return section(
        "Onset pattern", pattern.headline, onset_tables.METHOD, drawn, listed, pattern.notes
    )


def fitted(result: Fitted, *, is_stale: bool = False) -> Section:
    return section(
        result.TITLE,
        result.headline,
        result.METHOD,
        fitted_figures(result),
        _all_listed(result.tables),
        [f"Out of date. {STALE}", *result.notes] if is_stale else result.notes,
    )

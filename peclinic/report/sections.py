"""The classifiers' sections of the summary, as data for the template."""

from collections.abc import Sequence

from peclinic import text
from peclinic.analysis.studies import Study
from peclinic.analysis.tables import Table
from peclinic.classifiers.anesthesia.model import AnesthesiaModel
from peclinic.classifiers.anesthesia.review import CAVEAT, review_anesthesia
from peclinic.classifiers.seizures import tables
from peclinic.classifiers.seizures.review import Verdict
from peclinic.errors import InputError
from peclinic.report import figures

Section = dict[str, object]

_MOST_ROWS = 60


def table(content: Table) -> Section:
    return {"columns": list(content.columns), "rows": content.shown()}


def _listed(title: str, content: Table) -> list[tuple[str, Section]]:
    if len(content.rows) > _MOST_ROWS:
        title += f" (the first {_MOST_ROWS} of {len(content.rows):,})"
    return [(title, table(Table(content.columns, content.rows[:_MOST_ROWS])))] * bool(content.rows)


def _section(
    title: str,
    headline: str,
    about: str = "",
    svgs: Sequence[str] = (),
    titled_tables: Sequence[tuple[str, Section]] = (),
) -> Section:
    return {
        "title": title,
        "headline": headline,
        "about": about,
        "figures": list(svgs),
        "tables": list(titled_tables),
    }


def _title(visit: str, study: Study) -> str:
    return text.printable(f"{visit} · {study.name}")


def anesthesia(visit: str, study: Study, model: AnesthesiaModel) -> Section:
    title = f"Anesthesia, {_title(visit, study)}"
    try:
        review = review_anesthesia(study, model)
    except InputError as error:
        return _section(title, f"Cannot tell. {error}")
    about = " ".join([CAVEAT, review.method, *review.notes])
    return _section(title, review.headline, about, figures.anesthesia_figures(study, review))


def seizures(visits: Sequence[tables.VisitSeizures]) -> Section:
    def confirmed(study: Study) -> list[tuple[str, Section]]:
        return _listed("Confirmed by a doctor", tables.confirmed_table(study))

    recordings = []
    for each in visits:
        for review in each.reviews:
            waiting = tables.candidates_table(
                review.with_verdict(Verdict.UNREVIEWED), verdicts=False
            )
            listed = confirmed(review.study) + _listed(
                "Not reviewed: not known to be seizures", waiting
            )
            recordings.append(
                _section(
                    _title(each.visit.label, review.study),
                    review.headline,
                    " ".join(review.notes),
                    figures.seizure_figures(review) if listed or review.entries else (),
                    listed,
                )
            )
        recordings += [
            _section(
                _title(each.visit.label, study), f"Cannot tell. {why}", "", (), confirmed(study)
            )
            for study, why in each.refused
        ]
    return {
        "visits": table(tables.visits_table(visits)),
        "about": f"{tables.method(visits)} {tables.CONFIDENCE}",
        "recordings": recordings,
    }

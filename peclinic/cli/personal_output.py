"""Writing and printing what was fitted on one patient."""

from pathlib import Path

from peclinic.analysis.result_table import Table, markdown_sections
from peclinic.classifiers.personal.result_files import Fitted, fitted_to_json
from peclinic.cli.file_loop import write_with_figures


def describe_fitted(title: str, result: Fitted, tables: dict[str, Table]) -> str:
    return "\n\n".join([f"# {title}", result.headline, *result.notes, markdown_sections(tables)])


def write_fitted(path: Path, result: Fitted, more: dict[str, Table] | None = None) -> None:
    figures = describe_fitted(result.TITLE, result, result.tables | (more or {}))
    write_with_figures(path, fitted_to_json(result), figures)
    print(figures, end="")

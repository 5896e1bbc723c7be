"""A table of results, so that the screen, the PDF and a CSV file show the same cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from peclinic import text
from peclinic.eeg.formats.text_tables import format_rows


@dataclass(frozen=True)
class Table:
    """Floats are PE values: three decimals when shown, six in CSV."""

    columns: Sequence[str]
    rows: Sequence[Sequence[object]]

    def shown(self) -> list[list[str]]:
        return [
            [text.entropy(cell) if isinstance(cell, float) else str(cell) for cell in row]
            for row in self.rows
        ]

    def as_csv(self) -> str:
        return format_rows([self.columns, *self.rows])

    def as_markdown(self) -> str:
        rows = [list(self.columns), ["---"] * len(self.columns), *self.shown()]
        return "\n".join(f"| {' | '.join(c.replace('|', '/') for c in row)} |" for row in rows)


def markdown_sections(tables: Mapping[str, Table]) -> str:
    return "\n".join(f"## {title}\n\n{table.as_markdown()}\n" for title, table in tables.items())

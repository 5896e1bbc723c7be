"""Text tables in and out, as people and spreadsheets really save and open them."""

import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from peclinic.eeg.formats.text_encoding import HOW_TO_SET, Decoder
from peclinic.errors import InputError

_MOST_BYTES = 100_000_000
_MOST_TITLE_LINES = 30
_ABSENT = {"", "n/a", "na", "nan", "null", "none", "-", "–", "#n/a"}
_FULL_WIDTH = {0x3000: " "} | {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", *"\uff1d\uff0b\uff0d\uff20")


@dataclass(frozen=True)
class Row:
    line: int
    cells: Mapping[str, str]
    # The folded heading of each column that was asked for, and the other cells by their heading.
    headings: Mapping[str, str]
    others: Mapping[str, str]

    def get(self, column: str) -> str:
        """The cell's text; empty where the column or the value is absent."""
        cell = _narrow(self.cells.get(column, ""))
        return "" if cell.lower() in _ABSENT else cell

    def words(self, column: str) -> str:
        """As `get`, for free text, where only BIDS's own "n/a" means absent."""
        cell = self.cells.get(column, "")
        if cell == "n/a":
            return ""
        return cell[1:] if cell.lstrip("'") == "n/a" else cell

    def fault(self, problem: str) -> InputError:
        return InputError(f"Line {self.line}: {problem}")


def read_table(
    data: bytes,
    columns: Mapping[str, Sequence[str]],
    needed: Sequence[str],
    code_page: str = "",
    *,
    takes_likeliest: bool = False,
) -> list[Row]:
    """The rows under the line that names the most columns, the `needed` ones among them.

    `columns` gives each column's other spellings, in lower case without spaces or punctuation.
    Two spellings of one column are refused; with `takes_likeliest`, the one listed first is taken.
    """
    if len(data) > _MOST_BYTES:
        raise InputError(f"The table is larger than {_MOST_BYTES // 10**6} MB.")
    lines = _decode(data, code_page).split("\n")
    known = {form: name for name, forms in columns.items() for form in (_fold(name), *forms)}
    ranks = {form: rank for rank, form in enumerate(known)}
    filled = [number for number, line in enumerate(lines) if line.strip(" \t,;")]
    candidates = []
    for number in filled[:_MOST_TITLE_LINES]:
        for delimiter in "\t;,| \uff0c":
            [(_, cells)] = _split(lines[number : number + 1], delimiter, number)
            header = [known.get(_fold(cell), "") for cell in cells]
            if takes_likeliest:
                header = _likeliest(header, list(map(_fold, cells)), ranks)
            # Split on spaces, a title that mentions a column would pass for the header.
            if set(needed) <= set(header) and (delimiter != " " or all(header)):
                candidates.append((number, delimiter, header))
    if not candidates:
        heading = "Head that column so" if len(needed) == 1 else "Head those columns so"
        raise InputError(
            f"The table has no header line with the columns {', '.join(needed)}. {heading}"
            + (", and give its times in seconds." if "onset" in needed else ".")
        )
    return _rows(lines, *max(candidates, key=lambda found: len(set(found[2]) - {""})))


def _likeliest(header: list[str], headings: list[str], ranks: Mapping[str, int]) -> list[str]:
    best: dict[str, int] = {}
    for name, heading in zip(header, headings, strict=True):
        if name:
            best[name] = min(best.get(name, len(ranks)), ranks[heading])
    pairs = zip(header, headings, strict=True)
    return [name if name and ranks[heading] == best[name] else "" for name, heading in pairs]


def _decode(data: bytes, code_page: str) -> str:
    if data[:4] in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
        raise InputError("This is a workbook. Save the sheet as CSV or as tab-separated text.")
    decoder = Decoder(code_page)
    decoded = decoder.file(data)
    if decoder.guess_count:
        raise InputError(
            f"The table's text encoding is not recognised. Save it as UTF-8, or {HOW_TO_SET}."
        )
    return decoded


def _narrow(words: str) -> str:
    """East Asian keyboards type digits, letters and signs at full width."""
    return words if words.isascii() else words.translate(_FULL_WIDTH).strip()


def _fold(heading: str) -> str:
    return re.sub(r"[\W_]+", "", _narrow(heading).lower())


def _split(lines: list[str], delimiter: str, before: int) -> list[tuple[int, list[str]]]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    try:
        return [(before + reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError(f"Line {before + reader.line_num} is not a row of a table.") from error


def _rows(lines: list[str], header_at: int, delimiter: str, header: list[str]) -> list[Row]:
    if twice := {name for name in header if name and header.count(name) > 1}:
        raise InputError(f"Line {header_at + 1}: more than one column gives the {min(twice)}.")
    [(_, headings), *body] = _split(lines[header_at:], delimiter, header_at)
    folded = {name: _fold(own) for name, own in zip(header, headings, strict=False) if name}
    rows = []
    for line, cells in body:
        if not any(cells) or cells == headings or cells[0].startswith("# "):
            continue
        columns = list(zip(header, headings, cells, strict=False))
        row = Row(
            line,
            {name: _unguard(cell) for name, _, cell in columns if name},
            folded,
            {own: cell for name, own, cell in columns if not name and cell.lower() not in _ABSENT},
        )
        if any(cells[len(header) :]):
            raise row.fault("there are more cells than the header has columns.")
        if any(cell.count("\n") and cell.count(delimiter) >= len(header) - 1 for cell in cells):
            raise row.fault("a quotation mark is opened and not closed.")
        rows.append(row)
    return rows


def _guard(cell: str) -> str:
    return f"'{cell}" if cell.lstrip(" '").startswith(_FORMULA_STARTS) else cell


def _unguard(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _guard(cell[1:]) == cell else cell


def as_words(words: str) -> str:
    """Free text for `Row.words`. An apostrophe tells a typed "n/a" from an absent value."""
    return f"'{words}" if words.lstrip("'") == "n/a" else words


def format_rows(rows: Iterable[Iterable[object]], delimiter: str = ",") -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe. NaN is empty."""
    # Also on the separators of other locales, where a spreadsheet would start a new cell. A TSV's
    # lists of plain names stay bare, as its readers often do not unquote.
    needs_quotes = re.compile(r'["\t\r\n]|[,;]' + (r"(?![A-Za-z])" if delimiter == "\t" else ""))

    def format_cell(value: object) -> str:
        if value is None or value != value:
            return ""
        if isinstance(value, str):
            return _guard(value)
        return f"{value:.6f}".rstrip("0").rstrip(".") if isinstance(value, float) else str(value)

    def quoted(cell: str) -> str:
        return '"' + cell.replace('"', '""') + '"' if needs_quotes.search(cell) else cell

    return "".join(delimiter.join(map(quoted, map(format_cell, row))) + "\n" for row in rows)

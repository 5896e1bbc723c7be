"""Marks as an events table, in the columns that BIDS and SzCORE use."""

import re
from collections.abc import Iterable
from pathlib import Path

from peclinic.eeg.formats import limits
from peclinic.eeg.formats.text_tables import Row, as_words, format_rows, read_table
from peclinic.eeg.marks import Mark, MarkKind, with_guess_apart
from peclinic.eeg.seizure_annotations import Reading, reading_of, with_ends
from peclinic.eeg.times import parse_seconds
from peclinic.errors import InputError


def _timed(*names: str) -> tuple[str, ...]:
    return tuple(name + unit for name in names for unit in ("", "s", "sec", "seconds", "hhmmss"))


_COLUMNS = {
    "onset": _timed("onset", "start", "starttime", "begin"),
    "duration": _timed("duration", "length"),
    "end": _timed("end", "endtime", "stop", "offset"),
    "eventType": ("type", "kind", "trialtype", "event", "label"),
    "text": ("note", "notes", "comment", "description"),
    "author": (),
    # Not "side", which is the software's guess in the tables that the commands write.
    "statedSide": (),
    "seizureType": (),
    "detectedAt": (),
}
_KINDS = {kind.value: kind for kind in MarkKind} | {
    "sz": MarkKind.SEIZURE,
    "seiz": MarkKind.SEIZURE,
    "burst": MarkKind.DISCHARGE,
    "artefact": MarkKind.ARTIFACT,
    "artf": MarkKind.ARTIFACT,
    "hv": MarkKind.HYPERVENTILATION,
    "photic stimulation": MarkKind.PHOTIC,
}
# SzCORE's subtypes, and those of the Temple University corpus.
_SEIZURE_TYPE = re.compile(r"sz[_-].*|(fn|gn|sp|cp|ab|tn|cn|tc|at|my)sz", re.IGNORECASE)
# 1,250 is 1.25 in one country and 1250 in the next, and so is 1.250 among decimal commas.
_EITHER_WAY = re.compile(r"([1-9]\d{0,2})([,.])(\d{3})")
_DECIMAL_COMMA = re.compile(r"\d*,(\d{1,2}|\d{4,})|(0|\d{4,}),\d+")


def parse_events(data: bytes, recording_end_s: float) -> list[Mark]:
    """All rows or none: one that cannot be understood stops the import, and is named."""
    rows = read_table(data, _COLUMNS, ["onset"])
    if len(rows) > limits.ANNOTATIONS:
        raise InputError(f"The table has more than {limits.ANNOTATIONS:,} rows.")
    times = (row.get(column) for row in rows for column in ("onset", "duration", "end"))
    comma_is_decimal = any(map(_DECIMAL_COMMA.fullmatch, times))
    marks, ends_s = [], []
    for row in rows:
        if row.get("eventType").lower() == "bckg":
            continue
        try:
            marks.append(_mark(row, comma_is_decimal))
            marks[-1].check_inside(recording_end_s)
        except InputError as error:
            raise row.fault(str(error)) from error
        if reading_of(row.get("eventType")) is Reading.END:
            ends_s.append(marks[-1].onset_s)
    return with_ends(marks, ends_s)


def _mark(row: Row, comma_is_decimal: bool) -> Mark:
    def seconds(column: str) -> float:
        written = row.get(column)
        doubtful = _EITHER_WAY.fullmatch(written)
        if doubtful and (doubtful[2] == ",") != comma_is_decimal:
            whole, _, rest = doubtful.groups()
            raise InputError(
                f'"{written}" could have a decimal or a thousands separator. '
                f"Write {whole}.{rest}0 or {whole}{rest}."
            )
        return parse_seconds(written)

    if not row.get("onset"):
        raise InputError("The onset is missing.")
    onset = seconds("onset")
    if row.get("duration"):
        duration = seconds("duration")
    else:
        duration = seconds("end") - onset if row.get("end") else 0.0
    written = row.get("eventType")
    kind = _KINDS.get(written.lower(), MarkKind.NOTE)
    reading = reading_of(written)
    if reading is Reading.ONSET or (
        _SEIZURE_TYPE.fullmatch(written) and reading is not Reading.END
    ):
        kind = MarkKind.SEIZURE
    # A type that says more than its kind, such as sz_foc or "eyes open", is kept as the text.
    words = ["" if written.lower() in _KINDS else written, row.words("text")]
    mark = Mark(
        kind,
        onset,
        duration,
        ": ".join(filter(None, words)),
        row.words("author"),
        side=row.get("statedSide").lower(),
        seizure_type=row.words("seizureType"),
        detected_at=row.words("detectedAt"),
    )
    return with_guess_apart(mark)


def events_beside(path: Path, recording_end_s: float) -> list[Mark] | None:
    """The marks of a recording's `STEM_events.tsv`, in any letter case; None without one."""
    wanted = f"{path.stem}_events.tsv"
    tables = (each for each in path.parent.iterdir() if each.name.lower() == wanted.lower())
    if (table := min(tables, key=lambda each: each.name != wanted, default=None)) is None:
        return None
    try:
        return parse_events(table.read_bytes(), recording_end_s)
    except InputError as error:
        raise InputError(f"{table.name}: {error}") from error
    except OSError as error:
        raise InputError(f"{table.name}: {error.strerror}.") from error


def format_events(marks: Iterable[Mark]) -> str:
    rows = (
        (
            m.onset_s,
            m.duration_s,
            "sz" if m.kind is MarkKind.SEIZURE else m.kind,
            as_words(m.text),
            as_words(m.author),
            m.side,
            as_words(m.seizure_type),
            as_words(m.detected_at),
        )
        for m in marks
    )
    columns = "onset duration eventType text author statedSide seizureType detectedAt"
    return format_rows([columns.split(), *rows], "\t")

"""Marks from and to an events table, in the layouts of BIDS, SzCORE, MNE, TUSZ and EDFbrowser."""

import re
from codecs import BOM_UTF8
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import takewhile

from peclinic import text
from peclinic.eeg.formats import limits
from peclinic.eeg.formats.events_kinds import IMPORTED_NOTE, KINDS, Edge, edge_of, kind_of
from peclinic.eeg.formats.events_times import (
    BothFitError,
    Origin,
    TimeReader,
    time_headings,
    time_reader,
)
from peclinic.eeg.formats.stored_time import StoredTime
from peclinic.eeg.formats.text_tables import Row, as_words, format_rows, read_table
from peclinic.eeg.marks import Mark, MarkKind, with_guess_apart
from peclinic.eeg.notes.seizures import Reading, reading_of
from peclinic.errors import InputError

# In each list, an earlier heading is preferred to a later one.
_TIMES = {
    "onset": time_headings(
        "onset", "start", "begin", "from", "seizureonset", "seizurestart", "szstart", "elapsed",
        "stored", "clock", "timeofday", "timestamp", "time",
    ),
    "duration": time_headings("duration", "length", "dur", "seizureduration"),
    "end": time_headings("end", "stop", "offset", "to", "seizureend", "seizureoffset", "szend"),
    "date": (),
    "sample": ("samples", "sampleindex", "onsetsample"),
}  # fmt: skip
_TYPES = {
    "eventType": ("type", "kind", "event", "eventname", "class", "category"),
    "trialType": (),
    "label": ("marker", "name"),
    "value": (),
}
_TEXTS = {
    "text": ("note", "notes"),
    "description": ("annotation", "annotations"),
    "comment": ("comments",),
}
# Not "side", which is the software's guess in the tables that the commands write.
_DETAILS = dict.fromkeys(("author", "statedSide", "seizureType", "detectedAt"), ())
_FILE = {"file": ("filename", "edf", "edffile", "recording", "path", "filepath")}
_COLUMNS = _TIMES | _TYPES | _TEXTS | _DETAILS | _FILE
# The tables of `peclinic seizures` and `discharges` have these, and count the pauses.
_OF_THE_COMMANDS = {"confidence", "channels", "side"}
_REJECTED = ("rejected", "deleted", "false positive", "false alarm")
# MNE-Python's times count from this moment, which need not be the recording's start.
_ORIGIN = re.compile(rb"^# ?orig_time ?: ?(\d{4}-[\d: .T-]+)", re.MULTILINE)
# TUSZ's older tables have a version where the headings would be.
_TSE = re.compile(rb"^(\xef\xbb\xbf)?version ?= ?tse_v[\d.]+")
_LONGEST_SAMPLE_S = 0.05
_BACKGROUND = ("bckg", "background")


@dataclass(frozen=True)
class Events:
    marks: list[Mark]
    # What the table says that is not among the marks.
    warnings: list[str]


@dataclass(frozen=True)
class _Event:
    """`mark` has the kind and the words. Its times are set once they are known to be inside."""

    mark: Mark
    onset_s: float
    end_s: float
    edge: Edge | None


def read_rows(data: bytes, code_page: str = "") -> list[Row]:
    data = _TSE.sub(b"start stop label value", data)
    if max(data.count(b"\n"), data.count(b"\r")) > limits.ANNOTATIONS + 100:
        raise InputError(f"The table has more than {limits.ANNOTATIONS:,} rows.")
    return read_table(data, _COLUMNS, ["onset"], code_page, takes_likeliest=True)


def _shift_s(data: bytes, clock: datetime | None) -> float:
    comments = takewhile(
        lambda line: line.startswith(b"#"), data[:2000].lstrip(BOM_UTF8).splitlines()
    )
    if not (stated := _ORIGIN.search(b"\n".join(comments))):
        return 0.0
    try:
        origin = datetime.fromisoformat(stated[1].decode().strip())
    except ValueError as error:
        raise InputError("The table's orig_time is not a date and time.") from error
    if clock is None:
        raise InputError("The table counts from its orig_time, but the recording has no start.")
    return (origin.replace(tzinfo=None) - clock).total_seconds()


def parse_events(
    data: bytes,
    end_s: float,
    clock: datetime | None = None,
    origin: Origin | None = None,
    code_page: str = "",
    stored: StoredTime | None = None,
) -> Events:
    """Read a table for a recording of that length and start.

    A row that cannot be understood stops the import, and is named.
    """
    rows = read_rows(data, code_page)
    if len(files := dict.fromkeys(filter(None, (row.get("file") for row in rows)))) > 1:
        raise InputError(
            f"The table has rows of several files ({text.printable(text.listed(files, 3))[:200]}). "
            "Keep only those of this recording."
        )
    try:
        times, shift_s = time_reader(rows, end_s, clock, origin), _shift_s(data, clock)
    except BothFitError as both:
        elapsed_s = both.times_s[Origin.ELAPSED]
        if stored and stored.elapsed(elapsed_s) > elapsed_s:
            both.times_s[Origin.STORED] = stored.elapsed(elapsed_s)
        raise
    told, events = [row for row in rows if not _is_background(row)], []
    for row in told:
        try:
            event = _event(row, times)
        except InputError as error:
            raise row.fault(str(error)) from error
        events.append(replace(event, onset_s=event.onset_s + shift_s, end_s=event.end_s + shift_s))
    counted = origin or _stated_origin(told, times)
    if stored and not counted:
        counted = stored.origin_of([(row, e.onset_s) for row, e in zip(told, events, strict=True)])
    if stored and counted is Origin.STORED:
        events = [_with_pauses(event, stored) for event in events]
    events = _paired(events)
    if any(heading.lower() == "channel" for row in rows[:1] for heading in row.others):
        events = _merged(events)
    inside = [e for e in events if e.onset_s < end_s and (e.onset_s >= 0 or e.end_s > 0)]
    if events and not inside:
        raise InputError(
            f"No event lies inside the recording. The first is at {_signed(events[0].onset_s)}, "
            f"and the recording ends at {text.elapsed(end_s)}."
        )
    marks = [
        replace(e.mark, onset_s=max(e.onset_s, 0), duration_s=round(e.end_s - max(e.onset_s, 0), 6))
        for e in inside
    ]
    warnings = list(_warnings(rows, events, marks))
    if times.origin is Origin.CLOCK and origin is None:
        warnings.append("Its times were read as the time of day.")
    if counted is Origin.STORED and origin is None:
        warnings.append("Its times leave out the recording's pauses, which were added to them.")
    return Events(marks, warnings)


def _stated_origin(rows: Sequence[Row], times: TimeReader) -> Origin | None:
    if not rows or times.is_by_clock(first := rows[0]):
        return Origin.CLOCK
    if "stored" in first.headings["onset"]:
        return Origin.STORED
    is_own = "statedSide" in first.headings or first.others.keys() >= _OF_THE_COMMANDS
    return Origin.ELAPSED if is_own or "elapsed" in first.headings["onset"] else None


def _with_pauses(event: _Event, stored: StoredTime) -> _Event:
    onset_s = stored.elapsed(event.onset_s, is_end=event.edge is Edge.END)
    end_s = stored.elapsed(event.end_s, is_end=True) if event.end_s > event.onset_s else onset_s
    return replace(event, onset_s=onset_s, end_s=end_s)


def _is_background(row: Row) -> bool:
    """The text counts only where no type says what the row is."""
    types = [row.get(column).lower() for column in _TYPES]
    texts = [] if any(kind_of(cell)[0] for cell in types) else map(row.get, _TEXTS)
    return any(cell.lower() in _BACKGROUND for cell in (*types, *texts))


def _signed(seconds: float) -> str:
    return f"{'−' if seconds < 0 else ''}{text.elapsed(abs(seconds))}"


def _kind(row: Row, types: list[str], texts: list[str]) -> tuple[MarkKind, Edge | None]:
    # In this project's own tables the type says all, and the text is free.
    if "statedSide" in row.headings and types and types[0] in KINDS:
        return KINDS[types[0]], None
    cells = [*types, *texts]
    edge = next(filter(None, map(edge_of, [*cells, *row.others.values()])), None)
    for kind, own_edge in map(kind_of, cells or row.others.values()):
        if kind:
            # As in "seizure" with the description "Seizure end".
            ends = any(kind_of(cell) == (kind, Edge.END) for cell in cells)
            return kind, Edge.END if ends else own_edge or edge
    implied = row.headings["onset"].startswith(("seizure", "sz")) or row.get("seizureType")
    return (MarkKind.SEIZURE if implied else MarkKind.NOTE), edge


def _event(row: Row, times: TimeReader) -> _Event:
    if not row.get("onset"):
        raise InputError("The onset is missing.")
    end_s = onset_s = times.moment(row, "onset")
    # EDFbrowser writes -1 where there is no duration.
    if row.get("duration") and (duration_s := times.length(row, "duration")) not in (0, -1):
        end_s += duration_s
    elif row.get("end"):
        end_s = times.moment(row, "end")
    if end_s < onset_s:
        raise InputError("A mark cannot end before it starts.")
    types = [cell for column in _TYPES if (cell := row.get(column))]
    texts = [cell for column in _TEXTS if (cell := row.words(column))]
    kind, edge = _kind(row, types, texts)
    if kind is MarkKind.SEIZURE and any(cell.lower() in _REJECTED for cell in row.others.values()):
        kind = MarkKind.NOT_SEIZURE
    # A type that says more than its kind, such as sz_foc or "blink", is kept as the text.
    telling = [c for c in types if c.lower() not in KINDS and not (len(types) > 1 and _is_code(c))]
    if not types:
        texts = [cell for cell in texts if KINDS.get(cell.lower()) is not kind]
    mark = Mark(
        kind,
        0,
        0,
        ": ".join(dict.fromkeys([*telling, *texts])),
        row.words("author"),
        side=row.get("statedSide").lower(),
        seizure_type=row.words("seizureType"),
        detected_at=row.words("detectedAt"),
        is_imported=kind is MarkKind.NOTE
        and not ("statedSide" in row.headings and types == ["note"]),
    )
    # Some formats have no marker shorter than a sample.
    if edge and end_s - onset_s <= (1 if edge is Edge.END else _LONGEST_SAMPLE_S):
        return _Event(with_guess_apart(mark), onset_s, onset_s, edge)
    return _Event(with_guess_apart(mark), onset_s, end_s, None)


def _is_code(cell: str) -> bool:
    return cell.replace(".", "", 1).isdigit()


def _paired(events: list[_Event]) -> list[_Event]:
    """Let a start without a duration last to its kind's next end, unless another starts first."""
    paired = dict(enumerate(events))
    open_of: dict[MarkKind, int] = {}
    # At one moment, an end comes before the next start.
    order = sorted(paired, key=lambda n: (events[n].onset_s, events[n].edge is not Edge.END))
    for index in order:
        event, kind = events[index], events[index].mark.kind
        if event.edge is not Edge.END:
            open_of.pop(kind, None)
            can_last = kind is MarkKind.SEIZURE or (event.edge and kind is not MarkKind.NOTE)
            if can_last and event.end_s == event.onset_s:
                open_of[kind] = index
            continue
        if kind is MarkKind.NOTE:
            # A bare "end" belongs to the latest row that said "start".
            started = [own for own, at in open_of.items() if events[at].edge]
            kind = started[-1] if started else kind
        if (at := open_of.pop(kind, None)) is not None:
            paired[at] = replace(events[at], end_s=event.onset_s, edge=None)
            del paired[index]
    return [_as_note(event) if event.edge else event for event in paired.values()]


def _as_note(lone: _Event) -> _Event:
    """A start or an end on its own marks no stretch. A seizure's start is still a seizure."""
    kind = lone.mark.kind
    if kind is MarkKind.NOTE or (kind is MarkKind.SEIZURE and lone.edge is Edge.START):
        return replace(lone, edge=None)
    words = lone.mark.text if kind_of(lone.mark.text)[0] else f"{kind} {lone.mark.text}"
    return replace(lone, mark=Mark(MarkKind.NOTE, 0, 0, words, lone.mark.author, is_imported=True))


def _merged(events: list[_Event]) -> list[_Event]:
    """Make one event of the rows that TUSZ gives it, one for each channel."""
    merged: list[_Event] = []
    latest: dict[tuple[MarkKind, str], int] = {}
    for event in sorted(events, key=lambda event: event.onset_s):
        kind = event.mark.kind
        key = (kind, "" if kind is MarkKind.SEIZURE else event.mark.text)
        if key in latest and event.onset_s <= (earlier := merged[latest[key]]).end_s:
            merged[latest[key]] = replace(earlier, end_s=max(earlier.end_s, event.end_s))
        else:
            latest[key] = len(merged)
            merged.append(event)
    return merged


def _warnings(rows: Sequence[Row], events: list[_Event], marks: list[Mark]) -> Iterator[str]:
    def seizures(among: Iterable[Mark]) -> list[Mark]:
        return [mark for mark in among if mark.kind is MarkKind.SEIZURE]

    if outside := len(events) - len(marks):
        lost = len(seizures(event.mark for event in events)) - len(seizures(marks))
        among = f", {text.counted(lost, 'seizure')} among them" if lost else ""
        yield f"Left out, as outside the recording: {text.counted(outside, 'row')}{among}."
    if endless := sum(not mark.duration_s for mark in seizures(marks)):
        yield f"No duration or end is given for {text.counted(endless, 'seizure')}."
    if lone := sum(event.edge is not None for event in events):
        yield f"Kept as a note, as its start or end is missing: {text.counted(lone, 'row')}."
    notes = (mark.text for mark in marks if mark.kind is MarkKind.NOTE)
    if unclear := [f'"{words[:80]}"' for words in notes if reading_of(words) is Reading.UNCLEAR]:
        yield f"Not taken for a seizure: {text.listed(dict.fromkeys(unclear))}."
    lasting = (m.text for m in marks if m.kind is MarkKind.NOTE and m.duration_s and m.text)
    unknown = Counter(words[:40] for words in lasting if reading_of(words) is not Reading.UNCLEAR)
    if unknown and "statedSide" not in rows[0].headings:
        types = text.listed((f'"{words}" ({n:,})' for words, n in unknown.most_common()), 6)
        yield text.printable(f"Kept as notes, as the type is not known: {types}. A seizure is sz.")
    if marks and all(mark.kind is MarkKind.NOTE and not mark.text for mark in marks):
        yield "No column says what the events are, so they are notes. Add a column eventType."
    if unused := dict.fromkeys(
        heading[:40] or "(no heading)" for r in rows for heading in r.others
    ):
        yield text.printable(f"Columns that were not used: {text.listed(unused, 12)}.")


def format_events(marks: Iterable[Mark]) -> str:
    rows = (
        (
            m.onset_s,
            m.duration_s,
            "sz" if m.kind is MarkKind.SEIZURE else IMPORTED_NOTE if m.is_imported else m.kind,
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

"""Which events table belongs to which recording."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from peclinic import text
from peclinic.eeg.formats.archives import stem_of
from peclinic.eeg.formats.events_tables import Events, parse_events, read_rows
from peclinic.eeg.formats.events_times import BothFitError, Origin
from peclinic.eeg.formats.stored_time import StoredTime
from peclinic.eeg.marks import Mark
from peclinic.eeg.recording import Recording
from peclinic.errors import InputError

TABLE_SUFFIXES = (".tsv", ".csv", ".txt", ".csv_bi", ".tse", ".tse_bi")
# What follows a recording's stem in its table's name, the preferred first.
_ENDINGS = (
    *(f"{word}.{suffix}" for word in ("_events", "_annotations", "-annot", "_annot", "-events")
      for suffix in ("tsv", "csv", "txt")),
    ".csv_bi", ".tse_bi", ".tse",
)  # fmt: skip
# Any table can have such a name, so it counts only if it has a column of onsets.
_LOOSE_ENDINGS = (".tsv", ".csv", ".txt")
_LARGEST_LOOSE_BYTES = 5_000_000
_BIDS_ENDING = re.compile(r"_i?eeg$")


def _is_table(path: Path) -> bool:
    if not path.name.lower().endswith(_ENDINGS):
        try:
            return path.stat().st_size < _LARGEST_LOOSE_BYTES and bool(read_rows(path.read_bytes()))
        except (InputError, OSError):
            return False
    return True


def tables_for(recording: Path, among: Iterable[Path]) -> list[Path]:
    """Give the tables that are named for a recording, in any letter case, the preferred first."""
    stem = stem_of(recording).lower()
    stems = dict.fromkeys([stem, _BIDS_ENDING.sub("", stem)])
    names = [own + ending for ending in (*_ENDINGS, *_LOOSE_ENDINGS) for own in stems]
    found = sorted(path for path in among if path.name.lower() in names and _is_table(path))
    # Of two that differ in letter case only, the one that is spelled as the recording.
    found.sort(key=lambda path: not path.name.startswith(stem_of(recording)))
    return sorted(found, key=lambda path: names.index(path.name.lower()))


def unpaired_tables(folder: Path) -> list[Path]:
    """Give the folder's events tables whose names fit no other file in it."""
    paths = sorted(folder.iterdir())
    stems = {stem_of(p).lower() for p in paths if p.suffix.lower() not in TABLE_SUFFIXES}
    stems |= {_BIDS_ENDING.sub("", stem) for stem in stems}
    return [
        path
        for path in paths
        if (name := path.name.lower()).endswith((*_ENDINGS, "events.tsv", "events.csv"))
        and not any(name.removesuffix(end) in stems for end in _ENDINGS)
    ]


def read_events(
    tables: Mapping[float, list[Path]],
    recording: Recording,
    origin: Origin | None = None,
    code_page: str = "",
) -> Events | None:
    """Read the first table of each part of a recording, given by the time at which it starts."""
    if not any(tables.values()):
        return None
    marks, warnings = [], []
    for start_s, own in tables.items():
        if not own:
            warnings.append(f"The part from {text.elapsed(start_s)} has no events table.")
            continue
        clock = recording.clock and recording.clock + timedelta(seconds=start_s)
        name = text.printable(own[0].name)
        try:
            data = own[0].read_bytes()
            next_s = min((at_s for at_s in tables if at_s > start_s), default=recording.end_s)
            stored = StoredTime.of(recording, start_s, next_s)
            events = parse_events(data, recording.end_s - start_s, clock, origin, code_page, stored)
        except BothFitError as error:
            error.args = (f"{name}: {error}",)
            raise
        except InputError as error:
            raise InputError(f"{name}: {error}") from error
        except OSError as error:
            raise InputError(f"{name}: {error.strerror}.") from error
        marks += [replace(mark, onset_s=mark.onset_s + start_s) for mark in events.marks]
        warnings += [f"{name}: {warning}" for warning in events.warnings]
        warnings += [f"{text.printable(p.name)} was not read, as {name} was." for p in own[1:]]
    return Events(marks, warnings)


def events_beside(path: Path, recording: Recording, code_page: str = "") -> Events | None:
    """Read the tables beside the file, or beside the files that it stands for; None without any."""
    tables = {at_s: tables_for(own, own.parent.iterdir()) for at_s, own in recording.files}
    # An archive's table can lie beside it instead of in it.
    if not any(tables.values()):
        tables = {0.0: tables_for(path, path.parent.iterdir())}
    return read_events(tables, recording, code_page=code_page)


def marks_beside(path: Path, recording: Recording) -> list[Mark] | None:
    """For training sets, whose warnings are given once for the whole set."""
    events = events_beside(path, recording)
    return events.marks if events else None

"""Opening files with their marks, for the commands that learn from marks."""

from argparse import Namespace
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from peclinic import text
from peclinic.analysis.studies import Study
from peclinic.cli.file_loop import for_each_file, open_study, warn
from peclinic.eeg.formats.events_files import events_beside, unpaired_tables
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.eeg.notes.reading import read_notes
from peclinic.eeg.notes.seizures import Reading, annotated_seizures, reading_of
from peclinic.errors import InputError
from peclinic.training.datasets import ListedFile, list_files, spelled_alike

# An annotation and a row this close are of one seizure.
_NEAR_S = 10


def open_marked(path: Path, arguments: Namespace) -> Study:
    """The marks are those of the file's events table or, without one, the annotated seizures."""
    recording = (study := open_study(path, arguments)).recording
    notes = list(recording.warnings)
    annotated = annotated_seizures(read_notes(recording.annotations), recording.end_s)
    if events := events_beside(path, recording, arguments.code_page or ""):
        marks = events.marks
        notes += [*events.warnings, *_only_annotated(annotated, marks)]
    else:
        marks = annotated
        times = (text.elapsed(m.onset_s) + ("" if m.duration_s else " (no end)") for m in marks)
        if marks:
            notes.append(f"Its annotations give seizures at {text.listed(times)}.")
        words = dict.fromkeys(note.text for note in recording.annotations)
        if unclear := [f'"{own}"' for own in words if reading_of(own) is Reading.UNCLEAR]:
            notes.append(f"Not taken for a seizure: {text.listed(unclear)}.")
        notes += _about_unpaired(path.parent)
    warn(path, notes)
    return replace(study, marks=(*study.marks, *marks))


def _only_annotated(annotated: Sequence[Mark], tabled: Sequence[Mark]) -> list[str]:
    seizures = [mark for mark in tabled if mark.kind is MarkKind.SEIZURE]
    times = text.listed(
        text.elapsed(own.onset_s)
        for own in annotated
        if not any(
            m.onset_s - _NEAR_S <= own.end_s and own.onset_s <= m.end_s + _NEAR_S for m in seizures
        )
    )
    words = f"Its annotations give a seizure at {times}, but its events table does not, and counts."
    return [words] if times else []


def _about_unpaired(folder: Path) -> list[str]:
    names = text.listed(table.name for table in unpaired_tables(folder))
    return [f"Not read, as no recording has a name that fits: {names}."] if names else []


def warn_of_tables(files: Sequence[ListedFile]) -> None:
    """Say once what a training set's events tables hold that is not learnt from or scored."""
    concerned = defaultdict(list)
    for path in (file.path for file in files):
        # A file that cannot be read stops the command when its turn comes.
        with suppress(InputError):
            recording = open_recording(path)
            events = events_beside(path, recording)
            notes = [warning.split(": ", 1)[-1] for warning in events.warnings] if events else []
            annotated = annotated_seizures(read_notes(recording.annotations), recording.end_s)
            if events:
                notes += _only_annotated(annotated, events.marks)
            elif annotated:
                notes.append("It has no events table, so its annotated seizures do not count.")
            for note in filter(None, [*notes, recording.unit_doubt]):
                concerned[note].append(path)
    for note, (first, *others) in concerned.items():
        warn(first, [f"{note} So too in {len(others)} more." if others else note])
    for folder in dict.fromkeys(file.path.parent for file in files):
        with suppress(OSError):
            warn(folder, _about_unpaired(folder))


def open_people(arguments: Namespace) -> tuple[dict[str, list[Study]], int]:
    """Files are one person's, and a folder is a set that names its people. Also the exit status."""
    listed = (
        each
        for path in arguments.files
        for each in (list_files(path) if path.is_dir() else [ListedFile(path, "")])
    )
    owners = {each.path: each.person for each in spelled_alike(listed)}
    people: dict[str, list[Study]] = {}

    def add(path: Path) -> None:
        study = open_marked(path, arguments)
        people.setdefault(owners[path], []).append(study)

    return people, for_each_file(owners, add)

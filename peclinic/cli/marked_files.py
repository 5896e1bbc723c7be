"""Opening files with their marks, for the commands that learn from marks."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from peclinic import text
from peclinic.analysis.datasets import ListedFile, list_files, spelled_alike
from peclinic.analysis.studies import Study
from peclinic.cli.file_loop import for_each_file, open_study, warn
from peclinic.eeg.formats.events_tables import events_beside
from peclinic.eeg.marks import MarkKind
from peclinic.eeg.seizure_annotations import Reading, annotated_seizures, reading_of


def open_marked(path: Path, arguments: Namespace) -> Study:
    return with_marks(path, open_study(path, arguments))


def with_marks(path: Path, study: Study) -> Study:
    """The marks are those of `STEM_events.tsv` or, without one, the annotated seizures."""
    marks = events_beside(path, study.recording.end_s)
    notes = list(study.recording.warnings)
    if marks is None:
        marks = annotated_seizures(study.recording.annotations, study.recording.end_s)
        passed_over = [note.text for note in study.recording.annotations]
        times = text.listed(
            text.elapsed(m.onset_s) + ("" if m.duration_s else " (no end)") for m in marks
        )
        if marks:
            notes.append(f"Its annotations give seizures at {times}.")
    else:
        passed_over = [mark.text for mark in marks if mark.kind is MarkKind.NOTE]
    if unclear := [f'"{words}"' for words in passed_over if reading_of(words) is Reading.UNCLEAR]:
        notes.append(f"Not taken for a seizure: {text.listed(dict.fromkeys(unclear))}.")
    warn(path, notes)
    return replace(study, marks=(*study.marks, *marks))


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

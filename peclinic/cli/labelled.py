"""Opening files with their marks, for the commands that learn from marks."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from peclinic.analysis.sets import list_files
from peclinic.analysis.studies import Study
from peclinic.cli.files import for_each_file, open_study
from peclinic.eeg.events import annotated_seizures, events_beside


def open_marked(path: Path, arguments: Namespace) -> Study:
    """The marks are those of `STEM_events.tsv` or, without one, the annotated seizures."""
    study = open_study(path, arguments)
    marks = events_beside(path, study.recording.end_s)
    if marks is None:
        marks = annotated_seizures(study.recording.annotations, study.recording.end_s)
    return replace(study, marks=(*study.marks, *marks))


def open_people(arguments: Namespace) -> tuple[dict[str, list[Study]], int]:
    """Files are one person's, and a folder is a set that names its people. Also the exit status."""
    owners: dict[Path, str] = {}
    for path in arguments.files:
        owners |= {f.path: f.person for f in list_files(path)} if path.is_dir() else {path: ""}
    people: dict[str, list[Study]] = {}

    def add(path: Path) -> None:
        study = open_marked(path, arguments)
        people.setdefault(owners[path], []).append(study)

    return people, for_each_file(owners, add)

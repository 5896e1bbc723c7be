"""A set of recordings in a folder: which file is whose."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from peclinic.eeg.formats.text_tables import Row, read_table
from peclinic.errors import InputError
from peclinic.thresholds import ADULT_FROM

TABLE_NAME = "recordings.tsv"
# The public sets of people without epilepsy.
CHILDREN_SETS = ("children", "infants")
CONTROL_SETS = ("healthy", "routine", "elderly", *CHILDREN_SETS)
_COLUMNS = {
    "file": ("filename",),
    "person": ("subject", "participant"),
    "source": ("lab", "site"),
    "eyes": (),
    "age": ("ageyears",),
    "condition": ("pattern",),
}


@dataclass(frozen=True)
class ListedFile:
    path: Path
    person: str
    source: str = ""
    age_years: float | None = None
    # "closed" or "open"; empty where the table does not say.
    eyes: str = ""
    # A diagnosis or a pattern, in lower case; empty where the table does not say.
    condition: str = ""

    @property
    def is_healthy(self) -> bool:
        return self.condition in ("", "healthy", "control", "normal")

    @property
    def is_of_a_child(self) -> bool:
        """By the age or, without one, by the name of its set."""
        if self.age_years is None:
            return self.path.parent.name in CHILDREN_SETS
        return self.age_years < ADULT_FROM.value


def spelled_alike(files: Iterable[ListedFile]) -> list[ListedFile]:
    """P1 and p1 are one person, who must not land on both sides of a split."""
    first: dict[str, str] = {}
    return [replace(f, person=first.setdefault(f.person.casefold(), f.person)) for f in files]


def recordings_in(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.iterdir()) if path.suffix.lower() in (".edf", ".bdf")]


def list_files(folder: Path) -> list[ListedFile]:
    """The rows of the folder's table or, without one, each EDF and BDF as a person.

    Files that are named as in BIDS belong to their subject.
    """
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder.")
    paths = {path.name.lower(): path for path in sorted(folder.iterdir())}
    if TABLE_NAME not in paths:
        found = recordings_in(folder)
        subjects = ((path, re.match(r"sub-[^_]+(?=_)", path.name)) for path in found)
        return [ListedFile(path, own[0] if own else path.name) for path, own in subjects]
    try:
        rows = read_table(paths[TABLE_NAME].read_bytes(), _COLUMNS, ["file", "person"])
        return spelled_alike(_listed_file(folder, row) for row in rows)
    except InputError as error:
        raise InputError(f"{TABLE_NAME}: {error}") from error


def _eyes(row: Row) -> str:
    eyes = row.get("eyes").lower()
    if eyes not in ("", "closed", "open"):
        raise row.fault(f'eyes is "{eyes}"; it must be "closed" or "open".')
    return eyes


def _listed_file(folder: Path, row: Row) -> ListedFile:
    if not (row.get("file") and row.get("person")):
        raise row.fault("the file or the person is missing.")
    path = folder / row.get("file").replace("\\", "/")
    if not path.resolve().is_relative_to(folder.resolve()) and not path.is_symlink():
        raise row.fault("the file lies outside the folder.")
    try:
        age = float(row.get("age").replace(",", ".")) if row.get("age") else None
    except ValueError:
        age = -1
    if age is not None and not 0 <= age <= 120:
        raise row.fault(f'the age "{row.get("age")}" is not a number of years.')
    condition = row.get("condition").lower()
    return ListedFile(path, row.get("person"), row.get("source"), age, _eyes(row), condition)


def list_sets(folder: Path, names: Sequence[str]) -> list[ListedFile]:
    """List the files of those of the named sets that the folder holds, or else the folder's own."""
    sets = [folder / name for name in names if (folder / name).is_dir()]
    return spelled_alike(file for each in sets or [folder] for file in list_files(each))

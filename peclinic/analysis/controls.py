"""Building a band from recordings of healthy people."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from peclinic.analysis.bands import (
    BAND_CHANNELS,
    BAND_MONTAGES,
    FEWEST_CONTROLS,
    Control,
    ReferenceBand,
)
from peclinic.analysis.blocks import BLOCK_S, measure
from peclinic.analysis.studies import Study
from peclinic.eeg.reading import open_recording
from peclinic.eeg.tables import Row, read_table
from peclinic.errors import InputError
from peclinic.threads import Progress

TABLE_NAME = "recordings.tsv"
_COLUMNS = {
    "file": ("filename",),
    "person": ("subject", "participant"),
    "source": ("lab", "site"),
    "eyes": (),
    "age": ("ageyears",),
}
_DECIMALS = 5


@dataclass(frozen=True)
class ControlFile:
    path: Path
    person: str
    source: str = ""
    age_years: float | None = None


def list_controls(folder: Path) -> list[ControlFile]:
    """The eyes-closed rows of the folder's table or, without one, each EDF and BDF as a person."""
    if not folder.is_dir():
        raise InputError("This is not a folder.")
    paths = {path.name.lower(): path for path in sorted(folder.iterdir())}
    if TABLE_NAME not in paths:
        found = (path for path in paths.values() if path.suffix.lower() in (".edf", ".bdf"))
        return [ControlFile(path, path.name) for path in found]
    try:
        rows = read_table(paths[TABLE_NAME].read_bytes(), _COLUMNS, ["file", "person"])
        return [_control_file(folder, row) for row in rows if _has_eyes_closed(row)]
    except InputError as error:
        raise InputError(f"{TABLE_NAME}: {error}") from error


def _has_eyes_closed(row: Row) -> bool:
    eyes = row.get("eyes").lower()
    if eyes not in ("", "closed", "open"):
        raise row.fault(f'eyes is "{eyes}"; it must be "closed" or "open".')
    return eyes != "open"


def _control_file(folder: Path, row: Row) -> ControlFile:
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
    return ControlFile(path, row.get("person"), row.get("source"), age)


def build_band(
    name: str, files: Sequence[ControlFile], progress: Progress | None = None
) -> tuple[ReferenceBand, list[str]]:
    """The band, and a line for each file that was left out. Each person counts once."""
    people = defaultdict(list)
    for file in files:
        people[file.person.casefold()].append(file)
    controls: list[Control] = []
    problems = []
    for done, own in enumerate(people.values(), 1):
        try:
            control = _measure_person(own)
            if any(control.levels == other.levels for other in controls):
                raise InputError("It repeats another control's recording.")
            controls.append(control)
        except InputError as error:
            problems.append(f"{', '.join(file.path.name for file in own)}: {error}")
        if progress:
            progress(done / len(people))
    band = ReferenceBand(name, tuple(controls))
    if not band.limits:
        shortfall = (
            f"A band needs {FEWEST_CONTROLS} people with the same electrodes; "
            f"{len(controls)} of {len(people)} could be used."
        )
        raise InputError("\n".join([shortfall, *problems]))
    return band, problems


def _measure_person(files: Sequence[ControlFile]) -> Control:
    studies = [Study(file.path.name, open_recording(file.path)) for file in files]
    blocks, levels = {}, {}
    for montage in BAND_MONTAGES:
        trends = [study.standard_trend(montage) for study in studies]
        for channel, found in measure([t for t in trends if t.profile.montage is montage]).items():
            if channel in BAND_CHANNELS and found.blocks and found.peak_to_peak > 0:
                blocks[channel] = tuple(round(b.peak_to_peak, _DECIMALS) for b in found.blocks)
                levels[channel] = round(found.level, _DECIMALS)
    if not levels:
        raise InputError(f"No standard electrode has {BLOCK_S:g} s of usable signal.")
    recorded_s = sum(study.recording.recorded_s for study in studies)
    return Control(files[0].source, files[0].age_years, recorded_s, blocks, levels)

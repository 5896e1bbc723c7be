"""Building a band from recordings of healthy people."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from peclinic.analysis.bands import (
    BAND_CHANNELS,
    BAND_MONTAGES,
    FEWEST_CONTROLS,
    Control,
    ReferenceBand,
)
from peclinic.analysis.blocks import BLOCK_S, measure
from peclinic.analysis.datasets import ListedFile, list_files
from peclinic.analysis.studies import Study
from peclinic.eeg.formats.reading import open_recording
from peclinic.errors import InputError
from peclinic.threads import Progress

_DECIMALS = 5


def list_controls(folder: Path) -> list[ListedFile]:
    return [listed for listed in list_files(folder) if listed.eyes != "open"]


def build_band(
    name: str, files: Sequence[ListedFile], progress: Progress | None = None
) -> tuple[ReferenceBand, list[str]]:
    """The band, and a line for each file that was left out. Each person counts once."""
    people = defaultdict(list)
    for file in files:
        people[file.person].append(file)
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


def _measure_person(files: Sequence[ListedFile]) -> Control:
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

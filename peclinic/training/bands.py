"""Building a band from recordings of healthy people."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from peclinic.analysis.bands import (
    BAND_CHANNELS,
    BAND_MONTAGES,
    FEWEST_CONTROLS,
    Control,
    Eyes,
    ReferenceBand,
    band_of,
)
from peclinic.analysis.blocks import BLOCK_S, measure
from peclinic.analysis.spliced_trends import spliced_trends
from peclinic.analysis.studies import Study
from peclinic.classifiers.conditions.causes import Cause
from peclinic.classifiers.conditions.eyes import EYES, EyesModel
from peclinic.classifiers.conditions.signal import read_signal
from peclinic.classifiers.conditions.timeline import find_conditions
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.header_patients import named_in
from peclinic.eeg.seconds import Flags
from peclinic.errors import InputError
from peclinic.findings.band_findings import too_short
from peclinic.threads import Progress
from peclinic.training.datasets import TABLE_NAME, ListedFile, list_files, list_sets, recordings_in

_DECIMALS = 5
_SETS = ("healthy", "routine", "elderly")


def list_controls(folder: Path) -> list[ListedFile]:
    """The folder is one set, or holds the sets `healthy`, `routine` and `elderly`."""
    return [file for file in list_sets(folder, _SETS) if file.is_healthy]


def unlisted(folder: Path) -> list[str]:
    """Give a line for each recording in the folder itself that its table does not list."""
    listed = {file.path.name.lower() for file in list_files(folder)}
    others = (path.name for path in recordings_in(folder) if path.name.lower() not in listed)
    return [f"{name}: {TABLE_NAME} does not list it." for name in others]


def not_taken(folder: Path) -> list[str]:
    """As `unlisted`, and each file that the table does not call healthy."""
    ill = (file for file in list_files(folder) if not file.is_healthy)
    return [*unlisted(folder), *(f'{f.path.name}: its condition is "{f.condition}".' for f in ill)]


def _by_header(files: Sequence[ListedFile]) -> Iterator[ListedFile]:
    """Where no table says whose a file is, those whose headers name one person are that one's."""
    first: dict[object, str] = {}
    for file in files:
        if file.person == file.path.name:
            with suppress(InputError):
                header = open_recording(file.path).patient
                if len(words := sorted(named_in(header))) > 1 or (words and header.birth_date):
                    who = *words, re.sub(r"\D", "", header.name), header.code, header.birth_date
                    file = replace(file, person=first.setdefault(who, file.person))
        yield file


def build_band(
    name: str,
    files: Sequence[ListedFile],
    progress: Progress | None = None,
    eyes_model: EyesModel | None = None,
) -> tuple[ReferenceBand, list[str]]:
    """Give the band, and a line for each file left out. A person counts once an eye state."""
    people = defaultdict(list)
    for file in _by_header(files):
        people[file.person, Eyes(file.eyes or Eyes.CLOSED)].append(file)
    controls: dict[Eyes, list[Control]] = {eyes: [] for eyes in Eyes}
    problems = []
    for done, ((_, eyes), own) in enumerate(people.items(), 1):
        try:
            control = measure_person(own, eyes_model or EYES.shipped)
            if any(control.levels == other.levels for other in controls[eyes]):
                raise InputError("It repeats another control's recording.")
            controls[eyes].append(control)
        except InputError as error:
            problems.append(f"{', '.join(file.path.name for file in own)}: {error}")
        if progress:
            progress(done / len(people))
    band = band_of(name, controls[Eyes.CLOSED], controls[Eyes.OPEN])
    if not band.limits:
        shortfall = (
            f"A band needs {FEWEST_CONTROLS} people with closed eyes and the same electrodes; "
            f"{len(controls[Eyes.CLOSED])} of {len({person for person, _ in people})} could be "
            "used."
        )
        raise InputError("\n".join([shortfall, *problems]))
    return band, problems


def _resting_seconds(file: ListedFile, study: Study, eyes_model: EyesModel) -> Flags:
    """Set aside what would be in a patient, but trust the table's eye state."""
    conditions = find_conditions(study, read_signal(study), eyes_model)
    other_state = conditions.eyes_open != (file.eyes == Eyes.OPEN)
    resting = (conditions.cause <= Cause.POSSIBLE_DROWSINESS) & ~(
        other_state & conditions.eyes_stated
    )
    # These two are guesses, and must not cost a control whose EEG merely looks that way throughout.
    doubtful = conditions.cause == Cause.POSSIBLE_DROWSINESS
    if not file.eyes:
        doubtful |= other_state
    return np.asarray(resting & ~doubtful if (resting & ~doubtful).sum() >= BLOCK_S else resting)


def measure_person(files: Sequence[ListedFile], eyes_model: EyesModel) -> Control:
    """Measure one person's recordings of one eye state."""
    studies = [Study(file.path.name, open_recording(file.path)) for file in files]
    chosen = [_resting_seconds(*each, eyes_model) for each in zip(files, studies, strict=True)]
    blocks, levels = {}, {}
    for montage in BAND_MONTAGES:
        trends = [
            spliced_trends(study, montage, [seconds], read_signal(study).line_hz)[0]
            for study, seconds in zip(studies, chosen, strict=True)
        ]
        own = [trend for trend in trends if trend.profile.montage is montage]
        for channel, found in measure(own, shortened=not too_short(studies)).items():
            if channel in BAND_CHANNELS and found.blocks and found.peak_to_peak > 0:
                blocks[channel] = tuple(round(b.peak_to_peak, _DECIMALS) for b in found.blocks)
                levels[channel] = round(found.level, _DECIMALS)
    if not levels:
        raise InputError(f"No standard electrode has {BLOCK_S:g} s of usable signal.")
    recorded_s = sum(study.recording.recorded_s for study in studies)
    return Control(files[0].source, files[0].age_years, recorded_s, blocks, levels)

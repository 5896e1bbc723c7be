"""The burst detector's figures, as the tables of its card."""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from peclinic.analysis.result_table import Table
from peclinic.analysis.scanning import scan_alone
from peclinic.classifiers.bursts.scan import BurstScanner, find_bursts
from peclinic.classifiers.derivations import choose_derivations
from peclinic.classifiers.detections import Candidate
from peclinic.classifiers.discharge_models import DischargeModel
from peclinic.classifiers.perceptrons import Network
from peclinic.eeg.recording import Samples
from peclinic.simulation.building_blocks import add_event
from peclinic.training.bursts.examples import as_recording, piece_of
from peclinic.training.bursts.sources import RATE_HZ, Source
from peclinic.training.comparison import KnownEvent, Trial
from peclinic.training.perceptrons import (
    false_rate_table,
    split_controls,
)

# Length in seconds, and size against the real one.
_SIZES = ((1, 1), (1, 0.5), (0.5, 1), (0.5, 0.5))
_ADDED_EVERY_S = 20


def _detected(source: Source, rows: Samples, network: Network) -> list[Candidate]:
    recording = as_recording(rows, source.present)
    scanner = BurstScanner(recording, choose_derivations(recording)[0], network)
    return find_bursts(scan_alone(recording, scanner), 0)


def false_bursts(source: Source, network: Network) -> list[Candidate]:
    return [burst for rows in source.backgrounds for burst in _detected(source, rows, network)]


def hours_of(source: Source) -> float:
    return sum(rows.shape[1] for rows in source.backgrounds) / RATE_HZ / 3600


def folds_of(sources: Sequence[Source], count: int) -> list[set[str]]:
    return split_controls(
        (s.person for s in sources if s.backgrounds and not s.has_epilepsy), count
    )


def _found(
    source: Source, donor: Source, model: DischargeModel, form: tuple[float, float]
) -> dict[int, bool]:
    """Say of each added burst, by its time in the backgrounds end to end, whether it is found."""
    (length_s, size), random, found, before_s = form, np.random.default_rng(0), {}, 0
    for background in source.backgrounds:
        rows, seconds = background.copy(), background.shape[1] // RATE_HZ
        starts_s = range(5, seconds - 5, _ADDED_EVERY_S)
        for start_s in starts_s:
            burst = donor.bursts[random.integers(len(donor.bursts))]
            add_event(rows, size * piece_of(random, burst, length_s), start_s, RATE_HZ)
        bursts = [
            b for b in _detected(source, rows, model.network) if b.evidence >= model.least_evidence
        ]
        for at in starts_s:
            found[before_s + at] = any(b.onset_s < at + length_s and at < b.end_s for b in bursts)
        before_s += seconds
    return found


def score_tables(
    sources: Sequence[Source], model_without: Callable[[set[str]], DischargeModel], folds: int
) -> dict[str, Table]:
    """Score each fold of people with a model that saw neither them nor that fold's spike-wave.

    Each fold is given the bursts of one patient, and each patient's go to some fold.
    """
    donors = [each for each in sources if each.bursts]
    false: dict[str, list[tuple[int, float]]] = defaultdict(list)
    found: dict[tuple[str, tuple[float, float]], list[bool]] = defaultdict(list)
    for number, held in enumerate(folds_of(sources, folds)):
        own_donors = donors[number::folds]
        model = model_without(held | {donor.person for donor in own_donors})
        for source in (each for each in sources if each.person in held):
            count = sum(
                b.evidence >= model.least_evidence for b in false_bursts(source, model.network)
            )
            for name in ("All", source.file.source or "Not stated"):
                false[name].append((count, hours_of(source)))
            for donor in own_donors:
                for form in _SIZES:
                    own = list(_found(source, donor, model, form).values())
                    found[f"Patient {donors.index(donor) + 1}", form] += own
                    found[f"Added to {source.file.source or 'others'}", form] += own
    found_rows = [
        (
            name,
            *(f"{np.mean(found[name, form]):.1%} of {len(found[name, form])}" for form in _SIZES),
        )
        for name in sorted({name for (name, _), own in found.items() if own})
    ]
    columns = (f"{length:g} s, {'full' if size == 1 else 'half'} size" for length, size in _SIZES)
    tables = {
        "False bursts in people without epilepsy": false_rate_table("False bursts", false),
        "Real bursts found, when added to their EEG": Table(("Spike-wave", *columns), found_rows),
    }
    return {title: table for title, table in tables.items() if table.rows}


def trial_of(source: Source, donors: Sequence[Source], model: DischargeModel) -> Trial:
    found: dict[KnownEvent, bool] = {}
    for number, donor in enumerate(donors, 1):
        name = f"{source.file.path.name} with patient {number}'s bursts"
        own = _found(source, donor, model, _SIZES[0])
        found |= {KnownEvent(name, at_s, _SIZES[0][0]): is_found for at_s, is_found in own.items()}
    false = sum(b.evidence >= model.least_evidence for b in false_bursts(source, model.network))
    return Trial(source.file.source or "Not stated", found, false, 3600 * hours_of(source))

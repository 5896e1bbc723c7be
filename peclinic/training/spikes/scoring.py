"""The spike detector's figures, as the tables of its card."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from peclinic.analysis.result_table import Table
from peclinic.classifiers.discharge_models import DischargeModel
from peclinic.classifiers.spikes.focus import side_of_spike
from peclinic.classifiers.spikes.found import DURATION_S
from peclinic.classifiers.spikes.scan import detect_in, scan_for
from peclinic.classifiers.spikes.search import largest_between, matcher
from peclinic.training.comparison import KnownEvent, Trial
from peclinic.training.perceptrons import (
    false_rate_table,
)
from peclinic.training.spikes.examples import Background, Donor, as_scalp
from peclinic.training.spikes.scenes import SIZE_UV, Scene, make_scene

# People whose EEG is scored, the patients whose sharp waves are added to it, and a model that saw
# neither.
Fold = tuple[Sequence[Background], Sequence[Donor], DischargeModel]
_SHORTEST_S = 60


def _score_scene(scene: Scene, model: DischargeModel) -> Counter[str]:
    """The middle one of the added waves is the example."""
    found = detect_in(scene.scalp, model)
    hits = scene.hits(found.at_s)
    sides = [side_of_spike(excerpt) for excerpt in found.excerpts[hits.any(axis=1)]]
    counts = Counter(
        added=scene.peaks_s.size,
        found=int(hits.any(axis=0).sum()),
        sided=len(sides),
        right=sides.count(scene.side),
        sought=scene.peaks_s.size - 1,
        seconds=round(scene.scalp.recording.end_s),
    )
    middle = scene.peaks_s.size // 2
    if example := largest_between(
        scene.scalp, model, *(scene.peaks_s[middle] + np.array([-0.1, 0.1]))
    ):
        hits = scene.hits(scan_for(scene.scalp, matcher(example, model, found)).at_s)
        counts.update(
            matched=int(np.delete(hits, middle, 1).any(axis=0).sum()),
            false=int((~hits.any(axis=1)).sum()),
        )
    return counts


def _row(name: str, counts: Counter[str]) -> tuple[object, ...]:
    return (
        name,
        counts["added"],
        f"{counts['found'] / counts['added']:.1%}",
        f"{counts['right'] / max(counts['sided'], 1):.1%}",
        f"{counts['matched'] / counts['sought']:.1%}",
        f"{counts['false'] / counts['seconds'] * 3600:.1f}",
    )


def trial_of(background: Background, donors: Sequence[Donor], model: DischargeModel) -> Trial:
    found = {}
    for number, donor in enumerate(donors if background.seconds >= _SHORTEST_S else (), 1):
        scene = make_scene(background, donor, own_field=False)
        hits = np.asarray(scene.hits(detect_in(scene.scalp, model).at_s).any(axis=0))
        name = f"{background.file.path.name} with patient {number}'s waves"
        for at_s, is_found in zip(scene.peaks_s.tolist(), hits.tolist(), strict=True):
            found[KnownEvent(name, background.start_s + at_s, DURATION_S)] = is_found
    false = len(detect_in(as_scalp(background.rows, background.present), model))
    return Trial(background.file.source or "Not stated", found, false, background.seconds)


def score_tables(folds: Sequence[Fold]) -> dict[str, Table]:
    false: dict[str, list[tuple[int, float]]] = defaultdict(list)
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    every_donor = [donor for _, donors, _ in folds for donor in donors]
    for backgrounds, donors, model in folds:
        for each in backgrounds:
            found = detect_in(as_scalp(each.rows, each.present), model)
            for name in ("All", each.file.source or "Not stated"):
                false[name].append((len(found), each.seconds / 3600))
            for donor in donors if each.seconds >= _SHORTEST_S else ():
                for own_field in (False, True)[: 1 + donor.is_focal]:
                    counts = _score_scene(make_scene(each, donor, own_field=own_field), model)
                    field = "own field, moved" if own_field else "simulated field"
                    patient = f"Patient {every_donor.index(donor) + 1}, {field}"
                    for name in ("All", patient, f"Added to {each.file.source or 'others'}"):
                        totals[name] += counts
    columns = (
        "Sharp waves",
        "Added",
        "Found",
        "On the correct side",
        "Found from one example",
        "False an hour in that search",
    )
    tables = {
        "Candidates in people without epilepsy": false_rate_table("Candidates", false),
        f"Real sharp waves of {SIZE_UV} µV, added to their EEG": Table(
            columns, [_row(*each) for each in sorted(totals.items())]
        ),
    }
    return {title: table for title, table in tables.items() if table.rows}

"""Holding people out: of the networks' fit, and of the choice of thresholds."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np

from peclinic.classifiers.detections import Candidate
from peclinic.classifiers.seizures.candidates import find_candidates
from peclinic.classifiers.seizures.detector import FALSE_PER_HOUR
from peclinic.classifiers.seizures.model import SeizureModel, Sensitivity
from peclinic.classifiers.seizures.scan import Networks, Scan, typical_amplitude_uv
from peclinic.errors import InputError
from peclinic.threads import share_out
from peclinic.training.seizures.examples import Example
from peclinic.training.seizures.fitting import Recipe, fit_networks, scan_example
from peclinic.training.seizures.szcore import Matched, match_events
from peclinic.training.validation import lowest_threshold, split_people

FEWEST_PATIENTS = 4
# False detections an hour that a setting may give in patients, whose other EEG is seldom normal.
_IN_PATIENTS = {Sensitivity.LOW: 2.0, Sensitivity.STANDARD: 8.0, Sensitivity.HIGH: 20.0}
_LOWEST = {Sensitivity.LOW: 0.5, Sensitivity.STANDARD: 0.5, Sensitivity.HIGH: 0.025}
_THRESHOLDS = np.r_[np.geomspace(0.025, 0.4, 20), np.geomspace(0.5, 2000, 171)]

Thresholds = Mapping[Sensitivity, float]


@dataclass(frozen=True, eq=False)
class Outcome:
    """One recording under a detector, with the thresholds that apply to it."""

    example: Example
    scan: Scan
    candidates: Sequence[Candidate]
    least_evidence: Thresholds | None = None
    # The candidates with each kind of simulated artifact added.
    disturbed: Mapping[str, Sequence[Candidate]] = field(default_factory=dict)

    def amid(self, kind: str) -> "Outcome":
        return replace(self, candidates=self.disturbed[kind])

    def at(self, least: float | Sensitivity) -> list[Candidate]:
        if isinstance(least, Sensitivity):
            least = (self.least_evidence or {})[least]
        return [each for each in self.candidates if each.evidence >= least]

    def matched(self, least: float | Sensitivity) -> Matched:
        return match_events(self.example.seizures, ((c.onset_s, c.end_s) for c in self.at(least)))


def outcome(
    example: Example, networks: Networks, least_evidence: Thresholds | None = None
) -> Outcome:
    scan = scan_example(example, networks)
    disturbed = {
        kind: find_candidates(scan_example(own, networks), _THRESHOLDS[0], networks.lenience)
        for kind, own in example.disturbed.items()
    }
    candidates = find_candidates(scan, _THRESHOLDS[0], networks.lenience)
    return Outcome(example, scan, candidates, least_evidence, disturbed)


def of_patients(outcomes: Sequence[Outcome]) -> list[Outcome]:
    """Recordings of people with seizures: those with a full cap, if there are any.

    Healthy EEG and two-channel traces give few false detections, and would flatter the rate.
    """
    patients = {each.example.person for each in outcomes if each.example.seizures}
    own = [each for each in outcomes if each.example.person in patients]
    return [each for each in own if each.example.has_full_cap] or own


def of_controls(outcomes: Sequence[Outcome]) -> list[Outcome]:
    """Recordings with a full cap, of people without seizures."""
    patients = {each.example.person for each in outcomes if each.example.seizures}
    return [e for e in outcomes if e.example.has_full_cap and e.example.person not in patients]


def _within(outcomes: Sequence[Outcome], budgets: Mapping[Sensitivity, float]) -> Thresholds:
    hours = sum(each.example.other_s for each in outcomes) / 3600
    own = [each for each in outcomes if each.candidates]
    false = [(t, sum(len(o.matched(t).false_detections) for o in own)) for t in _THRESHOLDS]
    return {setting: lowest_threshold(false, rate * hours) for setting, rate in budgets.items()}


def choose_thresholds(outcomes: Sequence[Outcome]) -> Thresholds:
    """For each setting, the lowest threshold at and above which false detections stay in budget."""
    patients = _within(of_patients(outcomes), _IN_PATIENTS)
    controls = _within(of_controls(outcomes), FALSE_PER_HOUR)
    return {each: max(patients[each], controls[each], _LOWEST[each]) for each in Sensitivity}


def _folds(examples: Sequence[Example], most: int) -> list[set[str]]:
    patients = {example.person for example in examples if example.seizures}
    if (count := len(patients)) < FEWEST_PATIENTS:
        raise InputError(
            f"Training needs {FEWEST_PATIENTS} people with marked seizures; there are {count}."
        )
    return split_people(min(most, count), patients, {each.person for each in examples} - patients)


def hold_out(
    examples: Sequence[Example], groups: Sequence[Collection[str]], recipe: Recipe
) -> list[list[Outcome]]:
    """For each group of people, their outcomes under networks fitted on everyone else."""
    found: list[list[Outcome]] = [[] for _ in groups]

    def fill(index: int) -> None:
        held = groups[index]
        networks = fit_networks([each for each in examples if each.person not in held], recipe)
        found[index] = [outcome(e, networks) for e in examples if e.person in held]

    share_out(fill, range(len(groups)), most_threads=2)
    return found


def cross_validate(examples: Sequence[Example], recipe: Recipe) -> list[Outcome]:
    """A fold's thresholds come from the other folds, whose networks saw it: for comparisons."""
    held = hold_out(examples, _folds(examples, recipe.folds), recipe)
    outcomes = []
    for own in held:
        thresholds = choose_thresholds([each for fold in held if fold is not own for each in fold])
        outcomes += [replace(each, least_evidence=thresholds) for each in own]
    return outcomes


def cross_validate_nested(examples: Sequence[Example], recipe: Recipe) -> list[Outcome]:
    """A fold's thresholds come from the other folds, each scored by networks that saw neither."""
    folds = _folds(examples, recipe.folds)
    pairs = [one | other for one, other in combinations(folds, 2)]
    held, outcomes = hold_out(examples, [*folds, *pairs], recipe), []
    for fold, own in zip(folds, held, strict=False):
        inner = (
            of_pair for pair, of_pair in zip(pairs, held[len(folds) :], strict=True) if fold < pair
        )
        others = [each for of_pair in inner for each in of_pair if each.example.person not in fold]
        thresholds = choose_thresholds(others)
        outcomes += [replace(each, least_evidence=thresholds) for each in own]
    return outcomes


def fit_model(
    name: str, examples: Sequence[Example], held_out: Sequence[Outcome], recipe: Recipe
) -> SeizureModel:
    """Networks fitted on everyone, and thresholds from the same people's held-out outcomes."""
    amplitudes = [typical_amplitude_uv(each.scan) for each in held_out]
    return SeizureModel(
        name,
        fit_networks(examples, recipe),
        choose_thresholds(held_out),
        (float(np.nanmin(amplitudes)), float(np.nanmax(amplitudes))),
    )


def apply_model(model: SeizureModel, examples: Sequence[Example]) -> list[Outcome]:
    return [outcome(e, model.networks, model.least_evidence) for e in examples]

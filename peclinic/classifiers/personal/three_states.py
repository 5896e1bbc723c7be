"""Telling three states apart by multiscale PE (after Ouyang and colleagues, 2013)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import ClassVar

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from peclinic import text
from peclinic.analysis.excerpts import read_around, recorded_channels
from peclinic.analysis.marked_seizures import marked_seizures
from peclinic.analysis.requirements import Requirement
from peclinic.analysis.result_table import Table
from peclinic.analysis.studies import Study
from peclinic.classifiers.personal.result_files import check_shapes
from peclinic.classifiers.personal.state_epochs import (
    EPOCH_S,
    FREE_BEYOND_S,
    PROFILE,
    SCALES,
    STATES,
    Person,
    cut_epochs,
)
from peclinic.classifiers.personal.statistics import (
    anova_with_scheffe,
    fit_discriminants,
    predict_held_out,
)
from peclinic.entropy.permutation import multiscale_permutation_entropy
from peclinic.entropy.sample import multiscale_sample_entropy
from peclinic.errors import InputError
from peclinic.threads import Progress

FEWEST_SEIZURES = 5
SIGNIFICANCE = 0.05
NOT_A_DETECTOR = (
    "Every 2 s gets the nearest of the three states, as if each were equally common. Much ordinary "
    "EEG is therefore labelled pre-seizure or seizure: this is not a seizure detector."
)
_PERMUTATIONS = 999
_FEW_SEIZURES = 15
_FEATURES = {
    "Multiscale PE": "90.6%",
    "PE at scale 1": text.NO_VALUE,
    "Multiscale sample entropy": "86.1%",
}
_LABELLED_AT_ONCE_S = 1800


@dataclass(frozen=True)
class Score:
    """How well the states were told apart. `confusion` has a row for each true state."""

    confusion: list[list[int]]
    p: float

    @property
    def accuracy(self) -> float:
        """Balanced, since each seizure gives one epoch of each state."""
        return float(np.trace(self.confusion) / np.sum(self.confusion))


@dataclass(frozen=True, eq=False)
class ThreeStates:
    """Entropies and `projection` are seizures × `STATES` × scales, or × axes."""

    KIND: ClassVar[str] = "states"
    TITLE: ClassVar[str] = "Three states"
    METHOD: ClassVar[str] = (
        "Each seizure gives three epochs of 2 s: one more than 15 s before it, the last before "
        "its onset, and its first. PE of order 4 at scales 1-5, 0.5-35 Hz at 256 Hz, separated by "
        "linear discriminants. After Ouyang and colleagues, whose figures came from absences, "
        "with no test on unseen data described."
    )

    channel: str
    patients: int
    marked: int
    entropies: np.ndarray
    sample_entropies: np.ndarray
    projection: np.ndarray
    scores: dict[str, Score]
    weights: np.ndarray
    intercepts: np.ndarray

    def __post_init__(self) -> None:
        shape = (len(self.entropies), len(STATES), SCALES)
        check_shapes(
            (self.entropies, shape),
            (self.sample_entropies, shape),
            (self.weights, (SCALES, len(STATES))),
            (self.intercepts, (len(STATES),)),
        )

    @property
    def score(self) -> Score:
        return self.scores["Multiscale PE"]

    @property
    def is_chance(self) -> bool:
        return self.score.p > SIGNIFICANCE

    @property
    def headline(self) -> str:
        whose = f" of {self.patients} patients" if self.patients > 1 else ""
        verdict = "no better than chance" if self.is_chance else "better than chance"
        return (
            f"On {len(self.entropies)} seizures{whose}, multiscale PE at {self.channel} tells the "
            f"three states apart {verdict}: {self.score.accuracy:.0%} right against 33% "
            f"(p {text.p_value(self.score.p)}), leaving one "
            f"{'patient' if self.patients > 1 else 'seizure'} out at a time."
        )

    @property
    def notes(self) -> list[str]:
        notes, used = [], len(self.entropies)
        confusion = np.array(self.score.confusion)
        if not self.is_chance and np.trace(confusion[:2, :2]) < 2 / 3 * confusion[:2, :2].sum():
            notes.append(
                "It is the seizure that is told apart. Pre-seizure and seizure-free epochs are "
                "mostly confused, so this is no sign of a pre-seizure state."
            )
        if used < self.marked:
            notes.append(
                f"{text.counted(self.marked - used, 'marked seizure')} left out, for lack of "
                "three usable epochs at this channel, or as the copy of another."
            )
        if used < _FEW_SEIZURES:
            notes.append(f"With {used} seizures, the accuracy could be far from the true one.")
        return notes

    @property
    def tables(self) -> dict[str, Table]:
        scores = [
            (name, f"{s.accuracy:.1%}", "33.3%", text.p_value(s.p, bare=True), _FEATURES[name])
            for name, s in self.scores.items()
        ]
        confusion = [(s, *row) for s, row in zip(STATES, self.score.confusion, strict=True)]
        tests = []
        for name, values in (("PE", self.entropies), ("Sample entropy", self.sample_entropies)):
            for scale in range(SCALES):
                overall, pairs = anova_with_scheffe(list(values[:, :, scale].T))
                cells = (f"{t.statistic:.1f} (p {text.p_value(t.p)})" for t in (overall, *pairs))
                tests.append((f"{name}, scale {scale + 1}", *cells))
        compared = (f"S: {a} and {b}" for a, b in combinations(STATES, 2))
        return {
            "Accuracy on epochs left out": Table(
                ("Features", "Balanced accuracy", "Chance", "p (permutations)", "In the paper"),
                scores,
            ),
            "Confusion of multiscale PE": Table(
                ("True state", *(f"Called {state}" for state in STATES)), confusion
            ),
            "ANOVA with Scheffé's test, taking the epochs as independent": Table(
                ("Measure", "F", *compared), tests
            ),
        }


def _requirement(people: Sequence[Person], counts: Sequence[int]) -> Requirement:
    before_s = FREE_BEYOND_S + 2 * EPOCH_S
    wanted = f"{FEWEST_SEIZURES} marked seizures with {before_s} s of usable EEG before each"
    if len(people) == 1:
        return Requirement(wanted, f"this patient has {counts[0]}", counts[0] >= FEWEST_SEIZURES)
    rest = sum(counts) - max(counts)
    present = f"the group has {sum(counts)}, and {rest} without the patient who has most"
    return Requirement(f"{wanted}, whichever patient is left out", present, rest >= FEWEST_SEIZURES)


def _unseen(triples: Sequence[np.ndarray], seen: set[bytes]) -> list[np.ndarray]:
    """A seizure that is in two files, such as a clip and its source, would be tested on itself."""
    keyed = {(np.diff(triple[-1, :128]) > 0).tobytes(): triple for triple in triples}
    new = [triple for key, triple in keyed.items() if key not in seen]
    seen.update(keyed)
    return new


def states_requirement(people: Sequence[Person], channel: str) -> Requirement:
    if not channel and any(marked_seizures(s) for person in people for s in person.studies):
        wanted = f"EEG sampled at {PROFILE.lowest_rate_hz:g} Hz or more"
        return Requirement(wanted, "no channel of this patient is", is_met=False)
    seen = set[bytes]()
    return _requirement(
        people, [len(_unseen(cut_epochs(person, channel), seen)) for person in people]
    )


def _score(values: np.ndarray, groups: np.ndarray, labellings: np.ndarray) -> Score:
    """The first labelling is the true one."""
    x, count = values.reshape(-1, values.shape[2]), len(STATES)
    predicted = predict_held_out(x, labellings, groups.repeat(count), count)
    right = (predicted == labellings).sum(axis=1)
    confusion = np.bincount(labellings[0] * count + predicted[0], minlength=count**2)
    return Score(confusion.reshape(count, count).tolist(), float(np.mean(right >= right[0])))


def fit_states(
    people: Sequence[Person], channel: str, progress: Progress = lambda _done: None
) -> ThreeStates:
    cut, seen = [], set[bytes]()
    for person in people:
        cut.append(_unseen(cut_epochs(person, channel), seen))
        progress(0.4 * len(cut) / len(people))
    _requirement(people, list(map(len, cut))).check()
    epochs = np.array([triple for own in cut for triple in own])
    entropies = multiscale_permutation_entropy(epochs, SCALES, PROFILE.order)
    # Where no runs stay alike, sample entropy is taken as the most that the epoch could show.
    most = math.log((epochs.shape[2] // SCALES) ** 2 / 2)
    sampled = np.apply_along_axis(multiscale_sample_entropy, 2, epochs, SCALES)
    sampled = np.nan_to_num(sampled, nan=most, posinf=most)

    owners = np.repeat(np.arange(len(people)), list(map(len, cut)))
    groups = owners if len(people) > 1 else np.arange(len(epochs))
    true = np.tile(np.arange(len(STATES)), (len(epochs), 1))
    # Shuffled within each seizure, since its three epochs share a patient and a moment.
    shuffled = np.random.default_rng(0).permuted(np.tile(true, (_PERMUTATIONS, 1, 1)), axis=2)
    labellings = np.concatenate([true[None], shuffled]).reshape(_PERMUTATIONS + 1, -1)
    scores = {}
    for name, values in zip(_FEATURES, (entropies, entropies[..., :1], sampled), strict=True):
        scores[name] = _score(values, groups, labellings)
        progress(0.4 + 0.2 * len(scores))

    x = entropies.reshape(-1, SCALES)
    weights, intercepts = fit_discriminants(x, labellings[:1], len(STATES))
    projection = LinearDiscriminantAnalysis().fit_transform(x, labellings[0])
    return ThreeStates(
        channel,
        len(set(owners)),
        sum(len(marked_seizures(study)) for person in people for study in person.studies),
        entropies,
        sampled,
        projection.reshape(len(epochs), len(STATES), -1),
        scores,
        weights[0],
        intercepts[0],
    )


@dataclass(frozen=True, eq=False)
class Labelled:
    """A recording's epochs, each with its state.

    `states` index `STATES`, and are -1 where the EEG is unusable.
    """

    start_s: np.ndarray
    states: np.ndarray

    @property
    def words(self) -> list[str]:
        return [(*STATES, "unusable")[state] for state in self.states]

    def table(self) -> Table:
        """The columns of `peclinic states label`. Scripts rely on their names."""
        rows = zip(
            self.start_s.tolist(), (self.start_s + EPOCH_S).tolist(), self.words, strict=True
        )
        return Table(("start_s", "end_s", "state"), list(rows))


def label_states(model: ThreeStates, study: Study, progress: Progress = lambda _: None) -> Labelled:
    channel = recorded_channels(study, PROFILE).get(model.channel)
    if channel is None:
        raise InputError(f"The model is for {model.channel}, which this recording lacks.")
    starts, states = [], []
    for segment in study.recording.segments:
        whole_s = int(segment.duration_s // EPOCH_S) * EPOCH_S
        for first_s in range(0, whole_s, _LABELLED_AT_ONCE_S):
            span_s = (first_s, min(first_s + _LABELLED_AT_ONCE_S, whole_s))
            row = read_around(study, [channel], PROFILE, segment.start_s, span_s)
            epochs = row.reshape((span_s[1] - first_s) // EPOCH_S, -1)
            values = multiscale_permutation_entropy(epochs, SCALES, PROFILE.order)
            best = (np.nan_to_num(values) @ model.weights + model.intercepts).argmax(axis=1)
            states.append(np.where(np.isnan(epochs).any(axis=1), -1, best))
            starts.append(segment.start_s + np.arange(*span_s, EPOCH_S))
            progress((segment.start_s + span_s[1]) / study.recording.end_s)
    if not starts:
        raise InputError(f"The recording is too short: it has no {EPOCH_S} s without a gap.")
    return Labelled(np.concatenate(starts), np.concatenate(states))

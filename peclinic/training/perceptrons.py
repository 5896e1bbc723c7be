"""What the training of both discharge detectors shares: fitting, and leaving people out."""

import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from peclinic import text
from peclinic.analysis.confidence_intervals import count_interval
from peclinic.analysis.result_table import Table
from peclinic.classifiers.detections import FalseAlarms
from peclinic.classifiers.perceptrons import Network, Values
from peclinic.errors import InputError
from peclinic.training.datasets import ListedFile
from peclinic.training.validation import Job, split_people

_FEWEST_PEOPLE, _FEWEST_HOURS = 6, 1


@dataclass(frozen=True)
class TrainingOptions:
    copies: int = 3
    members: int = 3
    epochs: int = 8
    folds: int = 4


def options_of(job: Job) -> TrainingOptions:
    return (
        TrainingOptions(copies=1, members=1, epochs=5, folds=2) if job.quick else TrainingOptions()
    )


@dataclass(frozen=True, eq=False)
class Examples:
    """Rows from one person's EEG. `drawn_from` names whose discharge each holds, if anyone's."""

    person: str
    features: Values
    labels: NDArray[np.bool_]
    drawn_from: NDArray[np.str_]


def fit_network(
    examples: Sequence[Examples],
    options: TrainingOptions,
    *,
    without: Collection[str] = (),
    allowed: Sequence[bool] | bool = True,
) -> Network:
    """Fit on all but the EEG and the discharges of the people `without`."""
    own = [each for each in examples if each.person not in without]
    kept = ~np.isin(np.concatenate([each.drawn_from for each in own]), list(without))
    features = np.concatenate([each.features for each in own])[kept]
    labels = np.concatenate([each.labels for each in own])[kept]
    scaling = Network(
        features.mean(axis=0), np.asarray(allowed) / (features.std(axis=0) + np.float32(1e-3)), ()
    )
    inputs, members = scaling.standardised(features), []
    for seed in range(options.members):
        learner = MLPClassifier(
            (64, 32), alpha=0.01, batch_size=256, learning_rate_init=0.002,
            max_iter=options.epochs, random_state=seed,
        )  # fmt: skip
        with warnings.catch_warnings():
            # It is stopped early on purpose: the added events are not to be learned by heart.
            warnings.simplefilter("ignore", ConvergenceWarning)
            learner.fit(inputs, labels)
        members.append(tuple(zip(learner.coefs_, learner.intercepts_, strict=True)))
    return replace(scaling, members=tuple(members))


def split_controls(people: Iterable[str], count: int) -> list[set[str]]:
    """Split the people without epilepsy, on whom false detections are counted."""
    if (found := len(people := set(people))) < _FEWEST_PEOPLE:
        raise InputError(
            f"Training needs {_FEWEST_PEOPLE} people without discharges; there are {found}."
        )
    return split_people(count, people)


def false_alarms_among(
    counts: Sequence[tuple[ListedFile, int, float]], mean_s: float
) -> FalseAlarms:
    """From each recording's count and hours. Without an hour of children, their rate is unknown."""

    def per_hour(own: Sequence[tuple[ListedFile, int, float]]) -> float:
        # One more than was seen: a few quiet hours do not show that there are none.
        return round((sum(count for _, count, _ in own) + 1) / sum(hours for *_, hours in own), 3)

    young = [each for each in counts if each[0].is_of_a_child]
    adults = [each for each in counts if not each[0].is_of_a_child]
    is_known = sum(hours for *_, hours in young) >= _FEWEST_HOURS
    return FalseAlarms(per_hour(adults or young), mean_s, per_hour(young) if is_known else None)


def false_rate_table(noun: str, counts: Mapping[str, Sequence[tuple[int, float]]]) -> Table:
    """From each source's recordings, as a count and its hours."""
    rows = []
    for name, each in counts.items():
        count, hours = sum(n for n, _ in each), sum(h for _, h in each)
        low, high = (end / hours for end in count_interval(count))
        rate = f"{count / hours:.1f} ({low:.1f}–{high:.1f})"
        rows.append((name, text.length(round(hours * 3600)), count, rate))
    return Table(("Source", "EEG", noun, "An hour (95% interval)"), rows)

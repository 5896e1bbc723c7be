"""Fitting the spike detector, and scoring it on people it was not fitted on."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from peclinic.analysis.result_table import Table
from peclinic.classifiers.detections import FalseAlarms
from peclinic.classifiers.discharge_models import DischargeModel
from peclinic.classifiers.spikes.found import DURATION_S
from peclinic.classifiers.spikes.scan import over_the_threshold, scan_for
from peclinic.threads import share_out
from peclinic.training.comparison import Trial
from peclinic.training.perceptrons import (
    Examples,
    TrainingOptions,
    false_alarms_among,
    fit_network,
    options_of,
    split_controls,
)
from peclinic.training.spikes.examples import (
    SETS,
    Background,
    Donor,
    as_scalp,
    load_sources,
    make_examples,
)
from peclinic.training.spikes.scoring import score_tables, trial_of
from peclinic.training.validation import Job, lowest_threshold

# Over all ages. Children give about twice as many, and another hospital more than one it knows.
_FALSE_PER_HOUR = 12
_COPIES = 2


def measure_examples(
    backgrounds: Sequence[Background], donors: Sequence[Donor], options: TrainingOptions
) -> list[Examples]:
    made: dict[int, list[Examples]] = {}

    def make(index: int) -> None:
        made[index] = make_examples(backgrounds[index], donors, _COPIES * options.copies, index)

    share_out(make, range(len(backgrounds)))
    return [each for index in range(len(backgrounds)) for each in made[index]]


def fit_model(
    name: str,
    backgrounds: Sequence[Background],
    examples: Sequence[Examples],
    options: TrainingOptions,
    without: Collection[str] = (),
) -> DischargeModel:
    """Fit the network, and set its threshold on people who were left out of one like it."""
    own, scores = [each for each in backgrounds if each.person not in without], {}
    for held in split_controls((each.person for each in own), 3):
        network = fit_network(examples, replace(options, members=1), without={*held, *without})
        at_even_odds = partial(
            over_the_threshold, DischargeModel("", network, 1, FalseAlarms(1, 1))
        )
        for each in (each for each in own if each.person in held):
            scores[each] = scan_for(as_scalp(each.rows, each.present), at_even_odds).score
    odds = np.exp([*sorted(np.concatenate(list(scores.values())).tolist(), reverse=True), 0])
    allowed = _FALSE_PER_HOUR * sum(each.seconds for each in own) / 3600
    least = lowest_threshold(zip(odds, range(odds.size), strict=True), allowed)
    counts = [(e.file, int(np.sum(scores[e] > np.log(least))), e.seconds / 3600) for e in own]
    alarms = false_alarms_among(counts, DURATION_S)
    return DischargeModel(name, fit_network(examples, options, without=without), least, alarms)


def cross_validate(
    backgrounds: Sequence[Background],
    donors: Sequence[Donor],
    examples: Sequence[Examples],
    options: TrainingOptions,
) -> dict[str, Table]:
    """Each patient's sharp waves go to one fold of people, and are left out with it."""
    folds = []
    for number, held in enumerate(
        split_controls((each.person for each in backgrounds), options.folds)
    ):
        own = donors[number :: options.folds]
        model = fit_model("", backgrounds, examples, options, held | {each.person for each in own})
        folds.append(([each for each in backgrounds if each.person in held], own, model))
    return score_tables(folds)


def evaluate(job: Job, model: DischargeModel | None) -> dict[str, Table]:
    sources, options = load_sources(job.files(SETS)), options_of(job)
    if model:
        return score_tables([(*sources, model)])
    return cross_validate(*sources, measure_examples(*sources, options), options)


def trials(job: Job, models: Sequence[DischargeModel]) -> list[list[Trial]]:
    backgrounds, donors = load_sources(job.files(SETS))
    return [[trial_of(each, donors, model) for each in backgrounds] for model in models]


def train(job: Job, name: str) -> DischargeModel:
    (backgrounds, donors), options = load_sources(job.files(SETS)), options_of(job)
    examples = measure_examples(backgrounds, donors, options)
    scores = cross_validate(backgrounds, donors, examples, options)
    return replace(fit_model(name, backgrounds, examples, options), scores=scores)

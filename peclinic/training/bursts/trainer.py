"""Fitting the detector, and scoring it on people it was not fitted on."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from peclinic.analysis.result_table import Table
from peclinic.classifiers.bursts.features import FEATURES
from peclinic.classifiers.detections import Candidate
from peclinic.classifiers.discharge_models import DischargeModel
from peclinic.threads import share_out
from peclinic.training.bursts.examples import make_examples
from peclinic.training.bursts.scoring import (
    false_bursts,
    folds_of,
    hours_of,
    score_tables,
    trial_of,
)
from peclinic.training.bursts.sources import SETS, Source, load_sources
from peclinic.training.comparison import Trial
from peclinic.training.perceptrons import (
    Examples,
    TrainingOptions,
    false_alarms_among,
    fit_network,
    options_of,
)
from peclinic.training.validation import Job, lowest_threshold

# Half of what the detector may give, since another hospital will give more than one that it knows.
_FALSE_PER_HOUR = 1.0
_THRESHOLDS = np.arange(1.25, 40, 0.25)


def measure_examples(sources: Sequence[Source], options: TrainingOptions) -> list[Examples]:
    made: dict[int, list[Examples]] = {}
    # Scoring is on people without epilepsy, so their EEG must not reach others' examples.
    lenders = [each for each in sources if each.has_epilepsy]

    def make(index: int) -> None:
        made[index] = make_examples(
            sources[index], [sources[index], *lenders], options.copies, index
        )

    share_out(make, range(len(sources)))
    return [each for index in range(len(sources)) for each in made[index]]


def fit_model(
    name: str,
    sources: Sequence[Source],
    examples: Sequence[Examples],
    options: TrainingOptions,
    without: Collection[str] = (),
) -> DischargeModel:
    """Fit the network, and set its threshold on people who were left out of one like it."""
    controls = [each for each in sources if not each.has_epilepsy and each.person not in without]
    false: dict[Source, list[Candidate]] = {}
    for held in folds_of(controls, 2):
        network = fit_network(examples, replace(options, members=1), without={*held, *without})
        false |= {each: false_bursts(each, network) for each in controls if each.person in held}
    every = [burst for own in false.values() for burst in own]
    counts = ((t, sum(burst.evidence >= t for burst in every)) for t in _THRESHOLDS)
    least = lowest_threshold(counts, _FALSE_PER_HOUR * sum(map(hours_of, controls)))
    alarms = false_alarms_among(
        [(s.file, sum(b.evidence >= least for b in own), hours_of(s)) for s, own in false.items()],
        float(np.mean([*(burst.duration_s for burst in every if burst.evidence >= least), 1])),
    )
    return DischargeModel(name, fit_network(examples, options, without=without), least, alarms)


def cross_validate(
    sources: Sequence[Source], examples: Sequence[Examples], options: TrainingOptions
) -> dict[str, Table]:
    fitted_without = partial(fit_model, "", sources, examples, options)
    return score_tables(sources, fitted_without, options.folds)


def entropy_table(
    sources: Sequence[Source], examples: Sequence[Examples], options: TrainingOptions
) -> Table:
    """What PE contributes, on the examples of half of the people."""
    held = folds_of(sources, 2)[0]
    own = [each for each in examples if each.person in held]
    features, labels = (
        np.concatenate([e.features for e in own]),
        np.concatenate([e.labels for e in own]),
    )
    variants: dict[str, Callable[[str], bool]] = {
        "All": lambda _name: True,
        "PE only": lambda name: ".pe_" in name,
        "All but PE": lambda name: ".pe_" not in name,
    }
    rows = []
    for title, allows in variants.items():
        allowed = list(map(allows, FEATURES))
        network = fit_network(examples, replace(options, members=1), without=held, allowed=allowed)
        log_odds = network.log_odds(features)
        rows.append(
            (title, f"{np.mean(log_odds[labels] > np.quantile(log_odds[~labels], 0.999)):.1%}")
        )
    return Table(("Features", "Windows of bursts found, at 1 false in 1,000"), rows)


def _sources(job: Job) -> list[Source]:
    job.warn(files := job.files(SETS))
    return load_sources(files)


def evaluate(job: Job, model: DischargeModel | None) -> dict[str, Table]:
    sources, options = _sources(job), options_of(job)
    if model:
        return score_tables(sources, lambda _: model, 1)
    return cross_validate(sources, measure_examples(sources, options), options)


def trials(job: Job, models: Sequence[DischargeModel]) -> list[list[Trial]]:
    sources = _sources(job)
    donors, controls = [s for s in sources if s.bursts], [s for s in sources if not s.has_epilepsy]
    return [[trial_of(each, donors, model) for each in controls] for model in models]


def train(job: Job, name: str) -> DischargeModel:
    sources, options = _sources(job), options_of(job)
    examples = measure_examples(sources, options)
    scores = cross_validate(sources, examples, options)
    if not job.quick:
        scores["What PE contributes"] = entropy_table(sources, examples, options)
    return replace(fit_model(name, sources, examples, options), scores=scores)

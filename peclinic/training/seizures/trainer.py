"""Fitting the seizure detector, and scoring it on people it was not fitted on."""

from collections.abc import Sequence
from dataclasses import replace

from peclinic.analysis.result_table import Table
from peclinic.classifiers.seizures.model import SeizureModel
from peclinic.training.comparison import Trial
from peclinic.training.datasets import CONTROL_SETS, list_files
from peclinic.training.seizures.examples import Example, load_examples
from peclinic.training.seizures.fitting import QUICK, Recipe
from peclinic.training.seizures.holding_out import apply_model, cross_validate_nested, fit_model
from peclinic.training.seizures.scoring import comparison_tables, score_tables, trials_of
from peclinic.training.validation import Job

SETS = ("seizures", "onsets", *CONTROL_SETS, "anesthesia")


def _examples(job: Job, *, for_training: bool = True) -> list[Example]:
    sets = [path for name in SETS if (path := job.folder / name).is_dir()]
    folders = [*(sets or [job.folder]), *filter(None, [job.awake])]
    job.warn([file for folder in folders for file in list_files(folder)])
    return load_examples(folders, for_training=for_training)


def evaluate(job: Job, model: SeizureModel | None) -> dict[str, Table]:
    if model:
        return score_tables(apply_model(model, _examples(job, for_training=False)))
    return score_tables(cross_validate_nested(_examples(job), QUICK if job.quick else Recipe()))


def trials(job: Job, models: Sequence[SeizureModel]) -> list[list[Trial]]:
    examples = _examples(job, for_training=False)
    return [trials_of(apply_model(model, examples)) for model in models]


def train(job: Job, name: str) -> SeizureModel:
    examples, recipe = _examples(job), QUICK if job.quick else Recipe()
    outcomes = cross_validate_nested(examples, recipe)
    scores = score_tables(outcomes)
    if not job.quick:
        scores |= comparison_tables(examples, recipe)
    return replace(fit_model(name, examples, outcomes, recipe), scores=scores)

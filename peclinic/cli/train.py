"""`peclinic train`."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from peclinic import text
from peclinic.analysis.result_table import markdown_sections
from peclinic.classifiers.anesthesia import scoring, training
from peclinic.classifiers.anesthesia.model import ANESTHESIA, AnesthesiaModel
from peclinic.classifiers.model_files import Model, ModelFormat
from peclinic.classifiers.seizures import validation
from peclinic.classifiers.seizures.model import SEIZURES, SeizureModel
from peclinic.classifiers.seizures.scoring import comparison_tables, score_tables
from peclinic.cli.file_loop import write_with_figures
from peclinic.cli.training_sets import anesthesia_examples, recipe_of, seizure_examples


def _anesthesia(arguments: Namespace, name: str) -> AnesthesiaModel:
    examples = anesthesia_examples(arguments)
    scores = scoring.score_tables(scoring.cross_validate(examples))
    return replace(training.fit_model(name, examples), scores=scores)


def _seizures(arguments: Namespace, name: str) -> SeizureModel:
    examples, recipe = seizure_examples(arguments), recipe_of(arguments)
    outcomes = validation.cross_validate_nested(examples, recipe)
    scores = score_tables(outcomes)
    if not arguments.quick:
        scores |= comparison_tables(examples, outcomes, recipe)
    return replace(validation.fit_model(name, examples, outcomes, recipe), scores=scores)


def _write(path: Path, form: ModelFormat[Model], model: Model) -> None:
    figures = f"# {model.name}: scores on people left out\n\n{markdown_sections(model.scores)}"
    write_with_figures(path, form.to_json(model), figures)
    print(figures, end="")


def run(arguments: Namespace) -> int:
    # Before the long work, so that a folder that cannot be made is known at once.
    arguments.out.parent.mkdir(parents=True, exist_ok=True)
    name = text.printable(arguments.name)
    if arguments.kind == "seizures":
        _write(arguments.out, SEIZURES, _seizures(arguments, name))
    else:
        _write(arguments.out, ANESTHESIA, _anesthesia(arguments, name))
    return 0

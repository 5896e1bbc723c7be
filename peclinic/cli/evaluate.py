"""`peclinic evaluate`."""

from argparse import Namespace
from pathlib import Path

from peclinic.analysis.result_table import Table, markdown_sections
from peclinic.classifiers.anesthesia import scoring
from peclinic.classifiers.anesthesia.model import ANESTHESIA
from peclinic.classifiers.seizures import validation
from peclinic.classifiers.seizures.model import SEIZURES
from peclinic.classifiers.seizures.scoring import score_tables
from peclinic.cli.training_sets import anesthesia_examples, recipe_of, seizure_examples


def _refitted(arguments: Namespace) -> dict[str, Table]:
    if arguments.kind == "anesthesia":
        return scoring.score_tables(scoring.cross_validate(anesthesia_examples(arguments)))
    found = seizure_examples(arguments)
    return score_tables(validation.cross_validate_nested(found, recipe_of(arguments)))


def _as_it_is(arguments: Namespace, path: Path | None) -> dict[str, Table]:
    if arguments.kind == "anesthesia":
        model = ANESTHESIA.read(path)
        return scoring.score_tables(scoring.score(anesthesia_examples(arguments), lambda _: model))
    detector = SEIZURES.read(path)
    found = seizure_examples(arguments, for_training=False)
    return score_tables(validation.apply_model(detector, found))


def run(arguments: Namespace) -> int:
    if arguments.model:
        tables = _as_it_is(
            arguments, None if arguments.model == "shipped" else Path(arguments.model)
        )
        print("These figures hold only if the model was fitted on none of these people.\n")
    else:
        tables = _refitted(arguments)
    print(markdown_sections(tables), end="")
    return 0

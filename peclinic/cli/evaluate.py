"""`peclinic evaluate`."""

from argparse import Namespace
from pathlib import Path

from peclinic.analysis.tables import Table, markdown_sections
from peclinic.classifiers.anesthesia import scoring, training
from peclinic.classifiers.anesthesia.model import ANESTHESIA
from peclinic.classifiers.seizures import examples, validation
from peclinic.classifiers.seizures.model import SEIZURES
from peclinic.classifiers.seizures.scoring import score_tables
from peclinic.classifiers.seizures.training import QUICK, Recipe

_SEIZURE_SETS = ("seizures", "onsets", "healthy", "anesthesia")


def anesthesia_examples(arguments: Namespace) -> list[training.Example]:
    """The folder is the set of operations, or holds the sets `anesthesia` and `healthy`."""
    operations, healthy = (arguments.folder / name for name in ("anesthesia", "healthy"))
    if not operations.is_dir():
        return training.load_examples(arguments.folder, arguments.awake)
    awake = arguments.awake or (healthy if healthy.is_dir() else None)
    return training.load_examples(operations, awake)


def seizure_examples(arguments: Namespace, *, for_training: bool = True) -> list[examples.Example]:
    """The folder is one set, or holds some of `_SEIZURE_SETS`."""
    sets = [path for name in _SEIZURE_SETS if (path := arguments.folder / name).is_dir()]
    folders = [*(sets or [arguments.folder]), *filter(None, [arguments.awake])]
    return examples.load_examples(folders, for_training=for_training)


def recipe_of(arguments: Namespace) -> Recipe:
    return QUICK if arguments.quick else Recipe()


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

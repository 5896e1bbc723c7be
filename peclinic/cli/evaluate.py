"""`peclinic evaluate`."""

from argparse import Namespace
from pathlib import Path

from peclinic.analysis.tables import markdown_sections
from peclinic.classifiers.anesthesia_scoring import cross_validate, score, score_tables
from peclinic.classifiers.anesthesia_training import Example, load_examples
from peclinic.classifiers.model_files import read_model


def examples_in(arguments: Namespace) -> list[Example]:
    """The folder is the set of operations, or holds the sets `anesthesia` and `healthy`."""
    operations, healthy = (arguments.folder / name for name in ("anesthesia", "healthy"))
    if not operations.is_dir():
        return load_examples(arguments.folder, arguments.awake)
    return load_examples(operations, arguments.awake or (healthy if healthy.is_dir() else None))


def run(arguments: Namespace) -> int:
    if arguments.model:
        model = read_model(None if arguments.model == "shipped" else Path(arguments.model))
        scores = score(examples_in(arguments), lambda _people: model)
        print("These figures hold only if the model was fitted on none of these people.\n")
    else:
        scores = cross_validate(examples_in(arguments))
    print(markdown_sections(score_tables(scores)), end="")
    return 0

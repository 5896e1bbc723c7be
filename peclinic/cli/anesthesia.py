"""`peclinic anesthesia`."""

from argparse import Namespace
from pathlib import Path

from peclinic.classifiers.anesthesia import review_anesthesia
from peclinic.classifiers.model_files import read_model
from peclinic.cli.files import open_study, warn, write_table_per_file


def run(arguments: Namespace) -> int:
    model = read_model(arguments.model)

    def table(path: Path) -> list[str]:
        review = review_anesthesia(open_study(path, arguments), model)
        warn(path, [*review.notes, review.method])
        return [review.epochs_table().as_csv()]

    return write_table_per_file(arguments, "anesthesia", table)

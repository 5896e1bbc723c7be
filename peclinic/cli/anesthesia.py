"""`peclinic anesthesia`."""

from argparse import Namespace
from pathlib import Path

from peclinic.classifiers.anesthesia.model import ANESTHESIA
from peclinic.classifiers.anesthesia.review import review_anesthesia
from peclinic.classifiers.personal.calibration import Calibration
from peclinic.classifiers.personal.result_files import read_fitted
from peclinic.cli.file_loop import open_study, warn, write_table_per_file


def run(arguments: Namespace) -> int:
    own = arguments.calibration
    model = read_fitted(Calibration, own) if own else ANESTHESIA.read(arguments.model)

    def table(path: Path) -> list[str]:
        review = review_anesthesia(open_study(path, arguments), model)
        warn(path, [*review.notes, review.method])
        return [review.epochs_table().as_csv()]

    return write_table_per_file(arguments, "anesthesia.csv", table)

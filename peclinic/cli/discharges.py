"""`peclinic discharges`."""

from argparse import Namespace
from pathlib import Path

from peclinic.classifiers.discharges.model import DISCHARGES
from peclinic.classifiers.discharges.review import review_discharges
from peclinic.classifiers.discharges.review_tables import events_table
from peclinic.cli.file_loop import open_study, warn, write_table_per_file


def run(arguments: Namespace) -> int:
    model = DISCHARGES.read(arguments.model)

    def table(path: Path) -> list[str]:
        review = review_discharges(open_study(path, arguments), model)
        warn(path, review.notes)
        return [events_table(review)]

    return write_table_per_file(arguments, "discharges.tsv", table)

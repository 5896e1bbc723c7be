"""`peclinic discharges`."""

from argparse import Namespace
from pathlib import Path

from peclinic.classifiers.discharges.model import DISCHARGES
from peclinic.classifiers.discharges.review import review_discharges
from peclinic.classifiers.discharges.review_tables import events_table
from peclinic.classifiers.discharges.spikes.model import SPIKES
from peclinic.classifiers.discharges.spikes.review import review_spikes
from peclinic.cli.file_loop import open_study, warn, write_table_per_file
from peclinic.errors import InputError


def run(arguments: Namespace) -> int:
    model, spike_model = DISCHARGES.read(arguments.model), SPIKES.read(arguments.spike_model)

    def table(path: Path) -> list[str]:
        review = review_discharges(open_study(path, arguments), model)
        warn(path, review.notes)
        try:
            spikes = review_spikes(review, spike_model)
        except InputError as error:
            warn(path, [f"Single spikes were not sought. {error}"])
            spikes = None
        return [events_table(review, spikes)]

    return write_table_per_file(arguments, "discharges.tsv", table)

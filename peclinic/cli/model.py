"""`peclinic model`."""

from argparse import Namespace

from peclinic.classifiers.anesthesia.model import ANESTHESIA
from peclinic.classifiers.discharges.model import DISCHARGES
from peclinic.classifiers.seizures.model import SEIZURES
from peclinic.cli.catalogues import select_or_list
from peclinic.clinic.records.catalogues import ANESTHESIA_MODELS, DISCHARGE_MODELS, SEIZURE_MODELS


def run(arguments: Namespace) -> int:
    if arguments.kind == "seizures":
        return select_or_list(arguments, SEIZURE_MODELS, SEIZURES.read)
    if arguments.kind == "discharges":
        return select_or_list(arguments, DISCHARGE_MODELS, DISCHARGES.read)
    return select_or_list(arguments, ANESTHESIA_MODELS, ANESTHESIA.read)

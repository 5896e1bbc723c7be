"""`peclinic model`."""

from argparse import Namespace

from peclinic.classifiers.anesthesia.model import ANESTHESIA
from peclinic.classifiers.seizures.model import SEIZURES
from peclinic.cli.catalogues import select_or_list
from peclinic.clinic.records.catalogues import ANESTHESIA_MODELS, SEIZURE_MODELS


def run(arguments: Namespace) -> int:
    if arguments.kind == "seizures":
        return select_or_list(arguments, SEIZURE_MODELS, SEIZURES.read)
    return select_or_list(arguments, ANESTHESIA_MODELS, ANESTHESIA.read)

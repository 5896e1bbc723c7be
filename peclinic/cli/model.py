"""`peclinic model`."""

from argparse import Namespace

from peclinic.classifiers.model_files import read_model
from peclinic.cli.catalogues import select_or_list
from peclinic.clinic.catalogues import ANESTHESIA_MODELS


def run(arguments: Namespace) -> int:
    return select_or_list(arguments, ANESTHESIA_MODELS, read_model)

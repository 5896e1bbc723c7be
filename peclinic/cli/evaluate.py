"""`peclinic evaluate`."""

from argparse import Namespace
from importlib import import_module
from pathlib import Path

from peclinic.analysis.result_table import markdown_sections
from peclinic.classifiers.model_files import Pretrained
from peclinic.classifiers.registry import CLASSIFIERS, Classifier, Detector
from peclinic.cli.marked_files import warn_of_tables
from peclinic.errors import InputError
from peclinic.training.comparison import compare
from peclinic.training.validation import Job

_ONLY_IF_UNSEEN = "These figures hold only if {} fitted on none of these people."


def _read(classifier: Classifier, named: str) -> Pretrained:
    model: Pretrained = classifier.format.read(None if named == "shipped" else Path(named))
    return model


def run(arguments: Namespace) -> int:
    classifier = CLASSIFIERS[arguments.kind]
    job = Job(arguments.folder, arguments.awake, arguments.quick, warn_of_tables)
    if arguments.against and not arguments.model:
        raise InputError("--against compares two models, so give --model too.")
    if arguments.against and not isinstance(classifier, Detector):
        raise InputError("--against compares events, so it is for seizures, discharges and spikes.")
    model = _read(classifier, arguments.model) if arguments.model else None
    trainer = import_module(classifier.trainer)
    if arguments.against:
        print(compare(*trainer.trials(job, [model, _read(classifier, arguments.against)])))
        print(f"The model is {arguments.model}, and the other {arguments.against}.")
        print(_ONLY_IF_UNSEEN.format("both models were"))
        return 0
    tables = trainer.evaluate(job, model)
    if model:
        print(_ONLY_IF_UNSEEN.format("the model was"), end="\n\n")
    print(markdown_sections(tables), end="")
    return 0

"""`peclinic train`."""

from argparse import Namespace
from dataclasses import replace

from peclinic import text
from peclinic.analysis.tables import markdown_sections
from peclinic.classifiers.anesthesia_scoring import cross_validate, score_tables
from peclinic.classifiers.anesthesia_training import fit_model
from peclinic.classifiers.model_files import model_to_json
from peclinic.cli.evaluate import examples_in
from peclinic.cli.files import write_with_figures


def run(arguments: Namespace) -> int:
    examples = examples_in(arguments)
    scores = score_tables(cross_validate(examples))
    model = replace(fit_model(text.printable(arguments.name), examples), scores=scores)
    figures = f"# {model.name}: scores on people left out\n\n{markdown_sections(scores)}"
    write_with_figures(arguments.out, model_to_json(model), figures)
    print(figures, end="")
    return 0

"""`peclinic states`."""

from argparse import Namespace
from pathlib import Path

from peclinic import text
from peclinic.analysis.result_table import Table
from peclinic.classifiers.personal.result_files import read_fitted
from peclinic.classifiers.personal.state_epochs import Person, channel_choices
from peclinic.classifiers.personal.three_states import (
    NOT_A_DETECTOR,
    ThreeStates,
    fit_states,
    label_states,
    states_requirement,
)
from peclinic.cli.file_loop import canonical_name, open_study, warn, write_table_per_file
from peclinic.cli.marked_files import open_people
from peclinic.cli.personal_output import write_fitted
from peclinic.errors import InputError


def _each_patient(people: list[Person], channel: str) -> dict[str, Table]:
    fitted = {
        p.label: fit_states([p], channel) for p in people if states_requirement([p], channel).is_met
    }
    rows = [
        (
            label,
            len(own.entropies),
            f"{own.score.accuracy:.1%}",
            text.p_value(own.score.p, bare=True),
        )
        for label, own in fitted.items()
    ]
    table = Table(("Patient", "Seizures", "Balanced accuracy", "p (permutations)"), rows)
    return {"Each patient with enough seizures, by itself": table} if rows else {}


def _fit(arguments: Namespace) -> int:
    studies, status = open_people(arguments)
    people = [Person(*each) for each in studies.items()]
    if not (choices := channel_choices(people)):
        raise InputError("No seizure is marked, in a STEM_events.tsv or in an annotation.")
    channel = canonical_name(arguments.channel or choices[0])
    if channel not in choices:
        raise InputError(f"There is no channel {channel}, only {text.listed(choices)}.")
    apart = _each_patient(people, channel) if len(people) > 1 else {}
    write_fitted(arguments.out, fit_states(people, channel), apart)
    return status


def run(arguments: Namespace) -> int:
    if arguments.action == "fit":
        return _fit(arguments)
    model = read_fitted(ThreeStates, arguments.model)

    def table(path: Path) -> list[str]:
        study = open_study(path, arguments)
        labelled = label_states(model, study)
        warn(path, [*study.recording.warnings, NOT_A_DETECTOR])
        if model.is_chance:
            warn(path, [model.headline])
        return [labelled.table().as_csv()]

    return write_table_per_file(arguments, "states.csv", table)

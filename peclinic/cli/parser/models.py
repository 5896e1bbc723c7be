"""The arguments of the commands that fit, select and use bands and models."""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from peclinic.cli.parser.common import (
    add_command,
    add_data_dir,
    add_read_options,
    analysis_command,
    comma_list,
    positive_count,
)


@dataclass(frozen=True)
class _Kinds:
    """The registry's kinds of model. It is slow to import, so that waits until they are listed."""

    only_selectable: bool

    def __iter__(self) -> Iterator[str]:
        from peclinic.classifiers.registry import CLASSIFIERS

        return (k for k, c in CLASSIFIERS.items() if c.is_selectable or not self.only_selectable)


def _add_selection(actions: Any, noun: str, kinds: _Kinds | None = None) -> None:
    select = add_command(actions, "select", f"Make the app use a {noun}.")
    listing = add_command(actions, "list", f"List the app's {noun}s; * marks the one in use.")
    for action in (select, listing):
        if kinds:
            action.add_argument("kind").choices = kinds
        add_data_dir(action)
    select.add_argument("wanted", metavar="FILE.json|NAME|shipped")


def add_band_commands(commands: Any) -> None:
    band = add_command(commands, "band", "Build and select healthy bands.")
    actions = band.add_subparsers(dest="action", required=True)
    build = add_command(actions, "build", "Build a band, and a card of its figures beside it.")
    build.add_argument("folder", type=Path, metavar="FOLDER", help="recordings of healthy people")
    build.add_argument("--out", required=True, type=Path, metavar="FILE.json")
    build.add_argument("--name", default="Own controls")
    _add_selection(actions, "band")


def add_model_commands(commands: Any) -> None:
    anesthesia = analysis_command(commands, "anesthesia", "Write STEM_anesthesia.csv.", "DIR")
    seizures = analysis_command(commands, "seizures", "Write STEM_seizures.tsv.", "DIR")
    discharges = analysis_command(commands, "discharges", "Write STEM_discharges.tsv.", "DIR")
    discharges.add_argument(
        "--spike-model", type=Path, metavar="FILE.json", help="default: the shipped one"
    )
    batch = add_command(commands, "batch", "Analyse a folder tree into one table.")
    batch.add_argument("folder", type=Path, metavar="FOLDER")
    batch.add_argument("--out", required=True, type=Path, metavar="FILE.csv")
    batch.add_argument("--band", type=Path, metavar="FILE.json", help="default: the shipped one")
    add_read_options(batch)
    where = batch.add_mutually_exclusive_group()
    where.add_argument(
        "--jobs", type=positive_count, metavar="N", help="default: one for each core"
    )
    where.add_argument("--scheduler", metavar="ADDRESS", help="of an existing Dask cluster")
    for each in (seizures, batch):
        each.add_argument("--sensitivity", choices=["low", "standard", "high"], default="standard")
    either = anesthesia.add_mutually_exclusive_group()
    either.add_argument("--calibration", type=Path, metavar="FILE.json", help="from calibrate")
    for command in (either, seizures, discharges, batch):
        command.add_argument(
            "--model", type=Path, metavar="FILE.json", help="default: the shipped one"
        )
    model = add_command(commands, "model", "Select the models that the app uses.")
    actions = model.add_subparsers(dest="action", required=True)
    _add_selection(actions, "model", _Kinds(only_selectable=True))
    train = add_command(commands, "train", "Fit a model, and write its figures beside it.")
    evaluate = add_command(commands, "evaluate", "Score a model on people it was not fitted on.")
    for command in (train, evaluate):
        command.add_argument("kind").choices = _Kinds(only_selectable=False)
        command.add_argument(
            "folder", type=Path, metavar="FOLDER", help="a set, or a folder of sets"
        )
        command.add_argument("--awake", type=Path, metavar="FOLDER", help="a set of awake people")
        command.add_argument(
            "--quick", action="store_true", help="a small detector, to try a folder out"
        )
    train.add_argument("--out", required=True, type=Path, metavar="FILE.json")
    train.add_argument("--name", default="Own model")
    evaluate.add_argument(
        "--model", metavar="FILE.json|shipped", help="default: refit, leaving each person out"
    )
    evaluate.add_argument(
        "--against", metavar="FILE.json|shipped", help="compare with this model, event by event"
    )


def _fit_and_use(
    commands: Any, name: str, summary: str, use: str, ending: str
) -> argparse.ArgumentParser:
    """A command that fits on marked files, and then uses the result. Returns the first action."""
    actions = add_command(commands, name, summary).add_subparsers(dest="action", required=True)
    fit = analysis_command(actions, "fit", "Fit and test, on marked files or a set.", "FILE.json")
    using = analysis_command(actions, use, f"Write STEM_{ending}.", "DIR")
    using.add_argument("--model", required=True, type=Path, metavar="FILE.json")
    return fit


def add_personal_commands(commands: Any) -> None:
    analysis_command(commands, "onsets", "Write STEM_onsets.csv.", "DIR")
    analysis_command(commands, "calibrate", "Write STEM_calibration.json.", "DIR")
    states = _fit_and_use(commands, "states", "Tell three states apart.", "label", "states.csv")
    states.add_argument("--channel", metavar="NAME", help="default: C3, or one like it")
    predict = _fit_and_use(
        commands, "predict", "Predict one patient's seizures.", "run", "alarms.csv"
    )
    predict.add_argument(
        "--channels",
        action="extend",
        default=[],
        type=comma_list,
        metavar="NAME,...",
        help="default: the first six",
    )
    group = predict.add_argument_group("protocol", argument_default=argparse.SUPPRESS)
    for name, meaning in (
        ("horizon", "default: 60"),
        ("lead", "the least warning that counts; default: 1"),
        ("postictal", "left out after a seizure; default: 30"),
    ):
        group.add_argument(
            f"--{name}-minutes", dest=f"{name}_min", type=float, metavar="MIN", help=meaning
        )
    group.add_argument(
        "--positive-seconds",
        dest="positive_s",
        type=float,
        metavar="S",
        help="learned from before each onset; default: 30",
    )
    group.add_argument("--ratio", type=int, help="other windows for each positive one; default: 8")

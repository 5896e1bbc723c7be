"""Every command's arguments. Scripts rely on them: add, but never rename or remove."""

import argparse
from dataclasses import fields
from datetime import date
from pathlib import Path
from typing import Any

from peclinic import __version__
from peclinic.eeg.profiles import PRESETS, MontageKind
from peclinic.eeg.times import parse_seconds
from peclinic.errors import InputError
from peclinic.web.settings import Settings

_MODELS = ("anesthesia", "seizures")


def _hertz(written: str) -> float | None:
    return None if written.lower() in ("off", "native") else float(written)


def _names(written: str) -> list[str]:
    return [name.strip() for name in written.split(",") if name.strip()]


def _renaming(written: str) -> tuple[str, str]:
    label, _, name = written.rpartition("=")
    if not (label and name):
        raise argparse.ArgumentTypeError("give LABEL=NAME, such as Ch1=Fp1")
    return label, name


def _stretch(written: str) -> tuple[float, float]:
    try:
        start, end = map(parse_seconds, written.split("-"))
    except (InputError, ValueError):
        start = end = 0
    if end <= start:
        raise argparse.ArgumentTypeError("give START-END, such as 90-300 or 0:01:30-0:05:00")
    return start, end


def _count(written: str) -> int:
    if not (written.isdecimal() and int(written)):
        raise argparse.ArgumentTypeError("give a whole number above 0")
    return int(written)


def _command(commands: Any, name: str, summary: str) -> argparse.ArgumentParser:
    # No abbreviations: a later option could make a script's abbreviation ambiguous.
    parser: argparse.ArgumentParser = commands.add_parser(
        name, help=summary, description=summary, allow_abbrev=False
    )
    return parser


def _add_map(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--map", action="append", default=[], type=_renaming, metavar="LABEL=NAME",
        help="name a channel whose label says nothing; repeat for each",
    )  # fmt: skip


def _file_command(commands: Any, name: str, summary: str) -> argparse.ArgumentParser:
    parser = _command(commands, name, summary)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    _add_map(parser)
    return parser


def _analysis_command(commands: Any, name: str, summary: str, out: str) -> argparse.ArgumentParser:
    parser = _file_command(commands, name, summary)
    parser.add_argument("--out", required=True, type=Path, metavar=out)
    parser.add_argument(
        "--exclude-electrodes", action="extend", default=[], type=_names, metavar="NAME,...",
        help="leave these out, also of the average reference",
    )  # fmt: skip
    parser.add_argument(
        "--exclude", action="append", default=[], type=_stretch, metavar="START-END",
        help="leave this stretch out; repeat for each",
    )  # fmt: skip
    return parser


def _add_profile_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "profile", "Each option changes the preset.", argument_default=argparse.SUPPRESS
    )
    group.add_argument("--preset", choices=list(PRESETS), default="standard")
    group.add_argument("--montage", type=MontageKind, choices=list(MontageKind))
    group.add_argument("--high-pass", dest="high_pass_hz", type=_hertz, metavar="HZ|off")
    group.add_argument("--low-pass", dest="low_pass_hz", type=_hertz, metavar="HZ|off")
    group.add_argument("--rate", dest="rate_hz", type=_hertz, metavar="HZ|native")
    group.add_argument("--order", type=int)
    group.add_argument("--delay", type=int, metavar="SAMPLES")
    group.add_argument("--window-seconds", dest="window_s", type=float, metavar="S")
    group.add_argument("--step-seconds", dest="step_s", type=float, metavar="S")
    group.add_argument("--smoothing", type=int, metavar="WINDOWS")


def _add_data_dir(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--data-dir", type=Path, metavar="DIR", help="default: your data folder")


def _add_selection(actions: Any, noun: str, *kinds: str) -> None:
    select = _command(actions, "select", f"Make the app use a {noun}.")
    listing = _command(actions, "list", f"List the app's {noun}s; * marks the one in use.")
    for action in (select, listing):
        if kinds:
            action.add_argument("kind", choices=kinds)
        _add_data_dir(action)
    select.add_argument("wanted", metavar="FILE.json|NAME|shipped")


def _add_band_commands(commands: Any) -> None:
    band = _command(commands, "band", "Build and select healthy bands.")
    actions = band.add_subparsers(dest="action", required=True)
    build = _command(actions, "build", "Build a band, and a card of its figures beside it.")
    build.add_argument("folder", type=Path, metavar="FOLDER", help="recordings of healthy people")
    build.add_argument("--out", required=True, type=Path, metavar="FILE.json")
    build.add_argument("--name", default="Own controls")
    _add_selection(actions, "band")


def _add_model_commands(commands: Any) -> None:
    anesthesia = _analysis_command(commands, "anesthesia", "Write STEM_anesthesia.csv.", "DIR")
    seizures = _analysis_command(commands, "seizures", "Write STEM_seizures.tsv.", "DIR")
    batch = _command(commands, "batch", "Analyse a folder tree into one table.")
    batch.add_argument("folder", type=Path, metavar="FOLDER")
    batch.add_argument("--out", required=True, type=Path, metavar="FILE.csv")
    batch.add_argument("--band", type=Path, metavar="FILE.json", help="default: the shipped one")
    _add_map(batch)
    where = batch.add_mutually_exclusive_group()
    where.add_argument("--jobs", type=_count, metavar="N", help="default: one for each core")
    where.add_argument("--scheduler", metavar="ADDRESS", help="of an existing Dask cluster")
    for each in (seizures, batch):
        each.add_argument("--sensitivity", choices=["low", "standard", "high"], default="standard")
    either = anesthesia.add_mutually_exclusive_group()
    either.add_argument("--calibration", type=Path, metavar="FILE.json", help="from calibrate")
    for command in (either, seizures, batch):
        command.add_argument(
            "--model", type=Path, metavar="FILE.json", help="default: the shipped one"
        )
    model = _command(commands, "model", "Select the models that the app uses.")
    _add_selection(model.add_subparsers(dest="action", required=True), "model", *_MODELS)
    train = _command(commands, "train", "Fit a model, and write its figures beside it.")
    evaluate = _command(commands, "evaluate", "Score a model on people it was not fitted on.")
    for command in (train, evaluate):
        command.add_argument("kind", choices=_MODELS)
        command.add_argument(
            "folder", type=Path, metavar="FOLDER", help="a set, or a folder of sets"
        )
        command.add_argument("--awake", type=Path, metavar="FOLDER", help="a set of awake people")
        command.add_argument(
            "--quick", action="store_true", help="a small seizure model, to try a folder out"
        )
    train.add_argument("--out", required=True, type=Path, metavar="FILE.json")
    train.add_argument("--name", default="Own model")
    evaluate.add_argument(
        "--model", metavar="FILE.json|shipped", help="default: refit, leaving each person out"
    )


def _fit_and_use(
    commands: Any, name: str, summary: str, use: str, ending: str
) -> argparse.ArgumentParser:
    """A command that fits on marked files, and then uses the result. Returns the first action."""
    actions = _command(commands, name, summary).add_subparsers(dest="action", required=True)
    fit = _analysis_command(actions, "fit", "Fit and test, on marked files or a set.", "FILE.json")
    using = _analysis_command(actions, use, f"Write STEM_{ending}.", "DIR")
    using.add_argument("--model", required=True, type=Path, metavar="FILE.json")
    return fit


def _add_personal_commands(commands: Any) -> None:
    _analysis_command(commands, "onsets", "Write STEM_onsets.csv.", "DIR")
    _analysis_command(commands, "calibrate", "Write STEM_calibration.json.", "DIR")
    states = _fit_and_use(commands, "states", "Tell three states apart.", "label", "states.csv")
    states.add_argument("--channel", metavar="NAME", help="default: C3, or one like it")
    predict = _fit_and_use(
        commands, "predict", "Predict one patient's seizures.", "run", "alarms.csv"
    )
    predict.add_argument(
        "--channels",
        action="extend",
        default=[],
        type=_names,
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


def _add_user_commands(commands: Any) -> None:
    user = _command(commands, "user", "Manage the accounts.")
    actions, roles = (
        user.add_subparsers(dest="action", required=True),
        ["reader", "clinician", "administrator"],
    )
    add = _command(actions, "add", "Add an account, and print the link that sets its password.")
    change = _command(actions, "set", "Change an account's name or role, or disable it.")
    password = _command(actions, "password", "Print a link that sets a new password.")
    for action in (add, change, password):
        action.add_argument("login", metavar="USER")
    for action in (add, change):
        action.add_argument("--name", metavar="FULL_NAME")
        action.add_argument("--role", choices=roles, default="clinician" if action is add else None)
    for action in (add, password):
        action.add_argument(
            "--password-stdin", action="store_true", help="read it, and print no link"
        )
    change.add_argument("--disable", dest="disabled", action="store_true", default=None)
    change.add_argument("--enable", dest="disabled", action="store_false", default=None)
    for action in (add, change, password, _command(actions, "list", "List the accounts.")):
        _add_data_dir(action)


def _add_server_commands(commands: Any) -> None:
    serve = _command(commands, "serve", "Serve the app. Each option is also a PECLINIC_ variable.")
    for setting in fields(Settings):
        if meaning := setting.metadata["meaning"]:
            how = (
                {"action": "store_const", "const": "yes"}
                if setting.type is bool
                else {"metavar": "X"}
            )
            serve.add_argument(f"--{setting.name.replace('_', '-')}", help=meaning, **how)  # type: ignore[arg-type]
    backup = _command(commands, "backup", "Save the whole store, also while the server runs.")
    backup.add_argument("target", type=Path, metavar="FILE.tar|FOLDER")
    restore = _command(commands, "restore", "Unpack a backup into a new data folder.")
    restore.add_argument("source", type=Path, metavar="FILE.tar")
    check = _command(commands, "check", "Check the database, and every file against its digest.")
    audit = _command(commands, "audit", "Print the audit trail as CSV.")
    for name in ("--since", "--until"):
        audit.add_argument(name, type=date.fromisoformat, metavar="YYYY-MM-DD")
    audit.add_argument("--who", metavar="USER")
    audit.add_argument("--patient", metavar="ID")
    for command in (serve, backup, restore, check, audit):
        _add_data_dir(command)
    _add_user_commands(commands)


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="peclinic", description="Permutation entropy of clinical EEG.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    _add_server_commands(commands)

    inspect = _file_command(commands, "inspect", "Describe each file as it is read.")
    inspect.add_argument("--json", action="store_true", help="one JSON object a line")

    _add_profile_options(_analysis_command(commands, "trend", "Write STEM_trend.csv.", "DIR"))

    compare = _analysis_command(commands, "compare", "Write STEM_compare.csv.", "DIR")
    compare.add_argument(
        "--montage", type=MontageKind, choices=[MontageKind.AVERAGE, MontageKind.LONGITUDINAL]
    )
    report = _analysis_command(
        commands, "report", "Write the summary, each file a visit.", "FILE.pdf"
    )
    report.add_argument("--patient", default="Patient not named", metavar="NAME")
    report.add_argument("--born", type=date.fromisoformat, metavar="YYYY-MM-DD")
    report.add_argument("--impression", default="", metavar="TEXT")
    report.add_argument("--paper", type=str.capitalize, choices=["A4", "Letter"], default="A4")
    report.add_argument(
        "--onsets", action="store_true", help="read marks, and add the onset pattern"
    )
    for name in ("states", "prediction", "calibration"):
        report.add_argument(f"--{name}", type=Path, metavar="FILE.json", help="add its section")
    for command in (compare, report):
        command.add_argument(
            "--band", type=Path, metavar="FILE.json", help="default: the shipped one"
        )

    _add_band_commands(commands)
    _add_model_commands(commands)
    _add_personal_commands(commands)
    return parser

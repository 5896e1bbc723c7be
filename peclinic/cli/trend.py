"""`peclinic trend`."""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import fields, replace
from pathlib import Path

from peclinic.analysis.trend_table import trend_csv
from peclinic.cli.file_loop import open_study, warn, write_table_per_file
from peclinic.eeg.profiles import PRESETS, Profile


def run(arguments: Namespace) -> int:
    given = {f.name: getattr(arguments, f.name) for f in fields(Profile) if f.name in arguments}
    profile = replace(PRESETS[arguments.preset], **given)

    def table(path: Path) -> Iterator[str]:
        study = open_study(path, arguments)
        trend = study.trend(profile)
        warn(path, study.recording.warnings + trend.notes)
        return trend_csv(trend)

    return write_table_per_file(arguments, "trend.csv", table)

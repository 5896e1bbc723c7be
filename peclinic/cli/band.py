"""`peclinic band`."""

import sys
from argparse import Namespace

from peclinic.analysis.band_cards import card, describe_band
from peclinic.analysis.band_files import band_to_json, read_band
from peclinic.cli.catalogues import select_or_list
from peclinic.cli.file_loop import write_with_figures
from peclinic.clinic.records.catalogues import BANDS
from peclinic.training.bands import build_band, list_controls, unlisted


def _build(arguments: Namespace) -> int:
    band, problems = build_band(arguments.name, list_controls(arguments.folder))
    for line in unlisted(arguments.folder):
        print(f"note: {line}", file=sys.stderr)
    for problem in problems:
        print(problem, file=sys.stderr)
    write_with_figures(arguments.out, band_to_json(band), card(band))
    print(describe_band(band))
    return int(bool(problems))


def run(arguments: Namespace) -> int:
    if arguments.action == "build":
        return _build(arguments)
    return select_or_list(arguments, BANDS, read_band)

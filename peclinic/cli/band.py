"""`peclinic band`."""

import sys
from argparse import Namespace
from pathlib import Path

from peclinic.analysis.band_cards import card, describe_band
from peclinic.analysis.band_files import band_to_json, read_band
from peclinic.analysis.controls import build_band, list_controls
from peclinic.cli.files import write_with_figures
from peclinic.clinic import bands
from peclinic.clinic.store import Clinic, data_folder, open_clinic


def _build(arguments: Namespace) -> int:
    band, problems = build_band(arguments.name, list_controls(arguments.folder))
    for problem in problems:
        print(problem, file=sys.stderr)
    write_with_figures(arguments.out, band_to_json(band), card(band))
    print(describe_band(band))
    return int(bool(problems))


def _select(clinic: Clinic, wanted: str) -> None:
    by_name = {name: key for key, name in bands.band_names(clinic).items()}
    known = by_name.get(wanted, bands.SHIPPED if wanted == bands.SHIPPED else None)
    bands.select_band(clinic, known or bands.add_band(clinic, read_band(Path(wanted))))


def run(arguments: Namespace) -> int:
    if arguments.action == "build":
        return _build(arguments)
    clinic = open_clinic(arguments.data_dir or data_folder())
    try:
        if arguments.action == "select":
            _select(clinic, arguments.band)
        for key, name in bands.band_names(clinic).items():
            print("*" if key == bands.selected_band_id(clinic) else " ", name)
    finally:
        clinic.engine.dispose()
    return 0

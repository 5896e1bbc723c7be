"""`peclinic calibrate`."""

from argparse import Namespace
from pathlib import Path

from peclinic.classifiers.personal.calibration import calibrate
from peclinic.classifiers.personal.result_files import fitted_to_json
from peclinic.cli.file_loop import write_table_per_file
from peclinic.cli.marked_files import open_marked
from peclinic.cli.personal_output import describe_fitted


def run(arguments: Namespace) -> int:
    def fitted(path: Path) -> list[str]:
        result = calibrate(open_marked(path, arguments))
        print(describe_fitted(f"{result.TITLE}: {path.name}", result, result.tables))
        return [fitted_to_json(result)]

    return write_table_per_file(arguments, "calibration.json", fitted)

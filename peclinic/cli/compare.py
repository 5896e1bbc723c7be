"""`peclinic compare`."""

from argparse import Namespace
from pathlib import Path

from peclinic.analysis.band_files import read_band
from peclinic.analysis.blocks import BLOCK_S
from peclinic.analysis.studies import VisitRecord
from peclinic.cli.file_loop import open_study, warn, write_table_per_file
from peclinic.errors import InputError
from peclinic.treatment.band_comparison import common_montage, examine
from peclinic.treatment.pe_tables import compare_table


def run(arguments: Namespace) -> int:
    band = read_band(arguments.band)

    def table(path: Path) -> list[str]:
        study = open_study(path, arguments)
        visit = VisitRecord(study.name, (study,))
        finding = examine(visit, band, arguments.montage or common_montage([visit]))
        if not finding.channels or study.recording.recorded_s < BLOCK_S:
            raise InputError(finding.obstacle)
        notes = (*study.recording.warnings, *finding.trends[0].notes, finding.obstacle)
        warn(path, filter(None, notes))
        return [compare_table(finding).as_csv()]

    return write_table_per_file(arguments, "compare.csv", table)

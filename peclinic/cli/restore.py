"""`peclinic restore`."""

from argparse import Namespace

from peclinic.cli.check import conclude
from peclinic.clinic.storage.backups import restore_backup
from peclinic.clinic.storage.database import data_folder


def run(arguments: Namespace) -> int:
    return conclude(
        "Restored", *restore_backup(arguments.source, arguments.data_dir or data_folder())
    )

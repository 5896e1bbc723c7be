"""`peclinic backup`."""

from argparse import Namespace

from peclinic.cli.check import conclude
from peclinic.clinic.storage.backups import write_backup
from peclinic.clinic.storage.database import now, opened


def run(arguments: Namespace) -> int:
    target = arguments.target
    if target.is_dir():
        target /= f"peclinic-{now():%Y%m%d-%H%M%S}.tar"
    with opened(arguments.data_dir, as_it_is=True) as clinic:
        return conclude(f"Saved in {target}", *write_backup(clinic, target))

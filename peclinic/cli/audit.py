"""`peclinic audit`."""

from argparse import Namespace

from peclinic.clinic.accounts.access import note_access
from peclinic.clinic.accounts.audit import Filter, audit_table
from peclinic.clinic.storage.database import opened


def run(arguments: Namespace) -> int:
    wanted = Filter(arguments.since, arguments.until, arguments.who, None, arguments.patient)
    with opened(arguments.data_dir) as clinic:
        note_access(clinic, "exported", None, "audit trail")
        print(audit_table(clinic, wanted).as_csv(), end="")
    return 0

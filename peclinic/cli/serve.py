"""`peclinic serve`."""

import os
import sys
from argparse import Namespace

from peclinic.clinic.store import FOLDER_VARIABLE, data_folder, open_clinic
from peclinic.web.server import serve


def run(arguments: Namespace) -> int:
    # Opened here first, so that a bad folder is one clear line and not a failed start.
    clinic = open_clinic(arguments.data_dir or data_folder())
    clinic.engine.dispose()
    os.environ[FOLDER_VARIABLE] = str(clinic.folder)
    print(f"Data folder: {clinic.folder}", flush=True)
    if arguments.address not in ("127.0.0.1", "::1", "localhost"):
        print(
            "peclinic: there is no sign-in, so anyone who can reach this address can see and "
            "change every patient.",
            file=sys.stderr,
        )
    serve(arguments.address, arguments.port)
    return 0

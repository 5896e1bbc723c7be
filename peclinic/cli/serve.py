"""`peclinic serve`."""

import os
from argparse import Namespace
from dataclasses import fields

from peclinic.clinic.storage.database import FOLDER_VARIABLE, opened, serving_alone
from peclinic.web.server.settings import Settings, settings, variable
from peclinic.web.server.start import serve


def run(arguments: Namespace) -> int:
    for each in fields(Settings):
        if given := getattr(arguments, each.name, None):
            os.environ[variable(each.name)] = given
    settings().check()
    # Opened here first, so that a bad or busy folder is one clear line and not a failed start.
    with opened(arguments.data_dir) as clinic, serving_alone(clinic):
        os.environ[FOLDER_VARIABLE] = str(clinic.folder)
        print(f"Data folder: {clinic.folder}", flush=True)
    serve()
    return 0

"""What one running server shares between its gate, its routes and its screens."""

import hashlib
from datetime import timedelta
from functools import cache
from weakref import WeakValueDictionary

from peclinic.clinic.accounts.sign_ins import Limits
from peclinic.clinic.intake.uploads import Upload
from peclinic.clinic.storage.database import Clinic, data_folder, open_clinic
from peclinic.web.server.settings import settings

# Each lives as long as the tab that began it.
UPLOADS: WeakValueDictionary[str, Upload] = WeakValueDictionary()


@cache
def store() -> Clinic:
    """It acts as nobody, with every right. Screens use `identity.clinic` instead."""
    return open_clinic(data_folder())


def limits() -> Limits:
    return Limits(settings().idle, timedelta(hours=settings().sign_in_hours))


def cookie_name() -> str:
    """Browsers share cookies between ports, so two clinics on one machine need two names."""
    return f"peclinic_{hashlib.sha256(bytes(store().folder)).hexdigest()[:8]}"

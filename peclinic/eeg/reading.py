"""The one way to open a recording."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from peclinic.eeg.channels import identify_channels
from peclinic.eeg.edf import open_edf
from peclinic.eeg.edf_header import is_edf
from peclinic.eeg.recording import Recording
from peclinic.eeg.vendor_files import VendorFormat, find_parts, vendor_format
from peclinic.eeg.vendors import open_vendor
from peclinic.errors import InputError


def open_recording(path: Path, channel_map: Mapping[str, str] | None = None) -> Recording:
    """Samples stay on disk until they are read."""
    with _naming_file_faults():
        vendor = _vendor_of(path)
        recording = open_vendor(vendor, find_parts(path, vendor)) if vendor else open_edf(path)
        return identify_channels(recording, channel_map or {})


def parts_of(path: Path) -> dict[str, Path]:
    """The files that make up the recording, by their usual suffix, the main one first."""
    with _naming_file_faults():
        vendor = _vendor_of(path)
        return find_parts(path, vendor) if vendor else {".edf": path}


def _vendor_of(path: Path) -> VendorFormat | None:
    """None for EDF and BDF, which are known by their content whatever the extension."""
    if path.exists() and not path.is_file():
        raise InputError("This is a folder or a device, not a file.")
    with path.open("rb") as file:
        first_bytes = file.read(256)
    if not first_bytes:
        raise InputError("The file is empty.")
    return None if is_edf(first_bytes) else vendor_format(path, first_bytes)


@contextmanager
def _naming_file_faults() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror or error}.") from error

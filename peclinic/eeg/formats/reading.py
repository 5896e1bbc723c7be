"""The one way to open a recording."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from peclinic.eeg.channels import identify_channels
from peclinic.eeg.formats.edf import open_edf
from peclinic.eeg.formats.edf_header import is_edf
from peclinic.eeg.formats.vendor_files import VendorFormat, find_parts, vendor_format
from peclinic.eeg.formats.vendors import open_vendor
from peclinic.eeg.recording import Recording
from peclinic.errors import InputError

_MAIN_SUFFIXES = (".edf", ".bdf", ".rec", ".vhdr", ".lay", ".set", ".eeg")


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


def recordings_under(folder: Path) -> list[Path]:
    """The main file of each, in order of name. What is hidden, and linked folders, are skipped.

    A folder that cannot be listed is among them, so that it fails like a bad file.
    """
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder.")
    found: set[Path] = set()
    for root, inner, names in os.walk(folder, onerror=lambda e: found.add(Path(e.filename))):
        inner[:] = [name for name in inner if not name.startswith(".")]
        paths = (Path(root, name) for name in names if not name.startswith("."))
        found.update(path for path in paths if path.suffix.lower() in _MAIN_SUFFIXES)
    # BrainVision's samples have the same suffix as Nihon Kohden's main file.
    for header in [path for path in found if path.suffix.lower() == ".vhdr"]:
        with suppress(InputError):
            found -= set(parts_of(header).values()) - {header}
    return sorted(found)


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

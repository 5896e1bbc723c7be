"""Which files make up a Nihon Kohden, Persyst, BrainVision or EEGLAB recording."""

import re
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from peclinic.errors import InputError

_MOST_HEADER_BYTES = 50_000_000


@dataclass(frozen=True)
class VendorFormat:
    name: str
    main: str
    needed: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    # Header keys that name a companion file, by its suffix.
    pointers: tuple[tuple[str, str], ...] = ()


# Suffixes are in the case that MNE looks for.
BRAINVISION = VendorFormat(
    "BrainVision", ".vhdr", (".eeg",), (".vmrk",), ((".eeg", "DataFile"), (".vmrk", "MarkerFile"))
)
PERSYST = VendorFormat("Persyst", ".lay", (".dat",), (), ((".dat", "File"),))
EEGLAB = VendorFormat("EEGLAB", ".set", (), (".fdt",))
NIHON_KOHDEN = VendorFormat("Nihon Kohden", ".EEG", (), (".21E", ".PNT", ".LOG"))
_FORMATS = (BRAINVISION, PERSYST, EEGLAB, NIHON_KOHDEN)
_NIHON_DEVICE = re.compile(rb"(EEG|QI|DAE)-\d{3,4}[A-Z]? +V\d")


def vendor_format(path: Path, first_bytes: bytes) -> VendorFormat:
    # Its other files begin alike, and BrainVision's samples have the same suffix.
    if path.suffix.lower() == ".eeg" and _NIHON_DEVICE.match(first_bytes):
        return NIHON_KOHDEN
    for vendor in _FORMATS:
        if vendor.main == path.suffix.lower():
            return vendor
    for vendor in _FORMATS:
        if path.suffix.lower() in map(str.lower, vendor.needed + vendor.optional):
            raise InputError(
                f"This is not an EDF or BDF file. If it belongs to a {vendor.name} recording, "
                f"give its {vendor.main} file with it."
            )
    names = ", ".join(vendor.name for vendor in _FORMATS)
    raise InputError(f"This is not an EDF or BDF file, nor one of: {names}.")


def header_text(path: Path) -> str:
    if path.stat().st_size > _MOST_HEADER_BYTES:
        raise InputError(f"The {path.suffix} file is far too large to be a header.")
    raw = path.read_bytes()
    try:
        decoded = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        decoded = raw.decode("cp1252", errors="replace")
    return "\n".join(line.rstrip() for line in decoded.splitlines()) + "\n"


def pointer_line(key: str) -> re.Pattern[str]:
    return re.compile(rf"^ *{key} *=(.*)$", re.IGNORECASE | re.MULTILINE)


def find_parts(path: Path, vendor: VendorFormat) -> dict[str, Path]:
    """Each part by its suffix: the file that the header names, or else the one of the same stem.

    Only files beside it are considered, whatever folder a header names.
    """
    by_name = {other.name.lower(): other for other in path.parent.iterdir()}
    header = header_text(path) if vendor.pointers else ""
    parts = {vendor.main: path}
    for suffix in vendor.needed + vendor.optional:
        names = [path.stem + suffix]
        if (key := dict(vendor.pointers).get(suffix)) and (
            line := pointer_line(key).search(header)
        ):
            names.insert(0, PureWindowsPath(line[1].strip()).name)
        if found := next(filter(None, (by_name.get(name.lower()) for name in names)), None):
            parts[suffix] = found
        elif suffix in vendor.needed:
            raise InputError(f"The {vendor.name} recording's {suffix} file is missing.")
    return parts

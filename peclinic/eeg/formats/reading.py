"""The one way to open a recording."""

import shutil
import tempfile
import weakref
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from peclinic import text
from peclinic.eeg.channels import identify_channels
from peclinic.eeg.formats import limits
from peclinic.eeg.formats.archives import is_archive, unpack
from peclinic.eeg.formats.consecutive import extent_of, group_consecutive, join, why_apart
from peclinic.eeg.formats.edf import open_edf
from peclinic.eeg.formats.edf_header import is_edf
from peclinic.eeg.formats.header_dates import with_believed_dates
from peclinic.eeg.formats.options import AS_IT_IS, ReadOptions
from peclinic.eeg.formats.unread_formats import unread_format
from peclinic.eeg.formats.vendor_files import (
    FORMATS,
    VendorFormat,
    find_parts,
    owner_of_suffix,
    vendor_format,
)
from peclinic.eeg.notes.seizures import Reading, reading_of
from peclinic.eeg.recording import Recording
from peclinic.errors import InputError

# A note such as "Recording end" lies just outside.
_NEARLY_INSIDE_S = 1


class NotARecordingError(InputError):
    """The file is of no format that is known as EEG, and not the main file of one."""


def open_recording(
    path: Path, options: ReadOptions = AS_IT_IS, later: Sequence[Path] = ()
) -> Recording:
    """Open a file, with any `later` ones that continue it. Samples stay on disk until read."""
    with _naming_file_faults():
        files = [_read(each, options) for each in (path, *later)]
        recording = _with_notes_in_order(join(files) if later else files[0])
        return identify_channels(recording, options.labels, options.unit)


def parts_of(path: Path, code_page: str = "") -> dict[str, Path]:
    """Give the files that make up the recording, by their usual suffix, the main one first."""
    with _naming_file_faults():
        if is_archive(path):
            return {path.suffix: path}
        vendor = _vendor_of(path)
        return find_parts(path, vendor, code_page) if vendor else {".edf": path}


def sort_out(
    paths: Sequence[Path], code_page: str = ""
) -> tuple[dict[Path, dict[str, Path]], dict[Path, InputError]]:
    """Give the parts of each recording among the files, and the fault of each file left over."""
    recordings, faults = {}, {}
    for path in paths:
        try:
            recordings[path] = parts_of(path, code_page)
        except InputError as error:
            faults[path] = error
    companions = {part for parts in recordings.values() for part in list(parts.values())[1:]}
    return (
        {path: parts for path, parts in recordings.items() if path not in companions},
        {path: fault for path, fault in faults.items() if path not in companions},
    )


def _read(path: Path, options: ReadOptions) -> Recording:
    if is_archive(path):
        return _read_archive(path, options)
    if vendor := _vendor_of(path):
        parts = find_parts(path, vendor, options.code_page)
        limits.check(sum(p.stat().st_size for p in parts.values()) / 1e9, limits.GIGABYTES, "GB")
        recording = vendor.read(parts, options)
    else:
        recording = open_edf(path, options)
    return with_believed_dates(replace(recording, files=((0.0, path),)))


def _read_archive(path: Path, options: ReadOptions) -> Recording:
    folder = Path(tempfile.mkdtemp(prefix="peclinic-", dir=options.scratch))
    try:
        found, faults = sort_out(unpack(path, folder), options.code_page)
        # A part that cannot be read must not go missing from a study unnoticed.
        for inner, fault in faults.items():
            if not isinstance(fault, NotARecordingError):
                raise InputError(f"{inner.name}: {fault}")
        if not found:
            raise InputError("The compressed file holds no recording.")
        files = {inner: _read(inner, options) for inner in found}
        extents = {inner: extent_of(each) for inner, each in files.items()}
        if len(studies := group_consecutive(extents)) > 1:
            one, other = studies[0][-1], studies[1][0]
            raise InputError(
                f"The archive holds separate recordings ({one.name} and {other.name}: "
                f"{why_apart(extents[one], extents[other])}). Unpack it, and give each by itself."
            )
        ordered = [files[inner] for inner in studies[0]]
        recording = join(ordered) if len(ordered) > 1 else ordered[0]
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    weakref.finalize(recording.source, shutil.rmtree, folder, ignore_errors=True)
    return recording


def _with_notes_in_order(recording: Recording) -> Recording:
    notes, warnings = sorted(recording.annotations, key=lambda note: note.onset_s), []
    first_s, last_s = -_NEARLY_INSIDE_S, recording.end_s + _NEARLY_INSIDE_S
    if outside := [note for note in notes if not first_s <= note.onset_s <= last_s]:
        is_telling = any(reading_of(note.text) is not Reading.OTHER for note in outside)
        seizure = ", with mention of a seizure" if is_telling else ""
        warnings.append(
            "Outside the recorded time, and so not on the trace: "
            f"{text.counted(len(outside), 'annotation')}{seizure}. "
            "Part of the study may be missing."
        )
    return replace(recording, annotations=tuple(notes), warnings=(*recording.warnings, *warnings))


def _vendor_of(path: Path) -> VendorFormat | None:
    """None for EDF and BDF, which are known by their content whatever the extension."""
    if path.exists() and not path.is_file():
        raise InputError(unread_format(path) or "This is a folder or a device, not a file.")
    with path.open("rb") as file:
        first_bytes = file.read(256)
    if not first_bytes:
        raise NotARecordingError("The file is empty.")
    if is_edf(first_bytes):
        return None
    if vendor := vendor_format(path, first_bytes):
        return vendor
    if advice := unread_format(path, first_bytes):
        raise InputError(advice)
    if owner := owner_of_suffix(path.suffix):
        raise NotARecordingError(
            f"This is not an EDF or BDF file. If it belongs to a {owner.name} recording, give its "
            f"{owner.main} file with it. If it is another maker's, export it as EDF+."
        )
    names = ", ".join(vendor.name for vendor in FORMATS)
    raise NotARecordingError(
        f"This is not an EDF or BDF file, nor one of: {names}. Export the recording as EDF+."
    )


@contextmanager
def _naming_file_faults() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror or error}.") from error

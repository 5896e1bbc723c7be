"""Nihon Kohden, Persyst, BrainVision and EEGLAB recordings, through MNE."""

import re
import shutil
import tempfile
import weakref
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from peclinic import text
from peclinic.eeg.formats import limits
from peclinic.eeg.formats import vendor_files as files
from peclinic.eeg.recording import (
    Annotation,
    Channel,
    HeaderPatient,
    Recording,
    Samples,
    Segment,
    Span,
)
from peclinic.errors import InputError

_PAUSE = re.compile(r"(BAD |EDGE )?boundary|New Segment/.*")
_TEXT_PARTS = (".vhdr", ".vmrk", ".lay")
_VOLT = 107  # MNE's code for the unit.
_COARSEST_V = 1e-6
# MNE fails on a layout file without these entries, or with a date in a form it does not expect.
# So odd dates are dropped, and these stand first. The birth date is never used.
_PERSYST_DEFAULTS = "[Patient]\nBirthDate=01/01/00\nTestDate=\nSex=\nHand=\n"
_PERSYST_ODD_DATES = re.compile(
    r"^(BirthDate=|"
    r"TestDate=(?!((0?\d|1[0-2])/\d\d?/\d{4}|\d\d?-(0?\d|1[0-2])-\d{4}|\d{4}\.\d\d\.\d\d)$)).*$",
    re.IGNORECASE | re.MULTILINE,
)


def open_vendor(vendor: files.VendorFormat, parts: dict[str, Path]) -> Recording:
    limits.check(sum(p.stat().st_size for p in parts.values()) / 1e9, limits.GIGABYTES, "GB")
    source = _MneSamples(vendor, parts)
    raw, rate_hz = source.raw, float(source.raw.info["sfreq"])
    if raw.n_times < 1:
        raise InputError("The file holds no samples.")
    limits.check(len(raw.ch_names), limits.CHANNELS, "channels")
    limits.check(rate_hz, limits.SAMPLING_RATE_HZ, "samples a second")
    limits.check(raw.n_times / rate_hz / limits.SECONDS_PER_DAY, limits.DAYS, "days")
    limits.check(len(raw.annotations), limits.ANNOTATIONS, "annotations")

    notes = [
        Annotation(float(n["onset"]), float(n["duration"]), text.printable(n["description"]))
        for n in raw.annotations
    ]
    pauses = {int(n.onset_s * rate_hz + 0.75) for n in notes if _PAUSE.fullmatch(n.text)}
    if vendor is files.PERSYST:
        pauses |= _persyst_pauses(files.header_text(parts[vendor.main]), rate_hz)
    edges = sorted({0, int(raw.n_times), *(at for at in pauses if 0 < at < raw.n_times)})
    source.first_samples = edges
    warnings = []
    if len(edges) > 2:
        warnings.append(
            f"The recording was paused {text.counted(len(edges) - 2, 'time')}. Nothing is computed "
            "across a pause, but the times shown leave out how long it lasted."
        )
    if vendor is files.NIHON_KOHDEN and ".21E" not in parts:
        warnings.append(
            "The .21E file is missing, so the recorder's default channel names are used."
        )
    if vendor is files.BRAINVISION and not (".vmrk" in parts and parts[".vmrk"].stat().st_size):
        warnings.append("The .vmrk file is missing or empty, so markers and pauses are not known.")

    start, person = raw.info["meas_date"], raw.info["subject_info"] or {}
    name = " ".join(filter(None, (person.get("first_name"), person.get("last_name"))))
    return Recording(
        format=vendor.name,
        channels=tuple(
            Channel(
                label=text.printable(channel["ch_name"]),
                sampling_rate_hz=rate_hz,
                unit="V" if channel["unit"] == _VOLT or vendor is files.NIHON_KOHDEN else "other",
                resolution=min(abs(float(channel["cal"] * channel["range"])), _COARSEST_V),
            )
            for channel in raw.info["chs"]
        ),
        segments=tuple(Segment(a / rate_hz, (b - a) / rate_hz) for a, b in pairwise(edges)),
        source=source,
        start=start.replace(tzinfo=None) if start else None,
        annotations=tuple(note for note in notes if not _PAUSE.fullmatch(note.text)),
        patient=HeaderPatient(text.printable(name), text.printable(person.get("his_id", ""))),
        warnings=tuple(warnings),
    )


def _persyst_pauses(layout: str, rate_hz: float) -> set[int]:
    """MNE ignores the section that ties sample numbers to clock times."""
    section = re.search(r"^\[SampleTimes\]([^\[]*)", layout, re.IGNORECASE | re.MULTILINE)
    lines = re.findall(r"^(\d{1,15})=(\d{1,15}(?:\.\d+)?)", section[1] if section else "", re.M)
    stamps = [(int(sample), float(seconds) - int(sample) / rate_hz) for sample, seconds in lines]
    return {sample for (_, before), (sample, now) in pairwise(stamps) if abs(now - before) > 0.1}


class _MneSamples:
    """MNE insists on exact names and letter case, so it is shown a tidy folder of links."""

    def __init__(self, vendor: files.VendorFormat, parts: dict[str, Path]) -> None:
        import mne  # Slow to import, and most recordings are EDF.

        mne.set_log_level("ERROR")
        folder = Path(tempfile.mkdtemp(prefix="peclinic-")).resolve()
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        for suffix, part in parts.items():
            _present(vendor, suffix, part, folder / f"recording{suffix}")
        reader = {
            files.BRAINVISION: mne.io.read_raw_brainvision,
            files.PERSYST: mne.io.read_raw_persyst,
            files.EEGLAB: mne.io.read_raw_eeglab,
            files.NIHON_KOHDEN: mne.io.read_raw_nihon,
        }[vendor]
        self.vendor = vendor
        self.first_samples = [0]
        try:
            self.raw: Any = reader(folder / f"recording{vendor.main}")
        except Exception as error:  # MNE raises many kinds on a damaged file.
            cause = text.printable(str(error).replace(f"{folder}/", ""))[:200]
            raise InputError(f"The {vendor.name} recording cannot be read: {cause}") from error
        own = {part.resolve() for part in parts.values()}
        if not all(Path(name).resolve() in own for name in self.raw.filenames):
            raise InputError(f"The {vendor.name} header points to a file outside the recording.")

    def read(self, segment: int, spans: Sequence[Span], gains: Sequence[float]) -> list[Samples]:
        first, end = min(span.first for span in spans), max(span.end for span in spans)
        if end <= first:
            return [np.empty(0, np.float32) for _ in spans]
        base = self.first_samples[segment]
        try:
            rows = self.raw.get_data([span.channel for span in spans], base + first, base + end)
        except Exception as error:
            raise InputError(f"The {self.vendor.name} samples are cut off or damaged.") from error
        return [
            (row[span.first - first : span.end - first] * gain).astype(np.float32)
            for row, span, gain in zip(rows, spans, gains, strict=True)
        ]


def _present(vendor: files.VendorFormat, suffix: str, part: Path, target: Path) -> None:
    if suffix not in _TEXT_PARTS:
        try:
            target.symlink_to(part.resolve())
        except OSError:
            shutil.copyfile(part, target)
        return
    header = files.header_text(part)
    for companion, key in vendor.pointers:
        header = files.pointer_line(key).sub(f"{key}=recording{companion}", header)
    if vendor is files.PERSYST:
        target.write_text(_PERSYST_DEFAULTS + _PERSYST_ODD_DATES.sub("", header), errors="replace")
    else:
        target.write_text(files.pointer_line("Codepage").sub("Codepage=UTF-8", header), "utf-8")

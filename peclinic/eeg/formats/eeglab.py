"""EEGLAB: a MATLAB file (.set), with its samples inside it or beside it (.fdt)."""

import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from peclinic import text
from peclinic.eeg.formats import limits
from peclinic.eeg.formats.options import ReadOptions
from peclinic.eeg.formats.pauses import PausedTimeline
from peclinic.eeg.formats.sample_files import StoredTable, TableSamples, count_samples
from peclinic.eeg.formats.text_encoding import Decoder
from peclinic.eeg.formats.vendor_notes import joined_words
from peclinic.eeg.recording import Annotation, Channel, ChannelKind, Recording
from peclinic.errors import InputError

Fields = Mapping[str, Any]

_OTHER_TYPES = ("EOG", "HEOG", "VEOG", "EMG", "RESP", "TRIG", "STIM", "MISC", "GSR")
_KINDS = dict.fromkeys(_OTHER_TYPES, ChannelKind.OTHER) | dict.fromkeys(
    ("ECG", "EKG"), ChannelKind.ECG
)
# It is a number where all other types are.
_OWN_BOUNDARIES = ("boundary", "Boundary", "-99")
# MNE-Python's names, where it has joined recordings, and BrainVision's.
_BOUNDARY = re.compile(r"((bad|edge)[ _])?boundary|-99|new segment/?", re.IGNORECASE)
_TEXT_FIELDS = ("code", "value", "description", "comment", "comments", "note", "text", "label")
_ERPLAB_CALL = re.compile(r"pop_basicfilter\(([^)]{0,500})\)")
_FILTER_CALL = re.compile(r"pop_eegfilt(?:new)?\(\s*EEG\s*,([^)]{0,300})\)")


def named_parts(path: Path, decoder: Decoder) -> dict[str, str]:
    # Reading the name can mean reading all samples, so only where there is a file to choose.
    others = (each for each in path.parent.iterdir() if each.stem != path.stem)
    if not any(each.suffix.lower() == ".fdt" for each in others):
        return {}
    data = _load(path).get("data")
    return {".fdt": data} if isinstance(data, str) else {}


def open_eeglab(parts: Mapping[str, Path], options: ReadOptions) -> Recording:
    fields = _load(parts[".set"])
    if (trials := _number(fields.get("trials")) or 1) != 1:
        raise InputError(f"The file is cut into {trials:g} epochs. Only continuous EEG is read.")
    limits.check_channels(channel_count := int(_number(fields.get("nbchan")) or 0))
    rate_hz = _number(fields.get("srate")) or 0.0
    table, count, warnings = _samples(fields, parts.get(".fdt"), channel_count)
    events = _records(fields.get("event"))
    limits.check(len(events), limits.ANNOTATIONS, "annotations")
    pauses: dict[int, float | None] = {}
    notes, unplaced = [], 0
    for event in events if rate_hz > 0 else ():
        latency, length = _number(event.get("latency")), _number(event.get("duration")) or 0.0
        length_s, words = length / rate_hz if length > 1 else 0.0, _event_words(event)
        if latency is None:
            unplaced += 1
        elif _BOUNDARY.fullmatch(_words(event.get("type"))):
            # It lies between two samples. EEGLAB's own lasts as long as the samples taken out.
            at, is_own = math.ceil(latency - 1.25), _words(event.get("type")) in _OWN_BOUNDARIES
            pauses[at] = (pauses.get(at) or 0) + length_s * is_own or None
        elif words:
            notes.append(Annotation((latency - 1) / rate_hz, length_s, words))
    if unplaced:
        warnings.append(f"{text.counted(unplaced, 'event')} without a time could not be placed.")
    timeline = PausedTimeline(count, rate_hz, pauses, close=options.close_pauses)
    return Recording(
        format="EEGLAB",
        channels=_channels(fields, channel_count, rate_hz),
        segments=timeline.segments,
        source=TableSamples([(table, at) for at in timeline.first_samples], [1.0] * channel_count),
        annotations=tuple(timeline.placed(notes)),
        warnings=(*timeline.warnings, *warnings),
    )


def _load(path: Path) -> Fields:
    from scipy.io import loadmat  # Slow to import, and most recordings are EDF.

    with path.open("rb") as file:
        is_hdf5 = file.read(10) == b"MATLAB 7.3"
        file.seek(0)
        try:
            if is_hdf5:
                from pymatreader import read_mat

                content = read_mat(path)
            else:
                content = loadmat(file, simplify_cells=True)
        except ImportError as error:
            raise InputError(
                "The file is in MATLAB's format 7.3, which this installation cannot read. "
                "Save it in format 7, or export it as EDF+."
            ) from error
        except Exception as error:  # Both readers raise many kinds on a damaged file.
            raise InputError("The .set file is cut off, damaged, or no MATLAB file.") from error
    if "ALLEEG" in content:
        raise InputError("The file holds several EEGLAB datasets. Save the one that you need.")
    while isinstance(content.get("EEG"), dict):
        content = content["EEG"]
    return dict(content)


def _number(value: Any) -> float | None:
    if isinstance(value, int | float | np.integer | np.floating) and abs(float(value)) < 1e18:
        return float(value)
    return None


def _words(value: Any) -> str:
    if isinstance(value, str):
        return text.printable(value)
    return "" if (number := _number(value)) is None else f"{number:.10g}"


def _event_words(event: Fields) -> str:
    """Importers put a note's text in one of several fields, and its kind in another."""
    own = (event.get(name) for name in _TEXT_FIELDS)
    return joined_words(
        [_words(event.get("type")), *(_words(v) for v in own if isinstance(v, str))]
    )


def _records(value: Any) -> list[Fields]:
    """Give a MATLAB array of structures as a list, in each form that the two readers give it."""
    if isinstance(value, dict):
        columns = list(value.values())
        if columns and all(isinstance(c, list) and len(c) == len(columns[0]) for c in columns):
            return [dict(zip(value, row, strict=True)) for row in zip(*columns, strict=True)]
        return [value]
    return [each for each in value if isinstance(each, dict)] if isinstance(value, list) else []


def _samples(
    fields: Fields, path: Path | None, channel_count: int
) -> tuple[StoredTable | NDArray[Any], int, list[str]]:
    data, stated = fields.get("data"), int(_number(fields.get("pnts")) or 0) or None
    if isinstance(data, str):
        if data.lower().endswith(".dat"):
            raise InputError("The samples are in EEGLAB's old .dat form. Save the dataset again.")
        if path is None:
            raise InputError("The EEGLAB recording's .fdt file is missing.")
        count, warnings = count_samples(path.stat().st_size, 4 * channel_count, stated)
        return StoredTable(path, "<f4", 0, count, channel_count), count, warnings
    rows = np.atleast_2d(data) if isinstance(data, np.ndarray) else np.empty((0, 0))
    if rows.ndim != 2 or rows.dtype.kind not in "iuf" or len(rows) != channel_count:
        raise InputError(
            f"The file does not hold samples of the {channel_count} channels it lists."
        )
    count, warnings = count_samples(rows.shape[1], 1, stated)
    return rows.T, count, warnings


def _reference(value: Any) -> str:
    """EEGLAB calls any one reference that it does not know "common"."""
    return "" if (name := _words(value)).lower() in ("common", "n/a", "unknown", "none") else name


def _channels(fields: Fields, count: int, rate_hz: float) -> tuple[Channel, ...]:
    listed = _records(fields.get("chanlocs")) or [{}] * count
    if len(listed) != count:
        raise InputError(f"The file names {len(listed)} channels, but has {count}.")
    # A channel that was interpolated or added has none, and shares that of the others.
    own = dict.fromkeys(filter(None, (_reference(each.get("ref")) for each in listed)))
    shared = next(iter(own)) if len(own) == 1 else _reference(fields.get("ref"))
    prefilter = _filters(fields.get("history"))
    return tuple(
        Channel(
            _words(each.get("labels")) or f"EEG {index:03d}",
            rate_hz,
            "µV",
            resolution=1.0,
            prefilter=prefilter,
            stated_reference=_reference(each.get("ref")) or shared,
            stated_kind=_KINDS.get(_words(each.get("type")).upper()),
        )
        for index, each in enumerate(listed)
    )


def _cutoff(written: str) -> str:
    """Empty for none, which is written as 0 too."""
    return written if re.fullmatch(r"\d*\.?\d+", written) and float(written) else ""


def _filters(history: Any) -> str:
    """Find EEGLAB's own band-pass filters among the commands that it has kept."""
    found, history = [], history if isinstance(history, str) else ""
    for call in _ERPLAB_CALL.findall(history):
        cutoffs = re.search(r"'Cutoff'\s*,\s*\[?\s*([\d.]+)[\s,]*([\d.]*)", call)
        if cutoffs and "notch" not in call.lower():
            is_low_pass = "'lowpass'" in call.lower()
            low, high = ("", cutoffs[1]) if is_low_pass else cutoffs.groups()
            found += [f"HP:{low}", f"LP:{high}"]
    for call in _FILTER_CALL.findall(history):
        cells = [cell.strip(" '[]") for cell in call.split(",")]
        named = dict(zip(cells[::2], cells[1::2], strict=False))
        if not cells[0].isalpha() or cells[0].lower() == "nan":
            named = dict(zip(("locutoff", "hicutoff", "order", "revfilt"), cells, strict=False))
        low, high = (_cutoff(named.get(name, "")) for name in ("locutoff", "hicutoff"))
        # Reversed, a band-pass is a notch, and a low-pass is a high-pass.
        if named.get("revfilt") in ("1", "true"):
            low, high = ("", "") if low and high else (high, low)
        found += [f"HP:{low}", f"LP:{high}"]
    return " ".join(each for each in found if each[-1].isdigit())

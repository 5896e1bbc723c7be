"""Segments and annotations, from the time-stamped annotation lists of EDF+ and BDF+."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from peclinic import text
from peclinic.eeg.formats import limits
from peclinic.eeg.formats.edf_header import Header, decode_text
from peclinic.eeg.recording import Annotation, Segment
from peclinic.errors import InputError

# Some recorders round their time stamps to 10 ms. A smaller jump is not a gap.
_STAMP_TOLERANCE_S = 0.011
_SECONDS = rb"\d{1,15}(?:[.,]\d*)?"
_LIST = re.compile(rb"([+-]%s)(?:\x15(%s)?)?\x14([^\0]*)" % (_SECONDS, _SECONDS))


@dataclass(frozen=True)
class Timeline:
    segments: tuple[Segment, ...]
    first_records: tuple[int, ...]
    annotations: tuple[Annotation, ...]
    start_offset_s: float
    warnings: tuple[str, ...]


def read_timeline(header: Header, records: Iterable[list[bytes]]) -> Timeline:
    """Read the segments and the annotations.

    `records` gives, for each data record, the bytes of each annotation channel.
    """
    stamps, found = _parse(records)
    record_s = float(header.record_s)
    jumps = np.diff(stamps) - record_s
    has_stamps = stamps.size > 0 and not np.isnan(stamps).any()
    in_order = has_stamps and bool(np.all(jumps > -min(_STAMP_TOLERANCE_S, record_s / 2)))
    discontinuous = header.format.endswith("+D")
    if discontinuous and not in_order:
        fault = "overlap or run backwards" if has_stamps else "are missing"
        raise InputError(
            f"The file is marked as having gaps, but its records' time stamps {fault}, "
            "so it cannot be told where the gaps are."
        )

    origin = float(np.nan_to_num(stamps[0])) if stamps.size else 0.0
    firsts = [0, *(np.flatnonzero(jumps > _STAMP_TOLERANCE_S) + 1).tolist()] if in_order else [0]
    limits.check(len(firsts), limits.SEGMENTS, "gaps")
    segments: list[Segment] = []
    for first, end in zip(firsts, [*firsts[1:], header.record_count], strict=True):
        start_s = max(round(float(stamps[first]) - origin, 7), segments[-1].end_s) if first else 0.0
        segments.append(Segment(start_s, float((end - first) * header.record_s)))
    limits.check(segments[-1].end_s / limits.SECONDS_PER_DAY, limits.DAYS, "days")

    warnings = []
    if len(segments) > 1 and not discontinuous:
        gaps = text.counted(len(segments) - 1, "gap")
        warnings.append(f"The file is marked as continuous, but its time stamps show {gaps}.")
    annotations = [Annotation(round(at - origin, 7), span, words) for at, span, words in found]
    annotations.sort(key=lambda annotation: annotation.onset_s)
    return Timeline(tuple(segments), tuple(firsts), tuple(annotations), origin, tuple(warnings))


def _seconds(raw: bytes | None) -> float:
    return float(raw.replace(b",", b".")) if raw else 0.0


def _parse(records: Iterable[list[bytes]]) -> tuple[np.ndarray, list[tuple[float, float, str]]]:
    stamps, found = [], []
    for channels in records:
        # The first list of the first channel, whose first text is empty, stamps the record.
        stamp = _LIST.match(channels[0])
        stamps.append(_seconds(stamp[1]) if stamp and stamp[3][:1] in b"\x14" else np.nan)
        for channel in channels:
            for onset, duration, texts in _LIST.findall(channel):
                if texts == b"\x14":
                    continue
                for words in filter(None, map(decode_text, texts.split(b"\x14"))):
                    found.append((_seconds(onset), _seconds(duration), words))
                limits.check(len(found), limits.ANNOTATIONS, "or more annotations")
    return np.array(stamps), found

"""BrainVision's marker file: notes, and where and when recording resumed."""

import re
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from peclinic import text
from peclinic.eeg.formats import limits
from peclinic.eeg.formats.header_dates import parse_stamp
from peclinic.eeg.formats.ini_text import IniText
from peclinic.eeg.formats.text_encoding import Decoder
from peclinic.eeg.formats.vendor_notes import joined_words
from peclinic.eeg.recording import Annotation

# Type, description, position, length, channel, date and, from version 2, whether it is visible.
# The description should have no bare comma, but people type them.
_MARKER = re.compile(
    r"mk\d+\s*=([^,]*),(.*?),\s*(-?\d{1,15})\s*,\s*(\d{0,15})\s*(?:,\s*-?\d{0,5}\s*)?"
    r"(?:,\s*(\d{14,20}|0?)\s*)?(?:,\s*(?:true|false|[01]?)\s*)?",
    re.IGNORECASE | re.ASCII,
)


@dataclass
class Markers:
    notes: list[Annotation] = field(default_factory=list)
    # The clock, where it is known, at each sample that starts a segment.
    clocks_s: dict[int, float | None] = field(default_factory=lambda: {0: None})
    start: datetime | None = None
    warnings: list[str] = field(default_factory=list)


def unescape(written: str) -> str:
    return text.printable(written.replace("\\1", ","))


def read_markers(path: Path | None, rate_hz: float, decoder: Decoder) -> Markers:
    """The notes' times leave pauses out."""
    markers = Markers()
    file = IniText(path, decoder) if path else None
    # Without the section's heading, the markers stand under the one before it.
    sections = ("Marker Infos", "Common Infos", "")
    lines = [line for name in sections for line in (file.lines(name) if file else ())]
    if not lines:
        markers.warnings.append(
            "The .vmrk file is missing or empty, so markers and pauses are not known."
        )
    lines = [line for line in lines if line[:2].lower() == "mk"]
    limits.check(len(lines), limits.ANNOTATIONS, "annotations")
    unread = 0
    for line in lines:
        if not (found := _MARKER.fullmatch(line[:2000])):
            unread += 1
            continue
        kind, description = unescape(found[1]), unescape(found[2])
        sample, length = int(found[3]) - 1, int(found[4] or 0)
        if kind.lower() == "new segment":
            stamp, sample = parse_stamp(found[5] or ""), max(sample, 0)
            markers.clocks_s[sample] = (
                (stamp - datetime(2000, 1, 1)).total_seconds() if stamp else None
            )
            markers.start = markers.start if sample else stamp
            kind = ""
        if words := joined_words([kind, description]):
            # A marker cannot be shorter than one sample, so that is no duration.
            duration_s = length / rate_hz if length > 1 else 0.0
            markers.notes.append(Annotation(sample / rate_hz, duration_s, words))
    if unread:
        markers.warnings.append(f"{text.counted(unread, 'marker')} could not be read.")
    return markers

"""Times as people type them."""

import re

from peclinic.errors import InputError

_NUMBER = r"\d+(?:[.,]\d*)?|[.,]\d+"
_SECONDS = re.compile(rf"\+?((?:{_NUMBER})(?:e[+-]?\d{{1,2}})?) ?(?:s|secs?|seconds?)?", re.ASCII)
_CLOCK = re.compile(rf"(?:(\d+):(?=\d\d?:))?(\d+):({_NUMBER})", re.ASCII)
_GROUPED = re.compile(r"\d{1,3}([ ,.'’\u00a0\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)


def parse_seconds(written: str) -> float:
    """Seconds (with a decimal point or comma), m:ss or h:mm:ss."""
    cleaned = written.strip().lower()
    grouped = _GROUPED.fullmatch(cleaned)
    if grouped and not re.fullmatch(_NUMBER, cleaned):
        cleaned = cleaned.replace(grouped[1], "")
    if plain := _SECONDS.fullmatch(cleaned):
        return float(plain[1].replace(",", "."))
    if clock := _CLOCK.fullmatch(cleaned):
        hours, minutes, seconds = (float(part.replace(",", ".")) for part in clock.groups("0"))
        if seconds < 60 and (minutes < 60 or clock[1] is None):
            return 3600 * hours + 60 * minutes + seconds
    raise InputError(
        f'"{written}" is not a time. Give seconds or h:mm:ss from the recording\'s start.'
    )

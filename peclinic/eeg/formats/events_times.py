"""The times of an events table: in seconds, elapsed as h:mm:ss, by the clock, or with a date."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from enum import StrEnum

from peclinic import text
from peclinic.eeg.formats.header_dates import is_placeholder, parse_date
from peclinic.eeg.formats.limits import SECONDS_PER_DAY
from peclinic.eeg.formats.text_tables import Row
from peclinic.eeg.times import parse_seconds
from peclinic.errors import InputError

_UNITS = {"ms": 1e-3, "msec": 1e-3, "milliseconds": 1e-3, "min": 60.0, "minutes": 60.0}
_CLOCK_WORDS, _ELAPSED_WORDS = ("clock", "timeofday"), ("elapsed", "relative", "stored")
# 1,250 is 1.25 in one country and 1250 in the next, and so is 1.250 among decimal commas.
_EITHER_WAY = re.compile(r"([1-9]\d{0,2})([,.])(\d{3})")
_DECIMAL_COMMA = re.compile(r"\d*,(\d{1,2}|\d{4,})|(0|\d{4,}),\d+")
_TIME_OF_DAY = re.compile(
    r"([01]?\d|2[0-3])(?::|\.(?=\d\d\.))([0-5]\d)(?:[:.]([0-5]\d(?:[.,]\d+)?))? ?([ap]m)?"
    r"(?:z|[+-]\d\d:?\d\d)?",
    re.IGNORECASE | re.ASCII,
)
_WITH_DATE = re.compile(r"(\d{1,4}[-./]\w{1,3}[-./]\d{2,4})[T ]+(.+)", re.ASCII)
# Natus numbers the days of a study, as in "d1 10:01:10".
_WITH_DAY_NUMBER = re.compile(r"d(\d\d?) +(.+)", re.ASCII | re.IGNORECASE)


class Origin(StrEnum):
    ELAPSED = "elapsed time"
    CLOCK = "clock time"
    # As `ELAPSED`, but without the recording's pauses and cuts.
    STORED = "stored time"


class BothFitError(InputError):
    """`times_s` has what each reading makes of one time as it is `written`."""

    def __init__(self, written: str, times_s: dict[Origin, float], question: str) -> None:
        self.written, self.times_s = written, times_s
        super().__init__(question)


def time_headings(*names: str) -> tuple[str, ...]:
    """Give the folded headings of a column of times, with the units that they can name."""
    endings = ("", "s", "sec", "secs", "seconds", "hhmmss", *_UNITS, *_CLOCK_WORDS, *_ELAPSED_WORDS)
    return tuple(name + time + end for name in names for time in ("", "time") for end in endings)


def _time_of_day_s(written: str) -> float | None:
    if not (found := _TIME_OF_DAY.fullmatch(written)):
        return None
    hour = int(found[1]) % 12 + 12 * (found[4].lower() == "pm") if found[4] else int(found[1])
    return 3600 * hour + 60 * int(found[2]) + float((found[3] or "0").replace(",", "."))


@dataclass(frozen=True)
class TimeReader:
    """`clock` is the recording's start. What it reads counts seconds from there."""

    end_s: float
    clock: datetime | None
    comma_is_decimal: bool
    origin: Origin = Origin.ELAPSED

    def length(self, row: Row, column: str) -> float:
        written = row.get(column)
        doubtful = _EITHER_WAY.fullmatch(written)
        if doubtful and (doubtful[2] == ",") != self.comma_is_decimal:
            whole, _, rest = doubtful.groups()
            raise InputError(
                f'"{written}" could have a decimal or a thousands separator. '
                f"Write {whole}.{rest}0 or {whole}{rest}."
            )
        heading = row.headings[column]
        factor = next((own for unit, own in _UNITS.items() if heading.endswith(unit)), 1.0)
        sign = -1 if written.startswith(("-", "−")) else 1
        seconds = parse_seconds(written[1:] if sign < 0 else written)
        return sign * seconds * (1.0 if ":" in written else factor)

    def moment(self, row: Row, column: str) -> float:
        written = row.get(column)
        if self.origin is Origin.CLOCK and row.get("date") and _time_of_day_s(written) is not None:
            written = f"{row.get('date')} {written}"
        numbered = _WITH_DAY_NUMBER.fullmatch(written)
        if numbered and (of_day_s := _time_of_day_s(numbered[2])) is not None:
            return (int(numbered[1]) - 1) * SECONDS_PER_DAY + of_day_s - self._since_midnight()[1]
        if dated := _WITH_DATE.fullmatch(written):
            day, of_day_s = parse_date(dated[1]), _time_of_day_s(dated[2])
            if day and of_day_s is not None:
                return self._dated(day, of_day_s, has_slashes="/" in dated[1])
        if self.origin is Origin.CLOCK and (of_day_s := _time_of_day_s(written)) is not None:
            return self._by_clock(of_day_s)
        return self.length(row, column)

    def is_by_clock(self, row: Row) -> bool:
        written = row.get("onset")
        is_dated = _WITH_DATE.fullmatch(written) or _WITH_DAY_NUMBER.fullmatch(written)
        return self.origin is Origin.CLOCK or bool(is_dated)

    def _since_midnight(self) -> tuple[date, float]:
        if self.clock is None:
            raise InputError("The table gives clock times, but the recording has no start time.")
        day = self.clock.date()
        return day, (self.clock - datetime.combine(day, time())).total_seconds()

    def _by_clock(self, of_day_s: float) -> float:
        at_s = (of_day_s - self._since_midnight()[1]) % SECONDS_PER_DAY
        if at_s + SECONDS_PER_DAY < self.end_s:
            raise InputError(
                "That time of day comes more than once in the recording. Add the date."
            )
        # What is nearer to the start than to the end lies before the start.
        is_before = SECONDS_PER_DAY - at_s < at_s - self.end_s
        return round(at_s - SECONDS_PER_DAY * is_before, 6)

    def _dated(self, day: date, of_day_s: float, *, has_slashes: bool) -> float:
        # MNE-Python counts from 1970 where a recording has no date.
        if day.year == 1970 and not (self.clock and self.clock.year == 1970):
            return (day - date(1970, 1, 1)).days * SECONDS_PER_DAY + of_day_s
        first_day, start_s = self._since_midnight()
        if is_placeholder(first_day) and day.year != first_day.year:
            return self._by_clock(of_day_s)
        readings = [day]
        if day.day <= 12 and has_slashes:
            readings.append(date(day.year, day.day, day.month))
        # Of 03/04 and 04/03, the one that is nearer to the recording is meant.
        days = min(((each - first_day).days for each in readings), key=abs)
        return round(days * SECONDS_PER_DAY + of_day_s - start_s, 6)


def time_reader(
    rows: Sequence[Row], end_s: float, clock: datetime | None, stated: Origin | None
) -> TimeReader:
    """Decide what the times count from. Where both readings fit, `BothFitError` asks."""
    cells = (row.get(column) for row in rows for column in ("onset", "duration", "end"))
    comma_is_decimal = any(map(_DECIMAL_COMMA.fullmatch, cells))
    readers = {origin: TimeReader(end_s, clock, comma_is_decimal, origin) for origin in Origin}
    doubtful = [row for row in rows if _time_of_day_s(row.get("onset")) is not None]
    if stated or not doubtful:
        return readers[stated or Origin.ELAPSED]
    heading, first = doubtful[0].headings["onset"], doubtful[0].get("onset")
    if any(word in heading for word in _CLOCK_WORDS) or first.lower().endswith("m"):
        return readers[Origin.CLOCK]
    if clock is None or any(word in heading for word in _ELAPSED_WORDS):
        return readers[Origin.ELAPSED]

    start_s = 3600 * clock.hour + 60 * clock.minute + clock.second
    by_clock = [
        ((_time_of_day_s(row.get("onset")) or 0) - start_s) % SECONDS_PER_DAY for row in doubtful
    ]
    elapsed = [_elapsed_or_far(row.get("onset")) for row in doubtful]
    clock_fits, elapsed_fits = (sum(at_s < end_s for at_s in own) for own in (by_clock, elapsed))
    if by_clock == elapsed or 2 * clock_fits <= elapsed_fits:
        return readers[Origin.ELAPSED]
    if 2 * elapsed_fits <= clock_fits:
        return readers[Origin.CLOCK]
    both = min(range(len(doubtful)), key=lambda n: max(by_clock[n], elapsed[n]) >= end_s)
    times_s = {Origin.CLOCK: by_clock[both], Origin.ELAPSED: elapsed[both]}
    written = doubtful[both].get("onset")
    raise BothFitError(
        written,
        times_s,
        f"Is {written} the time of day ({text.elapsed(by_clock[both])} into the recording), or the "
        'time since its start? Both fit. Head the column "clock time" or "elapsed time".',
    )


def _elapsed_or_far(written: str) -> float:
    try:
        return parse_seconds(written)
    except InputError:
        return 1e9

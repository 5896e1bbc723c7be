"""Whether an events table counts a recording's pauses and cuts, or only its stored samples."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from peclinic import text
from peclinic.eeg.formats.events_times import BothFitError, Origin
from peclinic.eeg.formats.text_tables import Row
from peclinic.eeg.recording import Recording, Segment

# Tables round their times, and some count samples from 1.
_ROUNDING_S = 0.06


@dataclass(frozen=True)
class StoredTime:
    """The `segments` count from the start of the file that the table belongs to."""

    segments: Sequence[Segment]
    rates_hz: frozenset[float]

    @classmethod
    def of(cls, recording: Recording, start_s: float = 0, end_s: float = math.inf) -> "StoredTime":
        own = (s for s in recording.segments if s.end_s > start_s and s.start_s < end_s)
        bounds = ((max(s.start_s, start_s), min(s.end_s, end_s)) for s in own)
        return cls(
            [Segment(first - start_s, last - first) for first, last in bounds],
            frozenset(channel.sampling_rate_hz for channel in recording.channels),
        )

    @cached_property
    def _edges_s(self) -> list[float]:
        return [0.0, *accumulate(segment.duration_s for segment in self.segments)]

    def elapsed(self, stored_s: float, *, is_end: bool = False) -> float:
        """What ends where a pause starts does not take the pause in."""
        after = bisect_right(self._edges_s, stored_s + (-1e-6 if is_end else 1e-6))
        index = min(max(after - 1, 0), len(self.segments) - 1)
        return round(stored_s + self.segments[index].start_s - self._edges_s[index], 6)

    def _fits(self, onset_s: float, origin: Origin) -> bool:
        if origin is Origin.STORED:
            return onset_s <= self._edges_s[-1]
        # A recorder can note the pause itself, just after its last sample.
        return any(s.start_s - 1 <= onset_s <= s.end_s + 1 for s in self.segments)

    def _is_at_its_sample(self, row: Row, onset_s: float, origin: Origin) -> bool:
        try:
            stored_s = [float(row.get("sample")) / rate_hz for rate_hz in self.rates_hz]
        except ValueError:
            return False
        times_s = stored_s if origin is Origin.STORED else map(self.elapsed, stored_s)
        return any(abs(at_s - onset_s) <= _ROUNDING_S for at_s in times_s)

    def origin_of(self, onsets: Sequence[tuple[Row, float]]) -> Origin | None:
        """Decide from each row's onset. None where it makes no difference."""
        moved = [
            (row, onset_s)
            for row, onset_s in onsets
            if self.elapsed(onset_s) - onset_s > _ROUNDING_S and onset_s < self.segments[-1].end_s
        ]
        if not moved:
            return None
        fitting = [
            origin
            for origin in (Origin.ELAPSED, Origin.STORED)
            if all(self._fits(onset_s, origin) for _, onset_s in moved)
        ]
        for origin in fitting:
            if all(self._is_at_its_sample(row, onset_s, origin) for row, onset_s in moved):
                return origin
        if len(fitting) == 1:
            return fitting[0]
        row, onset_s = moved[0]
        written, stored_s = row.get("onset"), self.elapsed(onset_s)
        raise BothFitError(
            written,
            {Origin.ELAPSED: onset_s, Origin.STORED: stored_s},
            f"The recording has a pause or a cut. Does {written} count it ({text.elapsed(onset_s)} "
            f"into the recording), or leave it out ({text.elapsed(stored_s)})? Head the column "
            '"elapsed time" or "stored time", or add a column "sample".',
        )

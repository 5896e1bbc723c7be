"""Whether two recordings hold some of the same EEG, as a half-copied file and the whole one do."""

from collections.abc import Iterator

import numpy as np

from peclinic.eeg.recording import Recording, Span

# The first piece is short, since it tells nearly all pairs apart.
_FIRST_PIECE_S, _PIECE_S = 5, 300
_LEAST_SHARED_S = 5
_TOLERANCE_UV = 0.05


def _channel_pairs(one: Recording, other: Recording) -> list[tuple[int, int]]:
    theirs = {(c.name, c.sampling_rate_hz): n for n, c in enumerate(other.channels) if c.is_eeg}
    own = (((c.name, c.sampling_rate_hz), n) for n, c in enumerate(one.channels) if c.is_eeg)
    return [(number, theirs[key]) for key, number in own if key in theirs]


def _pieces(
    one: Recording, other: Recording, lag_s: float
) -> Iterator[tuple[int, int, float, float]]:
    """Give the two segments, the start and the end of each piece of time that both recorded."""
    for own_index, own in enumerate(one.segments):
        for index, theirs in enumerate(other.segments):
            at_s, end_s = (
                max(own.start_s, theirs.start_s + lag_s),
                min(own.end_s, theirs.end_s + lag_s),
            )
            length_s = _FIRST_PIECE_S
            while end_s - at_s >= 1:
                yield own_index, index, at_s, (at_s := min(at_s + length_s, end_s))
                length_s = _PIECE_S


def _spans(
    recording: Recording, segment: int, channels: list[int], start_s: float, end_s: float
) -> list[Span]:
    origin_s = recording.segments[segment].start_s
    return [
        recording.span(segment, each, start_s - origin_s, end_s - origin_s) for each in channels
    ]


def _agree(one: Recording, other: Recording, lag_s: float) -> bool:
    """Whether they agree all through the time that they share, with `other` starting so late."""
    own_channels, their_channels = map(
        list, zip(*(pairs := _channel_pairs(one, other)), strict=True)
    )
    steps_uv = [one.channels[a].resolution + other.channels[b].resolution for a, b in pairs]
    shared_s, has_signal = 0.0, False
    for own, theirs, start_s, end_s in _pieces(one, other, lag_s):
        first = one.read(own, _spans(one, own, own_channels, start_s, end_s))
        second = other.read(
            theirs, _spans(other, theirs, their_channels, start_s - lag_s, end_s - lag_s)
        )
        for a, b, step_uv in zip(first, second, steps_uv, strict=True):
            count, allowed_uv = min(a.size, b.size), step_uv + _TOLERANCE_UV
            if not np.allclose(a[:count], b[:count], 1e-4, allowed_uv, equal_nan=True):
                return False
            has_signal |= bool(count and np.ptp(a[:count]) > 4 * allowed_uv)
        shared_s += end_s - start_s
    return has_signal and shared_s >= _LEAST_SHARED_S


def lag_of_the_same_eeg(one: Recording, other: Recording) -> float | None:
    """Give how much later `other` starts, if they hold the same EEG.

    They are laid side by side from their starts, and by their clocks. An excerpt whose clock was
    blanked, and a copy that was filtered or resampled, are not recognised.
    """
    lags_s = [0.0]
    if one.clock and other.clock and one.clock != other.clock:
        lags_s.append((other.clock - one.clock).total_seconds())
    if not _channel_pairs(one, other):
        return None
    return next((lag_s for lag_s in lags_s if _agree(one, other, lag_s)), None)

"""The standard trend of chosen seconds, taken as if they followed each other.

A window steps over what was not chosen, so a second of artifact costs that second, not the 16
windows that touch it. Where every second is chosen, this is the ordinary trend.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
from scipy.ndimage import maximum_filter1d

from peclinic.analysis.trends import Trend
from peclinic.eeg.montages import build_montage
from peclinic.eeg.profiles import STANDARD, MontageKind
from peclinic.eeg.recording import Recording
from peclinic.eeg.seconds import Flags, Seconds
from peclinic.eeg.signals import Conditioning, read_piece
from peclinic.entropy.pattern_codes import ORDER, encode, entropy_of_codes
from peclinic.threads import share_out

_RATE = round(STANDARD.rate_hz or 0)
_PATTERNS = STANDARD.window_samples(_RATE) - (ORDER - 1)
_SECONDS_PER_WINDOW = -(-_PATTERNS // _RATE)
_PIECE_S = 600


def spliced_trends(
    recording: Recording, kind: MontageKind, excluded: Collection[str], choices: Sequence[Flags]
) -> list[Trend]:
    """Give a trend for each choice among `Seconds.of(recording)`. No window crosses a gap."""
    montage = build_montage(
        recording.channels, kind, excluded=excluded, lowest_rate_hz=STANDARD.lowest_rate_hz
    )
    seconds, rows = Seconds.of(recording), len(montage.derivations)
    codes = np.empty((rows, len(seconds), _RATE), np.uint8)
    qualities = np.empty((rows, len(seconds)), np.uint8)
    conditioning = Conditioning(_RATE, STANDARD.high_pass_hz, STANDARD.low_pass_hz)

    def fill(job: tuple[int, range, slice]) -> None:
        segment, own, places = job
        # A second's last patterns reach into the next.
        read = range(own.start, min(own.stop + 1, recording.segments[segment].second_count))
        piece = read_piece(recording, segment, read, montage.derivations, conditioning)
        codes[:, places] = encode(piece.samples)[:, : len(own) * _RATE].reshape(rows, -1, _RATE)
        qualities[:, places] = piece.qualities[:, : len(own)]

    def trend_of(chosen: Flags) -> Trend:
        at = np.flatnonzero(chosen)
        firsts = at[: max(at.size - _SECONDS_PER_WINDOW + 1, 0)]
        whole = seconds.segment[firsts] == seconds.segment[at[_SECONDS_PER_WINDOW - 1 :]]
        values = np.array([entropy_of_codes(row[at].ravel(), _PATTERNS, _RATE) for row in codes])
        worst = maximum_filter1d(
            qualities[:, at], _SECONDS_PER_WINDOW, origin=-(_SECONDS_PER_WINDOW // 2)
        )
        worst = worst[:, : firsts.size][:, whole]
        return Trend(
            profile=replace(STANDARD, montage=montage.kind),
            channels=montage.names,
            start_s=seconds.start_s[firsts[whole]],
            segment=seconds.segment[firsts[whole]].astype(np.int32),
            values=np.where(worst > 0, np.float32(np.nan), values[:, whole]),
            qualities=worst,
            notes=(),
        )

    share_out(fill, list(seconds.pieces(_PIECE_S)))
    return [trend_of(chosen) for chosen in choices]

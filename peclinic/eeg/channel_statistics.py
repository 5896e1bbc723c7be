"""Each channel's mean and standard deviation over a whole recording, read in pieces."""

import math

import numpy as np

from peclinic.eeg.recording import Recording

_SAMPLES_PER_PIECE = 8_000_000


def channel_moments(recording: Recording) -> list[tuple[float | None, float | None]]:
    """None for a channel that holds no number."""
    channels = range(len(recording.channels))
    piece_s = max(1, int(_SAMPLES_PER_PIECE / sum(c.sampling_rate_hz for c in recording.channels)))
    counts, means, squares = (np.zeros(len(channels)) for _ in range(3))
    for index, segment in enumerate(recording.segments):
        for start in range(0, segment.second_count, piece_s):
            spans = [recording.span(index, channel, start, start + piece_s) for channel in channels]
            for channel, samples in enumerate(recording.read(index, spans)):
                x = samples[np.isfinite(samples)].astype(np.float64)
                if x.size:
                    # Chan's update, which stays exact beside a large offset.
                    shift, share = x.mean() - means[channel], x.size / (counts[channel] + x.size)
                    squares[channel] += x.var() * x.size + shift**2 * counts[channel] * share
                    means[channel] += shift * share
                    counts[channel] += x.size
    return [
        (float(mean), math.sqrt(square / count)) if count else (None, None)
        for count, mean, square in zip(counts, means, squares, strict=True)
    ]

"""Telling the heartbeat from a spike: by the ECG, or without one by its own regularity.

Falling on a beat is not enough, as one real spike in seven does. The EEG at the beats around it
must show the same wave.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from peclinic.classifiers.derivations import LOWEST_RATE_HZ, PASS_BAND
from peclinic.classifiers.spikes.potentials import PLACES, RATE_HZ
from peclinic.classifiers.spikes.transients import MARGIN_S, Transients, sharp_part
from peclinic.eeg.montages import recorded
from peclinic.eeg.recording import ChannelKind, Samples
from peclinic.eeg.signals import Conditioning, PieceReader

Beats = NDArray[np.int64]

# Beats are sought in blocks of this length, with a margin to either side.
_BLOCK_S, _MARGIN_S = 10, MARGIN_S - 1
# In samples: half of a QRS complex, the shortest and the longest interval between beats, and how
# far from a beat's peak a spike's can lie.
_HALF, _SHORTEST, _LONGEST, _NEAR = 6, 44, 170, 8
_FEWEST_BEATS, _DIRECTIONS = 8, 8
# Without an ECG, most intervals must lie within this share of their median.
_IRREGULARITY, _MOSTLY = 0.15, 0.7
# The least size of the wave at the other beats, against the spike's. Under the second size, what
# the beat does not explain must also be within so many standard deviations of the background.
_LEAST_SIZE, _FULL_SIZE, _MOST_REST = 0.35, 0.7, 3.5
# Nor may periodic discharges pass for it. A QRS complex is narrow, in samples at half its height.
# Its field is a slope across the whole head, with a second pole of this share of the first.
_WIDEST, _LEAST_SLOPE, _SECOND_POLE = 5, 0.65, 0.3


def _maxima(values: Samples) -> Beats:
    """The highest first."""
    is_peak = values == ndimage.maximum_filter1d(values, 2 * _SHORTEST + 1)
    edge = _HALF + _NEAR
    at = np.flatnonzero(is_peak[edge:-edge]) + edge
    return at[np.argsort(-values[at])]


def _surest(values: Samples) -> Beats:
    return _maxima(values)[: values.size // _LONGEST + 1]


def _peaks(values: Samples) -> Beats:
    """Those that reach half of the usual beat, in order of time."""
    at = _maxima(values)
    return np.sort(at[values[at] > 0.55 * np.median(values[at[: values.size // _LONGEST + 1]])])


def wave_at(rows: Samples, beats: Beats) -> Samples:
    """The median, so that a real spike on one beat does not show."""
    return np.asarray(np.median(rows[:, beats[:, None] + np.arange(-_HALF, _HALF + 1)], axis=1))


def _by_the_ecg(reader: PieceReader, seconds: range) -> Beats | None:
    """None without an ECG that shows clear beats, as a loose lead does not."""
    band = Conditioning(RATE_HZ, PASS_BAND.high_pass_hz, PASS_BAND.low_pass_hz)
    for index, channel in enumerate(reader.recording.channels):
        if channel.kind is ChannelKind.ECG and channel.sampling_rate_hz >= LOWEST_RATE_HZ:
            [ecg] = sharp_part(reader.read(seconds, [recorded(channel.name, index)], band).samples)
            ecg = ecg * np.sign(np.sum(np.quantile(ecg, [0.005, 0.995])))
            beats = _peaks(ecg)
            if beats.size >= _FEWEST_BEATS and np.median(ecg[beats]) > 8 * np.median(abs(ecg)):
                return beats
    return None


def _sources(sharp: Samples) -> Iterator[Samples]:
    """Weigh the electrodes so that a peak that keeps returning stands out the most.

    Each search starts from a slope across the head, and is drawn to the median field of its peaks.
    """
    fast = sharp - ndimage.gaussian_filter1d(sharp, 2)
    # Of the quieter moments, or a large heartbeat would be weighed out as noise.
    sizes = np.square(fast).sum(axis=0)
    covariance = np.cov(fast[:, sizes <= np.quantile(sizes, 0.8)])
    inverse = np.linalg.inv(covariance + (0.01 * np.trace(covariance) + 1e-6) * np.eye(len(fast)))
    for angle in np.arange(_DIRECTIONS) * 2 * np.pi / _DIRECTIONS:
        source = PLACES @ [np.cos(angle), np.sin(angle)] @ inverse @ fast
        for _ in range(3):
            source = np.median(fast[:, _surest(source)], axis=1) @ inverse @ fast
        yield source


def _looks_like_a_qrs(wave: Samples, usable: NDArray[np.bool_]) -> bool:
    lead, peak = np.unravel_index(abs(wave).argmax(), wave.shape)
    field = wave[usable, peak] - np.median(wave[usable, peak])
    plane = np.c_[PLACES, np.ones(len(PLACES))][usable]
    rest = field - plane @ np.linalg.lstsq(plane, field)[0]
    return bool(
        np.sum(wave[lead] * np.sign(wave[lead, peak]) > abs(wave[lead, peak]) / 2) <= _WIDEST
        and rest.var() < (1 - _LEAST_SLOPE) * field.var()
        and min(field.max(), -field.min()) >= _SECOND_POLE * abs(field).max()
    )


def _by_regularity(sharp: Samples, usable: NDArray[np.bool_]) -> Beats | None:
    """Leave out any peak that is out of step: it may be a real spike."""
    for beats in map(_peaks, _sources(sharp)):
        if beats.size >= _FEWEST_BEATS and usable.any():
            intervals = np.diff(beats)
            in_step = abs(intervals / np.median(intervals) - 1) < _IRREGULARITY
            if in_step.mean() >= _MOSTLY and _looks_like_a_qrs(wave_at(sharp, beats), usable):
                return np.union1d(beats[:-1][in_step], beats[1:][in_step])
    return None


def find_beats(
    reader: PieceReader, seconds: range, sharp: Samples, usable: NDArray[np.bool_]
) -> Beats | None:
    """Give each beat's sample in `sharp`, which holds these seconds of the EEG."""
    beats = _by_the_ecg(reader, seconds)
    return _by_regularity(sharp, usable) if beats is None else beats


def _is_a_beat(sharp: Samples, beats: Beats, at: int, lead: int) -> bool:
    lag = at - beats[abs(beats - at).argmin()]
    if abs(lag) > _NEAR:
        return False
    own, [usual] = sharp[lead, at - _HALF : at + _HALF + 1], wave_at(sharp[[lead]], beats + lag)
    size, rest = usual @ own / (own @ own), abs(own - usual).max() / sharp[lead].std()
    return bool(size >= _LEAST_SIZE and (size >= _FULL_SIZE or rest < _MOST_REST))


def heartbeats(
    reader: PieceReader, found: Transients, among: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    """Say which of the transients `among` those found are the heartbeat."""
    are_beats, origin = np.zeros_like(among), round(found.origin_s - reader.stretch.start_s)
    blocks, last = (origin + found.at // RATE_HZ) // _BLOCK_S, found.sharp.shape[1] // RATE_HZ
    for block in np.unique(blocks[among]).tolist():
        first = max(block * _BLOCK_S - _MARGIN_S - origin, 0)
        end = min((block + 1) * _BLOCK_S + _MARGIN_S - origin, last)
        sharp = found.sharp[:, first * RATE_HZ : end * RATE_HZ]
        usable = found.potentials.usable[:, first:end].mean(axis=1) > 0.5
        beats = find_beats(reader, range(origin + first, origin + end), sharp, usable)
        for index in np.flatnonzero(among & (blocks == block)):
            at = found.at[index] - first * RATE_HZ
            are_beats[index] = beats is not None and _is_a_beat(sharp, beats, at, found.lead[index])
    return are_beats

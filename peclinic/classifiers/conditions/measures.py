"""What is measured in each second to tell what goes on in it."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, fields

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import fft

from peclinic.classifiers.derivations import PASS_BAND
from peclinic.eeg.electrodes import STANDARD, mirrored
from peclinic.eeg.montages import Derivation, build_montage
from peclinic.eeg.profiles import STANDARD as STANDARD_PROFILE
from peclinic.eeg.profiles import MontageKind
from peclinic.eeg.quality import Quality
from peclinic.eeg.recording import Recording, Samples
from peclinic.eeg.seconds import Seconds
from peclinic.eeg.signals import Conditioning, read_piece
from peclinic.threads import Progress, share_out

Values = NDArray[np.float32]

# Raise it when a change alters the measures, so that cached ones are not used.
METHOD_VERSION = 1
SPECTRUM_HZ = np.arange(0, 36, 0.5)
_RATE = 128
_PIECE_S = 600
_TAPER = np.hanning(2 * _RATE).astype(np.float32)
_TAPER /= np.sqrt(np.sum(_TAPER**2) * _RATE)
_PHOTIC_CHANNEL = re.compile(r"phot|flash|strob|\b(ips|sli)\b", re.IGNORECASE)
_BACK, _EYES = ("O1", "O2", "P3", "P4", "T5", "T6"), ("Fp1", "Fp2")


@dataclass(frozen=True, eq=False)
class Measures:
    """One row per second. Spectra are in µV² a bin of `SPECTRUM_HZ`, over the 2 s around it."""

    channels: tuple[str, ...]
    # These have a column for each derivation, and are NaN where it is unusable.
    swing_uv: Values
    muscle_uv: Values
    # The mean spectrum at the back of the head, and the median one away from the eyes.
    posterior: Values
    general: Values
    frontal_alpha: Values
    # The correlation of left and right, of the frontopolar derivations and of the others.
    eye_symmetry: Values
    symmetry: Values
    muscle_unevenness: Values
    # The share of the recorded channels' power that they have in common, and the size of the
    # rest and of its steps from sample to sample.
    common_share: Values
    residual_uv: Values
    residual_step_uv: Values
    flash: Values


def band_power(spectra: Values, low_hz: float, high_hz: float) -> Values:
    first, end = np.searchsorted(SPECTRUM_HZ, [low_hz, high_hz])
    return np.asarray(spectra[..., first:end].sum(axis=-1))


def is_frontopolar(names: Sequence[str]) -> NDArray[np.bool_]:
    return np.array([name.split("-")[0] in _EYES for name in names])


def is_posterior(names: Sequence[str]) -> NDArray[np.bool_]:
    return np.array([name.split("-")[0] in _BACK for name in names])


def _mean(values: Values, weights: NDArray[np.bool_]) -> Values:
    """The mean over the rows that count in each second, or NaN where none does."""
    total = np.einsum("rs...,rs->s...", values, weights.astype(np.float32))
    counts = np.where(weights.any(axis=0), weights.sum(axis=0), np.nan).astype(np.float32)
    return np.asarray((total.T / counts).T)


def _median(values: Values, weights: NDArray[np.bool_]) -> Values:
    ordered = np.sort(np.where(weights[..., None], values, np.nan).transpose(1, 2, 0))
    return np.take_along_axis(ordered, weights.sum(axis=0)[:, None, None] // 2, axis=2)[..., 0]


def _symmetry(seconds: Samples, names: Sequence[str], among: NDArray[np.bool_]) -> Values:
    pairs = [
        (row, names.index(mirrored(name)))
        for row, name in enumerate(names)
        if among[row] and mirrored(name) in names[row + 1 :]
    ]
    if not pairs:
        return np.full(seconds.shape[1], np.nan, np.float32)
    left, right = (seconds[list(rows)] for rows in zip(*pairs, strict=True))
    both, one, other = (
        np.einsum("rst,rst->s", *p) for p in ((left, right), (left, left), (right, right))
    )
    return np.asarray(both / np.sqrt(one * other + 1))


def _share_and_rest(windows: Samples) -> tuple[Values, Values]:
    """The share of power that most rows have in common with their mean, and the rest in µV."""
    common = windows.mean(axis=0)
    own = np.einsum("rst,rst->rs", windows, windows) + 1
    shared = np.einsum("rst,st->rs", windows, common) ** 2
    shared /= np.einsum("st,st->s", common, common) + 1
    rest = np.sqrt(np.median(np.maximum(own - shared, 1), axis=0) / windows.shape[2])
    return np.sort(shared / own, axis=0)[len(own) // 5], rest


def _in_common(windows: Samples) -> dict[str, Values]:
    """A recorder's test signal is the same on every channel, whatever its form."""
    if len(windows) < 4:
        share = rest = steps = np.zeros(windows.shape[1], np.float32)
    else:
        (share, rest), (_, steps) = _share_and_rest(windows), _share_and_rest(np.diff(windows))
    return {"common_share": share, "residual_uv": rest, "residual_step_uv": steps}


def _flash(recording: Recording, segment: int, seconds: range) -> Values:
    """The swing on a photic stimulator's own channel, if there is one."""
    for index, channel in enumerate(recording.channels):
        if _PHOTIC_CHANNEL.search(channel.label) and channel.sampling_rate_hz >= 8:
            [x] = recording.read(
                segment, [recording.span(segment, index, seconds.start, seconds.stop)]
            )
            edges = (np.arange(len(seconds)) * channel.sampling_rate_hz).astype(int)
            return np.asarray(np.maximum.reduceat(x, edges) - np.minimum.reduceat(x, edges))
    return np.zeros(len(seconds), np.float32)


def _measure_piece(
    recording: Recording,
    segment: int,
    own: range,
    bipolar: Sequence[Derivation],
    recorded: Sequence[Derivation],
) -> dict[str, Values]:
    last = recording.segments[segment].sample_count(1)
    read = range(max(own.start - 1, 0), min(own.stop + 1, last))
    conditioning = Conditioning(
        _RATE, PASS_BAND.high_pass_hz, PASS_BAND.low_pass_hz, widen_faults=False
    )
    piece = read_piece(recording, segment, read, [*bipolar, *recorded], conditioning)
    skipped, count, names = own.start - read.start, len(bipolar), [d.name for d in bipolar]
    padded = np.pad(piece.samples, [(0, 0), (_RATE // 2, _RATE // 2)], "reflect")
    windows = sliding_window_view(padded, 2 * _RATE, axis=1)[:, ::_RATE][:, skipped:][:, : len(own)]
    seconds = windows[:count, :, _RATE // 2 : -_RATE // 2]
    qualities = piece.qualities[:count, skipped:][:, : len(own)]
    usable = (qualities == Quality.GOOD) | (qualities == Quality.CLIPPED)

    waves = fft.rfft(windows[:count] * _TAPER)[..., : SPECTRUM_HZ.size]
    spectra = np.square(waves.real) + np.square(waves.imag)
    # The fourth difference passes little below 20 Hz.
    fast = np.diff(windows[:count, :, _RATE // 2 - 2 : 2 - _RATE // 2], 4) / 3
    eighths = np.square(fast).reshape(count, len(own), 8, -1).mean(axis=3)
    overall = np.sqrt(_mean(eighths, usable))
    eyes, back = is_frontopolar(names), is_posterior(names)
    front = np.array([name.startswith("F") for name in names])
    return {
        "swing_uv": np.where(usable, np.ptp(seconds, axis=2), np.nan).T,
        "muscle_uv": np.where(usable, np.sqrt(eighths.mean(axis=2)), np.nan).T,
        "posterior": _mean(spectra, usable & back[:, None]),
        "general": _median(spectra, usable & (~eyes | eyes.all())[:, None])
        if count > 1
        else spectra[0],
        "frontal_alpha": _mean(band_power(spectra, 7.5, 13), usable & front[:, None]),
        "eye_symmetry": _symmetry(seconds, names, eyes),
        "symmetry": _symmetry(seconds, names, ~eyes),
        "muscle_unevenness": overall.max(axis=1) / (overall.min(axis=1) + np.float32(0.1)),
        "flash": _flash(recording, segment, own),
        **_in_common(windows[count:]),
    }


def measure_seconds(
    recording: Recording, excluded: Collection[str] = (), progress: Progress | None = None
) -> Measures:
    """The recording has at least one whole second."""
    bipolar, as_recorded = (
        build_montage(
            recording.channels,
            kind,
            excluded=excluded,
            lowest_rate_hz=STANDARD_PROFILE.lowest_rate_hz,
        ).derivations
        for kind in (MontageKind.LONGITUDINAL, MontageKind.AS_RECORDED)
    )
    recorded = [each for each in as_recorded if each.name.split("-")[0] in STANDARD]
    jobs = list(Seconds.of(recording).pieces(_PIECE_S))
    pieces: dict[int, dict[str, Values]] = {}

    def fill(index: int) -> None:
        segment, seconds, _ = jobs[index]
        pieces[index] = _measure_piece(recording, segment, seconds, bipolar, recorded)

    share_out(fill, range(len(jobs)), progress)
    arrays = {
        field.name: np.concatenate([pieces[index].pop(field.name) for index in range(len(jobs))])
        for field in fields(Measures)[1:]
    }
    return Measures(tuple(each.name for each in bipolar), **arrays)

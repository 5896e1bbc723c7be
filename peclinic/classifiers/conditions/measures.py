"""What is measured in each second to tell what goes on in it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, fields

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from peclinic.classifiers.derivations import FOURTH_DIFFERENCE, PASS_BAND
from peclinic.classifiers.medians import middle_values
from peclinic.eeg.correlation import correlate_rows
from peclinic.eeg.electrodes import STANDARD, mirrored, side
from peclinic.eeg.labels import PHOTIC
from peclinic.eeg.montages import Derivation, build_montage
from peclinic.eeg.profiles import STANDARD as STANDARD_PROFILE
from peclinic.eeg.profiles import MontageKind
from peclinic.eeg.quality import Quality
from peclinic.eeg.recording import Recording, Samples
from peclinic.eeg.seconds import Seconds
from peclinic.eeg.signals import Conditioning, PieceReader
from peclinic.eeg.spectra import power_spectra
from peclinic.errors import InputError

Values = NDArray[np.float32]

# Raise it when a change alters the measures, so that cached ones are not used.
METHOD_VERSION = 3
SPECTRUM_HZ = np.arange(0, 36, 0.5)
_SIDE_BINS = slice(8, 30)
SIDE_HZ = SPECTRUM_HZ[_SIDE_BINS]
_RATE, _HALF = 128, 64
_TAPER = np.hanning(2 * _RATE).astype(np.float32)
_TAPER /= np.sqrt(np.sum(_TAPER**2) * _RATE)

_BACK, _EYES = ("O1", "O2", "P3", "P4", "T5", "T6"), ("Fp1", "Fp2")
_CENTRAL = ("F3-C3", "C3-P3", "F4-C4", "C4-P4")
# Each derivation's power in these bands is kept, as its log in half precision.
_BANDS_HZ = {"log_slow": (1, 4), "log_middle": (8, 20), "log_fast": (17, 27)}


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
    # The mean spectrum beside the vertex, and those at the back of each side over `SIDE_HZ`.
    central: Values
    sides: Values
    log_slow: Values
    log_middle: Values
    log_fast: Values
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
    return middle_values(values.swapaxes(0, 1).copy(), weights.T.copy())[1]


def _symmetry(seconds: Samples, names: Sequence[str], among: NDArray[np.bool_]) -> Values:
    pairs = [
        (row, names.index(mirrored(name)))
        for row, name in enumerate(names)
        if among[row] and mirrored(name) in names[row + 1 :]
    ]
    if not pairs:
        return np.full(seconds.shape[1], np.nan, np.float32)
    both, one, other = (
        sum(np.vecdot(seconds[pair[a]], seconds[pair[b]]) for pair in pairs)
        for a, b in ((0, 1), (0, 0), (1, 1))
    )
    return np.asarray(both / np.sqrt(one * other + 1))


def _muscle_power(x: Samples) -> Values:
    """Give seconds × eighths. The fourth difference passes little below 20 Hz."""
    fast = correlate_rows(x, FOURTH_DIFFERENCE).reshape(-1, 8, _RATE // 8)
    return np.asarray(np.square(fast, fast) @ np.full(_RATE // 8, 8 / _RATE / 9, np.float32))


def _share_and_rest(rows: Samples, length: int) -> tuple[Values, Values]:
    """The share of power that most rows have in common with their mean, and the rest in µV."""
    windows, common = (
        sliding_window_view(each, length, axis=-1)[..., ::_RATE, :]
        for each in (rows, rows.mean(axis=0))
    )
    own = np.vecdot(windows, windows) + 1
    shared = np.vecdot(windows, common) ** 2 / (np.vecdot(common, common) + 1)
    rest = np.sqrt(np.median(np.maximum(own - shared, 1), axis=0) / length)
    return np.sort(shared / own, axis=0)[len(own) // 5], rest


def _in_common(rows: Samples) -> dict[str, Values]:
    """A recorder's test signal is the same on every channel, whatever its form."""
    if len(rows) < 4:
        share = rest = steps = np.zeros(rows.shape[1] // _RATE - 1, np.float32)
    else:
        share, rest = _share_and_rest(rows, 2 * _RATE)
        steps = _share_and_rest(np.diff(rows), 2 * _RATE - 1)[1]
    return {"common_share": share, "residual_uv": rest, "residual_step_uv": steps}


def _flash(recording: Recording, segment: int, seconds: range) -> Values:
    """The swing on a photic stimulator's own channel, if there is one."""
    for index, channel in enumerate(recording.channels):
        if PHOTIC.search(channel.label) and channel.sampling_rate_hz >= 8:
            [x] = recording.read(
                segment, [recording.span(segment, index, seconds.start, seconds.stop)]
            )
            edges = (np.arange(len(seconds)) * channel.sampling_rate_hz).astype(int)
            return np.asarray(np.maximum.reduceat(x, edges) - np.minimum.reduceat(x, edges))
    return np.zeros(len(seconds), np.float32)


def _measure_piece(
    reader: PieceReader, own: range, bipolar: Sequence[Derivation], recorded: Sequence[Derivation]
) -> dict[str, Values]:
    read = range(max(own.start - 1, 0), min(own.stop + 1, reader.stretch.sample_count(1)))
    conditioning = Conditioning(
        _RATE, PASS_BAND.high_pass_hz, PASS_BAND.low_pass_hz, widen_faults=False
    )
    piece = reader.read(read, [*bipolar, *recorded], conditioning)
    skipped, count, names = own.start - read.start, len(bipolar), [d.name for d in bipolar]
    # Its own seconds, and half a second to either side.
    rows, first = piece.samples, skipped * _RATE - _HALF
    if len(read) < len(own) + 2:
        rows, first = np.pad(rows, [(0, 0), (_HALF, _HALF)], "reflect"), first + _HALF
    rows = rows[:, first : first + (len(own) + 1) * _RATE]
    seconds = rows[:count, _HALF:-_HALF].reshape(count, len(own), _RATE)
    qualities = piece.qualities[:count, skipped:][:, : len(own)]
    usable = (qualities == Quality.GOOD) | (qualities == Quality.CLIPPED)

    spectra = np.array([power_spectra(x, _TAPER, _RATE, SPECTRUM_HZ.size) for x in rows[:count]])
    eighths = np.array([_muscle_power(x[_HALF - 2 : 2 - _HALF]) for x in rows[:count]])
    overall = np.sqrt(_mean(eighths, usable))
    eyes, back = is_frontopolar(names), is_posterior(names)
    front = np.array([name.startswith("F") for name in names])
    sides = [back & np.array([side(name) == each for name in names]) for each in ("left", "right")]
    return {
        "central": _mean(spectra, usable & np.isin(names, _CENTRAL)[:, None]),
        "sides": np.stack(
            [_mean(spectra[..., _SIDE_BINS], usable & own[:, None]) for own in sides], 1
        ),
        **{
            name: np.where(usable, np.log(band_power(spectra, *hz) + 1e-3), np.nan).T
            for name, hz in _BANDS_HZ.items()
        },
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
        "flash": _flash(reader.recording, reader.segment, own),
        **_in_common(rows[count:]),
    }


class MeasureScanner:
    margin_s = 1.0

    def __init__(self, recording: Recording, excluded: Collection[str] = ()) -> None:
        self.seconds = Seconds.of(recording)
        if not len(self.seconds):
            raise InputError("The recording is too short: it has no second without a gap.")
        self.bipolar, as_recorded = (
            build_montage(
                recording.channels,
                kind,
                excluded=excluded,
                lowest_rate_hz=STANDARD_PROFILE.lowest_rate_hz,
            ).derivations
            for kind in (MontageKind.LONGITUDINAL, MontageKind.AS_RECORDED)
        )
        self.recorded = [each for each in as_recorded if each.name.split("-")[0] in STANDARD]
        widths: dict[str, tuple[int, ...]] = dict.fromkeys(
            ("swing_uv", "muscle_uv", *_BANDS_HZ), (len(self.bipolar),)
        )
        widths |= dict.fromkeys(("posterior", "general", "central"), (SPECTRUM_HZ.size,))
        widths["sides"] = (2, SIDE_HZ.size)
        self.arrays = {
            field.name: np.empty(
                (len(self.seconds), *widths.get(field.name, ())),
                np.float16 if field.name in _BANDS_HZ else np.float32,
            )
            for field in fields(Measures)[1:]
        }

    def add(self, reader: PieceReader, seconds: range) -> None:
        own, places = self.seconds.within(reader.segment, seconds)
        if own:
            for name, values in _measure_piece(reader, own, self.bipolar, self.recorded).items():
                self.arrays[name][places] = values

    def finish(self) -> Measures:
        return Measures(tuple(each.name for each in self.bipolar), **self.arrays)

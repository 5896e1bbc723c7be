"""The voltage at each electrode, also of a recording that has only bipolar channels."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from peclinic.classifiers.derivations import LOWEST_RATE_HZ, PASS_BAND, choose_derivations
from peclinic.eeg.electrodes import STANDARD, position
from peclinic.eeg.montages import Derivation, build_montage
from peclinic.eeg.profiles import MontageKind
from peclinic.eeg.quality import Quality
from peclinic.eeg.recording import Recording, Samples
from peclinic.eeg.signals import Conditioning, PieceReader
from peclinic.errors import InputError

RATE_HZ = 128
FEWEST_ELECTRODES = 8
PLACES = np.array([position(name) for name in STANDARD])
DISTANCES = np.linalg.norm(PLACES[:, None] - PLACES, axis=2)
_NEIGHBOURING = 0.7
# Bipolar chains say nothing of the voltage between left, right and midline. This weak pull between
# neighbours settles that, and hardly changes what was measured.
_SMOOTHNESS = 0.03


@dataclass(frozen=True, eq=False)
class Potentials:
    """A row for each standard electrode, against their average. It is 0 where not `usable`."""

    samples: Samples
    # A column for each second.
    usable: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Scalp:
    recording: Recording
    derivations: tuple[Derivation, ...]
    # Derivations × electrodes, with 1 and -1 at each derivation's ends.
    wiring: NDArray[np.float64]
    unmixing: NDArray[np.float32]

    @property
    def present(self) -> NDArray[np.bool_]:
        return np.asarray(self.wiring.any(axis=0))

    def joined_to(self, electrode: int) -> NDArray[np.bool_]:
        """Those whose voltage against this one was recorded. Bipolar chains can leave islands."""
        if not (self.wiring < 0).any():
            return self.present
        wired = abs(self.wiring)
        return np.asarray(np.linalg.matrix_power(wired.T @ wired, len(STANDARD))[electrode] > 0)

    def read(self, reader: PieceReader, seconds: range) -> Potentials:
        band = PASS_BAND.high_pass_hz, PASS_BAND.low_pass_hz
        conditioning = Conditioning(RATE_HZ, *band, widen_faults=False)
        piece = reader.read(seconds, self.derivations, conditioning)
        good, count = piece.qualities == Quality.GOOD, piece.samples.shape[1]
        usable = (self.wiring != 0).T @ good
        if good.all():
            return Potentials(self.unmixing @ piece.samples, usable)
        samples = self.unmixing @ (piece.samples * good.repeat(RATE_HZ, axis=1)[:, :count])
        return Potentials(samples * usable.repeat(RATE_HZ, axis=1)[:, :count], usable)


def _wiring(derivations: Collection[Derivation]) -> NDArray[np.float64]:
    ends = [each.name.partition("-")[::2] for each in derivations]
    return np.array([[(e == a) - (e == b) for e in STANDARD] for a, b in ends], float)


def open_scalp(recording: Recording, excluded: Collection[str] = ()) -> Scalp:
    montage = build_montage(
        recording.channels, MontageKind.AVERAGE, excluded=excluded, lowest_rate_hz=LOWEST_RATE_HZ
    )
    if montage.kind is MontageKind.AVERAGE:
        own = tuple(each for each in montage.derivations if each.name in STANDARD)
        return Scalp(recording, own, _wiring(own), _wiring(own).T.astype(np.float32))
    chains = choose_derivations(recording, excluded)[0]
    wiring = _wiring(chains)
    present = wiring.any(axis=0)
    if present.sum() < FEWEST_ELECTRODES:
        raise InputError(
            f"Spikes are told from artifact by their field, which needs {FEWEST_ELECTRODES} of the "
            f"standard electrodes; this recording has {present.sum()}."
        )
    links = (DISTANCES < _NEIGHBOURING) & np.outer(present, present)
    roughness = np.diag(links.sum(axis=1)) - links
    unmixing = np.linalg.pinv(wiring.T @ wiring + _SMOOTHNESS**2 * roughness, 1e-8) @ wiring.T
    return Scalp(recording, chains, wiring, unmixing.astype(np.float32))

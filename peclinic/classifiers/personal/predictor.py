"""A fitted predictor: votes in blocks of 6 min, and alarms."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.spatial.distance import cdist

from peclinic.classifiers.personal.prediction_features import WINDOW_S, WINDOWS_PER_BLOCK, Features
from peclinic.classifiers.personal.result_files import check_shapes

FEWEST_USABLE = WINDOWS_PER_BLOCK // 2
_WINDOWS_AT_ONCE = 4096


@dataclass(frozen=True, eq=False)
class Machine:
    """A support vector machine with a radial kernel, on standardised features."""

    centre: np.ndarray
    spread: np.ndarray
    vectors: np.ndarray
    weights: np.ndarray
    intercept: float
    penalty: float
    gamma: float

    def __post_init__(self) -> None:
        width, count = self.centre.size, self.weights.size
        check_shapes(
            (self.centre, (width,)),
            (self.spread, (width,)),
            (self.vectors, (count, width)),
            (self.weights, (count,)),
        )

    def is_positive(self, values: NDArray[np.float64]) -> NDArray[np.bool_]:
        """False for an unusable window."""
        x, positive = (values - self.centre) / self.spread, np.zeros(len(values), bool)
        for first in range(0, len(x), _WINDOWS_AT_ONCE):
            rows = slice(first, first + _WINDOWS_AT_ONCE)
            kernel = np.exp(-self.gamma * cdist(x[rows], self.vectors, "sqeuclidean"))
            positive[rows] = kernel @ self.weights + self.intercept > 0
        return positive


def whole_votes(positive: ArrayLike, usable: ArrayLike) -> NDArray[np.int64]:
    """As of a whole block, so that artifact cannot put the threshold out of reach."""
    return np.asarray(np.multiply(positive, WINDOWS_PER_BLOCK) // np.maximum(usable, 1))


@dataclass(frozen=True)
class Block:
    """One block's votes. `votes` is None where under half of the windows are usable."""

    end_s: float
    votes: int | None
    threshold: int
    alarm: bool


@dataclass(frozen=True, eq=False)
class Predictor:
    """An alarm stands for `horizon_s`, in which no other is raised."""

    channels: list[str]
    machine: Machine
    threshold: int
    horizon_s: float

    def watch(self, pieces: Iterable[Features]) -> Iterator[Block]:
        """Each block as soon as it has ended."""
        votes = usable = 0
        quiet_from_s = -np.inf
        for piece in pieces:
            known = ~np.isnan(piece.values).any(axis=1)
            columns = (piece.start_s, piece.place, self.machine.is_positive(piece.values), known)
            for start_s, place, positive, is_known in zip(
                *(c.tolist() for c in columns), strict=True
            ):
                if place % WINDOWS_PER_BLOCK == 0:
                    votes = usable = 0
                votes, usable = votes + positive, usable + is_known
                if (place + 1) % WINDOWS_PER_BLOCK == 0:
                    end_s, counts = start_s + WINDOW_S, usable >= FEWEST_USABLE
                    votes = int(whole_votes(votes, usable))
                    alarm = counts and votes >= self.threshold and end_s >= quiet_from_s
                    quiet_from_s = end_s + self.horizon_s if alarm else quiet_from_s
                    yield Block(end_s, votes if counts else None, self.threshold, alarm)

"""Changes of state, and whether the signal is good enough to be sure of them."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from peclinic.classifiers.anesthesia.consciousness import State
from peclinic.classifiers.anesthesia.epochs import EPOCH_S

LASTING_S = 30
# A return of consciousness in an operation is a grave claim, so it must hold for longer.
_CERTAIN_S = {True: 60, False: 30}
_CERTAIN_SHARE = 2 / 3


@dataclass(frozen=True)
class Transition:
    """The new state was first seen at `at_s`, and the old one last at `last_before_s`."""

    to_conscious: bool
    at_s: float
    last_before_s: float
    is_certain: bool

    @property
    def change(self) -> str:
        return f"{'return' if self.to_conscious else 'loss'} of consciousness"

    @property
    def title(self) -> str:
        return self.change.capitalize() if self.is_certain else f"Uncertain {self.change}"


def _holds(epochs: NDArray[np.int64], is_conscious: bool) -> bool:
    """Whether enough of these epochs lie close together, with little artifact between them."""
    count = _CERTAIN_S[is_conscious] // EPOCH_S
    spans = epochs[count - 1 :] - epochs[: max(epochs.size - count + 1, 0)] + 1
    return bool((spans <= count / _CERTAIN_SHARE).any())


def find_transitions(states: NDArray[np.int8], start_s: NDArray[np.float64]) -> list[Transition]:
    """List the changes between states that each held for `LASTING_S` of usable signal.

    The way back from an uncertain state is uncertain too.
    """
    usable, conscious = np.flatnonzero(states != State.UNUSABLE), states == State.CONSCIOUS
    runs = np.split(usable, np.flatnonzero(np.diff(conscious[usable])) + 1)
    lasting = (run for run in runs if run.size * EPOCH_S >= LASTING_S)
    transitions, before, certain_state = [], None, None
    for is_conscious, alike in groupby(lasting, lambda run: bool(conscious[run[0]])):
        epochs = np.concatenate(list(alike))
        holds = before is None or _holds(epochs, is_conscious)
        if before is not None:
            times = float(start_s[epochs[0]]), float(start_s[before]) + EPOCH_S
            is_certain = holds and is_conscious != certain_state
            transitions.append(Transition(is_conscious, *times, is_certain))
        before, certain_state = epochs[-1], is_conscious if holds else certain_state
    return transitions

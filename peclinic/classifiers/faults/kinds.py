"""A fault of a recording."""

from dataclasses import dataclass, field
from enum import Enum, auto


class FaultKind(Enum):
    # Paste or sweat joins two electrodes, so that they record the same.
    BRIDGE = auto()
    # A rhythm or spikes at one electrode, of which its neighbours show nothing.
    NO_FIELD = auto()
    HEARTBEAT = auto()


@dataclass(frozen=True)
class Fault:
    kind: FaultKind
    electrodes: tuple[str, ...] = ()
    # Where it can be seen.
    at_s: float = field(default=0, compare=False)
    # A rhythm for half of the time, which draws the detectors away from what is elsewhere.
    masks: bool = field(default=False, compare=False)

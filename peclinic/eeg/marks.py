"""Intervals that a doctor marks on a recording."""

import math
from dataclasses import dataclass
from enum import StrEnum

from peclinic import text
from peclinic.errors import InputError


class MarkKind(StrEnum):
    SEIZURE = "seizure"
    NOT_SEIZURE = "not a seizure"
    ARTIFACT = "artifact"
    SLEEP = "sleep"
    HYPERVENTILATION = "hyperventilation"
    PHOTIC = "photic"
    EXCLUDED = "excluded"
    CONSCIOUS = "conscious"
    UNCONSCIOUS = "unconscious"
    NOTE = "note"
    DISCHARGE = "discharge"
    NOT_DISCHARGE = "not a discharge"
    EYES_CLOSED = "eyes closed"
    EYES_OPEN = "eyes open"
    # These two overrule what was found: no drowsiness here, and nothing to set aside here.
    AWAKE = "awake"
    COMPARABLE = "comparable"


# The healthy controls are awake and at rest, so these stretches cannot be compared with them.
EXCLUDING = (
    MarkKind.ARTIFACT,
    MarkKind.SLEEP,
    MarkKind.HYPERVENTILATION,
    MarkKind.PHOTIC,
    MarkKind.EXCLUDED,
)
# Methods that do not compare with the controls leave out only these: seizures come in sleep too.
SPOILING = (MarkKind.ARTIFACT, MarkKind.EXCLUDED)
# Decisions on candidates, which are too many, or say too little, to be listed beside annotations.
UNLISTED = (MarkKind.NOT_SEIZURE, MarkKind.DISCHARGE, MarkKind.NOT_DISCHARGE)


@dataclass(frozen=True)
class Mark:
    kind: MarkKind
    onset_s: float
    duration_s: float
    text: str = ""
    author: str = ""
    id: int | None = None

    def __post_init__(self) -> None:
        if not (math.isfinite(self.onset_s) and self.onset_s >= 0):
            raise InputError("A mark cannot start before the recording does.")
        if not (math.isfinite(self.duration_s) and self.duration_s >= 0):
            raise InputError("A mark cannot end before it starts.")

    @property
    def end_s(self) -> float:
        return self.onset_s + self.duration_s

    @property
    def caption(self) -> str:
        if self.kind is MarkKind.NOTE:
            return self.text or "Note"
        return ": ".join(filter(None, [self.kind.capitalize(), self.text]))

    def check_inside(self, end_s: float) -> None:
        if self.onset_s >= end_s:
            raise InputError(
                f"A mark starts at {text.elapsed(self.onset_s)}, "
                f"but the recording ends at {text.elapsed(end_s)}."
            )

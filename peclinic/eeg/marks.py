"""Intervals that a doctor marks on a recording."""

import math
import re
from dataclasses import dataclass, replace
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
    SPIKE = "spike"
    NOT_SPIKE = "not a spike"
    # A confirmed spike, of which more are sought in all of the patient's recordings.
    SPIKE_EXAMPLE = "spike to search for"
    EYES_CLOSED = "eyes closed"
    EYES_OPEN = "eyes open"
    # These two overrule what was found: no drowsiness here, and nothing to set aside here.
    AWAKE = "awake"
    COMPARABLE = "comparable"
    # These hold for the whole recording. The text gives the frequency, or the side and the region.
    DIFFUSE_SLOWING = "diffuse slowing"
    FOCAL_SLOWING = "focal slowing"
    EXCESS_FAST = "excess fast activity"
    POSTERIOR_RHYTHM = "posterior rhythm"
    ASYMMETRIC_RHYTHM = "asymmetric rhythm"
    NO_DIFFUSE_SLOWING = "no diffuse slowing"
    NO_FOCAL_SLOWING = "no focal slowing"
    NO_EXCESS_FAST = "no excess fast activity"
    NO_POSTERIOR_RHYTHM = "no posterior rhythm"
    SYMMETRIC_RHYTHM = "symmetric rhythm"


class Side(StrEnum):
    LEFT = "left"
    RIGHT = "right"
    BOTH = "both"
    UNCLEAR = "unclear"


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
# Sleep is a state like any other, and its PE is shown.
NOT_IN_TRENDS = tuple(kind for kind in EXCLUDING if kind is not MarkKind.SLEEP)
# For each feature of the background, the marks that say that it is there, and that it is not.
BACKGROUND_MARKS = (
    (MarkKind.POSTERIOR_RHYTHM, MarkKind.NO_POSTERIOR_RHYTHM),
    (MarkKind.ASYMMETRIC_RHYTHM, MarkKind.SYMMETRIC_RHYTHM),
    (MarkKind.DIFFUSE_SLOWING, MarkKind.NO_DIFFUSE_SLOWING),
    (MarkKind.FOCAL_SLOWING, MarkKind.NO_FOCAL_SLOWING),
    (MarkKind.EXCESS_FAST, MarkKind.NO_EXCESS_FAST),
)
_DENIALS = tuple(denial for _, denial in BACKGROUND_MARKS)
# Those that are offered for a stretch of the trace.
DRAWN = tuple(kind for kind in MarkKind if kind not in _DENIALS)
# Decisions on candidates, which are too many, or say too little, to be listed beside annotations.
UNLISTED = (
    MarkKind.NOT_SEIZURE,
    MarkKind.DISCHARGE,
    MarkKind.NOT_DISCHARGE,
    MarkKind.SPIKE,
    MarkKind.NOT_SPIKE,
    *_DENIALS,
)
SIDES = tuple(side.value for side in Side)
# Events tables of earlier versions have the detector's channels at the start of a mark's text.
_CHANNEL = r"[\w']*[\d-][\w'-]*"
_DETECTED = re.compile(rf"detected at ({_CHANNEL}(?:, {_CHANNEL}){{0,2}})[\s,;.:]*")


@dataclass(frozen=True)
class Mark:
    kind: MarkKind
    onset_s: float
    duration_s: float
    text: str = ""
    author: str = ""
    id: int | None = None
    # Of a seizure: what the doctor states, and apart from that the detector's leading channels.
    side: str = ""
    seizure_type: str = ""
    detected_at: str = ""
    # Of a note: it is from an events table, and is read as the file's own notes are. A doctor's
    # note is only a note.
    is_imported: bool = False

    def __post_init__(self) -> None:
        if not (math.isfinite(self.onset_s) and self.onset_s >= 0):
            raise InputError("A mark cannot start before the recording does.")
        if not (math.isfinite(self.duration_s) and self.duration_s >= 0):
            raise InputError("A mark cannot end before it starts.")
        if self.side not in ("", *SIDES):
            raise InputError(f'The side is "{self.side}"; it must be one of {", ".join(SIDES)}.')

    @property
    def end_s(self) -> float:
        return self.onset_s + self.duration_s

    @property
    def caption(self) -> str:
        if self.kind is MarkKind.NOTE:
            return self.text or "Note"
        stated = ", ".join(filter(None, [self.seizure_type, self.side, self.text]))
        return ": ".join(filter(None, [self.kind.capitalize(), stated]))

    def check_inside(self, end_s: float) -> None:
        if self.onset_s >= end_s:
            raise InputError(
                f"A mark starts at {text.elapsed(self.onset_s)}, "
                f"but the recording ends at {text.elapsed(end_s)}."
            )


def with_guess_apart(mark: Mark) -> Mark:
    if mark.kind is MarkKind.SEIZURE and (found := _DETECTED.match(mark.text)):
        return replace(mark, text=mark.text[found.end() :], detected_at=found[1])
    return mark

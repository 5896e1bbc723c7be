"""Electrodes of the 10-20 and 10-10 systems: names, sides, places and the standard chains."""

import math
import re
from itertools import pairwise

# Left, midline, right, each from front to back: the order of every table and figure.
STANDARD = (
    "Fp1", "F7", "F3", "T3", "C3", "T5", "P3", "O1",
    "Fz", "Cz", "Pz",
    "Fp2", "F8", "F4", "T4", "C4", "T6", "P4", "O2",
)  # fmt: skip
EARS = ("A1", "A2", "M1", "M2")
REGIONS = {
    "Left front": ("Fp1", "F7", "F3", "T3", "C3"),
    "Right front": ("Fp2", "F8", "F4", "C4", "T4"),
    "Left back": ("T5", "P3", "O1"),
    "Right back": ("T6", "P4", "O2"),
    "Midline": ("Fz", "Cz", "Pz"),
}


def _pairs(*chains: str) -> tuple[tuple[str, str], ...]:
    return tuple(pair for chain in chains for pair in pairwise(chain.split()))


_FRONT_TO_BACK = (
    "Fp1 F7 T3 T5 O1", "Fp2 F8 T4 T6 O2", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2", "Fz Cz Pz",
)  # fmt: skip
LONGITUDINAL_CHAINS = tuple(tuple(chain.split()) for chain in _FRONT_TO_BACK)
LONGITUDINAL = _pairs(*_FRONT_TO_BACK)
LONGITUDINAL_NAMES = tuple(map("-".join, LONGITUDINAL))
TRANSVERSE = _pairs(
    "F7 Fp1 Fp2 F8", "F7 F3 Fz F4 F8", "T3 C3 Cz C4 T4", "T5 P3 Pz P4 T6", "T5 O1 O2 T6"
)

_ROWS = {"Fp": 2, "AF": 10, "F": 10, "FC": 6, "C": 6, "CP": 6, "P": 10, "PO": 10, "O": 2, "I": 2}
_NAMES = [
    *(f"{row}{place}" for row, last in _ROWS.items() for place in ("z", *range(1, last + 1))),
    *(f"{row}{place}" for row in ("FT", "TP") for place in range(7, 11)),
    *(f"T{place}" for place in range(1, 11)),
    *EARS,
    "Nz",
]
_CANONICAL = {name.upper(): name for name in _NAMES} | {
    "T7": "T3", "T8": "T4", "P7": "T5", "P8": "T6", "01": "O1", "02": "O2",
}  # fmt: skip

# Seen from above with the nose up: distance from Cz (the 10% ring is 1), and degrees from the nose.
_LEFT_AND_MIDLINE = {
    "Fp1": (1, 18), "F7": (1, 54), "T3": (1, 90), "T5": (1, 126), "O1": (1, 162),
    "F3": (0.66, 39), "C3": (0.5, 90), "P3": (0.66, 141),
    "Fz": (0.5, 0), "Cz": (0, 0), "Pz": (0.5, 180),
}  # fmt: skip


def canonical(word: str) -> str | None:
    return _CANONICAL.get(word.upper())


def side(name: str) -> str:
    """Left, right or midline, in lower case, for an electrode or a derivation such as Fp1-F7."""
    sides = set()
    for electrode in name.split("-"):
        number = re.search(r"\d+$", electrode)
        if number and canonical(electrode) == electrode:
            sides.add("left" if int(number[0]) % 2 else "right")
    return sides.pop() if len(sides) == 1 else "midline"


def mirrored(name: str) -> str:
    """The same electrode or derivation on the other side of the head."""

    def other(electrode: str) -> str:
        step = {"left": 1, "right": -1, "midline": 0}[side(electrode)]
        return re.sub(r"\d+$", lambda number: str(int(number[0]) + step), electrode)

    return "-".join(map(other, name.split("-")))


def position(name: str) -> tuple[float, float]:
    """Rightward and forward place of a standard electrode, or of the middle of a derivation."""
    points = []
    for electrode in name.split("-"):
        on_right = side(electrode) == "right"
        distance, degrees = _LEFT_AND_MIDLINE[mirrored(electrode) if on_right else electrode]
        angle = math.radians(degrees if on_right else -degrees)
        points.append((distance * math.sin(angle), distance * math.cos(angle)))
    return sum(x for x, _ in points) / len(points), sum(y for _, y in points) / len(points)

"""The ways in which a patient, or one line of evidence, can have changed."""

from dataclasses import dataclass
from enum import StrEnum


class Direction(StrEnum):
    IMPROVED = "improved"
    WORSENED = "worsened"
    MIXED = "mixed"
    NO_CLEAR_CHANGE = "no_clear_change"
    CANNOT_TELL = "cannot_tell"

    @property
    def words(self) -> str:
        return self.replace("_", " ")


@dataclass(frozen=True)
class Step:
    """One line of evidence from one visit to another.

    `words` is a clause that says what changed, or why that cannot be told. A step `leans_worse`
    where it rose too little to be sure of, but too much to be calm about.
    """

    direction: Direction
    words: str = ""
    leans_worse: bool = False

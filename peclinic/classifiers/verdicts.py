"""What a doctor has said of a detector's candidate."""

from enum import StrEnum


class Verdict(StrEnum):
    UNREVIEWED = "not reviewed"
    CONFIRMED = "confirmed"
    REJECTED = "rejected"

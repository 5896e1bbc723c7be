"""PE Clinic. The functions named here are the whole public Python interface."""

from typing import TYPE_CHECKING

from peclinic.entropy.permutation import (
    multiscale_permutation_entropy,
    permutation_entropy,
    windowed_permutation_entropy,
)

if TYPE_CHECKING:
    from peclinic.treatment.from_files import review_treatment

__version__ = "0.1.0"

__all__ = [
    "multiscale_permutation_entropy",
    "permutation_entropy",
    "review_treatment",
    "windowed_permutation_entropy",
]


def __getattr__(name: str) -> object:
    """Load the detectors only for a program that asks for them."""
    if name == "review_treatment":
        from peclinic.treatment.from_files import review_treatment

        return review_treatment
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

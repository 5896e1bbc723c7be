"""PE Clinic. The three functions named here are the whole public Python interface."""

from peclinic.entropy.permutation import (
    multiscale_permutation_entropy,
    permutation_entropy,
    windowed_permutation_entropy,
)

__version__ = "0.1.0"

__all__ = [
    "multiscale_permutation_entropy",
    "permutation_entropy",
    "windowed_permutation_entropy",
]

"""95% intervals for shares and rates."""

import math

from scipy.special import gammaincinv

_Z = 1.96


def share_interval(share: float, observations: float) -> tuple[float, float]:
    """Wilson's."""
    n = observations
    middle = share + _Z**2 / (2 * n)
    half = _Z * math.sqrt(share * (1 - share) / n + _Z**2 / (4 * n**2))
    return abs(middle - half) / (1 + _Z**2 / n), (middle + half) / (1 + _Z**2 / n)


def count_interval(count: int) -> tuple[float, float]:
    """The exact one for a Poisson count."""
    return float(gammaincinv(count, 0.025)) if count else 0.0, float(gammaincinv(count + 1, 0.975))

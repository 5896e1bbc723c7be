"""One-way ANOVA with Scheffé's test, and linear discriminants for many labellings at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy.special import fdtrc

Floats = NDArray[np.float64]

_RIDGE = 1e-6


@dataclass(frozen=True)
class Test:
    statistic: float
    p: float


def anova_with_scheffe(groups: Sequence[Floats]) -> tuple[Test, list[Test]]:
    """F, and Scheffé's S for each pair of groups in turn. S is on F's own scale."""
    sizes, means = np.array([len(g) for g in groups]), np.array([g.mean() for g in groups])
    between, within = len(groups) - 1, int(sizes.sum()) - len(groups)
    error = sum(((g - g.mean()) ** 2).sum() for g in groups) / within + 1e-300

    def test(squares: float) -> Test:
        statistic = float(squares / between / error)
        return Test(statistic, float(fdtrc(between, within, statistic)))

    pairs = [
        test((means[a] - means[b]) ** 2 / (1 / sizes[a] + 1 / sizes[b]))
        for a, b in combinations(range(len(groups)), 2)
    ]
    return test(sizes @ (means - np.average(means, weights=sizes)) ** 2), pairs


def fit_discriminants(
    x: Floats, labellings: NDArray[np.int64], classes: int
) -> tuple[Floats, Floats]:
    """Weights (labellings × features × classes) and intercepts, for equally likely classes.

    scikit-learn gives the same, but a permutation test needs tens of thousands of fits.
    """
    members = (labellings[:, None, :] == np.arange(classes)[:, None]).astype(float)
    counts = members.sum(axis=2, keepdims=True)
    centre = x.mean(axis=0)
    means = members @ (x - centre) / counts
    total = (x - centre).T @ (x - centre)
    scatter = total - (means * counts).transpose(0, 2, 1) @ means
    scatter += _RIDGE * np.diag(np.diag(total) + 1e-12)
    weights = np.linalg.solve(scatter / (len(x) - classes), means.transpose(0, 2, 1))
    return weights, -np.einsum("lcf,lfc->lc", means / 2 + centre, weights)


def predict_held_out(
    x: Floats, labellings: NDArray[np.int64], groups: NDArray[np.int64], classes: int
) -> NDArray[np.int64]:
    """Each row's class under each labelling, from discriminants fitted without its group."""
    predicted = np.empty_like(labellings)
    for group in np.unique(groups):
        held = groups == group
        weights, intercepts = fit_discriminants(x[~held], labellings[:, ~held], classes)
        predicted[:, held] = (x[held] @ weights + intercepts[:, None]).argmax(axis=2)
    return predicted

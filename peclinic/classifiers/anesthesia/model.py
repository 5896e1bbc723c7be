"""The anesthesia classifier's parameters, and their file."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from peclinic.analysis.result_table import Table
from peclinic.classifiers.anesthesia.epochs import FEATURES, PROFILE
from peclinic.classifiers.model_files import ModelFormat, Pretrained, numbers


@dataclass(frozen=True, eq=False)
class AnesthesiaModel(Pretrained):
    weights: NDArray[np.float64]
    intercept: float

    def log_odds(self, features: NDArray[np.float64]) -> NDArray[np.float64]:
        return features @ self.weights + self.intercept


def _pack(model: AnesthesiaModel) -> dict[str, object]:
    return {"weights": model.weights.round(5).tolist(), "intercept": round(model.intercept, 5)}


def _unpack(stored: dict[str, Any], scores: dict[str, Table]) -> AnesthesiaModel:
    weights, intercept = numbers(stored["weights"], len(FEATURES)), numbers(stored["intercept"])
    return AnesthesiaModel(str(stored["name"]), weights, float(intercept), scores=scores)


ANESTHESIA = ModelFormat("anesthesia", 1, PROFILE, FEATURES, _pack, _unpack)

"""Models as plain JSON, which names what they were fitted on and is refused on a mismatch."""

import json
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from peclinic.analysis.tables import Table
from peclinic.classifiers.anesthesia_epochs import FEATURES, PROFILE
from peclinic.errors import InputError
from peclinic.resources import MODELS

_FORMAT, _VERSION = "peclinic-anesthesia", 1


@dataclass(frozen=True, eq=False)
class AnesthesiaModel:
    """The log-odds of consciousness are `features @ weights + intercept`."""

    name: str
    weights: NDArray[np.float64]
    intercept: float
    scores: dict[str, Table] = field(default_factory=dict)


def model_to_json(model: AnesthesiaModel) -> str:
    content = {
        "format": _FORMAT,
        "version": _VERSION,
        "name": model.name,
        "profile": asdict(PROFILE),
        "features": FEATURES,
        "weights": model.weights.round(5).tolist(),
        "intercept": round(model.intercept, 5),
        "scores": {title: [table.columns, *table.shown()] for title, table in model.scores.items()},
    }
    entries = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
    return "{\n" + ",\n".join(entries) + "\n}\n"


def model_from_json(content: str | bytes) -> AnesthesiaModel:
    try:
        stored = json.loads(content)
        expected = {"version": _VERSION, "profile": asdict(PROFILE), "features": list(FEATURES)}
        if stored["format"] != _FORMAT:
            raise KeyError("format")
        differing = [key for key, value in expected.items() if stored[key] != value]
        if not differing:
            weights = np.array(stored["weights"], float)
            intercept = float(stored["intercept"])
            if weights.shape != (len(FEATURES),) or not np.isfinite(weights + intercept).all():
                raise ValueError("weights")
            scores = {
                title: Table(list(map(str, head)), [list(map(str, row)) for row in body])
                for title, (head, *body) in stored["scores"].items()
            }
            return AnesthesiaModel(str(stored["name"]), weights, intercept, scores)
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError("This is not a PE Clinic anesthesia model, or it is damaged.") from error
    raise InputError(f"The model does not fit this version of PE Clinic in its {differing[0]}.")


@cache
def shipped_model() -> AnesthesiaModel:
    return model_from_json((MODELS / "anesthesia.json").read_bytes())


def read_model(path: Path | None) -> AnesthesiaModel:
    """The model in a file or, without one, the shipped model."""
    try:
        return model_from_json(path.read_bytes()) if path else shipped_model()
    except InputError as error:
        raise InputError(f"{path}: {error}") from error

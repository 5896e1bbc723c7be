"""Models as plain JSON, which names what they were fitted on and is refused on a mismatch."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from peclinic.analysis.result_table import Table
from peclinic.eeg.profiles import Profile
from peclinic.errors import InputError
from peclinic.resources import MODELS


@dataclass(frozen=True, eq=False)
class Pretrained:
    name: str
    scores: Mapping[str, Table] = field(default_factory=dict, kw_only=True)
    # The version of its file, if that is an earlier one than is written now.
    earlier_version: int | None = field(default=None, kw_only=True)


Model = TypeVar("Model", bound=Pretrained)


def as_stored(array: NDArray[np.floating]) -> object:
    return array.astype(float).round(4).tolist()


def numbers(stored: object, *shape: int) -> NDArray[np.float64]:
    """A stored array, which must be finite and of this shape."""
    array = np.array(stored, float)
    if array.shape != shape or not np.isfinite(array).all():
        raise ValueError("A stored array is damaged.")
    return array


@dataclass(frozen=True)
class ModelFormat(Generic[Model]):
    """How one kind of model is written and read.

    `pack` gives a model's own entries, and `unpack` builds it from a file's entries.
    `earlier_features` has those of each earlier version that is still read.
    """

    kind: str
    version: int
    profile: Profile
    features: Sequence[str]
    pack: Callable[[Model], dict[str, object]]
    unpack: Callable[[dict[str, Any], dict[str, Table]], Model]
    earlier_features: Mapping[int, Sequence[str]] = field(default_factory=dict, hash=False)

    def _fit(self, earlier_version: int | None) -> dict[str, object]:
        return {
            "version": earlier_version or self.version,
            "profile": asdict(self.profile),
            "features": list(self.earlier_features.get(earlier_version or 0, self.features)),
        }

    def to_json(self, model: Model) -> str:
        content = {
            "format": f"peclinic-{self.kind}",
            "name": model.name,
            **self._fit(model.earlier_version),
            **self.pack(model),
            "scores": {title: [t.columns, *t.shown()] for title, t in model.scores.items()},
        }
        entries = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
        return "{\n" + ",\n".join(entries) + "\n}\n"

    def from_json(self, content: str | bytes) -> Model:
        try:
            stored = json.loads(content)
            if stored["format"] != f"peclinic-{self.kind}":
                raise KeyError("format")
            earlier = next((v for v in self.earlier_features if v == stored["version"]), None)
            differing = [key for key, value in self._fit(earlier).items() if stored[key] != value]
            if not differing:
                scores = {
                    title: Table(list(map(str, head)), [list(map(str, row)) for row in body])
                    for title, (head, *body) in stored["scores"].items()
                }
                return replace(self.unpack(stored, scores), earlier_version=earlier)
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            message = f"This is not a PE Clinic {self.kind} model, or it is damaged."
            raise InputError(message) from error
        raise InputError(f"The model does not fit this version of PE Clinic in its {differing[0]}.")

    @cached_property
    def shipped(self) -> Model:
        return self.from_json((MODELS / f"{self.kind}.json").read_bytes())

    def read(self, path: Path | None) -> Model:
        """The model in a file or, without one, the shipped model."""
        try:
            return self.from_json(path.read_bytes()) if path else self.shipped
        except InputError as error:
            raise InputError(f"{path}: {error}") from error

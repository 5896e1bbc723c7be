"""The small networks of the discharge detectors, as plain arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from peclinic.classifiers.model_files import as_stored, numbers

Values = NDArray[np.float32]

_MOST_DEVIATIONS = 6
# A layer's weights and biases.
Layer = tuple[Values, Values]


@dataclass(frozen=True, eq=False)
class Network:
    """The mean log-odds of `members`: perceptrons with rectified units, fitted apart."""

    centre: Values
    gain: Values
    members: tuple[tuple[Layer, ...], ...]

    def standardised(self, features: Values) -> Values:
        """A network of an earlier release was fitted on the first features only."""
        scaled = (features[:, : self.gain.size] - self.centre) * self.gain
        return np.clip(scaled, -_MOST_DEVIATIONS, _MOST_DEVIATIONS)

    def log_odds(self, features: Values) -> Values:
        inputs, total = self.standardised(features), np.zeros(len(features), np.float32)
        for *hidden, (last_weights, last_bias) in self.members:
            units = inputs
            for weights, biases in hidden:
                units = np.maximum(units @ weights + biases, 0)
            total += (units @ last_weights + last_bias)[:, 0]
        return total / np.float32(len(self.members))


def pack_network(network: Network) -> dict[str, object]:
    return {
        "centre": as_stored(network.centre),
        "gain": as_stored(network.gain),
        "members": [
            [
                {"weights": as_stored(weights), "biases": as_stored(biases)}
                for weights, biases in member
            ]
            for member in network.members
        ],
    }


def _unpack_member(stored: list[dict[str, Any]], width: int) -> tuple[Layer, ...]:
    layers = []
    for layer in stored:
        units = len(layer["biases"])
        weights, biases = numbers(layer["weights"], width, units), numbers(layer["biases"], units)
        layers.append((weights.astype(np.float32), biases.astype(np.float32)))
        width = units
    if width != 1:
        raise ValueError("A network does not end in one unit.")
    return tuple(layers)


def unpack_network(stored: dict[str, Any], width: int) -> Network:
    centre, gain = (numbers(stored[name], width).astype(np.float32) for name in ("centre", "gain"))
    if not stored["members"]:
        raise ValueError("The network is empty.")
    return Network(centre, gain, tuple(_unpack_member(each, width) for each in stored["members"]))

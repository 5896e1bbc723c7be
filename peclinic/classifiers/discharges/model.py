"""The detector's parameters, and their file."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from peclinic.analysis.result_table import Table
from peclinic.classifiers.discharges.features import FEATURES, PROFILE, Values
from peclinic.classifiers.false_alarms import FalseAlarms
from peclinic.classifiers.model_files import ModelFormat, Pretrained, numbers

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
        return np.clip((features - self.centre) * self.gain, -_MOST_DEVIATIONS, _MOST_DEVIATIONS)

    def log_odds(self, features: Values) -> Values:
        inputs, total = self.standardised(features), np.zeros(len(features), np.float32)
        for *hidden, (last_weights, last_bias) in self.members:
            units = inputs
            for weights, biases in hidden:
                units = np.maximum(units @ weights + biases, 0)
            total += (units @ last_weights + last_bias)[:, 0]
        return total / np.float32(len(self.members))


@dataclass(frozen=True, eq=False)
class DischargeModel(Pretrained):
    network: Network
    least_evidence: float
    false_alarms: FalseAlarms

    @cached_property
    def fingerprint(self) -> str:
        return hashlib.sha256(repr(_pack_network(self.network)).encode()).hexdigest()


def _rounded(array: Values) -> object:
    return array.astype(float).round(4).tolist()


def _pack_network(network: Network) -> dict[str, object]:
    return {
        "centre": _rounded(network.centre),
        "gain": _rounded(network.gain),
        "members": [
            [
                {"weights": _rounded(weights), "biases": _rounded(biases)}
                for weights, biases in member
            ]
            for member in network.members
        ],
    }


def _pack(model: DischargeModel) -> dict[str, object]:
    return {
        "least_evidence": round(model.least_evidence, 3),
        "false_per_hour": round(model.false_alarms.per_hour, 3),
        "false_mean_s": round(model.false_alarms.mean_s, 3),
        **_pack_network(model.network),
    }


def _unpack_member(stored: list[dict[str, Any]]) -> tuple[Layer, ...]:
    layers, width = [], len(FEATURES)
    for layer in stored:
        units = len(layer["biases"])
        weights, biases = numbers(layer["weights"], width, units), numbers(layer["biases"], units)
        layers.append((weights.astype(np.float32), biases.astype(np.float32)))
        width = units
    if width != 1:
        raise ValueError("A network does not end in one unit.")
    return tuple(layers)


def _unpack(stored: dict[str, Any], scores: dict[str, Table]) -> DischargeModel:
    centre, gain = (
        numbers(stored[n], len(FEATURES)).astype(np.float32) for n in ("centre", "gain")
    )
    network = Network(centre, gain, tuple(map(_unpack_member, stored["members"])))
    least, per_hour, mean_s = (
        float(numbers(stored[name]))
        for name in ("least_evidence", "false_per_hour", "false_mean_s")
    )
    if not network.members or min(least, per_hour, mean_s) <= 0:
        raise ValueError("The network is empty, or a threshold or a rate is not positive.")
    return DischargeModel(
        str(stored["name"]), network, least, FalseAlarms(per_hour, mean_s), scores=scores
    )


DISCHARGES = ModelFormat("discharges", 1, PROFILE, FEATURES, _pack, _unpack)

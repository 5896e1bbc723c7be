"""The detector's parameters, and their file."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any

import numpy as np

from peclinic.analysis.result_table import Table
from peclinic.classifiers.model_files import ModelFormat, Pretrained, as_stored, numbers
from peclinic.classifiers.seizures.features import AGAINST_BASELINE, ALONE
from peclinic.classifiers.seizures.measures import PROFILE
from peclinic.classifiers.seizures.network import Network, Weights
from peclinic.classifiers.seizures.scan import Networks

OPERATING_POINTS = "Each sensitivity setting"


class Sensitivity(StrEnum):
    LOW = "low"
    STANDARD = "standard"
    HIGH = "high"


@dataclass(frozen=True, eq=False)
class SeizureModel(Pretrained):
    networks: Networks
    least_evidence: Mapping[Sensitivity, float]
    # The lowest and highest typical amplitude among the training recordings.
    amplitudes_uv: tuple[float, float]

    @cached_property
    def fingerprint(self) -> str:
        return hashlib.sha256(repr(_pack_networks(self.networks)).encode()).hexdigest()


def _pack_network(network: Network) -> dict[str, object]:
    return {
        "centre": as_stored(network.centre),
        "gain": as_stored(network.gain),
        "members": [
            {name: as_stored(array) for name, array in member._asdict().items()}
            for member in network.members
        ],
    }


def _pack_networks(networks: Networks) -> dict[str, object]:
    return {
        "lenience": networks.lenience,
        "alone": _pack_network(networks.alone),
        "against_baseline": _pack_network(networks.against_baseline),
    }


def _unpack_network(stored: dict[str, Any], width: int) -> Network:
    members = []
    for member in stored["members"]:
        units = len(member["focal"])
        shapes = ((width, units), (units,), (units,), (units,), (1,))
        arrays = (numbers(member[n], *s) for n, s in zip(Weights._fields, shapes, strict=True))
        members.append(Weights(*(array.astype(np.float32) for array in arrays)))
    if not members:
        raise ValueError("A network has no members.")
    centre, gain = (numbers(stored[name], width).astype(np.float32) for name in ("centre", "gain"))
    return Network(centre, gain, tuple(members))


def _pack(model: SeizureModel) -> dict[str, object]:
    return {
        "least_evidence": {key: round(value, 3) for key, value in model.least_evidence.items()},
        "amplitudes_uv": [round(value, 1) for value in model.amplitudes_uv],
        **_pack_networks(model.networks),
    }


def _unpack(stored: dict[str, Any], scores: dict[str, Table]) -> SeizureModel:
    networks = Networks(
        _unpack_network(stored["alone"], len(ALONE)),
        _unpack_network(stored["against_baseline"], len(AGAINST_BASELINE)),
        float(numbers(stored.get("lenience", 0))),
    )
    least = {key: float(numbers(stored["least_evidence"][key])) for key in Sensitivity}
    if min(least.values()) <= 0:
        raise ValueError("A threshold is not positive.")
    low, high = numbers(stored["amplitudes_uv"], 2).tolist()
    return SeizureModel(str(stored["name"]), networks, least, (low, high), scores=scores)


_FEATURES = (*ALONE, *AGAINST_BASELINE)
# Version 1 has no lenience.
SEIZURES = ModelFormat("seizures", 2, PROFILE, _FEATURES, _pack, _unpack, {1: _FEATURES})

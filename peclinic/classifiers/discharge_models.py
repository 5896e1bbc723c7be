"""The file format that the detectors of bursts and of spikes share."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from peclinic.analysis.result_table import Table
from peclinic.classifiers.detections import FalseAlarms
from peclinic.classifiers.model_files import ModelFormat, Pretrained, numbers
from peclinic.classifiers.perceptrons import Network, pack_network, unpack_network
from peclinic.eeg.profiles import Profile


@dataclass(frozen=True, eq=False)
class DischargeModel(Pretrained):
    network: Network
    least_evidence: float
    false_alarms: FalseAlarms

    @cached_property
    def fingerprint(self) -> str:
        return hashlib.sha256(repr(_pack(self)).encode()).hexdigest()


def _pack(model: DischargeModel) -> dict[str, object]:
    return {
        "least_evidence": round(model.least_evidence, 3),
        "false_per_hour": round(model.false_alarms.per_hour, 3),
        "false_per_hour_in_childhood": model.false_alarms.in_childhood_per_hour,
        "false_mean_s": round(model.false_alarms.mean_s, 3),
        **pack_network(model.network),
    }


def model_format(
    kind: str, profile: Profile, features: Sequence[str], added: Sequence[str]
) -> ModelFormat[DischargeModel]:
    """Version 1 lacks the features `added`, which come last, and knows only awake adults."""

    def unpack(stored: dict[str, Any], scores: dict[str, Table]) -> DischargeModel:
        least, per_hour, mean_s = (
            float(numbers(stored[name]))
            for name in ("least_evidence", "false_per_hour", "false_mean_s")
        )
        young = stored.get("false_per_hour_in_childhood")
        young = None if young is None else float(numbers(young))
        if min(least, per_hour, mean_s, least if young is None else young) <= 0:
            raise ValueError("A threshold or a rate is not positive.")
        network = unpack_network(stored, len(stored["features"]))
        alarms = FalseAlarms(per_hour, mean_s, young)
        return DischargeModel(str(stored["name"]), network, least, alarms, scores=scores)

    return ModelFormat(kind, 2, profile, features, _pack, unpack, {1: features[: -len(added)]})

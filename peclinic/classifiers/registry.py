"""Every pretrained model. The commands, the store and the screens take the list from here."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self, cast

from peclinic.analysis.scanning import ScanRequest
from peclinic.analysis.studies import Study
from peclinic.classifiers.anesthesia.model import ANESTHESIA
from peclinic.classifiers.background.norms import BACKGROUND
from peclinic.classifiers.bursts import detector as bursts
from peclinic.classifiers.bursts.model import BURSTS
from peclinic.classifiers.conditions.eyes import EYES
from peclinic.classifiers.detections import Detection, EventKind
from peclinic.classifiers.model_files import Model, ModelFormat, Pretrained
from peclinic.classifiers.seizures import detector as seizures
from peclinic.classifiers.seizures.model import SEIZURES
from peclinic.classifiers.spikes import detector as spikes
from peclinic.classifiers.spikes.model import SPIKES
from peclinic.classifiers.spikes.search import MarkedSpike


@dataclass(frozen=True)
class Classifier:
    """`trainer` names the module with its `train(job, name)` and `evaluate(job, model)`."""

    format: ModelFormat[Any]
    trainer: str
    is_selectable: bool = True


@dataclass(frozen=True, kw_only=True)
class Detector(Classifier):
    """It runs on every recording: `request` joins the one pass, and `detect` reads the result.

    Its trainer also has `trials(job, models)`, by which two models are compared.
    """

    finds: EventKind
    request: Callable[[Study, Any], ScanRequest]
    detect: Callable[[Study, Any], Detection]
    caveat: str


CLASSIFIERS: dict[str, Classifier] = {
    each.format.kind: each
    for each in (
        Detector(
            SEIZURES, "peclinic.training.seizures.trainer", finds=EventKind.SEIZURE,
            request=seizures.request, detect=seizures.detect_seizures, caveat=seizures.CAVEAT,
        ),
        Detector(
            BURSTS, "peclinic.training.bursts.trainer", finds=EventKind.BURST,
            request=bursts.request, detect=bursts.detect_bursts, caveat=bursts.CAVEAT,
        ),
        Detector(
            SPIKES, "peclinic.training.spikes.trainer", finds=EventKind.SPIKE,
            request=spikes.request, detect=spikes.detect_spikes, caveat=spikes.CAVEAT,
        ),
        Classifier(ANESTHESIA, "peclinic.training.anesthesia.trainer"),
        Classifier(BACKGROUND, "peclinic.training.background", is_selectable=False),
        Classifier(EYES, "peclinic.training.eyes", is_selectable=False),
    )
}  # fmt: skip


def detectors(*kinds: EventKind) -> list[Detector]:
    """List the detectors of these kinds of event, or else all."""
    every = (each for each in CLASSIFIERS.values() if isinstance(each, Detector))
    return [each for each in every if not kinds or each.finds in kinds]


def caveat_of(kind: EventKind) -> str:
    return " ".join(each.caveat for each in detectors(kind))


@dataclass(frozen=True)
class Models:
    """The models in use: the shipped ones, but for those in `own`, by kind."""

    own: tuple[tuple[str, Pretrained], ...] = ()
    # The patient's own, which a doctor has asked to find more of.
    spike_examples: tuple[MarkedSpike, ...] = ()

    def of(self, form: ModelFormat[Model]) -> Model:
        return cast(Model, dict(self.own).get(form.kind) or form.shipped)

    def using(self, form: ModelFormat[Model], model: Model) -> Self:
        return replace(self, own=(*self.own, (form.kind, model)))

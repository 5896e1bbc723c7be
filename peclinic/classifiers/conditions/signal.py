"""What the signal itself shows in each second, before any detector's findings are known."""

from dataclasses import asdict, dataclass
from weakref import WeakKeyDictionary

from peclinic.analysis.result_cache import cached_arrays
from peclinic.analysis.studies import Study
from peclinic.classifiers.conditions.artifacts import find_artifacts
from peclinic.classifiers.conditions.causes import Cause
from peclinic.classifiers.conditions.measures import METHOD_VERSION, Measures, measure_seconds
from peclinic.eeg.marks import MarkKind
from peclinic.eeg.seconds import Flags, Seconds, Span
from peclinic.errors import InputError
from peclinic.threads import Progress


@dataclass(frozen=True, eq=False)
class Signal:
    seconds: Seconds
    measures: Measures
    artifacts: dict[Cause, Flags]
    # Without what the doctor has said to be EEG after all.
    calibration: list[Span]


# Every detector asks for it.
_known: WeakKeyDictionary[Study, Signal] = WeakKeyDictionary()


def read_signal(study: Study, progress: Progress | None = None) -> Signal:
    if (signal := _known.get(study)) is None:
        signal = _known[study] = _read(study, progress)
    return signal


def _read(study: Study, progress: Progress | None) -> Signal:
    recording, excluded = study.recording, study.excluded_electrodes
    seconds = Seconds.of(recording)
    if not len(seconds):
        raise InputError("The recording is too short: it has no second without a gap.")
    stored = cached_arrays(
        study.cache_folder,
        recording,
        "conditions",
        (METHOD_VERSION, sorted(excluded)),
        lambda: asdict(measure_seconds(recording, excluded, progress)),
    )
    measures = Measures(tuple(map(str, stored.pop("channels"))), **stored)
    artifacts = find_artifacts(measures, seconds)
    overruled = seconds.touching(study.spans_of(MarkKind.COMPARABLE))
    return Signal(
        seconds, measures, artifacts, seconds.spans(artifacts[Cause.CALIBRATION] & ~overruled)
    )

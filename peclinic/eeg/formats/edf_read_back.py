"""Reading an exported EDF+ file back, so that a faulty one is never offered."""

import tempfile
import threading
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import edfio
import numpy as np
from numpy.typing import NDArray

from peclinic.eeg.formats.edf import open_edf
from peclinic.errors import InputError

# pyEDFlib keeps its open files in one table, which no lock of its own guards.
_PYEDFLIB_LOCK = threading.Lock()


class _Content(NamedTuple):
    labels: list[str]
    rates_hz: list[float]
    signals: list[NDArray[np.floating]]
    annotations: list[str]


def _read_with_pyedflib(path: Path) -> _Content:
    import pyedflib

    with _PYEDFLIB_LOCK, pyedflib.EdfReader(str(path)) as reader:
        return _Content(
            reader.getSignalLabels(),
            list(reader.getSampleFrequencies()),
            [reader.readSignal(index) for index in range(reader.signals_in_file)],
            list(map(str, reader.readAnnotations()[2])),
        )


def _read_with_own_reader(path: Path) -> _Content:
    recording = open_edf(path)
    spans = [recording.span(0, i, 0, recording.end_s) for i in range(len(recording.channels))]
    return _Content(
        [channel.label for channel in recording.channels],
        [channel.sampling_rate_hz for channel in recording.channels],
        list(recording.read(0, spans)),
        [note.text for note in recording.annotations],
    )


def _is_same(signal: edfio.EdfSignal, samples: NDArray[np.floating]) -> bool:
    step = (signal.physical_max - signal.physical_min) / (signal.digital_max - signal.digital_min)
    written = signal.data
    return samples.shape == written.shape and np.allclose(samples, written, 1e-6, step)


def check_export(
    edf: bytes, signals: Sequence[edfio.EdfSignal], annotations: Sequence[edfio.EdfAnnotation]
) -> None:
    """Raise unless another reader than the writer finds these signals and annotations in `edf`.

    That is pyEDFlib, the strictest, or else our own: it has no wheel for every Python.
    """
    read = _read_with_pyedflib if find_spec("pyedflib") else _read_with_own_reader
    fault = "The exported file did not read back as it was written, so it is not offered"
    with tempfile.TemporaryDirectory(prefix="peclinic-") as folder:
        path = Path(folder, "export.edf")
        try:
            path.write_bytes(edf)
        except OSError as error:
            raise InputError(f"The export could not be checked: {error.strerror}.") from error
        try:
            found = read(path)
        except (OSError, InputError) as error:
            raise InputError(f"{fault}: it is not valid EDF+.") from error
    if found.labels != [signal.label for signal in signals]:
        raise InputError(f"{fault}: its channels differ.")
    if not np.allclose(found.rates_hz, [signal.sampling_frequency for signal in signals]):
        raise InputError(f"{fault}: its sampling rates differ.")
    if not all(map(_is_same, signals, found.signals)):
        raise InputError(f"{fault}: its samples differ.")
    if sorted(found.annotations) != sorted(note.text for note in annotations):
        raise InputError(f"{fault}: its annotations differ.")

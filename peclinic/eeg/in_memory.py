"""A recording made from arrays."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from peclinic.eeg.channels import MICROVOLT, identify_channels
from peclinic.eeg.recording import Annotation, Channel, Recording, Samples, Segment, Span


@dataclass(frozen=True, eq=False)
class _ArraySamples:
    rows: Sequence[NDArray[np.floating]]

    def read(self, segment: int, spans: Sequence[Span], gains: Sequence[float]) -> list[Samples]:
        return [
            (self.rows[span.channel][span.first : span.end] * gain).astype(np.float32)
            for span, gain in zip(spans, gains, strict=True)
        ]


def recording_from_arrays(
    rows: Mapping[str, NDArray[np.floating]], rate_hz: float, annotations: Sequence[Annotation] = ()
) -> Recording:
    """Make a recording without gaps from rows in µV, each under its label."""
    samples = list(rows.values())
    recording = Recording(
        format="arrays",
        channels=tuple(Channel(label, rate_hz, MICROVOLT) for label in rows),
        segments=(Segment(0.0, samples[0].size / rate_hz),),
        source=_ArraySamples(samples),
        annotations=tuple(annotations),
    )
    return identify_channels(recording, {})

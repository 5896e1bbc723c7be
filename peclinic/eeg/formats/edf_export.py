"""Writing EDF+: a de-identified stretch of a recording."""

import io
import math
from collections.abc import Sequence
from fractions import Fraction

import edfio
import numpy as np

from peclinic import text
from peclinic.eeg.electrodes import canonical
from peclinic.eeg.formats.edf_read_back import check_export
from peclinic.eeg.labels import COMMON_REFERENCE
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.eeg.recording import SIMULATOR, Channel, ChannelKind, Recording, Samples, Span
from peclinic.errors import InputError

_MOST_SAMPLES = 100_000_000
_LONGEST_RECORD_S = 60
_DIGITAL_LIMIT = 32_000


def export_stretch(
    recording: Recording, start_s: float, end_s: float, marks: Sequence[Mark]
) -> bytes:
    """The EEG and ECG as recorded, up to the next whole data record.

    No text of the original is copied: no patient, date, clock time, equipment, annotation, or
    label other than an electrode's name. Marks keep their kind only.
    """
    segment = _segment_holding(recording, start_s, end_s)
    stretch = recording.segments[segment]
    channels = {i: c for i, c in enumerate(recording.channels) if c.kind is not ChannelKind.OTHER}
    record_s = _record_length([channel.sampling_rate_hz for channel in channels.values()])
    offset_s = math.floor(max(start_s - stretch.start_s, 0) / record_s) * record_s
    records = min(
        math.ceil((end_s - stretch.start_s - offset_s) / record_s),
        math.floor((stretch.duration_s - offset_s) / record_s + 1e-9),
    )
    if records < 1:
        raise InputError(f"The stretch is too short: it needs at least {record_s} s.")
    length_s = records * record_s
    spans = [
        Span(i, *(round(t * c.sampling_rate_hz) for t in (offset_s, offset_s + length_s)))
        for i, c in channels.items()
    ]
    if sum(span.end - span.first for span in spans) > _MOST_SAMPLES:
        raise InputError("The stretch is too long to export at once. Choose a shorter one.")

    origin_s = stretch.start_s + offset_s
    notes = [
        edfio.EdfAnnotation(onset, min(mark.end_s - origin_s, length_s) - onset, mark.kind.value)
        for mark in marks
        if mark.kind is not MarkKind.NOTE and mark.end_s >= origin_s
        if (onset := max(mark.onset_s - origin_s, 0)) < length_s
    ]
    signals = [
        _signal(number, channel, samples)
        for number, (channel, samples) in enumerate(
            zip(channels.values(), recording.read(segment, spans), strict=True), 1
        )
    ]
    about = edfio.Recording(equipment_code=SIMULATOR if recording.simulated else "X")
    out = io.BytesIO()
    edfio.Edf(signals, recording=about, data_record_duration=record_s, annotations=notes).write(out)
    edf = out.getvalue()
    check_export(edf, signals, notes)
    return edf


def _segment_holding(recording: Recording, start_s: float, end_s: float) -> int:
    touched = [
        i for i, s in enumerate(recording.segments) if s.start_s < end_s and start_s < s.end_s
    ]
    if end_s <= start_s or not touched:
        raise InputError("Nothing was recorded in that stretch.")
    if len(touched) > 1:
        gap = text.elapsed(recording.segments[touched[0]].end_s)
        raise InputError(f"The stretch crosses a gap at {gap}. Export each side by itself.")
    return touched[0]


def _record_length(rates_hz: list[float]) -> int:
    """The fewest whole seconds in which every channel has a whole number of samples."""
    seconds = math.lcm(*(Fraction(rate).limit_denominator(10**6).denominator for rate in rates_hz))
    if seconds > _LONGEST_RECORD_S:
        raise InputError(
            "The recording's sampling rate does not fit EDF+ records of whole seconds."
        )
    return seconds


def _signal(number: int, channel: Channel, samples: Samples) -> edfio.EdfSignal:
    if channel.kind is ChannelKind.SCALP:
        known = channel.reference in (COMMON_REFERENCE, "LE", "AVG") or canonical(channel.reference)
        other = f"R{sum(channel.reference.encode()) % 100:02d}"
        label = f"EEG {channel.electrode}-{channel.reference if known else other}"
    else:
        label = f"{'ECG' if channel.kind is ChannelKind.ECG else 'EEG Ch'}{number}"
    values = np.nan_to_num(samples.astype(np.float64), posinf=0, neginf=0).clip(-9e6, 9e6)
    return edfio.EdfSignal(
        values,
        channel.sampling_rate_hz,
        label=label,
        physical_dimension="uV",
        physical_range=(math.floor(values.min()) - 1, math.ceil(values.max()) + 1),
        digital_range=(-_DIGITAL_LIMIT, _DIGITAL_LIMIT),
    )

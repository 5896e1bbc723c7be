"""Persyst: a layout (.lay), and its samples (.dat) or the EDF file that it lies over."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path

from peclinic import text
from peclinic.eeg.formats import limits
from peclinic.eeg.formats.edf import open_edf
from peclinic.eeg.formats.edf_header import is_edf
from peclinic.eeg.formats.header_dates import parse_date
from peclinic.eeg.formats.ini_text import IniText, parse_number
from peclinic.eeg.formats.options import ReadOptions
from peclinic.eeg.formats.pauses import PausedTimeline
from peclinic.eeg.formats.sample_files import StoredTable, TableSamples, count_samples
from peclinic.eeg.formats.text_encoding import Decoder
from peclinic.eeg.recording import Annotation, Channel, HeaderPatient, Recording
from peclinic.errors import InputError

_INFO, _PATIENT = "FileInfo", "Patient"
_INTERLEAVED = r"|(\d\d ?bit ?)?interleaved"
_NUMBERS = {0: "<i2", 7: "<i4"}
_TIME = re.compile(r"(\d\d?)[:.](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))?\s*([AP]M)?", re.I | re.ASCII)
_DECIMAL_COMMAS = re.compile(r"^(-?\d+),(\d{3}),(\d+),(\d{3})(?=,\d+,\d+,)")
# The clock is noted now and then, and wanders by this much without a pause.
_JITTER_S = 0.1


def named_parts(path: Path, decoder: Decoder) -> dict[str, str]:
    layout = IniText(path, decoder)
    kind = layout.get(_INFO, "FileType")
    if not re.fullmatch(rf"{_INTERLEAVED}|[eb]df(\+|plus|90)?", kind.lower()):
        raise InputError(
            f"The layout lies over a recording of the FileType {text.printable(kind[:40])}, "
            "which is not read. Export it from Persyst as EDF+."
        )
    return {".dat": layout.get(_INFO, "File")}


def open_persyst(parts: Mapping[str, Path], options: ReadOptions) -> Recording:
    decoder = Decoder(options.code_page)
    layout = IniText(parts[".lay"], decoder)
    notes, note_warnings = _comments(layout)
    start, start_warnings = _start(layout)
    if re.fullmatch(_INTERLEAVED, layout.get(_INFO, "FileType").lower()):
        recording = _interleaved(layout, parts[".dat"], notes, options)
    else:
        recording = _over_edf(parts[".dat"], notes, options)
    named = _patient(layout, start)
    return replace(
        recording,
        start=recording.start or start,
        patient=named if named.name or not recording.patient.name else recording.patient,
        warnings=(*recording.warnings, *note_warnings, *start_warnings, *decoder.warnings),
    )


def _over_edf(path: Path, notes: list[Annotation], options: ReadOptions) -> Recording:
    with path.open("rb") as file:
        if not is_edf(file.read(256)):
            raise InputError("The layout's FileType is EDF, but the file that it names is not.")
    recording = open_edf(path, options)
    # The layout counts recorded time only, and the EDF file counts its gaps too.
    stored, pauses = 0, {}
    for earlier, later in pairwise(recording.segments):
        stored += round(earlier.duration_s * limits.SAMPLING_RATE_HZ)
        pauses[stored] = later.start_s - earlier.end_s
    count = round(recording.recorded_s * limits.SAMPLING_RATE_HZ)
    timeline = PausedTimeline(count, limits.SAMPLING_RATE_HZ, pauses, close=False)
    own = {(round(note.onset_s, 1), note.text) for note in recording.annotations}
    more = (n for n in timeline.placed(notes) if (round(n.onset_s, 1), n.text) not in own)
    return replace(recording, annotations=(*recording.annotations, *more))


def _interleaved(
    layout: IniText, path: Path, notes: list[Annotation], options: ReadOptions
) -> Recording:
    limits.check_channels(channel_count := layout.count(_INFO, "WaveformCount"))
    rate_hz, scale = layout.number(_INFO, "SamplingRate"), layout.number(_INFO, "Calibration")
    if rate_hz < 1e-3:
        raise InputError(f"The header is damaged: SamplingRate is {rate_hz:g}.")
    is_wide = layout.get(_INFO, "FileType").startswith("32")
    if (data_type := layout.count(_INFO, "DataType", 7 if is_wide else None)) not in _NUMBERS:
        raise InputError(f"The layout says DataType={data_type}, which is not read. Export EDF+.")
    dtype, offset = _NUMBERS[data_type], layout.count(_INFO, "HeaderLength", 0)
    count, warnings = count_samples(path.stat().st_size - offset, int(dtype[2]) * channel_count)
    pauses, clock_warnings = _pauses(layout, rate_hz)
    timeline = PausedTimeline(count, rate_hz, pauses, close=options.close_pauses)
    labels = _labels(layout, channel_count)
    if labels and max(labels) != channel_count:
        raise InputError(
            f"The layout says WaveformCount={channel_count}, but its channel map names "
            f"{len(labels)}. With a wrong count, every sample would be of another channel and time."
        )
    if unnamed := channel_count - len(labels):
        warnings.append(f"The layout gives no name for {text.counted(unnamed, 'channel')}.")
    table = StoredTable(path, dtype, offset, count, channel_count)
    like_all = Channel("", rate_hz, "µV", resolution=min(abs(scale), 1.0), calibrated=bool(scale))
    return Recording(
        format="Persyst",
        channels=tuple(
            replace(like_all, label=labels.get(n, f"Ch{n}")) for n in range(1, channel_count + 1)
        ),
        segments=timeline.segments,
        source=TableSamples(
            [(table, at) for at in timeline.first_samples], [scale] * channel_count
        ),
        annotations=tuple(timeline.placed(notes)),
        warnings=(*timeline.warnings, *warnings, *clock_warnings),
    )


def _labels(layout: IniText, count: int) -> dict[int, str]:
    """The number after a name says which channel it is, whatever the order of the lines."""
    labels: dict[int, str] = {}
    section = layout.get(_INFO, "ChannelMap")
    for line in layout.lines("ChannelMap") or layout.lines(section or "ChannelMap"):
        name, _, written = line.rpartition("=")
        number = int(parse_number(written) or 0)
        if not 1 <= number <= count or number in labels:
            raise InputError(
                f'The layout\'s channel map is damaged at "{text.printable(line[:40])}": each of '
                f"the numbers 1 to {count} can be given once."
            )
        # Stored channel maps, and scripts with --map, know the labels in this form.
        labels[number] = text.printable(name).upper().removesuffix("-REF")
    return labels


def _pauses(layout: IniText, rate_hz: float) -> tuple[dict[int, float | None], list[str]]:
    lines = layout.lines("SampleTimes")
    limits.check(len(lines), limits.ANNOTATIONS, "time stamps")
    offsets_s = {}
    for key, value in layout.pairs("SampleTimes"):
        sample, clock_s = parse_number(key), parse_number(value)
        if sample is not None and clock_s is not None:
            offsets_s[int(sample)] = clock_s - sample / rate_hz
    pauses: dict[int, float | None] = {}
    drift_s = 0.0
    for (_, before_s), (sample, now_s) in pairwise(sorted(offsets_s.items())):
        jump_s = now_s - before_s
        # The clock is the time of day, which starts again at midnight.
        if jump_s < -limits.SECONDS_PER_DAY / 2:
            jump_s += limits.SECONDS_PER_DAY
        if abs(jump_s) > _JITTER_S:
            pauses[sample] = jump_s
        else:
            drift_s += jump_s
    warnings = []
    if unread := len(lines) - len(offsets_s):
        warnings.append(
            f"{text.counted(unread, 'time stamp')} could not be read, so a pause may be missed."
        )
    if abs(drift_s) > 1:
        warnings.append(f"The time stamps drift by {text.length(abs(drift_s))} from the samples.")
    return pauses, warnings


def _comments(layout: IniText) -> tuple[list[Annotation], list[str]]:
    lines, notes, unread = layout.lines("Comments"), [], 0
    limits.check(len(lines), limits.ANNOTATIONS, "annotations")
    for line in lines:
        fields = _DECIMAL_COMMAS.sub(r"\1.\2,\3.\4", line).split(",", 4)
        onset_s, duration_s = map(parse_number, [*fields, ""][:2])
        if len(fields) < 5 or onset_s is None:
            unread += 1
        elif words := text.printable(fields[4]):
            notes.append(Annotation(onset_s, max(duration_s or 0.0, 0.0), words))
    return notes, [f"{text.counted(unread, 'comment')} could not be read."] if unread else []


def _start(layout: IniText) -> tuple[datetime | None, list[str]]:
    written_day, written_time = (layout.get(_PATIENT, key) for key in ("TestDate", "TestTime"))
    if not re.search("[1-9]", written_day):
        return None, []
    day, clock = parse_date(written_day), _TIME.fullmatch(written_time)
    if day is None:
        return None, ["The start date in the header is impossible, and was ignored."]
    if clock and (hour := int(clock[1])) < 24 and (minute := int(clock[2])) < 60:
        hour = hour % 12 + 12 * (clock[4].upper() == "PM") if clock[4] else hour
        if (second := parse_number(clock[3] or "0") or 0.0) < 60:
            start = datetime(day.year, day.month, day.day, hour, minute)
            return start + timedelta(seconds=second), []
    return None, ["The start time in the header is impossible, so the start was ignored."]


def _patient(layout: IniText, start: datetime | None) -> HeaderPatient:
    def field(key: str) -> str:
        return text.printable(layout.get(_PATIENT, key).replace("_", " ").replace("^", " "))

    name = " ".join(filter(None, map(field, ("First", "Last")))) or field("FullName")
    born = parse_date(field("BirthDate"), start.date() if start else None)
    return HeaderPatient(name, field("MedicalRecordN") or field("ID"), born)

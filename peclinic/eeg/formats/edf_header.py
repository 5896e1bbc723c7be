"""The header of an EDF, EDF+, BDF or BDF+ file, read as tolerantly as is safe.

edfio's reader is not used: it loads BDF whole, and stops at decimal commas and NUL padding.
"""

import re
from dataclasses import dataclass
from datetime import date, datetime, time
from fractions import Fraction
from typing import BinaryIO

from peclinic import text
from peclinic.eeg.formats import limits
from peclinic.eeg.recording import HeaderPatient
from peclinic.errors import InputError

_BLOCK = 256
_SIGNAL_FIELDS = {
    "label": 16, "transducer": 80, "unit": 8, "physical minimum": 8, "physical maximum": 8,
    "digital minimum": 8, "digital maximum": 8, "prefilter": 80, "sample count": 8, "reserved": 32,
}  # fmt: skip
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_MONTHS = [month[:3].upper() for month in text.MONTHS]
# What exporters write where the date was removed.
_PLACEHOLDER_DATES = {date(1985, 1, 1), date(1970, 1, 1), date(2000, 1, 1)}
# µ in Shift-JIS, GBK and the DOS code pages, which read as nonsense in Latin-1.
_MICRO_SIGNS = (b"\x83\xca", b"\xa6\xcc", b"\xe6")


@dataclass(frozen=True)
class SignalHeader:
    label: str
    unit: str
    prefilter: str
    samples_per_record: int
    byte_offset: int
    scale: float
    offset: float
    calibrated: bool

    @property
    def holds_annotations(self) -> bool:
        return self.label.upper() in ("EDF ANNOTATIONS", "BDF ANNOTATIONS")


@dataclass(frozen=True)
class Header:
    format: str
    sample_bytes: int
    data_offset: int
    record_bytes: int
    record_count: int
    record_s: Fraction
    signals: tuple[SignalHeader, ...]
    start: datetime | None
    patient: HeaderPatient
    equipment: str
    warnings: tuple[str, ...]


def is_edf(first_bytes: bytes) -> bool:
    return first_bytes[1:8] == b"BIOSEMI" or first_bytes[:8].strip(b" \0") == b"0"


def decode_text(raw: bytes) -> str:
    """The standard asks for ASCII; recorders write UTF-8 or a Western code page."""
    raw = raw.lstrip(b"\0").split(b"\0")[0]
    try:
        decoded = raw.decode("utf-8")
    except UnicodeDecodeError as error:
        cut_in_a_letter = error.reason.endswith("end of data") and not raw[: error.start].isascii()
        decoded = raw.decode("utf-8" if cut_in_a_letter else "cp1252", errors="ignore")
    return text.printable(decoded)


def read_header(file: BinaryIO, file_bytes: int) -> Header:
    limits.check(file_bytes / 1e9, limits.GIGABYTES, "GB")
    main = file.read(_BLOCK)
    if len(main) < _BLOCK:
        raise InputError("The file ends inside its header: it was cut off or is damaged.")
    signal_count = _integer(main[252:256], "number of channels")
    if signal_count < 1:
        raise InputError("The header lists no channels.")
    limits.check(signal_count, limits.CHANNELS, "channels")
    table = file.read(_BLOCK * signal_count)
    if len(table) < _BLOCK * signal_count:
        raise InputError("The file ends inside its header: it was cut off or is damaged.")

    sample_bytes = 3 if main[1:8] == b"BIOSEMI" else 2
    signals = _read_signals(table, signal_count, sample_bytes)
    record_bytes = sum(signal.samples_per_record for signal in signals) * sample_bytes
    record_s = _number(main[244:252], "record duration")
    _check_record(signals, record_s, record_bytes)

    data_offset = _BLOCK * (signal_count + 1)
    record_count, warnings = _count_records(main[236:244], file_bytes - data_offset, record_bytes)
    limits.check(float(record_count * record_s) / limits.SECONDS_PER_DAY, limits.DAYS, "days")
    recording_field = decode_text(main[88:168]).split()
    start, start_warnings = _read_start(main[168:176], main[176:184], recording_field)
    variant = re.match(r"[EB]DF(\+[CD])", decode_text(main[192:236]).upper())
    return Header(
        format=("BDF" if sample_bytes == 3 else "EDF") + (variant[1] if variant else ""),
        sample_bytes=sample_bytes,
        data_offset=data_offset,
        record_bytes=record_bytes,
        record_count=record_count,
        record_s=record_s,
        signals=signals,
        start=start,
        patient=_read_patient(decode_text(main[8:88])),
        equipment=" ".join(recording_field[4:5] if recording_field[:1] == ["Startdate"] else ()),
        warnings=(*warnings, *start_warnings),
    )


def _number(raw: bytes, what: str) -> Fraction:
    written = decode_text(raw).replace(",", ".")
    if not _NUMBER.fullmatch(written) or abs(float(written)) > 1e30:
        raise InputError(f'The header is damaged: the {what} is "{written}", not a usable number.')
    return Fraction(written)


def _integer(raw: bytes, what: str) -> int:
    number = _number(raw, what)
    if number.denominator != 1:
        raise InputError(f"The header is damaged: the {what} is {float(number):g}, not whole.")
    return int(number)


def _read_signals(table: bytes, count: int, sample_bytes: int) -> tuple[SignalHeader, ...]:
    signals, byte_offset = [], 0
    for index in range(count):
        fields, at = {}, 0
        for name, width in _SIGNAL_FIELDS.items():
            fields[name] = table[at + index * width : at + (index + 1) * width]
            at += count * width
        samples = _integer(fields["sample count"], f"sample count of channel {index + 1}")
        if samples < 0:
            raise InputError(f"The header is damaged: channel {index + 1} has {samples} samples.")
        unit = fields["unit"].strip()
        for sign in _MICRO_SIGNS:
            unit = b"u" + unit[len(sign) :] if unit.startswith(sign + b"V") else unit
        calibration = _read_calibration(fields)
        signals.append(
            SignalHeader(
                decode_text(fields["label"]),
                decode_text(unit),
                decode_text(fields["prefilter"]),
                samples,
                byte_offset,
                *(calibration or (1.0, 0.0)),
                calibrated=calibration is not None,
            )
        )
        byte_offset += samples * sample_bytes
    return tuple(signals)


def _read_calibration(fields: dict[str, bytes]) -> tuple[float, float] | None:
    """Scale and offset from digital to physical values. Dummy channels often have none."""
    try:
        low, high, digital_low, digital_high = (
            _number(fields[f"{kind} {end}"], "range")
            for kind in ("physical", "digital")
            for end in ("minimum", "maximum")
        )
    except InputError:
        return None
    if abs(digital_high - digital_low) < 1:
        return None
    scale = (high - low) / (digital_high - digital_low)
    offset = low - digital_low * scale
    if not 1e-18 < abs(scale) < 1e9 or abs(offset) > 1e12:
        return None
    return float(scale), float(offset)


def _check_record(signals: tuple[SignalHeader, ...], record_s: Fraction, size: int) -> None:
    most_samples = max(
        (s.samples_per_record for s in signals if not s.holds_annotations), default=0
    )
    if most_samples == 0:
        if any(signal.holds_annotations for signal in signals):
            raise InputError("The file holds annotations only, and no signal.")
        raise InputError("The file holds no signal.")
    if record_s < Fraction(1, limits.SAMPLING_RATE_HZ):
        raise InputError(f"The header is damaged: the record duration is {float(record_s):g} s.")
    limits.check(float(most_samples / record_s), limits.SAMPLING_RATE_HZ, "samples a second")
    limits.check(size / 1e6, limits.RECORD_MEGABYTES, "MB in each data record")
    note_samples = sum(s.samples_per_record for s in signals if s.holds_annotations)
    limits.check(
        note_samples * 3 / 1e6, limits.ANNOTATION_MEGABYTES_PER_RECORD, "MB of notes in each record"
    )


def _count_records(field: bytes, data_bytes: int, record_bytes: int) -> tuple[int, list[str]]:
    """The file's size decides: a recorder that is stopped abruptly leaves the count wrong."""
    count, left_over = divmod(data_bytes, record_bytes)
    if count == 0:
        cause = "its first one is cut off" if left_over else "it ends after its header"
        raise InputError(f"The file holds no data records: {cause}.")
    warnings = []
    stated = decode_text(field)
    if stated != "-1" and stated.lstrip("0+") != str(count):
        warnings.append(
            f"The header gives {stated or 'no'} data records, but the file holds {count}. "
            "Those in the file were read."
        )
    if left_over:
        warnings.append("The file's last data record is cut off. The whole ones were kept.")
    return count, warnings


def _long_date(written: str) -> date | None:
    """An EDF+ date such as 02-MAR-1951."""
    try:
        day, month, year = written.upper().split("-")
        parsed = date(int(year), _MONTHS.index(month) + 1, int(day))
    except (ValueError, OverflowError):
        return None
    return parsed if 1900 < parsed.year < 2200 else None


def _three_numbers(raw: bytes) -> list[int]:
    return [int(part) for part in re.split(r"\D+", decode_text(raw), flags=re.ASCII)]


def _read_start(
    date_field: bytes, time_field: bytes, recording_field: list[str]
) -> tuple[datetime | None, list[str]]:
    long_form = recording_field[1:2] if recording_field[:1] == ["Startdate"] else []
    if long_form == ["X"]:
        return None, []
    day = _long_date("".join(long_form))
    if day is None:
        try:
            day_of_month, month, year = _three_numbers(date_field)
            day = date(year % 100 + (1900 if year % 100 >= 85 else 2000), month, day_of_month)
        except ValueError:
            return None, ["The start date in the header is impossible, and was ignored."]
    if day in _PLACEHOLDER_DATES:
        return None, []
    try:
        hour, minute, second = _three_numbers(time_field)
        return datetime.combine(day, time(hour, minute, second)), []
    except ValueError:
        return None, ["The start time in the header is impossible, so the start was ignored."]


def _read_patient(field: str) -> HeaderPatient:
    parts = field.split()
    if len(parts) >= 4 and (parts[2] == "X" or re.fullmatch(r"\d+-\w+-\d+", parts[2])):
        code, name = ("" if part == "X" else part.replace("_", " ") for part in parts[0:4:3])
        return HeaderPatient(name, code, _long_date(parts[2]))
    return HeaderPatient(" ".join(part for part in parts if part != "X").replace("_", " "))

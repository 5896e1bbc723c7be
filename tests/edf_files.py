"""Writing EDF and BDF byte by byte, so that a test can write what no library would."""

from dataclasses import dataclass

import edfio
import numpy as np

from peclinic.eeg.electrodes import STANDARD


@dataclass
class Signal:
    label: str | bytes
    microvolts: np.ndarray
    rate: float = 256
    unit: str | bytes = "uV"
    microvolts_per_unit: float = 1.0
    limit: float = 3200.0
    inverted: bool = False
    prefilter: str = ""


def electrodes(rows, rate=256, label="EEG {}-Ref", names=STANDARD, **options):
    make = label if callable(label) else label.format
    return [Signal(make(name), row, rate, **options) for name, row in zip(names, rows, strict=True)]


def load_electrodes(path):
    """The standard electrodes and their rate, read by another library than ours."""
    signals = {
        s.label[4:].removesuffix("-LE"): s for s in edfio.read_edf(path.read_bytes()).signals
    }
    return np.array([signals[name].data for name in STANDARD]), int(
        signals["Cz"].sampling_frequency
    )


def write_edf(
    path,
    signals,
    *,
    record_s=1,
    bdf=False,
    variant="+C",
    stamps=None,
    annotations=(),
    note_channels=1,
    patient="X X X X",
    recording="Startdate 04-MAR-2026 X X X",
    day="04.03.26",
    time="09.30.00",
    count=None,
    padding=b" ",
    encoding="utf-8",
    decimal=".",
):
    """`annotations` are (onset, duration, text). `stamps` gives each record's start."""

    def field(value, width):
        if isinstance(value, float):
            value = f"{value:.7g}".replace(".", decimal)
        raw = value if isinstance(value, bytes) else str(value).encode(encoding)
        assert len(raw) <= width, raw
        return raw.ljust(width, padding)

    width, top = (3, 8_192_000) if bdf else (2, 32_000)
    kind = "BDF" if bdf else "EDF"
    sizes = [round(signal.rate * record_s) for signal in signals]
    records = min(len(s.microvolts) // size for s, size in zip(signals, sizes, strict=True))
    rows, columns = [], []
    for signal, size in zip(signals, sizes, strict=True):
        sign = -1 if signal.inverted else 1
        limit = sign * signal.limit / signal.microvolts_per_unit
        rows.append(
            [signal.label, "", signal.unit, -limit, limit, -top, top, signal.prefilter, size, ""]
        )
        # BDF gets the same 64,000 levels as EDF, so that both hold the very same values.
        levels = np.rint(signal.microvolts[: records * size] / signal.limit * 32_000)
        digits = (sign * levels.clip(-32_000, 32_000) * (top // 32_000)).astype("<i4")
        columns.append(digits.view(np.uint8).reshape(-1, 4)[:, :width].reshape(records, -1))

    stamps = np.arange(records) * record_s if stamps is None else stamps
    for channel in range(note_channels if variant else 0):
        lists = [f"+{stamp:.6f}\x14\x14\0".encode() * (channel == 0) for stamp in stamps]
        for number, (onset, duration, words) in enumerate(annotations):
            if number % note_channels == channel:
                lists[number % records] += f"+{onset}\x15{duration}\x14{words}\x14\0".encode(
                    encoding
                )
        size = max(map(len, lists)) // width + 1
        rows.append([f"{kind} Annotations", "", "", -1, 1, -top, top, "", size, ""])
        packed = b"".join(entry.ljust(size * width, b"\0") for entry in lists)
        columns.append(np.frombuffer(packed, np.uint8).reshape(records, -1))

    main = [
        (b"\xffBIOSEMI" if bdf else "0", 8), (patient, 80), (recording, 80), (day, 8), (time, 8),
        (256 * (len(rows) + 1), 8), (kind + variant if variant else "", 44),
        (records if count is None else count, 8), (record_s, 8), (len(rows), 4),
    ]  # fmt: skip
    widths = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
    table = [(row[index], size) for index, size in enumerate(widths) for row in rows]
    path.write_bytes(
        b"".join(field(*entry) for entry in main + table) + np.hstack(columns).tobytes()
    )
    return path


def with_gap(records, after, gap_s):
    """The arguments of `write_edf` for one-second records with a gap."""
    stamps = np.arange(records) + gap_s * (np.arange(records) >= after)
    return {"variant": "+D", "stamps": stamps}


def resampled(rows, rate, new_rate):
    """By Fourier transform of the signal and its mirror image: exact, and not the product's way."""
    count = rows.shape[-1]
    spectrum = np.fft.rfft(np.concatenate([rows, rows[..., ::-1]], axis=-1))
    new_count = round(count * new_rate / rate)
    return np.fft.irfft(spectrum, 2 * new_count)[..., :new_count] * new_count / count

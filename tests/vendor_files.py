"""Small writers for the vendors' formats. Each returns the main file."""

import struct

import numpy as np
from scipy.io import savemat

from peclinic.eeg.electrodes import STANDARD


def _interleaved(rows, step):
    return np.rint(rows / step).T.astype("<i2").tobytes()


def write_brainvision(folder, rows, rate=256, pause_at=None, stem="study"):
    channels = "\n".join(f"Ch{n}={name},,0.1,µV" for n, name in enumerate(STANDARD, 1))
    (folder / f"{stem}.vhdr").write_text(
        "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nCodepage=UTF-8\n"
        "DataFile=study.eeg\nMarkerFile=study.vmrk\nDataFormat=BINARY\n"
        f"DataOrientation=MULTIPLEXED\nNumberOfChannels={len(rows)}\n"
        f"SamplingInterval={1e6 / rate}\n[Binary Infos]\nBinaryFormat=INT_16\n"
        f"[Channel Infos]\n{channels}\n",
        "utf-8",
    )
    pause = f"Mk3=New Segment,,{pause_at * rate + 1},1,0,20260304100000000000\n" if pause_at else ""
    (folder / f"{stem}.vmrk").write_text(
        "Brain Vision Data Exchange Marker File, Version 1.0\n[Common Infos]\nCodepage=UTF-8\n"
        "DataFile=study.eeg\n[Marker Infos]\nMk1=New Segment,,1,1,0,20260304093000000000\n"
        f"Mk2=Comment,eyes closed,{10 * rate + 1},1,0\n{pause}"
    )
    (folder / f"{stem}.eeg").write_bytes(_interleaved(rows, 0.1))
    return folder / f"{stem}.vhdr"


def write_persyst(folder, rows, rate=256, pause_at=None):
    channels = "\n".join(f"{name}-Ref={n}" for n, name in enumerate(STANDARD, 1))
    pause = f"{pause_at * rate}=36000.0\n" if pause_at else ""
    (folder / "STUDY.LAY").write_text(
        "[FileInfo]\nFile=D:\\EEG\\Study.dat\nFileType=Interleaved\n"
        f"SamplingRate={rate}\nHeaderLength=0\nCalibration=0.1\nWaveformCount={len(rows)}\n"
        "DataType=0\n[Patient]\nFirst=Åsa\nLast=Öberg\nBirthDate=-\n"
        "TestDate=03/04/2026\nTestTime=09:30:00\n"
        f"[ChannelMap]\n{channels}\n[SampleTimes]\n0=34200.0\n{pause}"
        "[Comments]\n10.0,0.0,0,65536,eyes closed\n",
        "cp1252",
        newline="\r\n",
    )
    (folder / "Study.dat").write_bytes(_interleaved(rows, 0.1))
    return folder / "STUDY.LAY"


def write_eeglab(folder, rows, rate=256, pause_at=None, data="study.fdt"):
    events = [("eyes closed", 10.0 * rate + 1), ("end", rows.shape[1] - 1.0)]
    events += [("boundary", pause_at * rate + 0.5)] if pause_at else []
    content = {
        "nbchan": float(len(rows)),
        "pnts": float(rows.shape[1]),
        "trials": 1.0,
        "srate": float(rate),
        "xmin": 0.0,
        "xmax": (rows.shape[1] - 1) / rate,
        "data": rows.astype(np.float32) if data is None else data,
        "chanlocs": np.array([(name,) for name in STANDARD], [("labels", object)]),
        "event": np.array(events, [("type", object), ("latency", object)]),
    }
    savemat(folder / "study.set", {"EEG": content}, appendmat=False)
    if data:
        (folder / "study.fdt").write_bytes(rows.T.astype("<f4").tobytes())
    return folder / "study.set"


def write_nihon_kohden(folder, rows, rate=256, pause_at=None):
    device, control = b"EEG-1100A V01.00", 0x400
    out = bytearray(0x17FE)
    out[:16] = out[0x81:0x91] = device
    parts = np.split(rows, [pause_at * rate], axis=1) if pause_at else [rows]
    struct.pack_into("<BI", out, 0x91, 1, control)
    out[control + 17] = len(parts)
    for number, part in enumerate(parts):
        struct.pack_into("<I", out, control + 18 + 20 * number, len(out))
        block = bytearray(0x27 + 10 * len(rows))
        block[0], block[0x26] = 1, len(rows)
        struct.pack_into("<HI", block, 0x1A, rate, part.shape[1] * 10 // rate)
        block[0x27::10] = bytes(range(len(rows)))
        digits = np.rint(np.vstack([part, np.zeros(part.shape[1])]) / (3200 / 32768)) + 0x8000
        out += block + digits.T.astype("<u2").tobytes()
    (folder / "DA001.EEG").write_bytes(out)
    names = "".join(f"{n:04d}={name}\n" for n, name in enumerate(STANDARD))
    (folder / "da001.21e").write_text(f"[ELECTRODE]\n{names}")
    (folder / "DA001.PNT").write_bytes(device.ljust(0x40, b"\0") + b"20260304093000")
    return folder / "DA001.EEG"


WRITERS = {
    "BrainVision": write_brainvision,
    "Persyst": write_persyst,
    "EEGLAB": write_eeglab,
    "Nihon Kohden": write_nihon_kohden,
}

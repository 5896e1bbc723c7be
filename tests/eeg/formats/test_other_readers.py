"""Files with each optional field read as MNE and release 26f27ab read them, but where listed."""

import io
import json
import subprocess
import sys
import tarfile
from pathlib import Path

import numpy as np
import pytest

from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.formats.reading import open_recording
from peclinic.errors import InputError
from tests.eeg.formats.test_vendors import MNE_READERS
from tests.shortcuts import samples_of
from tests.vendor_files import WRITERS, edit

ROWS = np.random.default_rng(0).normal(0, 30, (19, 20 * 256))
NOTES = ((5, 0, "Seizure onset"), (8, 2, "eyes closed"))
EVENT = [("type", object), ("latency", object), ("duration", object)]


def in_part(suffix, old, new):
    return lambda path: edit(path.with_suffix(suffix), old, new)


def samples_as(suffix, kind, step, *edits, by_channel=False):
    def change(path):
        digits = np.rint(ROWS / step) if "i" in kind else ROWS / step
        path.with_suffix(suffix).write_bytes(
            (digits if by_channel else digits.T).astype(kind).tobytes()
        )
        for old, new in edits:
            edit(path, old, new)

    return change


def located(references):
    return np.array(
        list(zip(STANDARD, references, strict=True)), [("labels", object), ("ref", object)]
    )


def with_boundary(name):
    return {"event": np.array([("sz", 257.0, 0.0), (name, 2560.5, 0.0)], EVENT)}


# Each is options for the writer, or a change to the written file.
FILES = {
    "BrainVision": {
        "plain": {},
        "reference": {"reference": "A1"},
        "pause": {"pauses": {6: 60}},
        "visible": in_part(".vmrk", ",1,0\n", ",1,0,,false\n"),
        "empty date": in_part(".vmrk", ",1,0\n", ",1,0,\n"),
        "comma": {"notes": [(5, 0, "a, b")]},
        "no unit": in_part(".vhdr", ",µV", ""),
        "data points": in_part(".vhdr", "[Binary", "DataPoints=5120\nDataType=TIMEDOMAIN\n[Binary"),
        "32 bits": samples_as(".eeg", "<i4", 0.1, ("INT_16", "INT_32")),
        "floats": samples_as(".eeg", "<f4", 0.1, ("INT_16", "IEEE_FLOAT_32")),
        "by channel": samples_as(
            ".eeg", "<i2", 0.1, ("MULTIPLEXED", "VECTORIZED"), by_channel=True
        ),
    },
    "Persyst": {
        "plain": {},
        "reference": {"reference": "A1"},
        "pause": {"pauses": {6: 60}},
        "comma": {"notes": [(5, 0, "a, b")]},
        "32 bits": samples_as(".dat", "<i4", 0.1, ("DataType=0", "DataType=7")),
        "32-bit type": samples_as(
            ".dat", "<i4", 0.1, ("DataType=0", "DataType=7"), ("=Interl", "=32BitInterl")
        ),
        "wrong count": in_part(".lay", "WaveformCount=19", "WaveformCount=38"),
        "montage": in_part(".lay", "[Patient]", "[Sheets]\r\n[Montage]\r\nName=A\r\n[Patient]"),
    },
    "EEGLAB": {
        "plain": {},
        "reference": {"reference": "A1"},
        "average": {"reference": "averef"},
        "interpolated": {"chanlocs": located(["TP9 TP10"] * 16 + [""] * 3)},
        "numbered": {"names": [f"A{n}" for n in range(1, 20)]},
        "inside": {"data": ROWS.astype("f4")},
        "history": {"history": "EEG = pop_eegfiltnew(EEG, [], 1, 846, true, [], 0);"},
        "pause": {"pauses": {6: 60}},
        **{name: with_boundary(name) for name in ("BAD boundary", "EDGE boundary", "New Segment/")},
    },
    "Nihon Kohden": {"plain": {}, "reference": {"reference": "A1"}, "pause": {"pauses": {6: 60}}},
}
# Both leave the length of a pause out of their times.
INTENDED = {
    (reader, vendor, "pause"): kinds
    for reader, kinds in (("MNE", ["notes"]), ("26f27ab", ["segments", "notes"]))
    for vendor in FILES
}
# Run by the release's own code.
DESCRIBE = """
import json, sys
from pathlib import Path
from peclinic.eeg.reading import open_recording
from peclinic.errors import InputError
found = {}
for name in sys.argv[1:]:
    try:
        r = open_recording(Path(name))
        parts = [
            r.read(n, [r.span(n, c, 0, s.duration_s) for c in range(19)])
            for n, s in enumerate(r.segments)
        ]
        found[name] = {
            "samples": [[x for part in parts for x in part[c].tolist()] for c in range(19)],
            "names": [c.name for c in r.channels],
            "segments": [[s.start_s, s.end_s] for s in r.segments],
            "notes": [[n.onset_s, n.duration_s, n.text] for n in r.annotations],
        }
    except InputError:
        found[name] = None
print(json.dumps(found))
"""


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    paths = {}
    for vendor, own in FILES.items():
        for name, how in own.items():
            options = {"notes": NOTES} | (how if isinstance(how, dict) else {})
            path = WRITERS[vendor](folder := tmp_path_factory.mktemp("file"), ROWS, **options)
            if vendor == "Persyst":
                path = edit(path.rename(folder / "Study.lay"), "D:\\EEG\\", "")
                edit(path, b"\xc5sa\r\nLast=\xd6berg", "A\r\nLast=B\r\nSex=F\r\nHand=R")
            if callable(how):
                how(path)
            paths[vendor, name] = path
    return paths


def ours(path):
    try:
        recording = open_recording(path)
    except InputError:
        return None
    return {
        "samples": samples_of(recording),
        "names": [channel.name for channel in recording.channels],
        "segments": [[s.start_s, s.end_s] for s in recording.segments],
        "notes": [[n.onset_s, n.duration_s, n.text] for n in recording.annotations],
    }


def by_mne(vendor, path):
    try:
        raw = MNE_READERS[vendor](path, verbose="error")
        samples = raw.get_data()[:19] * 1e6
    except (RuntimeError, ValueError):
        return None
    notes = [[n["onset"], n["duration"], n["description"]] for n in raw.annotations]
    return {"samples": samples, "notes": notes}


def alike(notes):
    """Left out everywhere: the marks of a pause, a marker's type, and a length of one sample."""
    return [
        (round(at_s, 2), round(length_s, 1), words.removeprefix("Comment/"))
        for at_s, length_s, words in notes
        if "boundary" not in words and not words.startswith("New Segment")
    ]


def differences(own, theirs):
    if not (own and theirs):
        return [] if own is theirs else ["refused by us" if theirs else "refused by them"]
    same = {
        "samples": lambda a, b: np.shape(a) == np.shape(b) and np.allclose(a, b, atol=2e-3),
        "notes": lambda a, b: alike(a) == alike(b),
    }
    return [key for key in theirs if not same.get(key, list.__eq__)(own[key], theirs[key])]


def assert_as_listed(reader, found):
    listed = {key[1:]: kinds for key, kinds in INTENDED.items() if key[0] == reader}
    assert {key: kinds for key, kinds in found.items() if kinds} == listed


def test_against_mne(files):
    found = {key: differences(ours(path), by_mne(key[0], path)) for key, path in files.items()}
    assert_as_listed("MNE", found)


def test_against_the_first_release(files, tmp_path):
    command = ["git", "archive", "26f27ab", "peclinic"]
    archive = subprocess.run(command, cwd=Path(__file__).parents[3], capture_output=True)
    if archive.returncode:
        pytest.skip("needs the repository's history, for the release's readers")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as release:
        release.extractall(tmp_path, filter="data")
    command = [sys.executable, "-c", DESCRIBE, *map(str, files.values())]
    theirs = json.loads(subprocess.check_output(command, cwd=tmp_path))
    found = {key: differences(ours(path), theirs[str(path)]) for key, path in files.items()}
    assert_as_listed("26f27ab", found)

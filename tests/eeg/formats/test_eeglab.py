import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.prefilters import prefilter_notes
from peclinic.eeg.profiles import PRESETS
from peclinic.errors import InputError
from tests.shortcuts import notes_of, samples_of, segments_of
from tests.vendor_files import write_eeglab


def test_samples_inside_the_set(tmp_path, rows):
    recording = open_recording(write_eeglab(tmp_path, rows, data=rows.astype(np.float32)))
    assert_allclose(samples_of(recording), rows, atol=1e-4)


def test_a_renamed_set_finds_the_samples_that_it_names(tmp_path, rows):
    renamed = write_eeglab(tmp_path, rows).rename(tmp_path / "other.set")
    assert open_recording(renamed).recorded_s == 40


def test_a_header_cannot_point_outside_its_folder(tmp_path, rows):
    (tmp_path / "other").mkdir()
    write_eeglab(tmp_path / "other", rows)
    path = write_eeglab(tmp_path, rows, data=str(tmp_path / "other" / "study.fdt"))
    (tmp_path / "study.fdt").unlink()
    with pytest.raises(InputError, match=r"\.fdt file is missing"):
        open_recording(path)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [({"trials": 4.0}, "4 epochs"), ({"pnts": 100.0}, "100 samples"), ({"srate": 0.0}, "rate"),
     ({"nbchan": 38.0, "pnts": 5120.0}, "names 19 channels")],
)  # fmt: skip
def test_what_is_not_honoured_is_refused_by_name(tmp_path, rows, fields, cause):
    with pytest.raises(InputError, match=cause):
        open_recording(write_eeglab(tmp_path, rows, **fields))


def test_types_references_filters_and_events_without_a_time(tmp_path, rows):
    listed = [(name, "EOG" if name == "Fp1" else "EEG", "A1 A2") for name in STANDARD]
    recording = open_recording(
        write_eeglab(
            tmp_path,
            rows,
            notes=[(np.nan, 0, "Seizure"), (2, 0, 7.0)],
            pauses={20: np.nan},
            chanlocs=np.array(listed, [("labels", object), ("type", object), ("ref", object)]),
            history="EEG = pop_eegfiltnew(EEG, 'locutoff',1,'hicutoff',15);\n"
            "EEG = pop_eegfiltnew(EEG, 'locutoff',48,'hicutoff',52,'revfilt',1);",
        )
    )
    assert (recording.channels[0].kind, recording.channels[1].reference) == ("other", "LE")
    assert (notes_of(recording), segments_of(recording)) == ([(2, 0, "7")], [(0, 20), (20, 40)])
    assert "1 event without a time" in recording.warnings[1]
    [note] = prefilter_notes(recording, PRESETS["standard"])
    assert "above 15 Hz" in note


def test_matlab_s_format_7_3(tmp_path, rows):
    h5py = pytest.importorskip("h5py", reason="it has no wheel for this Python")
    path = tmp_path / "study.set"
    with h5py.File(path, "w", userblock_size=512) as file:
        fields = {"nbchan": [[19.0]], "pnts": [[10240.0]], "srate": [[256.0]], "data": rows.T}
        for name, value in fields.items():
            file.create_dataset(name, data=value).attrs["MATLAB_class"] = np.bytes_("double")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    assert_allclose(samples_of(open_recording(path)), rows, atol=1e-4)


@pytest.mark.parametrize(
    ("call", "filters"),
    [
        ("pop_eegfiltnew(EEG, [], 1, 846, true, [], 0)", (1, None)),
        ("pop_eegfilt( EEG, 45, 55, [], [1], 0, 0, 'fir1', 0)", (None, None)),
        ("pop_eegfilt( EEG, 0, 15, [], [0])", (None, 15)),
    ],
)
def test_a_reversed_filter_is_read_as_what_it_does(tmp_path, rows, call, filters):
    recording = open_recording(write_eeglab(tmp_path, rows, history=f"EEG = {call};"))
    found = (re.search(rf"{kind}:(\d+)", recording.channels[0].prefilter) for kind in ("HP", "LP"))
    assert tuple(each and int(each[1]) for each in found) == filters

import numpy as np
import pytest
from numpy.testing import assert_allclose

from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.notes.reading import read_notes
from peclinic.eeg.notes.seizures import annotated_seizures
from peclinic.eeg.prefilters import prefilter_notes
from peclinic.eeg.profiles import PRESETS
from peclinic.errors import InputError
from tests.shortcuts import notes_of, samples_of, segments_of
from tests.vendor_files import START, edit, write_brainvision


def rewritten(folder, rows, old, new, samples):
    header = edit(write_brainvision(folder, rows), old, new)
    (folder / "study.eeg").write_bytes(samples)
    return open_recording(header)


def as_text(table, comma=False):
    lines = "".join("x " + " ".join(f"{v:.1f}" for v in row) + "\r\n" for row in table)
    return ("names\r\n" + lines.replace(".", "," if comma else ".")).encode()


ASCII = (
    "DataFormat=ASCII\n[ASCII Infos]\nSkipLines=1\nSkipColumns=1\nDecimalSymbol={}\n[Common Infos]"
)
LAYOUTS = {
    "big-endian": ("INT_16", "INT_16\nUseBigEndianOrder=YES",
                   lambda x: x.T.astype(">i2").tobytes()),
    "32 bits": ("INT_16", "INT_32", lambda x: x.T.astype("<i4").tobytes()),
    "floats": ("INT_16", "IEEE_FLOAT_32", lambda x: x.T.astype("<f4").tobytes()),
    "by channel": ("MULTIPLEXED", "VECTORIZED", lambda x: x.astype("<i2").tobytes()),
    "offset": (
        "INT_16", "INT_16\nDataOffset=10\nTrailerSize=6",
        lambda x: bytes(10) + x.T.astype("<i2").tobytes() + bytes(6),
    ),
    "text": ("DataFormat=BINARY", ASCII.format("."), lambda x: as_text(x.T)),
    "text with commas": ("DataFormat=BINARY", ASCII.format(","), lambda x: as_text(x.T, True)),
    "decimal comma": (",0.1,", ",0,1,", lambda x: x.T.astype("<i2").tobytes()),
    "mV": ("0.1,µV", "0.0001,mV", lambda x: x.T.astype("<i2").tobytes()),
}  # fmt: skip


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_of_samples_gives_the_same_signal(tmp_path, rows, layout):
    old, new, store = LAYOUTS[layout]
    recording = rewritten(tmp_path, rows, old, new, store(np.rint(rows / 0.1)))
    assert recording.warnings == ()
    assert_allclose(samples_of(recording), rows, atol=0.06)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("DataFormat", "DataType=FREQUENCYDOMAIN\nDataFormat", "DataType=FREQUENCYDOMAIN"),
        ("DataFormat", "Averaged=YES\nDataFormat", "Averaged=YES"),
        ("DataFormat", "DataPoints=5000\nDataFormat", "5,000 samples, but .* holds 10,240"),
        ("INT_16", "INT_8", "BinaryFormat=INT_8"),
        ("INT_16", "INT_16\nSegmentHeaderSize=4", "SegmentHeaderSize=4"),
        ("Channels=19", "Channels=16", "more channels than the 16"),
        ("Channels=19", "Channels=20", "does not describe channel 20"),
        ("Channels=19", "Channels=19\nNumberOfChannels=20", "more than once"),
        ("MULTIPLEXED", "VECTORIZED\nDataPoints=20000", "last channels are missing"),
    ],
)
def test_what_is_not_honoured_is_refused_by_name(tmp_path, rows, old, new, cause):
    with pytest.raises(InputError, match=cause):
        open_recording(edit(write_brainvision(tmp_path, rows), old, new))


def test_references_decide_what_a_channel_is(tmp_path, rows):
    header = edit(write_brainvision(tmp_path, rows), "=Fp1,,", "=Fp1,F7,")
    edit(header, "[Comment]\n", "[Comment]\nReference Channel Name = FCz\n")
    first, second, *_ = open_recording(header).channels
    assert (first.name, first.label, second.reference) == ("Fp1-F7", "Fp1", "FCz")


def test_a_reference_that_carries_signal_itself_is_out_of_date(tmp_path, rows):
    recording = open_recording(write_brainvision(tmp_path, rows, reference="Cz"))
    assert [channel.name for channel in recording.channels] == list(STANDARD)


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        ("#  Name  Phys. Chn.  Resolution / Unit  Low Cutoff [s]  High Cutoff [Hz]  Notch [Hz]\n"
         "1  Fp1  1  0.1 µV  DC  20  50", "above 20 Hz"),
        ("#  Name  Phys. Chn.  Resolution [µV]  Low Cutoff [s]  High Cutoff [Hz]  Notch [Hz]\n"
         "1  Fp1  1  0.1  0.03  250  Off", "below 5.31 Hz"),
        ("S o f t w a r e  F i l t e r s\n=====\n#  Low Cutoff [Hz]  High Cutoff [Hz]  Notch [Hz]\n"
         "1  0.5  12  Off", "above 12 Hz"),
    ],
)  # fmt: skip
def test_the_recorder_s_filters_give_the_warning_of_an_edf(tmp_path, rows, table, warning):
    header = edit(write_brainvision(tmp_path, rows), "[Comment]\n", f"[Comment]\n{table}\n")
    [note] = prefilter_notes(open_recording(header), PRESETS["standard"])
    assert warning in note


@pytest.mark.parametrize(
    ("marker", "words"),
    [
        ("Stimulus,Seizure onset", "Seizure onset"),
        ("Seizure,onset", "Seizure onset"),
        ("Seizure,", "Seizure"),
        ("Comment,Seizure onset, left arm", "Seizure onset, left arm"),
    ],
)
def test_a_marker_s_type_hides_no_seizure(tmp_path, rows, marker, words):
    header = write_brainvision(tmp_path, rows)
    edit(tmp_path / "study.vmrk", "Comment,eyes closed", marker)
    [mark] = annotated_seizures(read_notes(open_recording(header).annotations), 40)
    assert (mark.onset_s, mark.duration_s, mark.text) == (10, 0, words)


def test_unreadable_markers_and_pauses_of_unknown_length_are_counted(tmp_path, rows):
    header = write_brainvision(tmp_path, rows)
    edit(tmp_path / "study.vmrk", "Mk2", "Mk3=New Segment,,2561,1,0\nMk4=Comment,lost\nMk2")
    recording = open_recording(header)
    assert segments_of(recording) == [(0, 10), (10, 40)]
    assert "paused 1 time" in recording.warnings[0]
    assert recording.warnings[1] == "1 marker could not be read."


def test_segmented_data_is_not_read_across_its_segments(tmp_path, rows):
    new = "SegmentationType=FIXTIME\nSegmentDataPoints=5120\nDataFormat"
    header = edit(write_brainvision(tmp_path, rows), "DataFormat", new)
    assert segments_of(open_recording(header)) == [(0, 20), (20, 40)]


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-8-sig", "utf-16-be"])
def test_text_parts_saved_by_an_editor_read_alike(tmp_path, rows, encoding):
    header = write_brainvision(tmp_path, rows, notes=[(3, 0, "fermés")])
    for path in (header, tmp_path / "study.vmrk"):
        saved = path.read_text().replace("Infos]", "infos] ").replace("=", " = ")
        path.write_text(saved.replace("\n", " \r\r"), encoding)
    recording = open_recording(header)
    assert (notes_of(recording), recording.start) == ([(3, 0, "fermés")], START)
    assert recording.warnings == ()


def test_missing_parts_are_named(tmp_path, rows):
    header = write_brainvision(tmp_path, rows)
    (tmp_path / "study.vmrk").unlink()
    assert "pauses are not known" in open_recording(header).warnings[0]
    with pytest.raises(InputError, match=r"give its \.vhdr file"):
        open_recording(tmp_path / "study.eeg")
    (tmp_path / "study.eeg").unlink()
    with pytest.raises(InputError, match=r"\.eeg file is missing"):
        open_recording(header)


def test_renamed_files_do_not_take_the_samples_of_the_next_export(tmp_path, rows):
    renamed = write_brainvision(tmp_path, rows, stem="renamed")
    assert open_recording(renamed).recorded_s == 40
    write_brainvision(tmp_path, rows[:, :2560])
    assert open_recording(renamed).recorded_s == 40


def test_far_too_many_markers_are_refused_before_they_are_decoded(tmp_path, rows, monkeypatch):
    header = write_brainvision(tmp_path, rows)
    (tmp_path / "study.vmrk").write_bytes(b"[Marker Infos]\n" + b"Mk1=,a,1,1,0\n" * 1_000_001)
    monkeypatch.delattr("peclinic.eeg.formats.brainvision_markers._MARKER")
    with pytest.raises(InputError, match="annotations; the limit is 1,000,000"):
        open_recording(header)

from datetime import datetime

import pytest
from numpy.testing import assert_allclose

from peclinic.eeg.channel_statistics import channel_moments
from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.recording import Span
from peclinic.errors import InputError
from tests.vendor_files import WRITERS, write_brainvision, write_eeglab, write_persyst


@pytest.fixture
def rows(resting):
    return resting[:, : 40 * 256]


@pytest.mark.parametrize("vendor", WRITERS)
def test_names_microvolts_and_pauses(vendor, tmp_path, rows):
    recording = open_recording(WRITERS[vendor](tmp_path, rows, pause_at=25))
    assert recording.format == vendor
    assert [channel.name for channel in recording.channels] == list(STANDARD)
    assert [(s.start_s, s.end_s) for s in recording.segments] == [(0, 25), (25, 40)]
    assert "paused 1 time" in recording.warnings[0]
    assert_allclose(recording.read(1, [Span(3, 5, 99)])[0], rows[3, 6405:6499], atol=0.06)
    if vendor != "EEGLAB":
        assert recording.start == datetime(2026, 3, 4, 9, 30)
    if vendor != "Nihon Kohden":
        assert recording.annotations[0].onset_s == 10
        assert "eyes closed" in recording.annotations[0].text


def test_eeglab_with_its_samples_inside(tmp_path, rows):
    recording = open_recording(write_eeglab(tmp_path, rows, data=None))
    assert channel_moments(recording)[5][1] == pytest.approx(rows[5].std())


def test_persyst_names_its_patient(tmp_path, rows):
    assert open_recording(write_persyst(tmp_path, rows)).patient.name == "Åsa Öberg"


def test_files_that_were_renamed_together_still_open(tmp_path, rows):
    assert open_recording(write_brainvision(tmp_path, rows, stem="renamed")).recorded_s == 40


def test_a_missing_part_and_a_lone_part_are_named(tmp_path, rows):
    header = write_brainvision(tmp_path, rows)
    with pytest.raises(InputError, match=r"give its \.vhdr file"):
        open_recording(tmp_path / "study.eeg")
    (tmp_path / "study.eeg").unlink()
    with pytest.raises(InputError, match=r"\.eeg file is missing"):
        open_recording(header)


def test_a_header_cannot_point_outside_its_folder(tmp_path, rows):
    (tmp_path / "other").mkdir()
    write_eeglab(tmp_path / "other", rows)
    with pytest.raises(InputError, match="outside the recording"):
        open_recording(write_eeglab(tmp_path, rows, data=str(tmp_path / "other" / "study.fdt")))


@pytest.mark.parametrize("vendor", WRITERS)
def test_a_damaged_header_is_our_own_error(vendor, tmp_path, rows):
    path = WRITERS[vendor](tmp_path, rows)
    path.write_bytes(path.read_bytes()[:60])
    with pytest.raises(InputError, match=f"{vendor} recording cannot be read"):
        open_recording(path)


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16"])
def test_markers_saved_by_an_editor_read_alike_and_missing_ones_are_noted(tmp_path, rows, encoding):
    header, markers = write_brainvision(tmp_path, rows), tmp_path / "study.vmrk"
    markers.write_text(
        markers.read_text().replace("closed", "fermés").replace("\n", " \r"), encoding
    )
    recording = open_recording(header)
    assert recording.annotations[0].text.endswith("eyes fermés")
    assert recording.start == datetime(2026, 3, 4, 9, 30)
    markers.unlink()
    assert "pauses are not known" in open_recording(header).warnings[0]

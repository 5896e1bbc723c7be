import io

import edfio
import pytest
from numpy.testing import assert_allclose

from peclinic.eeg.formats import edf_read_back
from peclinic.eeg.formats.edf_export import export_stretch
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.errors import InputError
from tests.edf_files import Signal, electrodes, with_gap, write_edf


@pytest.fixture
def recording(tmp_path, resting):
    signals = [
        *electrodes(resting, prefilter="Smith"),
        Signal("Smith ECG", resting[0, ::2], rate=128),
        Signal("Smith", resting[1]),
    ]
    path = write_edf(
        tmp_path / "a.edf",
        signals,
        patient="4711 F 02-AUG-1951 Smith",
        recording="Startdate 04-MAR-2026 4711 Smith Smith",
        annotations=[(12, 0, "Mrs Smith coughs")],
        **with_gap(300, 100, 50),
    )
    return open_recording(path)


def test_the_signal_stays_and_every_identifying_text_goes(tmp_path, recording, resting):
    marks = [Mark(MarkKind.SEIZURE, 5, 9, "Smith", "Dr Smith"), Mark(MarkKind.NOTE, 11, 0, "Smith")]
    edf = export_stretch(recording, 10, 20, marks)
    assert b"Smith" not in edf
    assert not any(secret in edf[:256] for secret in (b"4711", b"1951", b"2026", b"09.30"))
    (tmp_path / "out.edf").write_bytes(edf)
    pyedflib = pytest.importorskip("pyedflib", reason="it has no wheel for this Python")
    with pyedflib.EdfReader(str(tmp_path / "out.edf")) as other:
        assert other.filetype == pyedflib.FILETYPE_EDFPLUS
        assert other.getLabel(2) == "EEG F3-Ref"
        assert other.getSampleFrequency(19) == 128
        assert_allclose(other.readSignal(2), resting[2, 2560:5120], atol=0.06)
        assert [list(column) for column in other.readAnnotations()] == [[0], [4], ["seizure"]]


@pytest.mark.parametrize(("span", "cause"), [((90, 160), "crosses a gap"), ((110, 120), "Nothing")])
def test_a_gap_is_never_closed_silently(recording, span, cause):
    with pytest.raises(InputError, match=cause):
        export_stretch(recording, *span, [])


@pytest.mark.parametrize("with_pyedflib", [True, False])
@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda edf: edf, None),
        (lambda edf: edf[:252] + b"xx  " + edf[256:], "not valid EDF"),
        (lambda edf: edf.replace(b"EEG F3-Ref", b"EEG F4-Ref"), "channels differ"),
        (lambda edf: edf[:9000] + b"\x00\x70" * 8 + edf[9016:], "samples differ"),
        (lambda edf: edf.replace(b"seizure", b"sleeper"), "annotations differ"),
    ],
)
def test_an_export_is_offered_only_if_it_reads_back(
    recording, monkeypatch, with_pyedflib, damage, cause
):
    if with_pyedflib:
        pytest.importorskip("pyedflib", reason="it has no wheel for this Python")
    else:
        monkeypatch.setattr(edf_read_back, "find_spec", lambda _: None)
    write = edfio.Edf.write

    def write_damaged(edf, out):
        write(edf, whole := io.BytesIO())
        out.write(damage(whole.getvalue()))

    monkeypatch.setattr(edfio.Edf, "write", write_damaged)
    marks = [Mark(MarkKind.SEIZURE, 12, 3)]
    if cause is None:
        assert b"seizure" in export_stretch(recording, 10, 20, marks)
    else:
        with pytest.raises(InputError, match=cause):
            export_stretch(recording, 10, 20, marks)

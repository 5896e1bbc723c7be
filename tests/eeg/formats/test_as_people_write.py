"""Clinical words, further columns and free-form header fields."""

from datetime import datetime

import numpy as np
import pytest

from peclinic import review_treatment
from peclinic.cli import main
from peclinic.eeg.formats.events_tables import format_events, parse_events
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.eeg.prefilters import prefilter_notes
from peclinic.eeg.profiles import STANDARD
from peclinic.errors import InputError
from tests.edf_files import electrodes, write_edf
from tests.shortcuts import notes_of, segments_of
from tests.vendor_files import edit, write_eeglab, write_persyst

START = datetime(2026, 3, 4, 10)


def read(table):
    events = parse_events(table.encode(), 180, START)
    return [(m.kind, m.onset_s, m.duration_s) for m in events.marks], " ".join(events.warnings)


@pytest.mark.parametrize(
    "table",
    [
        *(
            f"onset,duration,label\n70,40,{label}"
            for label in (
                "GTCS", "FIAS", "Typical absence", "Tonic-clonic", "status epilepticus", "Anfall",
                "Seizure - left arm jerking",
            )
        ),
        "time,label\n70,Seizure EEG onset\n110,Seizure EEG end",
        "time,label\n70,EEG onset\n110,EEG offset",
        "time,label,phase\n70,seizure,start\n110,seizure,end",
        "# orig_time : 2026-03-04 09:59:50\n# onset, duration, description\n80.0,40.0,seizure",
        "Name\tTime\tDuration\nSeizure\td1 10:01:10\t00:40",
        "file,onset,duration,label\na.edf,70,40,sz",
    ],
)  # fmt: skip
def test_one_seizure_in_many_forms(table):
    assert read(table)[0] == [("seizure", 70, 40)]


@pytest.mark.parametrize(
    "label", ["1", "Seizure - not confirmed", "absence of alpha", "Seizure?", "sz (not epileptic)"]
)
def test_a_stretch_of_an_unknown_type_is_named(label):
    marks, warnings = read(f"onset,duration,label\n70,40,{label}")
    assert marks == [("note", 70, 40)]
    assert f'"{label}"' in warnings


def test_a_rejected_row_is_no_seizure():
    assert read("onset,duration,label,status\n70,40,sz,rejected")[0] == [("not a seizure", 70, 40)]


def test_a_table_of_several_files_is_refused():
    with pytest.raises(InputError, match=r"several files \(a.edf and b.edf\)"):
        read("file,onset,label\na.edf,70,sz\nb.edf,90,sz")


@pytest.mark.parametrize(
    ("stated", "cut"),
    [
        ("HighPass: 0.5 Hz; LowPass: 15 Hz", "above 15 Hz"),
        ("0.5-15 Hz", "above 15 Hz"),
        ("High Cut 15Hz", "above 15 Hz"),
        ("TC:0.03s", "below 5.3 Hz"),
        ("TC 0.1 HFF 70 Notch 48-52Hz", None),
        ("HP:500mHz LP:0.07kHz", None),
    ],
)
def test_filters_in_any_words(tmp_path, rows, stated, cut):
    recording = open_recording(write_edf(tmp_path / "a.edf", electrodes(rows, prefilter=stated)))
    assert [cut in note for note in prefilter_notes(recording, STANDARD)] == ([True] if cut else [])


def test_eeglab_has_text_in_other_fields_and_numeric_cuts(tmp_path, rows):
    events = [("Comment", 2561.0, "Seizure onset"), (-99.0, 5120.5, "")]
    fields = [("type", object), ("latency", object), ("value", object)]
    history = "EEG = pop_basicfilter(EEG, 1:19, 'Cutoff', [0.1 15], 'Filter', 'bandpass');"
    path = write_eeglab(tmp_path, rows, event=np.array(events, fields), history=history)
    recording = open_recording(path)
    assert notes_of(recording) == [(10, 0, "Seizure onset")]
    assert segments_of(recording) == [(0, 20), (20, 40)]
    assert "above 15 Hz" in prefilter_notes(recording, STANDARD)[0]


def test_persyst_comments_with_decimal_commas(tmp_path, rows):
    path = edit(write_persyst(tmp_path, rows), "10,0,0,65536", "10,500,4,000,0,65536")
    assert notes_of(open_recording(path)) == [(10.5, 4, "eyes closed")]


def test_two_start_dates_that_differ_are_a_warning(tmp_path, rows):
    path = write_edf(tmp_path / "a.edf", electrodes(rows), day="03.04.25")
    assert "two different start dates" in open_recording(path).warnings[0]


def test_files_of_two_people_are_not_compared_in_silence(tmp_path, rows):
    one, same, other = (
        write_edf(tmp_path / f"{n}.edf", electrodes(rows), patient=f"X F 02-MAY-1990 {name}")
        for n, name in enumerate(["Test_Anna", "Anna_Test", "Bo_Ek"])
    )
    assert "different names" in review_treatment([one, other]).to_dict()["caveats"][0]
    assert "different names" not in str(review_treatment([one, same]).to_dict())


def test_commands_say_what_they_pass_over(tmp_path, rows, capsys):
    notes = [(15, 0, "Seizure onset"), (18, 0, "Seizure end")]
    first = write_edf(tmp_path / "a.edf", electrodes(rows), annotations=notes)
    second = write_edf(tmp_path / "b.edf", electrodes(rows), time="09.30.35")
    (tmp_path / "a_events.tsv").write_text("onset\tduration\teventType\n31\t5\tsz\n")
    main(["onsets", "--join", str(first), str(second), "--out", str(tmp_path)])
    said = capsys.readouterr().err
    assert "Not joined to a.edf: they overlap by 5 s." in said
    assert "Its annotations give a seizure at 0:00:15" in said


@pytest.mark.parametrize("kind", MarkKind)
def test_a_marks_text_never_changes_what_it_is(kind):
    words = ("bckg", "end", "start", "rejected", "Seizure end", "sz", "# orig_time : 2001-01-01")
    marks = [Mark(kind, 10 * at, at % 2, text, text) for at, text in enumerate(words)]
    assert parse_events(format_events(marks).encode(), 180, START).marks == marks

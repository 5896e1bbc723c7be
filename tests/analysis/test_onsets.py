from dataclasses import replace

import numpy as np
import pytest

from peclinic import permutation_entropy
from peclinic.analysis import onset_tables
from peclinic.analysis.onsets import START_S, Direction, find_onset_pattern, onset_requirement
from peclinic.analysis.studies import Study
from peclinic.cli import main
from peclinic.eeg.formats.events_files import marks_beside
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.eeg.notes.reading import read_notes
from peclinic.eeg.notes.seizures import annotated_seizures
from peclinic.eeg.recording import Annotation
from peclinic.errors import InputError
from tests.edf_files import electrodes, with_gap, write_edf
from tests.shortcuts import read_csv


def study_with(tmp_path, resting, seizures, **options):
    """C3 gets a slow rhythm in each seizure, C4 noise, and Cz nothing."""
    t, rows = np.arange(300 * 256) / 256, resting[:3].copy()
    during = sum((t >= start) & (t < start + length) for start, length in seizures)
    rows[0] += during * 300 * np.sin(2 * np.pi * 4 * t)
    rows[1] += during * np.random.default_rng(0).normal(0, 30, t.size)
    path = write_edf(tmp_path / "a.edf", electrodes(rows, names=("C3", "C4", "Cz")), **options)
    marks = tuple(Mark(MarkKind.SEIZURE, *each) for each in seizures)
    return Study("a.edf", open_recording(path), marks)


def test_falls_and_rises_are_told_apart_at_every_order(tmp_path, resting):
    study = study_with(tmp_path, resting, [(60, 20), (200, 8)])
    pattern = find_onset_pattern([study])
    assert (
        pattern.headline
        == "At the onset of 2 seizures, PE falls at C3 (2 of 2), and rises at C4 (2 of 2)."
    )
    first, short = pattern.onsets
    assert {first.shifts["C3", order].direction for order in range(3, 8)} == {Direction.FALL}
    [window] = study.recording.read(0, [study.recording.span(0, 2, 58, 59)])
    assert first.trends["Cz"][2, START_S == -2] == pytest.approx(permutation_entropy(window, 5))
    assert np.isnan(short.trends["C3"][0]).tolist() == (START_S > 7).tolist()


def test_neither_a_gap_nor_an_earlier_seizure_serves_as_the_time_before(tmp_path, resting):
    study = study_with(tmp_path, resting, [(40, 20), (65, 10), (105, 10)], **with_gap(300, 100, 2))
    pattern = find_onset_pattern([study])
    assert [onset.shifts["C3", 3].is_known for onset in pattern.onsets] == [True, False, False]
    assert pattern.notes[0].startswith("2 seizures left out")


def test_it_says_what_it_needs_and_when_it_finds_no_more_than_chance(tmp_path, resting):
    study = study_with(tmp_path, resting, [(4, 10)])
    assert str(onset_requirement([study])).endswith("this patient has 0 of 1 marked.")
    with pytest.raises(InputError, match="needs a marked seizure"):
        find_onset_pattern([study])
    sham = Study("", study.recording, tuple(Mark(MarkKind.SEIZURE, t, 15) for t in (90, 150, 210)))
    assert "no more often than it does by chance" in find_onset_pattern([sham]).headline


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["Seizure onset over left temporal", "Eyes open", "SZ END", "sz 2"], [(0, 20), (30, 0)]),
        (["Seizure onset, not responding", "Sz end", "EEG onset of seizure"], [(0, 10), (20, 0)]),
        (["EEG onset", "Clinical seizure onset", "Sz generalizes", "End of seizure"], [(0, 30)]),
        (
            ["Non-convulsive seizure", "Seizure end", "Seizure onset, no response"],
            [(0, 10), (20, 0)],
        ),
        (
            [
                "no seizure",
                "seizure?",
                "post-seizure",
                "History of seizures",
                "Seizure button test",
                "EEG onset of sleep",
                "Seizure onset not seen",
                "Seizure onset - false alarm",
            ],
            [],
        ),
    ],
)
def test_annotations_give_seizures_only_where_they_say_so(texts, expected):
    notes = [Annotation(10.0 * n, 0, words) for n, words in enumerate(texts)]
    assert [
        (m.onset_s, m.duration_s) for m in annotated_seizures(read_notes(notes), 99)
    ] == expected


def test_a_focus_on_one_channel_of_19_is_not_called_chance(tmp_path, resting):
    t, rows, onsets = np.arange(300 * 256) / 256, resting.copy(), range(35, 290, 55)
    rows[3] += sum(abs(t - onset - 8) < 8 for onset in onsets) * 200 * np.sin(2 * np.pi * 5 * t)
    recording = open_recording(write_edf(tmp_path / "a.edf", electrodes(rows)))
    study = Study("", recording, tuple(Mark(MarkKind.SEIZURE, onset, 16) for onset in onsets))
    assert (
        find_onset_pattern([study]).headline
        == "At the onset of 5 seizures, PE falls at T3 (5 of 5)."
    )


def test_a_seizure_without_a_duration_is_not_the_next_one_s_baseline(tmp_path, resting):
    study = study_with(tmp_path, resting, [(40, 0), (62, 0)])
    assert not find_onset_pattern([study]).onsets[1].shifts["C3", 3].is_known


def test_real_onsets_show_both_directions(real_eeg, examples, tmp_path, capsys):
    files = [*real_eeg("onsets").glob("*.edf"), *examples.glob("*-256hz.edf")]
    assert main(["onsets", *map(str, files), "--out", str(tmp_path)]) == 1
    output = capsys.readouterr()
    assert "healthy-256hz.edf: No seizure is marked" in output.err
    assert output.out.startswith("58 seizures")
    rows = [row for table in tmp_path.glob("chb*_onsets.csv") for row in read_csv(table)]
    assert len(rows) == 57 * 2 * 5
    assert {row["direction"] for row in rows} == {"fall", "rise", "none"}
    clear = (row for row in rows if row["direction"] != "none")
    assert all(
        (float(r["during"]) < float(r["before"])) == (r["direction"] == "fall") for r in clear
    )
    assert {r["onset_s"] for r in read_csv(tmp_path / "seizure-bipolar-256hz_onsets.csv")} == {"10"}


def test_an_end_hours_later_is_not_that_seizure_s():
    notes = [Annotation(100, 0, "Seizure onset"), Annotation(20_000, 0, "Seizure end")]
    assert [(m.onset_s, m.duration_s) for m in annotated_seizures(read_notes(notes), 30_000)] == [
        (100, 0)
    ]


def test_a_channel_that_few_of_the_seizures_have_gets_no_direction(tmp_path, resting):
    study = study_with(tmp_path, resting, [(60, 20), (130, 20), (200, 20)])
    with_c4 = replace(study, marks=study.marks[:1])
    without = replace(study, marks=study.marks[1:], excluded_electrodes=frozenset({"C4"}))
    headline = find_onset_pattern([with_c4, without]).headline
    assert headline == "At the onset of 3 seizures, PE falls at C3 (3 of 3)."


def test_the_sentence_gives_the_counts_of_its_table(real_eeg):
    paths = sorted(real_eeg("onsets").glob("chb24*.edf"))
    recordings = {path: open_recording(path) for path in paths}
    pattern = find_onset_pattern(
        [Study("", each, tuple(marks_beside(path, each))) for path, each in recordings.items()]
    )
    rows = [row for row in onset_tables.channels_table(pattern).rows if row[1] != "no clear change"]
    assert rows
    for channel, _, falls, rises, neither, *_ in rows:
        assert f"{channel} ({max(falls, rises)} of {falls + rises + neither})" in pattern.headline

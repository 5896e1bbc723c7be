import json
import shutil
import subprocess
import sys

import pytest

from peclinic.cli import main
from peclinic.eeg.electrodes import STANDARD
from peclinic.simulation.routine_eeg import resting_eeg
from tests.edf_files import Signal, electrodes, with_gap, write_edf
from tests.shortcuts import pdf_pages, read_csv


def run(*arguments):
    return main([str(argument) for argument in arguments])


@pytest.fixture
def good(tmp_path, resting):
    rows = resting.copy()
    rows[0] = 0
    return write_edf(
        tmp_path / "good.edf", electrodes(rows), annotations=[(3, 1, "a")], **with_gap(300, 200, 50)
    )


@pytest.fixture
def bad(tmp_path, resting):
    (tmp_path / "empty.edf").touch()
    (tmp_path / "text.edf").write_text("hello")
    write_edf(tmp_path / "ecg.edf", [Signal("ECG", resting[0])])
    write_edf(tmp_path / "short.edf", electrodes(resting[:, :2560]))
    causes = {
        "empty": "empty",
        "text": "not an EDF",
        "ecg": "no EEG",
        "short": "too short",
        "absent": "No such",
    }
    return {tmp_path / f"{stem}.edf": cause for stem, cause in causes.items()}


@pytest.mark.parametrize("command", ["trend", "compare", "report"])
def test_a_bad_file_is_one_line_and_stops_no_other(command, good, bad, tmp_path, capsys):
    out = tmp_path / "out"
    assert run(command, *bad, good, "--out", out / "r.pdf" if command == "report" else out) == 1
    lines = [line for line in capsys.readouterr().err.splitlines() if ": note: " not in line]
    for line, (path, cause) in zip(lines, bad.items(), strict=True):
        assert cause in line.removeprefix(f"{path}: ")
        assert line.startswith(str(path))
    assert [path.name for path in out.iterdir()] == [
        "r.pdf" if command == "report" else f"good_{command}.csv"
    ]


def test_inspect(good, bad, tmp_path, resting, capsys):
    assert run("inspect", good, tmp_path / "ecg.edf", "--json") == 0
    first, second = map(json.loads, capsys.readouterr().out.splitlines())
    assert (first["file"], first["segments"]) == (str(good), [[0, 200], [250, 350]])
    assert first["annotations"] == [{"onset_s": 3, "duration_s": 1, "text": "a"}]
    assert (
        first["channels"][1].items() >= {"label": "EEG F7-Ref", "name": "F7", "unit": "µV"}.items()
    )
    assert second["channels"][0]["std"] == pytest.approx(resting[0].std(), abs=0.01)
    assert run("inspect", good) == 0
    assert "2 segments" in capsys.readouterr().out


def test_trend_counts_gaps_in_its_times_and_leaves_unusable_cells_empty(good, tmp_path):
    assert run("trend", good, "--out", tmp_path) == 0
    rows = read_csv(tmp_path / "good_trend.csv")
    assert list(rows[0]) == ["start_s", "end_s", *STANDARD]
    assert [(row["start_s"], row["end_s"]) for row in rows[184:186]] == [
        ("184", "199.625"),
        ("250", "265.625"),
    ]
    assert {row["Fp1"] for row in rows} == {""}
    assert all(0.7 < float(row["O2"]) < 1 for row in rows)


def test_trend_options_change_the_preset(good, tmp_path):
    options = [
        "--preset=zhou",
        "--rate=native",
        "--low-pass=off",
        "--step-seconds=10",
        "--exclude=0:10-0:30",
    ]
    assert run("trend", good, "--out", tmp_path, *options, "--exclude-electrodes=t7") == 0
    rows = read_csv(tmp_path / "good_trend.csv")
    assert [(row["end_s"], bool(row["Cz"])) for row in rows[:4]] == [
        ("5", True),
        ("15", False),
        ("25", False),
        ("35", True),
    ]
    assert "T3" not in rows[0]


def test_compare(good, tmp_path):
    assert run("compare", good, "--out", tmp_path) == 0
    flat, *rows = read_csv(tmp_path / "good_compare.csv")
    assert (flat["peak_to_peak"], flat["position"], flat["level_position"]) == (
        "",
        "unusable",
        "unusable",
    )
    for row in rows:
        assert float(row["band_low"]) < float(row["peak_to_peak"]) < float(row["band_high"])
        assert float(row["level_low"]) < float(row["level"]) < float(row["level_high"])
        assert row["position"] == row["level_position"] == "inside"


def test_compare_needs_a_whole_block(examples, tmp_path, capsys):
    assert run("compare", examples / "seizure-bipolar-256hz.edf", "--out", tmp_path) == 1
    assert "too short: it has 50 s" in capsys.readouterr().err


def test_two_files_of_one_name_do_not_overwrite_each_other(good, tmp_path, capsys):
    twin = shutil.copy(good, good.with_suffix(".rec"))
    assert run("trend", good, twin, "--out", tmp_path) == 1
    assert "would overwrite" in capsys.readouterr().err


def test_report_takes_the_files_as_visits_in_the_order_given(good, tmp_path, resting):
    whole = write_edf(tmp_path / "whole.edf", electrodes(resting))
    assert run("report", whole, good, "--out", tmp_path / "r.pdf", "--born=2020-01-01") == 0
    pages = pdf_pages((tmp_path / "r.pdf").read_bytes())
    assert " above" not in pages[0]
    assert "The patient was under 16" in pages[0]
    assert "visit 2 · good.edf" in " ".join(pages)


def test_an_own_band_is_built_used_and_selected(tmp_path, good, capsys):
    (tmp_path / "controls").mkdir()
    for seed in range(10):
        write_edf(
            tmp_path / "controls" / f"{seed}.edf", electrodes(resting_eeg(150, 128, seed), 128)
        )
    own = tmp_path / "own.json"
    assert run("band", "build", tmp_path / "controls", "--out", own, "--name", "Ward 4") == 0
    assert "Ward 4: 10 people" in (tmp_path / "own-figures.md").read_text()
    assert run("compare", good, "--out", tmp_path, "--band", own) == 0
    row = read_csv(tmp_path / "good_compare.csv")[1]
    assert float(row["level_high"]) - float(row["level_low"]) < 0.05
    capsys.readouterr()
    assert run("band", "select", own, "--data-dir", tmp_path / "data") == 0
    assert run("band", "select", "shipped", "--data-dir", tmp_path / "data") == 0
    assert capsys.readouterr().out == "  Public controls\n* Ward 4\n* Public controls\n  Ward 4\n"


def test_an_output_that_cannot_be_written_is_one_line(good, capsys):
    assert run("trend", good, "--out", good) == 1
    assert capsys.readouterr().err == f"peclinic: {good}: File exists\n"


def test_file_commands_load_neither_streamlit_nor_the_database(good, tmp_path):
    script = (
        "import sys; from peclinic.cli import main; assert not main(sys.argv[1:]); "
        "print(sorted({'streamlit', 'sqlalchemy', 'mne'} & set(sys.modules)))"
    )
    command = [sys.executable, "-c", script, "compare", good, "--out", tmp_path]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "[]\n"


def test_a_report_says_when_its_latest_file_could_not_be_read(good, tmp_path):
    assert run("report", good, tmp_path / "absent.edf", "--out", tmp_path / "r.pdf") == 1
    assert "In the latest EEG, absent.edf" in pdf_pages((tmp_path / "r.pdf").read_bytes())[0]


def test_a_report_never_overwrites_a_recording(good, tmp_path):
    other = shutil.copy(good, tmp_path / "other.edf")
    assert run("report", "--out", other, good) == 1
    assert other.read_bytes() == good.read_bytes()


def test_options_that_match_nothing_are_noted(good, tmp_path, capsys):
    assert run("trend", good, "--out", tmp_path, "--map=No=Fp1", "--exclude=400-500") == 0
    notes = capsys.readouterr().err
    assert "no channel No to name" in notes
    assert "after the end" in notes

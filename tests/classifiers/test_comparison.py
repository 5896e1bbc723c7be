"""Two models, event by event."""

import json
import shutil

import pytest

from peclinic.cli import main
from peclinic.resources import MODELS
from peclinic.training.comparison import KnownEvent, Trial, compare

SHORT, LONG, THIRD = (KnownEvent("a.edf", *each) for each in ((10, 5), (100, 60), (300, 20)))


def test_lost_events_lead_however_few_the_false_alarms():
    new = Trial("ward", {SHORT: False, LONG: False, THIRD: True}, 0, 600)
    old = Trial("ward", {SHORT: True, LONG: True, THIRD: False}, 9, 600)
    lead, *rest = compare([new], [old]).splitlines()
    assert lead.startswith("The model finds 1 event FEWER than the other: it loses 2, and gains 1.")
    assert "| ward | 3 | 1 | 2 | 2 | 1 | 0 | 9 | 10 min |" in rest
    assert rest.index("| ward | a.edf | 100.0 | 60.0 |") < rest.index(
        "| ward | a.edf | 10.0 | 5.0 |"
    )
    assert compare([old], [old]).startswith("The model finds as many as the other")


@pytest.mark.parametrize(
    ("kind", "files"),
    [
        ("seizures", ["seizures/PN03.edf", "seizures/PN03_events.tsv"]),
        ("discharges", ["healthy/eegmat-12.edf", "patterns/sz-1.edf"]),
        ("spikes", ["healthy/eegmat-12.edf", "patterns/gpd-1.edf"]),
    ],
)
def test_a_deafer_model_is_found_out(real_eeg, tmp_path, capsys, kind, files):
    rows = ["file\tperson\tpattern"]
    for folder, name in (each.split("/") for each in files):
        shutil.copy(real_eeg(folder) / name, tmp_path)
        pattern = name.split("-")[0] * (folder == "patterns")
        rows += [f"{name}\t{name}\t{pattern}"] * name.endswith(".edf")
    (tmp_path / "recordings.tsv").write_text("\n".join(rows))
    stored = json.loads((MODELS / f"{kind}.json").read_text())
    least = stored["least_evidence"]
    stored["least_evidence"] = dict.fromkeys(least, 1e30) if kind == "seizures" else 1e30
    (deaf := tmp_path / "deaf.json").write_text(json.dumps(stored))
    line = ["evaluate", kind, str(tmp_path), "--model"]
    assert main([*line, str(deaf), "--against", "shipped"]) == 0
    lost = capsys.readouterr().out
    assert "FEWER" in lost and "and gains 0." in lost and "## Lost" in lost
    assert main([*line, "shipped", "--against", str(deaf)]) == 0
    assert "it loses 0," in capsys.readouterr().out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("spikes . --against shipped", "--model too"),
        ("eyes . --model shipped --against shipped", "is for"),
    ],
)
def test_what_cannot_be_compared_is_refused(capsys, line, cause):
    assert main(["evaluate", *line.split()]) != 0
    assert cause in capsys.readouterr().err

import csv
import json
import shutil
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from peclinic.analysis.result_table import markdown_sections
from peclinic.analysis.scanning import scan_alone
from peclinic.analysis.studies import Study
from peclinic.classifiers.derivations import choose_derivations
from peclinic.classifiers.detections import EventKind
from peclinic.classifiers.registry import Models
from peclinic.classifiers.seizures.detector import detect_seizures
from peclinic.classifiers.seizures.measures import lay_out
from peclinic.classifiers.seizures.model import SEIZURES
from peclinic.classifiers.seizures.scan import SeizureScanner
from peclinic.cli import main
from peclinic.eeg.electrodes import LONGITUDINAL, STANDARD
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.errors import InputError
from peclinic.findings.event_tables import headline
from peclinic.findings.events import Verdict
from peclinic.findings.recording import review_recording
from peclinic.resources import MODELS
from peclinic.simulation.routine_eeg import spike_wave
from peclinic.training.seizures import holding_out
from peclinic.training.seizures.examples import load_examples
from peclinic.training.seizures.fitting import QUICK
from tests.edf_files import Signal, electrodes, resampled, with_gap, write_edf

SEIZURE = EventKind.SEIZURE
BURSTS = [(60, 12), (200, 6)]


def listed(path, **options):
    return review_recording(Study("a.edf", open_recording(path), **options), Models())


def reviewed(path, **options):
    study = Study("a.edf", open_recording(path), **options)
    return detect_seizures(study, SEIZURES.shipped)


def spans(path, **options):
    return [(e.onset_s, e.end_s) for e in reviewed(path, **options).candidates]


def assert_found(path, bursts, within_s=2):
    assert_allclose(spans(path), [(a, a + n) for a, n in bursts], atol=within_s)


@pytest.fixture(scope="module")
def discharges(tmp_path_factory, resting):
    rows = resting + spike_wave(300, 256, BURSTS)
    return write_edf(tmp_path_factory.mktemp("seizures") / "a.edf", electrodes(rows))


@pytest.fixture(scope="module")
def real_clips(real_eeg):
    """The first four clips of a child: labels, and rows at 128 Hz with two seizures."""
    recording = open_recording(real_eeg("seizures") / "chb05.edf")
    channels = range(len(recording.channels))
    clips = [recording.read(n, [recording.span(n, c, 0, 1e6) for c in channels]) for n in range(4)]
    return [channel.name for channel in recording.channels], np.hstack(clips)


def test_absences_of_4_s_in_an_hour_of_healthy_eeg_are_listed_one_by_one(tmp_path, healthy):
    bursts = [(start, 4) for start in range(10, 3590, 20)]
    rows = np.tile(np.hstack([healthy, healthy[:, ::-1]]), 6) + spike_wave(3600, 256, bursts)
    assert_found(write_edf(tmp_path / "a.edf", electrodes(rows)), bursts)


@pytest.mark.parametrize("bursts", [[(0, 10)], [(292, 8)], [(20, 260)], [(0, 300)]], ids=str)
def test_a_seizure_at_either_end_or_filling_the_recording_is_found(tmp_path, healthy, bursts):
    rows = healthy + spike_wave(300, 256, bursts)
    assert_found(write_edf(tmp_path / "a.edf", electrodes(rows)), bursts)


def artifact(kind):
    """One minute of it, from 100 s on, as gains at electrodes times a waveform."""
    t, random = np.arange(300 * 256) / 256, np.random.default_rng(1)
    muscle = np.diff(random.normal(size=(19, t.size + 1)))
    temporal = {"T3": 1, "T4": 1, "F7": 0.6, "F8": 0.6, "T5": 0.4, "T6": 0.4}
    gains, wave = {
        "blinks": ({"Fp1": 1, "Fp2": 1, "F7": 0.35, "F8": 0.35, "F3": 0.3, "F4": 0.3, "Fz": 0.3},
                   180 * np.exp(-((((t + 0.3 * np.sin(t)) % 1.4 - 0.7) / 0.09) ** 2))),
        "chewing": (temporal, 50 * muscle * (t % 0.75 < 0.3) + 20 * np.sin(2 * np.pi * t / 0.75)),
        "pops": ({"C3": 1}, 300 * np.exp(-((t + 0.5 * np.sin(t)) % 1.7) / 0.15)),
        "alpha": ({"O1": 1, "O2": 1, "P3": 0.6, "P4": 0.6, "Pz": 0.6, "T5": 0.6, "T6": 0.6},
                  35 * (1 + 0.5 * np.sin(2.1 * t)) * np.sin(2 * np.pi * 10 * t + 2 * np.sin(t))),
        "mains": (temporal, 60 * np.sin(2 * np.pi * 50 * t)),
    }[kind]  # fmt: skip
    return np.array([[gains.get(name, 0)] for name in STANDARD]) * wave * (abs(t - 130) < 30)


@pytest.mark.parametrize("kind", ["blinks", "chewing", "pops", "alpha", "mains"])
def test_a_minute_of_simulated_artifact_is_no_candidate(tmp_path, healthy, kind):
    assert spans(write_edf(tmp_path / "a.edf", electrodes(healthy + artifact(kind)))) == []


@pytest.mark.parametrize("rate", [100, 200, 250, 256, 500, 512])
def test_another_rate_and_channel_order_leave_real_seizures_in_place(tmp_path, real_clips, rate):
    names, rows = real_clips
    original = spans(write_edf(tmp_path / "a.edf", electrodes(rows, 128, "{}", names)))
    changed = electrodes(resampled(rows, 128, rate), rate, "{}", names)[::-1]
    assert len(original) >= 2
    assert_allclose(spans(write_edf(tmp_path / "b.edf", changed)), original, atol=2)


def test_referential_and_bipolar_files_give_the_same(tmp_path, resting, discharges):
    rows = dict(zip(STANDARD, resting + spike_wave(300, 256, BURSTS), strict=True))
    bipolar = [Signal(f"{a}-{b}", rows[a] - rows[b]) for a, b in LONGITUDINAL]
    assert spans(write_edf(tmp_path / "b.edf", bipolar)) == spans(discharges)
    assert_found(discharges, BURSTS)


def test_missing_electrodes_are_bridged_and_named(discharges):
    kept = {"Fp1", "Fp2", "T3", "T4", "C3", "C4", "O1", "O2"}
    review = reviewed(discharges, excluded_electrodes=frozenset(STANDARD) - kept)
    assert review.scan.channels[:2] == ("Fp1-T3", "T3-O1")
    assert len(review.candidates) == 2
    assert "Only 8 of the usual 18 derivations" in review.notes[0]


def test_a_clipped_discharge_is_still_found(tmp_path, resting):
    rows = resting + spike_wave(300, 256, BURSTS)
    assert_found(write_edf(tmp_path / "a.edf", electrodes(rows, limit=100)), BURSTS)


def test_times_count_gaps(tmp_path, resting):
    signals = electrodes(resting + spike_wave(300, 256, BURSTS))
    path = write_edf(tmp_path / "a.edf", signals, **with_gap(300, 100, 500))
    assert_found(path, [(60, 12), (700, 6)])


def test_the_scan_does_not_depend_on_its_blocks(tmp_path, resting, monkeypatch):
    rows = np.tile(resting[:4], 5) + spike_wave(1500, 256, [(290, 30), (800, 600)])[:4]
    recording = open_recording(write_edf(tmp_path / "a.edf", electrodes(rows, names=STANDARD[:4])))
    windows = lay_out(recording, choose_derivations(recording)[0])
    scanners = [SeizureScanner(windows, SEIZURES.shipped.networks) for _ in range(2)]
    whole = scan_alone(recording, scanners[0], piece_s=3600)
    monkeypatch.setattr("peclinic.classifiers.seizures.scan._BLOCK", 200)
    cut = scan_alone(recording, scanners[1], piece_s=70)
    # Matrix products round differently by size, which can tip a tie in the choice of a baseline.
    assert_allclose(cut.log_odds, whole.log_odds, atol=0.01)


def test_a_kept_scan_is_reused_but_not_for_other_electrodes(tmp_path, discharges):
    first, again = (reviewed(discharges, cache_folder=tmp_path) for _ in range(2))
    assert again.candidates == first.candidates
    assert len(list(tmp_path.glob("seizures-*"))) == 1
    fewer = reviewed(discharges, cache_folder=tmp_path, excluded_electrodes=frozenset({"Cz"}))
    assert "Fz-Pz" in fewer.scan.channels


@pytest.mark.parametrize(
    ("labels", "rate", "gain", "seconds", "cause"),
    [
        (STANDARD, 64, 1, 20, "sampled at 64 Hz; these settings need 100 Hz"),
        ([f"LAH{n}" for n in range(1, 9)], 256, 1, 20, r"depth or grid contacts \(LAH\)"),
        (STANDARD, 256, 0, 20, "cannot be examined: it is flat."),
        (STANDARD, 256, 1, 1, "too short"),
    ],
)
def test_what_cannot_be_examined_is_refused(tmp_path, resting, labels, rate, gain, seconds, cause):
    signals = electrodes(gain * resting[: len(labels), : seconds * rate], rate, "{}", labels)
    with pytest.raises(InputError, match=cause):
        reviewed(write_edf(tmp_path / "a.edf", signals))


def test_an_unusual_amplitude_and_lost_time_are_named(tmp_path, resting):
    rows = 60 * resting * (np.arange(resting.shape[1]) < 200 * 256)
    review = reviewed(write_edf(tmp_path / "a.edf", electrodes(rows)))
    assert "could not be examined" in review.notes[0]
    assert "typical amplitude" in review.notes[1]
    assert review.examined_s == pytest.approx(200, abs=5)


def test_marks_decide_the_verdicts(discharges):
    first, second = listed(discharges).events(SEIZURE)[0], reviewed(discharges).candidates[1]
    marks = (
        *first.marks_for(SEIZURE),
        Mark(MarkKind.SEIZURE, 62, 3),
        Mark(MarkKind.NOT_SEIZURE, second.onset_s, second.duration_s),
        Mark(MarkKind.SEIZURE, 250, 5),
    )
    review = listed(discharges, marks=marks)
    assert [each.duration_s for each in review.events(SEIZURE)] == [first.duration_s, 5]
    assert headline(review, SEIZURE) == "2 seizures in 5 min of EEG: 2 confirmed."
    assert [each.verdict for each in review.events(EventKind.BURST)] == [Verdict.UNREVIEWED]


def test_a_bare_onset_just_before_a_candidate_confirms_it(discharges):
    first, second = (each.onset_s for each in reviewed(discharges).candidates)
    marks = (Mark(MarkKind.SEIZURE, first - 2, 0), Mark(MarkKind.SEIZURE, second - 10, 0))
    one, other = listed(discharges, marks=marks).events(SEIZURE)
    assert (len(one.seizure_candidates), other.seizure_candidates) == (1, ())


def test_sleep_is_examined_and_an_excluded_stretch_is_not(discharges):
    marks = (Mark(MarkKind.EXCLUDED, 50, 40), Mark(MarkKind.SLEEP, 100, 200))
    assert spans(discharges, marks=marks) == spans(discharges)[1:]


def test_the_command_writes_szcore_tables(tmp_path, discharges, resting, capsys):
    quiet = write_edf(tmp_path / "quiet.edf", electrodes(resting))
    (bad := tmp_path / "bad.edf").write_text("nothing")
    assert main(["seizures", str(bad), str(discharges), str(quiet), "--out", str(tmp_path)]) == 1
    assert "bad.edf" in capsys.readouterr().err
    head, *rows = (
        line.split("\t") for line in (tmp_path / "a_seizures.tsv").read_text().splitlines()
    )
    assert " ".join(head) == (
        "onset duration eventType confidence channels dateTime recordingDuration side"
    )
    assert [(round(float(row[0]), -1), row[2]) for row in rows] == [(60, "sz"), (200, "sz")]
    assert set(rows[0][4].split(",")) <= {"-".join(pair) for pair in LONGITUDINAL}
    assert (tmp_path / "quiet_seizures.tsv").read_text().splitlines()[1:] == [
        "0\t300\tbckg\tn/a\tn/a\t2026-03-04 09:30:00\t300\tn/a"
    ]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda m: m["features"].reverse(), "features"),
        (lambda m: m["profile"].update(low_pass_hz=30), "profile"),
        (lambda m: m["alone"]["members"][0]["hidden"].pop(), "damaged"),
        (lambda m: m["least_evidence"].update(high=0), "damaged"),
    ],
)
def test_a_model_that_does_not_fit_is_refused(spoil, cause):
    stored = json.loads(SEIZURES.to_json(SEIZURES.shipped))
    spoil(stored)
    with pytest.raises(InputError, match=cause):
        SEIZURES.from_json(json.dumps(stored))


def test_the_shipped_figures_are_those_of_the_shipped_model():
    figures = (MODELS / "seizures-figures.md").read_text("utf-8")
    assert figures.endswith(markdown_sections(SEIZURES.shipped.scores))


@pytest.fixture(scope="module")
def own_set(real_eeg, tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    for stem in ("chb02", "chb11", "chb22", "PN03", "PN07", "PN11"):
        for name in (f"{stem}.edf", f"{stem}_events.tsv"):
            shutil.copy(real_eeg("seizures") / name, folder)
    return folder


def test_a_hospital_trains_scores_uses_and_selects_its_own_model(own_set, tmp_path, capsys):
    def run(*arguments):
        assert main(list(map(str, arguments))) == 0
        return capsys.readouterr().out

    own = tmp_path / "own.json"
    trained = run("train", "seizures", own_set, "--out", own, "--name", "Ward 3", "--quick")
    assert trained.endswith(run("evaluate", "seizures", own_set, "--quick"))
    [[_, people, found, *_]] = SEIZURES.read(own).scores["Each set, at the standard setting"].rows
    assert (people, found.split()[2]) == ("6", "12:")
    assert int(found.split()[0]) >= 8
    assert "fitted on none" in run("evaluate", "seizures", own_set, "--model", own)
    run("seizures", own_set / "chb02.edf", "--out", tmp_path, "--model", own)
    with (tmp_path / "chb02_seizures.tsv").open() as file:
        assert {row["eventType"] for row in csv.DictReader(file, delimiter="\t")} == {"sz"}
    assert run("model", "select", "seizures", own, "--data-dir", tmp_path).endswith("* Ward 3\n")


def test_a_person_s_labels_reach_neither_their_networks_nor_their_thresholds(own_set):
    examples = load_examples([own_set])
    mine = examples[0]
    flipped = replace(mine.whole, labels=~mine.whole.labels)
    spoiled = [replace(mine, seizures=((0, 5),), whole=flipped), *examples[1:]]
    recipe = replace(QUICK, options=replace(QUICK.options, steps=60))
    before, after = (
        {o.example.person: o for o in holding_out.cross_validate_nested(each, recipe)}
        for each in (examples, spoiled)
    )
    unchanged = {p for p in before if before[p].candidates == after[p].candidates}
    assert mine.person in unchanged != set(before)
    assert before[mine.person].least_evidence == after[mine.person].least_evidence


def test_a_time_with_most_channels_dead_is_named(tmp_path, resting):
    rows = resting.copy()
    rows[2:, 60 * 256 : 180 * 256] = 0
    [note] = reviewed(write_edf(tmp_path / "a.edf", electrodes(rows))).notes
    assert note.startswith("For 123 s, more than half of the channels were unusable")

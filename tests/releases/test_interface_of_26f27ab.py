"""What release 26f27ab offered in docs/interface.md and docs/administration.md still works."""

import io
import json
import shlex

import numpy as np
import pytest

import peclinic
from peclinic.cli import main
from peclinic.cli.parser import build_parser
from peclinic.eeg.electrodes import LONGITUDINAL_NAMES, STANDARD
from peclinic.eeg.formats.events_tables import format_events
from peclinic.simulation.monitoring import simulated_monitoring, simulated_operation
from peclinic.simulation.routine_eeg import simulated_edf
from peclinic.web.server.settings import read_settings
from peclinic.web.session.navigation import TITLES
from tests.shortcuts import pdf_pages

PAGES = (
    "eeg", "trends", "seizures", "treatment", "report", "anesthesia", "onsets", "states",
    "prediction", "calibration", "controls", "deleted", "users", "audit", "account",
)  # fmt: skip
FILE_OPTIONS = "--map 'EEG Cz-Ref=Cz-Ref' --exclude-electrodes Pz,O1 --exclude 0-5"
SETTINGS = {
    "address": "127.0.0.1", "port": "8600", "public-url": "https://eeg.example.org/pe",
    "tls-cert": "c.pem", "tls-key": "k.pem", "idle-minutes": "5", "sign-in-hours": "2",
    "import-dir": "in", "oidc-issuer": "https://id.example.org", "oidc-client-id": "pe",
    "oidc-readers": "a;b", "oidc-clinicians": "c", "oidc-administrators": "d",
    "oidc-groups-claim": "roles", "oidc-scopes": "openid",
}  # fmt: skip
BATCH_COLUMNS = (
    "file status cause format recorded_s montage channels_judged above_band below_band "
    "level_outside share_above peak_to_peak level seizure_candidates candidate_s examined_s notes "
) + " ".join(
    f"{m}_{c}" for m in ("peak_to_peak", "level") for c in (*STANDARD, *LONGITUDINAL_NAMES)
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.edf").write_bytes(simulated_edf(200, [(100, 20)]))
    (tmp_path / "a_events.tsv").write_text("onset\tduration\teventType\n100\t20\tsz\n")
    return tmp_path


def run(line):
    assert main(shlex.split(line)) == 0, line


def assert_columns_begin(path, columns):
    """Columns may be added, at the end."""
    header, first_row, *_ = path.read_text().splitlines()
    assert header.replace("\t", ",").split(",")[: len(columns.split())] == columns.split()
    assert first_row


def test_the_python_functions():
    x = np.array([4, 7, 9, 10, 6, 11, 3])
    assert peclinic.permutation_entropy(x, order=3, delay=1) == pytest.approx(0.5888, abs=1e-4)
    rows = np.random.default_rng(0).normal(size=(2, 1200))
    windowed = peclinic.windowed_permutation_entropy(rows, window=1000, step=64, order=4, delay=1)
    assert windowed.shape == (2, 4)
    assert peclinic.multiscale_permutation_entropy(rows, scales=5, order=4).shape == (2, 5)
    with pytest.raises(ValueError, match="order"):
        peclinic.permutation_entropy(x, order=9)


@pytest.mark.parametrize(
    ("line", "file", "columns"),
    [
        *(
            (f"trend --preset {preset}", "a_trend.csv", "start_s end_s")
            for preset in ("mateos", "avilov", "ouyang", "nicolaou", "zhou", "raw")
        ),
        (
            "trend --preset standard --montage longitudinal --high-pass off --low-pass 30 "
            "--rate native --order 3 --delay 2 --window-seconds 4 --step-seconds 2 --smoothing 2",
            "a_trend.csv",
            "start_s end_s Fp1-F7 F7-T3",
        ),
        (
            "compare --montage average",
            "a_compare.csv",
            "channel peak_to_peak band_low band_high position level level_low level_high "
            "level_position band_mean level_mean blocks share_above share_by_chance worst_block "
            "worst_block_start_s whole_record_peak_to_peak montage",
        ),
        ("compare --montage longitudinal", "a_compare.csv", "channel"),
        *(
            (
                f"seizures --sensitivity {setting}",
                "a_seizures.tsv",
                "onset duration eventType confidence channels dateTime recordingDuration",
            )
            for setting in ("low", "standard", "high")
        ),
        (
            "anesthesia",
            "a_anesthesia.csv",
            "start_s end_s state probability_conscious suppression_ratio",
        ),
        ("onsets", "a_onsets.csv", "onset_s channel order before during direction note"),
    ],
)
def test_file_commands_and_their_columns(folder, line, file, columns):
    run(f"{line} a.edf --out out {FILE_OPTIONS}")
    assert_columns_begin(folder / "out" / file, columns)


def test_inspect(capsys):
    run("inspect a.edf --json --map 'EEG Cz-Ref=Cz-Ref'")
    found = json.loads(capsys.readouterr().out)
    assert found.keys() >= {"file", "format", "start", "warnings"}
    assert found["segments"] == [[0, 200]]
    assert found["annotations"][0].keys() >= {"onset_s", "duration_s", "text"}
    assert found["channels"][0].keys() >= {
        "label", "name", "kind", "reference", "sampling_rate_hz", "unit", "mean", "std",
    }  # fmt: skip


@pytest.mark.slow
def test_report_and_batch(folder):
    run(
        "report a.edf a.edf --out a.pdf --patient 'A Name' --born 1990-01-02 --impression Words "
        f"--paper Letter --onsets {FILE_OPTIONS}"
    )
    pages = pdf_pages((folder / "a.pdf").read_bytes())
    assert all(part in pages[0] for part in ("A Name", "2 Jan 1990", "Words"))
    assert "Onset pattern" in " ".join(pages)
    run("batch . --out all.csv --jobs 1 --sensitivity high --map 'EEG Cz-Ref=Cz-Ref'")
    assert_columns_begin(folder / "all.csv", BATCH_COLUMNS)


@pytest.mark.slow
def test_the_commands_that_learn_one_patient(folder):
    made = {
        "m": simulated_monitoring(8, (4000, 9500, 15000, 20500, 26000), warning_s=600),
        "o": simulated_operation(),
    }
    for name, (edf, marks) in made.items():
        (folder / f"{name}.edf").write_bytes(edf)
        (folder / f"{name}_events.tsv").write_text(format_events(marks))
    run("states fit m.edf --out s.json --channel C3-P3")
    run("states label m.edf --model s.json --out .")
    assert_columns_begin(folder / "m_states.csv", "start_s end_s state")
    run(
        "predict fit m.edf --out p.json --channels F3-C3,C3-P3 --horizon-minutes 15 "
        "--lead-minutes 1 --postictal-minutes 5 --positive-seconds 30 --ratio 2"
    )
    run("predict run m.edf --model p.json --out .")
    assert_columns_begin(folder / "m_alarms.csv", "start_s end_s votes threshold alarm")
    assert (folder / "s-figures.md").exists()
    assert (folder / "p-figures.md").exists()
    run("calibrate o.edf --out .")
    run("anesthesia o.edf --calibration o_calibration.json --out .")
    run(
        "report a.edf --out a.pdf --states s.json "
        "--prediction p.json --calibration o_calibration.json"
    )


def test_the_administration_commands(folder, capsys, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("a long test password\n" * 2))
    for line in (
        "user add ann --name 'Ann A' --role administrator --password-stdin",
        "user add ben",
        "user password ben",
        "user password ben --password-stdin",
        "user set ben --name 'Ben B' --role reader --disable",
        "user set ben --enable",
        "user list",
        "band select shipped",
        "band list",
        *(f"model select {kind} shipped" for kind in ("seizures", "anesthesia")),
        *(f"model list {kind}" for kind in ("seizures", "anesthesia")),
        "audit --since 2020-01-01 --until 2999-01-01 --who 'command line'",
        "audit --patient 0123",
        "backup b.tar",
        "backup .",
        "check",
    ):
        run(f"{line} --data-dir data")
    run("restore b.tar --data-dir again")
    printed = capsys.readouterr().out
    assert "ben\tBen B\treader" in printed
    assert "Time (UTC),Who,Action,Patient id,Detail" in printed
    assert len(list(folder.glob("peclinic-*.tar"))) == 1


@pytest.mark.parametrize(
    "line",
    [
        *(
            f"train {kind} F --out m.json --awake G --name N --quick"
            for kind in ("seizures", "anesthesia")
        ),
        *(
            f"evaluate {kind} F --awake G --quick --model shipped"
            for kind in ("seizures", "anesthesia")
        ),
        "band build F --out b.json --name N",
        "batch F --out a.csv --scheduler tcp://127.0.0.1:8786 --band b.json --model m.json",
        "report a.edf --out a.pdf --band b.json --paper A4",
        "serve --data-dir D --allow-plain-http "
        + " ".join(f"--{k} '{v}'" for k, v in SETTINGS.items()),
    ],
)
def test_commands_that_run_in_their_own_tests_take_their_released_options(line):
    assert build_parser().parse_args(shlex.split(line)).command == line.split()[0]


def test_each_setting_is_read_from_its_variable():
    for flag, value in (SETTINGS | {"allow-plain-http": "yes", "oidc-client-secret": "s"}).items():
        name = flag.replace("-", "_")
        changed = read_settings({f"PECLINIC_{name.upper()}": value.replace("127.0.0.1", "::1")})
        assert getattr(changed, name) != getattr(read_settings({}), name), name


def test_each_page_keeps_its_address():
    """tests/browser/test_releases.py opens them."""
    assert TITLES.keys() >= set(PAGES)

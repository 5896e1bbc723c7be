"""What users stored with release f743e39 opens, whole."""

import hashlib
import json

import pytest

from peclinic.classifiers.bursts.model import BURSTS
from peclinic.classifiers.detections import EventKind
from peclinic.classifiers.seizures.model import SEIZURES
from peclinic.classifiers.spikes.model import SPIKES
from peclinic.cli import main
from peclinic.clinic.records.catalogues import BANDS, models_in_use
from peclinic.clinic.records.drafts import Field, find_draft
from peclinic.clinic.records.histories import patient_history
from peclinic.clinic.records.patients import search_patients
from peclinic.clinic.records.recordings import open_visits
from peclinic.clinic.records.reports import changed_since, export_report, list_reports
from peclinic.clinic.records.visits import list_visits
from peclinic.clinic.storage.database import opened
from peclinic.findings.events import Verdict
from peclinic.history.history_file import format_history, parse_history
from peclinic.history.records import Dose
from peclinic.history.seizure_counts import reported_seizures
from peclinic.simulation.routine_eeg import simulated_edf
from peclinic.treatment.course import follow_treatment
from peclinic.treatment.wording.clinical import as_counted
from peclinic.treatment.wording.history_tables import table_of
from tests.releases.stores import assert_all_restored, restore


@pytest.fixture(scope="module")
def stored(stored_by):
    return stored_by("f743e39")


@pytest.fixture(scope="module")
def restored(stored):
    return restore(stored)


def test_every_cell_and_every_file_of_the_backup_is_restored(stored, restored):
    # A higher revision has the worklist's answer computed again.
    moved = {("patients", "revision"): "revision - 4"}
    assert assert_all_restored(stored, restored, moved) == (2, 60)


def test_a_signed_report_is_kept_and_its_data_do_not_seem_changed(restored):
    with opened(restored) as clinic:
        [patient] = search_patients(clinic)
        second, first = list_reports(clinic, patient.id)
        assert (second.version, second.replaces) == (2, first.id)
        assert changed_since(clinic, patient.id, second) == []
        pdf = export_report(clinic, patient.id, second.id)
        assert hashlib.sha256(pdf).hexdigest().startswith("1a31e5a7")
        assert find_draft(clinic, Field(patient.id)).words == "Draft under format 8."


def test_the_doctor_s_decisions_stand_under_the_hospital_s_own_band_and_models(restored):
    with opened(restored) as clinic:
        [patient] = search_patients(clinic)
        visits = open_visits(clinic, patient, list_visits(clinic, patient.id))
        band, models = BANDS.selected(clinic), models_in_use(clinic, visits[1].studies)
        review = follow_treatment(visits, band, models, patient_history(clinic, patient))
        assert [band.name, *(models.of(each).name for each in (SEIZURES, BURSTS, SPIKES))] == [
            "Own band", "Own seizures", "Own discharges", "Own spikes",
        ]  # fmt: skip
        confirmed = [
            [round(event.onset_s) for event in review.visits[1].events(kind, Verdict.CONFIRMED)]
            for kind in EventKind
        ]
        assert confirmed == [[40], [70], [90, 95]]
        assert "reported seizures fell from 3 a day to " in review.sentence


def test_medicines_and_frequencies_are_all_there_and_no_date_is_invented(restored):
    with opened(restored) as clinic:
        [patient] = search_patients(clinic)
        history = patient_history(clinic, patient)
    assert [as_counted(each) for each in reported_seizures(history)] == [
        "3 a day", "10 a week", "0.5 a month", "none",
    ]  # fmt: skip
    keppra = "Levetiracetam (Keppra)"
    assert [row[:4] for row in table_of(history, Dose).rows] == [
        (
            "Carbamazepine",
            "600 mg/day",
            "unknown (by 6 May 2024)",
            "unknown (not listed on 10 Jan 2025)",
        ),
        (keppra, "1000 mg/day", "unknown (by 10 Jan 2025)", "changed"),
        (keppra, "2000 mg/day", "unknown (by 2 Jun 2025)", "changed"),
        (keppra, "1500 mg/day", "unknown (by 4 Mar 2026)", "not stopped"),
        (
            "Herbal drops",
            "2.5 ml/day",
            "unknown (by 10 Jan 2025)",
            "unknown (not listed on 2 Jun 2025)",
        ),
        (
            "Clobazam",
            "not entered",
            "unknown (by 2 Jun 2025)",
            "unknown (not listed on 4 Mar 2026)",
        ),
    ]
    written = format_history(history)
    assert format_history(parse_history(written.encode())[0]) == written


def test_the_band_and_the_models_load_and_run(stored, tmp_path, capsys):
    (path := tmp_path / "a.edf").write_bytes(simulated_edf(200, [(50, 4), (100, 20)]))
    assert main(["treatment", str(path), "--band", str(stored / "own-band.json"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["visits"][0]["verdict"] == "unusual"
    for command, *options in (
        ("seizures", "--model", stored / "own-seizures.json"),
        ("discharges", "--model", stored / "own-discharges.json"),
        ("discharges", "--spike-model", stored / "own-spikes.json"),
    ):
        assert main([command, str(path), *map(str, options), "--out", str(tmp_path)]) == 0
        assert len((tmp_path / f"a_{command}.tsv").read_text().splitlines()) > 1


@pytest.mark.parametrize("form", [SEIZURES, BURSTS, SPIKES], ids=lambda form: form.kind)
def test_a_model_keeps_its_version_and_the_features_that_it_was_fitted_on(stored, form):
    path = stored / f"own-{form.kind}.json"
    written, again = json.loads(path.read_text()), json.loads(form.to_json(form.read(path)))
    assert {key: again[key] for key in written} == written
    assert (written["version"], form.version) == (1, 2)
    assert written["features"] == list(form.features[: len(written["features"])])

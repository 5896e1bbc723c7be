"""What users stored with release 26f27ab opens, whole."""

import hashlib
import json

import pytest

from peclinic.analysis.band_files import read_band
from peclinic.classifiers.anesthesia.model import ANESTHESIA
from peclinic.classifiers.seizures.model import SEIZURES
from peclinic.cli import main
from peclinic.clinic.records.catalogues import BANDS, models_of
from peclinic.clinic.records.histories import patient_history
from peclinic.clinic.records.patients import deleted_patients, search_patients
from peclinic.clinic.records.pins import list_pins
from peclinic.clinic.records.recordings import open_visits
from peclinic.clinic.records.reports import export_report, list_reports
from peclinic.clinic.records.visits import list_visits
from peclinic.clinic.storage.database import opened
from peclinic.history.records import Dose, SeizureCount
from peclinic.simulation.routine_eeg import simulated_edf
from peclinic.treatment.wording.history_tables import table_of
from tests.releases.stores import assert_all_restored, restore
from tests.shortcuts import read_csv


@pytest.fixture(scope="module")
def stored(stored_by):
    return stored_by("26f27ab")


@pytest.fixture(scope="module")
def restored(stored):
    return restore(stored)


def test_every_cell_and_every_file_of_the_backup_is_restored(stored, restored):
    # The detector's channels have a column of their own now.
    as_before = "iif(detected_at = '', text, 'detected at ' || detected_at || text)"
    assert assert_all_restored(stored, restored, {("marks", "text"): as_before}) == (2, 34)


def test_the_restored_entries_open(restored):
    with opened(restored) as clinic:
        [patient] = search_patients(clinic)
        assert (patient.name, patient.record_number) == ("Test patient Ø", "T-001")
        assert patient.impression == "Impression written under format 5."
        assert [each.name for each, _ in deleted_patients(clinic)] == ["Test patient, deleted"]
        first, _ = open_visits(clinic, patient, list_visits(clinic, patient.id))
        history = patient_history(clinic, patient)
        assert history.visits[0].seizures == (SeizureCount(10, per="week"),)
        assert [row[:4] for row in table_of(history, Dose).rows] == [
            (
                "Carbamazepine",
                "1200 mg/day",
                "unknown (by 3 Feb 2026)",
                "unknown (not listed on 15 Sep 2026)",
            ),
            ("Valproate", "1000 mg/day", "unknown (by 15 Sep 2026)", "not stopped"),
            ("Lamotrigine", "100 mg/day", "unknown (by 15 Sep 2026)", "not stopped"),
        ]
        [study] = first.studies
        assert study.recording.recorded_s == 170
        assert [(mark.kind, mark.onset_s) for mark in study.marks] == [
            ("note", 5), ("seizure", 40), ("not a seizure", 110),
        ]  # fmt: skip
        assert [pin.caption for pin in list_pins(clinic, study.id)] == ["Pinned under format 5"]
        [report] = list_reports(clinic, patient.id)
        assert (
            hashlib.sha256(export_report(clinic, patient.id, report.id))
            .hexdigest()
            .startswith("08b30042")
        )
        for catalogue, name in (
            (BANDS, "Own band"),
            (models_of(SEIZURES), "Own seizures"),
            (models_of(ANESTHESIA), "Own anesthesia"),
        ):
            assert [catalogue.load(clinic, key).name for key in catalogue.names(clinic)][1:] == [
                name
            ]


def test_the_band_and_the_models_load_and_run(stored, tmp_path):
    band = stored / "own-band.json"
    assert len(read_band(band).controls) == len(json.loads(band.read_text())["controls"])
    assert SEIZURES.read(stored / "own-seizures.json").name == "Own seizures"
    assert ANESTHESIA.read(stored / "own-anesthesia.json").name == "Own anesthesia"
    (path := tmp_path / "a.edf").write_bytes(simulated_edf(200, [(100, 20)]))
    for command, option, file in (
        ("compare", "--band", band),
        ("seizures", "--model", stored / "own-seizures.json"),
        ("anesthesia", "--model", stored / "own-anesthesia.json"),
    ):
        assert main([command, str(path), option, str(file), "--out", str(tmp_path)]) == 0
    assert len(read_csv(tmp_path / "a_compare.csv")) == 19
    assert len(read_csv(tmp_path / "a_anesthesia.csv")) == 100
    assert "\tsz\t" in (tmp_path / "a_seizures.tsv").read_text()

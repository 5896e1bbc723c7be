import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from peclinic.classifiers.anesthesia.model import ANESTHESIA
from peclinic.classifiers.personal.calibration import Calibration
from peclinic.classifiers.personal.prediction_result import Prediction
from peclinic.classifiers.personal.three_states import ThreeStates
from peclinic.classifiers.seizures.model import SEIZURES
from peclinic.clinic.accounts.audit import Filter, audit_table
from peclinic.clinic.accounts.passwords import check_password
from peclinic.clinic.intake.jobs import list_jobs
from peclinic.clinic.records import marks, patients, visits
from peclinic.clinic.records.catalogues import BANDS, models_of
from peclinic.clinic.records.channel_maps import channel_map, save_channel_map
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.personal_models import load_fitted
from peclinic.clinic.records.pins import list_pins
from peclinic.clinic.records.recordings import list_recordings
from peclinic.clinic.records.reports import export_report, list_reports
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import open_clinic, opened
from peclinic.eeg.display_pages import View
from peclinic.eeg.formats.events_tables import parse_events
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.errors import InputError
from peclinic.history.records import Dose, SeizureCount, Visit
from peclinic.simulation.routine_eeg import simulated_edf

MARCH = date(2026, 3, 4)


def run_sql(folder, script):
    with closing(sqlite3.connect(folder / "clinic.sqlite3")) as connection:
        connection.executescript(script)


def test_the_migrations_build_the_schema(clinic):
    with clinic.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []


def test_a_store_of_format_0001_opens_whole(tmp_path):
    run_sql(tmp_path, Path(__file__).with_name("format-0001.sql").read_text("utf-8"))
    clinic = open_clinic(tmp_path)
    try:
        [patient] = patients.search_patients(clinic)
        assert patient == Patient("Test Å", "7", date(2000, 5, 6), False, "Better.", patient.id)
        [visit] = visits.list_visits(clinic, patient.id)
        assert (visit.day, visit.notes) == (MARCH, "Tired.")
        assert visit.listed == (Dose("Valproate", 1000, "mg/day"),)
        assert visit.seizures == (SeizureCount(2, per="week"),)
        [filed] = list_recordings(clinic, visit.id)
        assert (filed.name, filed.suffix, filed.excluded_electrodes) == ("a.edf", ".edf", {"Cz"})
        assert not filed.under_anesthesia
        assert marks.list_marks(clinic, filed.id) == [Mark(MarkKind.SLEEP, 1.5, 9, "N1", "AB", 1)]
        [pin] = list_pins(clinic, filed.id)
        assert (pin.view, pin.caption) == (View(4, "average", 15), "Spikes")
        assert channel_map(clinic, filed.recorder) == {"Ch1": "Fp1"}
        own = BANDS.selected(clinic)
        assert (own.name, own.limits["Cz"].level.mean) == ("Own", pytest.approx(0.845))
    finally:
        clinic.engine.dispose()
    with closing(sqlite3.connect(tmp_path / "before-upgrades" / "format-0001.sqlite3")) as copy:
        kept = copy.execute("SELECT version_num, name FROM alembic_version, patients").fetchall()
    assert kept == [("0001", "Test Å")]


def test_a_store_of_format_0005_opens_whole(tmp_path):
    run_sql(tmp_path, Path(__file__).with_name("format-0005.sql").read_text("utf-8"))
    with opened(tmp_path) as clinic:
        assert check_password(clinic, "test", "a long test password", "here").name == "Test User"
        [patient], [(deleted, _)] = (
            patients.search_patients(clinic),
            patients.deleted_patients(clinic),
        )
        assert (patient.name, deleted.name) == ("Test Å", "Test Deleted")
        [visit] = visits.list_visits(clinic, patient.id)
        assert (visit.listed, visit.seizures) == (
            (Dose("Valproate", 1000),),
            (SeizureCount(2, per="week"),),
        )
        [filed], [job] = list_recordings(clinic, visit.id), list_jobs(clinic, patient.id)
        assert (filed.under_anesthesia, job.state) == (True, "waiting")
        # Its marks were set on times that leave pauses out.
        assert filed.close_pauses
        assert [(m.kind, m.onset_s, m.author) for m in marks.list_marks(clinic, filed.id)] == [
            (MarkKind.SEIZURE, 1.5, "Test User"),
            (MarkKind.NOT_SEIZURE, 12, "Test User"),
        ]
        assert len(audit_table(clinic, Filter(patient_id=patient.id)).rows) == 9
        [report] = list_reports(clinic, patient.id)
        assert export_report(clinic, patient.id, report.id) == b"%PDF test"
        assert (
            models_of(SEIZURES).selected(clinic).name
            == models_of(ANESTHESIA).selected(clinic).name
            == "Own"
        )

        # The dump holds no signal, so another recording stands in.
        (folder := clinic.recording_folder(filed.digest)).mkdir()
        (folder / "recording.edf").write_bytes(simulated_edf(20))
        states, prediction, calibration = (
            load_fitted(clinic, patient.id, kind) for kind in (ThreeStates, Prediction, Calibration)
        )
        assert (states.result.score.accuracy, prediction.result.warnings_s) == (1, [540])
        assert (calibration.in_use, calibration.result.scores[0].mean) == (True, 0.95)
        assert not (states.is_stale or prediction.is_stale or calibration.is_stale)


def test_a_newer_or_damaged_store_is_refused(clinic, tmp_path):
    run_sql(clinic.folder, "UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(InputError, match="newer version"):
        open_clinic(clinic.folder)
    (tmp_path / "clinic.sqlite3").write_bytes(b"not a database" * 99)
    with pytest.raises(InputError, match="not a database"):
        open_clinic(tmp_path)


def test_search_ignores_case_accents_and_order_and_takes_no_wildcards(clinic):
    patients.save_patient(clinic, Patient("Zoë Müller", "A-17", date(1990, 1, 2)))
    patients.save_patient(clinic, Patient("O'Neil; DROP TABLE patients"))
    for query in ("muller, ZOE", "a-17", "1990-01-02"):
        assert [p.name for p in patients.search_patients(clinic, query)] == ["Zoë Müller"]
    assert len(patients.search_patients(clinic, "'")) == 1
    assert patients.search_patients(clinic, "%") == []


@pytest.mark.parametrize(
    ("patient", "cause"),
    [
        (Patient(" \n"), "needs a name"),
        (Patient("B", "7"), "already has this record number"),
        (Patient("B", birth_date=date(2199, 1, 1)), "future"),
        (Patient("B", id="gone"), "deleted in the meantime"),
    ],
)
def test_a_bad_patient_is_refused(clinic, patient, cause):
    patients.save_patient(clinic, Patient("A", "7"))
    with pytest.raises(InputError, match=cause):
        patients.save_patient(clinic, patient)


def test_age_turns_on_the_birthday():
    patient = Patient("A", birth_date=date(2010, 3, 5))
    assert (patient.age_on(MARCH), patient.age_on(date(2026, 3, 5))) == (15, 16)


def test_visits_are_ordered_labelled_and_editable(clinic):
    patient_id = patients.save_patient(clinic, Patient("A", birth_date=date(2000, 1, 1)))
    for day in (date(2026, 9, 1), MARCH, MARCH):
        visits.save_visit(clinic, Visit(patient_id, day))
    found = visits.list_visits(clinic, patient_id)
    assert [visit.label for visit in found] == ["4 Mar 2026", "4 Mar 2026 (2)", "1 Sep 2026"]
    changed = replace(found[0], listed=(Dose("X", 2.5),), seizures=(SeizureCount(0, 30),))
    visits.save_visit(clinic, changed)
    assert visits.list_visits(clinic, patient_id)[0] == changed
    with pytest.raises(InputError, match="before the patient's birth"):
        visits.save_visit(clinic, Visit(patient_id, date(1999, 1, 1)))
    with pytest.raises(InputError, match="deleted in the meantime"):
        visits.save_visit(clinic, Visit("gone", MARCH))


def test_selecting_and_deleting_a_band(clinic, band):
    own = BANDS.add(clinic, replace(band, name="Own", controls=band.controls[:12]))
    assert BANDS.selected(clinic) is band
    BANDS.select(clinic, own)
    assert len(BANDS.selected(clinic).controls) == 12
    with pytest.raises(InputError, match="already has this name"):
        BANDS.add(clinic, replace(band, name="Own"))
    BANDS.delete(clinic, own)
    assert BANDS.selected(clinic) is band


def test_a_channel_map_gives_each_electrode_once(clinic):
    with pytest.raises(InputError, match="Cz is given to 2 channels"):
        save_channel_map(clinic, "recorder", {"1": "Cz", "2": "Cz"})


@pytest.mark.parametrize(
    ("stored", "words", "guess"),
    [
        ("detected at F7-T3, T3-T5", "", "F7-T3, T3-T5"),
        ("detected at Fz-Cz; lip smacking", "lip smacking", "Fz-Cz"),
        ("detected at night by the nurse", "detected at night by the nurse", ""),
    ],
)
def test_the_detector_s_channels_move_out_of_the_doctor_s_text(tmp_path, stored, words, guess):
    dump = Path(__file__).with_name("format-0005.sql").read_text("utf-8")
    run_sql(tmp_path, f"{dump}\nUPDATE marks SET text = '{stored}' WHERE kind = 'seizure';")
    with opened(tmp_path) as clinic:
        [patient] = patients.search_patients(clinic)
        [filed] = list_recordings(clinic, visits.list_visits(clinic, patient.id)[0].id)
        mark = marks.list_marks(clinic, filed.id)[0]
    assert (mark.text, mark.detected_at, mark.side, filed.sensitivity) == (
        words,
        guess,
        "",
        "standard",
    )
    [imported] = parse_events(f"onset\teventType\ttext\n1\tsz\t{stored}".encode(), 10).marks
    assert (imported.text, imported.detected_at) == (words, guess)

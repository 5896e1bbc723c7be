import sqlite3
import stat
from contextlib import closing
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
import sqlalchemy as sa

from peclinic.analysis.band_files import shipped_band
from peclinic.classifiers.personal.calibration import Calibration
from peclinic.classifiers.seizures.model import SEIZURES
from peclinic.clinic.accounts import audit, passwords, users
from peclinic.clinic.accounts.access import ConflictError, NotAllowedError, Role
from peclinic.clinic.intake import arrivals, jobs
from peclinic.clinic.intake.demo import add_demo_patient
from peclinic.clinic.intake.imports import file_recording
from peclinic.clinic.intake.uploads import Upload
from peclinic.clinic.records import (
    deletion,
    drafts,
    glossary,
    hospital,
    merging,
    patients,
    personal_models,
    pins,
    recordings,
    reports,
    visits,
)
from peclinic.clinic.records.catalogues import BANDS, SHIPPED, models_of
from peclinic.clinic.records.channel_maps import save_channel_map
from peclinic.clinic.records.histories import import_history, set_baseline
from peclinic.clinic.records.history_items import Edit, save_items
from peclinic.clinic.records.mark_changes import change_marks
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import opened
from peclinic.eeg.display_pages import View
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.errors import InputError
from peclinic.history.records import Dose, History, SeizureCount, SideEffect
from tests.clinic.shortcuts import signing_of

MODEL = Calibration(["Cz"], np.ones(1), 0.0, [], [])
ARRIVAL = arrivals.Arrival("any", "a.edf", None, None, "")
SOMEONE = users.User("someone", "Some One", Role.READER)
CLINICAL = {
    "add patient": lambda c, x: patients.save_patient(c, patients.Patient("B")),
    "edit patient": lambda c, x: patients.save_patient(c, replace(x.patient, name="B")),
    "impression": lambda c, x: drafts.save_draft(
        c, drafts.Field(x.patient.id), "Secret", "", before=""
    ),
    "sign": lambda c, x: reports.sign_report(c, x.patient.id, b"", signing_of(c, x.patient.id)),
    "delete patient": lambda c, x: deletion.delete_patient(c, x.patient.id),
    "add visit": lambda c, x: visits.save_visit(c, replace(x.visit, id="")),
    "edit visit": lambda c, x: visits.save_visit(c, replace(x.visit, notes="Secret 2")),
    "delete visit": lambda c, x: deletion.delete_visit(c, x.visit.id),
    "baseline": lambda c, x: set_baseline(c, x.patient, x.visit.day),
    "move": lambda c, x: merging.move_recording(c, x.filed.id, x.visit),
    "exclude": lambda c, x: recordings.exclude_electrodes(c, x.filed.id, ["Cz"]),
    "anesthesia": lambda c, x: recordings.set_under_anesthesia(c, x.filed.id, True),
    "correct a note": lambda c, x: glossary.correct_note(c, x.filed.id, "Secret", "asleep"),
    "delete recording": lambda c, x: deletion.delete_recording(c, x.filed.id),
    "add mark": lambda c, x: change_marks(c, x.filed.id, [replace(x.mark, onset_s=1)]),
    "edit mark": lambda c, x: change_marks(
        c, x.filed.id, [replace(x.mark, text="Secret 2")], [x.mark]
    ),
    "delete mark": lambda c, x: change_marks(c, x.filed.id, [], [x.mark]),
    "pin": lambda c, x: pins.add_pin(c, x.filed.id, View(), "Secret"),
    "unpin": lambda c, x: pins.delete_pin(c, x.pin.id),
    "channels": lambda c, x: save_channel_map(c, x.filed.recorder, {"a": "Cz"}),
    "fit": lambda c, x: personal_models.save_fitted(c, [x.patient.id], MODEL, []),
    "cancel": lambda c, x: jobs.cancel_job(c, jobs.list_jobs(c, x.patient.id)[0].id),
    "restart": lambda c, x: jobs.restart_job(c, jobs.list_jobs(c, x.patient.id)[0].id),
}
ALSO_CLINICAL = (
    lambda c, x: save_items(c, x.patient.id, [Edit(None, SideEffect("Secret"))]),
    lambda c, x: import_history(c, x.patient.id, History(items=(Dose("Secret"),))),
    lambda c, x: Upload(c),
    lambda c, x: file_recording(c, x.staged, x.visit),
    lambda c, x: deletion.restore(c, (schema.patients, x.patient.id)),
    lambda c, x: add_demo_patient(c),
    lambda c, x: deletion.restore(c, (schema.visits, x.visit.id)),
    lambda c, x: merging.move_visit(c, x.visit.id, "other"),
    lambda c, x: deletion.restore(c, (schema.history_items, "any")),
    lambda c, x: merging.merge_patients(c, x.patient.id, "other"),
    lambda c, x: drafts.replace_draft(c, drafts.Field(x.patient.id), None, None),
    lambda c, x: arrivals.list_arrivals(c),
    lambda c, x: arrivals.dismiss_arrival(c, ARRIVAL),
    lambda c, x: arrivals.file_arrival(c, c.folder, ARRIVAL, x.visit, print),
)
ADMINISTRATIVE = (
    lambda c, x: deletion.purge(c, (schema.patients, x.patient.id)),
    lambda c, x: BANDS.add(c, replace(shipped_band(), name="Own")),
    lambda c, x: deletion.purge(c, (schema.visits, x.visit.id)),
    lambda c, x: hospital.save_hospital(c, hospital.Hospital("General")),
    lambda c, x: glossary.add_abbreviation(c, "cr", "seizure"),
    lambda c, x: glossary.remove_abbreviation(c, "any"),
    lambda c, x: BANDS.delete(c, "any"),
    lambda c, x: models_of(SEIZURES).select(c, SHIPPED),
    lambda c, x: users.add_user(c, SOMEONE),
    lambda c, x: users.change_user(c, replace(SOMEONE, id=c.user_id, role=Role.ADMINISTRATOR)),
    lambda c, x: users.list_users(c),
    lambda c, x: passwords.invite(c, SOMEONE),
    lambda c, x: passwords.set_password(c, SOMEONE, "a long password"),
    lambda c, x: audit.audit_table(c, audit.Filter()),
)


def everything(clinic):
    with closing(clinic.engine.raw_connection()) as connection:
        return list(connection.iterdump()), sorted(clinic.folder.glob("*/*"))


def trail(clinic, **wanted):
    return audit.audit_table(clinic, audit.Filter(**wanted)).rows


@pytest.mark.parametrize(
    ("role", "attempts"),
    [
        ("reader", (*CLINICAL.values(), *ALSO_CLINICAL, *ADMINISTRATIVE)),
        ("clinician", ADMINISTRATIVE),
    ],
)
def test_what_a_role_may_not_do_is_refused_and_changes_nothing(acting, case, role, attempts):
    clinic = acting(role)
    before = everything(clinic)
    for attempt in attempts:
        with pytest.raises(NotAllowedError, match="needs the role"):
            attempt(clinic, case)
    assert everything(clinic) == before


@pytest.mark.parametrize("name", CLINICAL)
def test_each_change_is_audited_once_by_id_only(clinic, acting, case, name):
    CLINICAL[name](acting("clinician"), case)
    [(_, _, _, patient_id, _)] = trail(clinic, who="clinician")
    assert (patient_id == case.patient.id) == (name not in ("add patient", "channels"))
    assert "Secret" not in str(trail(clinic))


def test_a_change_of_role_counts_at_once(clinic, acting, case):
    own = acting("clinician")
    users.change_user(clinic, replace(users.find_user(clinic, "clinician"), disabled=True))
    with pytest.raises(NotAllowedError, match="disabled"):
        CLINICAL["edit visit"](own, case)


def test_the_trail_is_filtered_and_cannot_be_altered(clinic, case):
    today = audit.audit_table(clinic, audit.Filter()).rows[0][0][:10]
    assert len(trail(clinic, first_day=date.fromisoformat(today), patient_id=case.patient.id)) == 5
    assert trail(clinic, last_day=date(2000, 1, 1)) == trail(clinic, action="viewed") == []
    for statement in (
        "DELETE FROM audit",
        "UPDATE audit SET who = ''",
        "UPDATE reports SET id = ''",
    ):
        with pytest.raises(sa.exc.IntegrityError, match="append-only"):
            clinic.rows(sa.text(statement))


def test_two_doctors_on_one_visit_merge_or_are_told(clinic, case):
    visits.save_visit(clinic, replace(case.visit, notes="First"), case.visit)
    visits.save_visit(clinic, replace(case.visit, weight_kg=70), case.visit)
    with pytest.raises(ConflictError, match="someone else changed the notes"):
        visits.save_visit(
            clinic, replace(case.visit, notes="Second", day=date(2026, 1, 1)), case.visit
        )
    [visit] = visits.list_visits(clinic, case.patient.id)
    assert visit == replace(case.visit, notes="First", weight_kg=70)


@pytest.mark.parametrize(
    "edit",
    [
        lambda c, x, word: patients.save_patient(c, replace(x.patient, name=word), x.patient),
        lambda c, x, word: change_marks(c, x.filed.id, [replace(x.mark, text=word)], [x.mark]),
        lambda c, x, word: recordings.exclude_electrodes(c, x.filed.id, [word], []),
    ],
)
def test_no_other_edit_overwrites_silently_either(clinic, case, edit):
    edit(clinic, case, "Cz")
    with pytest.raises(ConflictError):
        edit(clinic, case, "Pz")


def test_a_deleted_patient_is_out_of_reach_until_restored(clinic, case):
    deletion.delete_patient(clinic, case.patient.id)
    assert (patients.find_patient(clinic, case.patient.id), patients.search_patients(clinic)) == (
        None,
        [],
    )
    for attempt in (
        CLINICAL["add visit"],
        lambda c, x: reports.export_report(c, x.patient.id, x.report),
    ):
        with pytest.raises(InputError, match="deleted"):
            attempt(clinic, case)
    with pytest.raises(InputError, match="under Deleted items"):
        patients.save_patient(clinic, patients.Patient("B", case.patient.record_number))
    deletion.restore(clinic, (schema.patients, case.patient.id))
    assert visits.list_visits(clinic, case.patient.id) == [case.visit]
    assert reports.export_report(clinic, case.patient.id, case.report) == b"%PDF Secret"
    with pytest.raises(InputError, match="not deleted"):
        deletion.purge(clinic, (schema.patients, case.patient.id))


def test_a_purge_leaves_no_trace_but_the_id_in_the_trail(clinic, case):
    other = patients.save_patient(clinic, patients.Patient("B"))
    personal_models.save_fitted(clinic, [other, case.patient.id], MODEL, [])
    assert jobs.run_next_job(clinic)
    deletion.delete_patient(clinic, case.patient.id)
    deletion.purge(clinic, (schema.patients, case.patient.id))
    assert list(clinic.folder.glob("*/*")) == []
    assert personal_models.load_fitted(clinic, other, Calibration) is None
    assert trail(clinic, patient_id=case.patient.id)[0][2] == "purged a patient"
    assert not any(b"Secret" in path.read_bytes() for path in clinic.folder.glob("clinic.*"))


def test_a_full_disk_is_named_and_leaves_no_half_record(clinic, case):
    before = everything(clinic)

    @sa.event.listens_for(clinic.engine, "checkout")
    def forbid_growth(connection: sqlite3.Connection, *_):
        connection.execute("PRAGMA max_page_count = 1")

    with pytest.raises(InputError, match="Nothing was saved: the server's disk is full"):
        change_marks(
            clinic, case.filed.id, [Mark(MarkKind.NOTE, n / 9, 0, "Secret") for n in range(900)]
        )
    assert everything(clinic) == before
    upload = Upload(clinic)
    with pytest.raises(InputError, match="disk is full"), upload.receiving("a.edf", 10**18):
        pass
    assert list(upload.folder.iterdir()) == []


def test_the_folder_is_made_private_unless_it_holds_other_things(tmp_path):
    def mode(path):
        return stat.S_IMODE(path.stat().st_mode)

    for name, expected in (("own", 0o700), ("shared", 0o755)):
        (folder := tmp_path / name).mkdir(0o755)
        if name == "shared":
            (folder / "other.txt").touch()
        with opened(folder):
            assert mode(folder) == expected
            assert not any(mode(p) & 0o077 for p in folder.iterdir() if p.name != "other.txt")


def test_a_count_and_its_period_are_never_merged_into_a_third_frequency(clinic, case):
    def with_frequency(count, per):
        return replace(case.visit, seizures=(SeizureCount(count, per=per),))

    visits.save_visit(clinic, with_frequency(4, "month"))
    visits.save_visit(clinic, with_frequency(16, "month"), with_frequency(4, "month"))
    with pytest.raises(ConflictError, match="the seizures"):
        visits.save_visit(clinic, with_frequency(4, "week"), with_frequency(4, "month"))


def test_a_stale_edit_does_not_enable_an_account_again(clinic, acting):
    acting("clinician")
    seen = users.find_user(clinic, "clinician")
    users.change_user(clinic, replace(seen, disabled=True, role=Role.READER), seen)
    users.change_user(clinic, replace(seen, name="New Name"), seen)
    assert users.find_user(clinic, "clinician") == replace(
        seen, name="New Name", disabled=True, role=Role.READER
    )

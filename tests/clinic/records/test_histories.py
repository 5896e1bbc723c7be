"""The history in the store: what is done to a patient or a visit covers all of it."""

import csv
import io
from dataclasses import replace
from datetime import date

import pytest

from peclinic import review_history
from peclinic.cli import main
from peclinic.clinic.accounts import audit
from peclinic.clinic.intake.cohort import Cohort, export_cohort, outcomes
from peclinic.clinic.intake.statuses import refresh_next_status
from peclinic.clinic.intake.worklist import worklist
from peclinic.clinic.records import deletion
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.fingerprints import source_digests
from peclinic.clinic.records.histories import (
    exported_history,
    import_history,
    patient_history,
    set_baseline,
)
from peclinic.clinic.records.history_items import Edit, list_items, save_items
from peclinic.clinic.records.merging import merge_patients, move_visit
from peclinic.clinic.records.patients import find_patient, save_patient
from peclinic.clinic.records.visits import list_visits, save_visit
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import opened
from peclinic.errors import InputError
from peclinic.history.history_file import format_history, history_from_plain
from peclinic.history.records import Dose, Sex, SideEffect, Visit
from tests.history.courses import AURA, TONIC_CLONIC, history, long_course, on


def whole():
    content = long_course(6) | {"sex": "female", "baseline": on(90), "diagnosis": "Secret syndrome"}
    content["diaries"] = [{"from": on(1), "to": on(9), "seizures": [{"date": on(2), "count": 1}]}]
    content["visits"][0] |= {"last_seizure": "2015-01", "rescue_uses": 2, "weight_kg": 70.5}
    content["side_effects"][0]["what"] = "Secret"
    return history_from_plain(content)[0]


def new_patient(clinic, name, imported=None):
    key = save_patient(clinic, Patient(name))
    if imported:
        import_history(clinic, key, imported)
    return key


def exported(clinic, key):
    return exported_history(clinic, find_patient(clinic, key))


def test_what_is_imported_is_exported_and_a_second_import_changes_nothing(clinic):
    key = new_patient(clinic, "A", whole())
    import_history(clinic, key, whole())
    assert exported(clinic, key) == format_history(whole())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (history(None, 7, medicines=[{"name": "New"}]), "another entry under"),
        (history(None, born="2001-01-01"), "born on 1 Jan 2001"),
        (history(None, simulated=True), "Simulated and real"),
    ],
)
def test_an_import_that_contradicts_the_record_changes_nothing(clinic, content, message):
    key = new_patient(clinic, "A", whole())
    with pytest.raises(InputError, match=message):
        import_history(clinic, key, history_from_plain(content)[0])
    assert exported(clinic, key) == format_history(whole())


def test_a_merge_takes_the_history_along_and_gives_it_back(clinic):
    kept, merged = new_patient(clinic, "A"), new_patient(clinic, "B", whole())
    save_items(clinic, kept, [Edit(None, own := Dose("Own"))])
    merge_patients(clinic, kept, merged)
    both = patient_history(clinic, find_patient(clinic, kept))
    assert (set(both.items), both.sex) == ({own, *whole().items}, Sex.FEMALE)
    save_visit(clinic, both.visits[0], edits=[Edit(None, later := SideEffect("At a merged visit"))])
    deletion.restore(clinic, (schema.patients, merged))
    assert [each.item for each in list_items(clinic, kept)] == [own]
    assert [each.item for each in list_items(clinic, merged)] == [*whole().items, later]
    assert find_patient(clinic, kept).diagnosis == ""


def test_what_was_entered_at_a_visit_is_deleted_restored_moved_and_purged_with_it(clinic):
    wrong, right = new_patient(clinic, "A"), new_patient(clinic, "B")
    save_items(clinic, wrong, [Edit(None, Dose("Own"))])
    key = save_visit(clinic, Visit(wrong, date(2025, 1, 1)), edits=[Edit(None, Dose("Other"))])

    def names():
        return [[each.item.name for each in list_items(clinic, p)] for p in (wrong, right)]

    deletion.delete_visit(clinic, key)
    assert names() == [["Own"], []]
    deletion.restore(clinic, (schema.visits, key))
    assert names() == [["Own", "Other"], []]
    move_visit(clinic, key, right)
    assert (names(), len(list_visits(clinic, right))) == ([["Own"], ["Other"]], 1)
    deletion.delete_visit(clinic, key)
    deletion.purge(clinic, (schema.visits, key))
    assert len(clinic.rows(schema.history_items.select())) == 1


def test_each_item_outdates_a_report_when_removed_and_can_be_restored(clinic):
    key = new_patient(clinic, "A", whole())
    before = source_digests(clinic, key)
    for stored in {type(each.item): each for each in list_items(clinic, key)}.values():
        save_items(clinic, key, [Edit(stored, None)])
        [part] = deletion.deleted_parts(clinic)
        assert source_digests(clinic, key) != before
        deletion.restore(clinic, part.entry)
        assert source_digests(clinic, key) == before


def test_every_new_field_outdates_a_report(clinic):
    key = new_patient(clinic, "A", history_from_plain(history(1, 1))[0])
    seen = {str(source_digests(clinic, key))}
    for fields in (
        {"weight_kg": 3},
        {"rescue_uses": 0},
        {"last_seizure": date(2015, 1, 9)},
        {"seizures": (), "last_seizure": None},
    ):
        save_visit(clinic, replace(list_visits(clinic, key)[0], **fields))
        seen.add(str(source_digests(clinic, key)))
    for fields in ({"sex": Sex.MALE}, {"diagnosis": "D"}):
        save_patient(clinic, replace(find_patient(clinic, key), **fields))
        seen.add(str(source_digests(clinic, key)))
    set_baseline(clinic, find_patient(clinic, key), date(2015, 2, 1))
    assert len({*seen, str(source_digests(clinic, key))}) == 8


def test_the_audit_names_each_item_by_id_and_a_purge_leaves_none_of_it(clinic):
    key = new_patient(clinic, "A", whole())
    trail = str(audit.audit_table(clinic, audit.Filter()).rows)
    assert all(f"history item {each.id}" in trail for each in list_items(clinic, key))
    deletion.delete_patient(clinic, key)
    deletion.purge(clinic, (schema.patients, key))
    assert not any(b"Secret" in path.read_bytes() for path in clinic.folder.glob("*.sqlite3*"))


@pytest.mark.parametrize("name", ["backup.tar", "backups"])
def test_a_backup_holds_it(clinic, tmp_path, name):
    key, restored = new_patient(clinic, "A", whole()), tmp_path / "restored"
    (tmp_path / "backups").mkdir()
    how = ["--data-dir", str(clinic.folder), *["--incremental"] * (name == "backups")]
    assert main(["backup", str(tmp_path / name), *how]) == 0
    assert main(["restore", str(tmp_path / name), "--data-dir", str(restored)]) == 0
    with opened(restored) as other:
        assert exported(other, key) == format_history(whole())


def test_the_worklist_counts_a_group_and_its_export_is_audited(clinic, acting):
    keppra = {"medicines": [{"name": "Keppra"}], "diagnosis": "Focal epilepsy"}
    courses = {
        "=Free": history(9, 0, 0, 0, 0, 0, born="1990-01-01", **keppra),
        "Halved": history(36, 18, born=f"{date.today().year - 12}-01-01", **keppra),
        "Graver": history({AURA: 36}, {TONIC_CLONIC: 2}, **keppra),
        "Stopped": history(5, medicines=[{"name": "LEV", "to": "2015"}]),
    }
    for name, content in courses.items():
        new_patient(clinic, name, history_from_plain(content)[0])
    assert outcomes(worklist(clinic)).endswith("4 still being updated.")
    while refresh_next_status(clinic):
        pass

    def chosen(**fields):
        return list(filter(Cohort(**fields).has, worklist(clinic)))

    assert [
        [item.patient.name for item in chosen(**each)]
        for each in (
            {"oldest": 17},
            {"youngest": 18},
            {"answer": "worsened"},
            {"diagnosis": "focal", "answer": "improved"},
        )
    ] == [["Halved"], ["=Free"], ["Graver"], ["=Free"]]
    group = chosen(medicine="Levetiracetam")
    assert outcomes(group) == (
        "3 patients. Seizure-free for a year at the last visit: 1 of 3 with a count. "
        "Seizures at least halved since the baseline: 2 of 3 with two."
    )
    assert group[0].status.sentence == review_history(courses["=Free"]).sentence
    rows = csv.DictReader(io.StringIO(export_cohort(acting("reader"), group).decode("utf-8-sig")))
    assert [(r["Patient"], r["Change of seizures, %"], r["Halved"]) for r in rows] == [
        ("'=Free", "-100", "yes"), ("Graver", "-94.4", "no"), ("Halved", "-50", "yes"),
    ]  # fmt: skip
    exports = clinic.rows(schema.audit.select().filter_by(action="exported", who="reader"))
    assert {row.patient_id for row in exports} == {None, *(item.patient.id for item in group)}

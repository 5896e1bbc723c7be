"""One decision for an event, and an undo that reverses exactly one's own last action."""

from dataclasses import replace

import pytest

from peclinic.clinic.accounts.access import ConflictError
from peclinic.clinic.records.mark_changes import (
    change_marks,
    import_table,
    last_own_change,
    list_changes,
    undo_change,
)
from peclinic.clinic.records.marks import list_marks
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.errors import InputError

SEIZURE, REJECTION = Mark(MarkKind.SEIZURE, 100, 10), Mark(MarkKind.NOT_SEIZURE, 100, 10)


class Tab:
    def __init__(self, clinic, recording_id):
        self.clinic, self.key = clinic, recording_id
        self.look()

    def look(self):
        self.seen = list_marks(self.clinic, self.key)
        return [(m.kind, m.onset_s, m.end_s) for m in self.seen if m.onset_s >= 80]

    def mark(self, *marks, replacing=(), screen="Seizures"):
        change_marks(self.clinic, self.key, marks, replacing, seen=self.seen, screen=screen)
        return self.look()

    def undo(self, screen="Seizures"):
        undo_change(self.clinic, self.key, last_own_change(self.clinic, self.key, screen))
        return self.look()


@pytest.fixture
def tabs(acting, case):
    return [Tab(acting("clinician", login), case.filed.id) for login in ("one", "two")]


@pytest.mark.parametrize("second", [REJECTION, SEIZURE, Mark(MarkKind.DISCHARGE, 101, 8)])
def test_the_second_decision_on_an_event_is_refused_and_names_the_first(tabs, second):
    one, two = tabs
    one.mark(SEIZURE)
    with pytest.raises(ConflictError, match='Test one marked "seizure"'):
        two.mark(second)
    assert two.look() == [("seizure", 100, 110)]


def test_a_decision_elsewhere_is_no_clash(tabs):
    one, two = tabs
    one.mark(SEIZURE)
    assert len(two.mark(replace(REJECTION, onset_s=130))) == 2


def test_undo_keeps_to_its_screen_and_its_user(tabs):
    one, two = tabs
    one.mark(Mark(MarkKind.DISCHARGE, 130, 2), screen="Bursts")
    one.mark(SEIZURE)
    two.mark(Mark(MarkKind.DISCHARGE, 140, 2), screen="Bursts")
    assert one.undo("Bursts") == [("seizure", 100, 110), ("discharge", 140, 142)]
    assert last_own_change(one.clinic, one.key, "Bursts") is None


def test_undo_after_an_edit_undoes_the_edit_and_then_the_decision(tabs):
    one, _ = tabs
    one.mark(SEIZURE)
    one.mark(replace(SEIZURE, duration_s=20, text="Jerks"), replacing=one.seen[-1:])
    assert one.undo() == [("seizure", 100, 110)]
    assert one.undo() == []
    assert "Jerks" in {m.text for each in list_changes(one.clinic, one.key) for m in each.removed}


def test_undo_is_refused_once_a_colleague_has_built_on_it(tabs):
    one, two = tabs
    one.mark(SEIZURE)
    two.look()
    two.mark(replace(SEIZURE, side="left"), replacing=two.seen[-1:])
    with pytest.raises(ConflictError, match="Test two"):
        one.undo()
    two.undo()
    assert one.undo() == []


def test_a_decision_within_a_longer_mark_leaves_the_rest_of_it(tabs):
    one, _ = tabs
    one.mark(Mark(MarkKind.NOT_SEIZURE, 90, 60))
    rest = [("not a seizure", 90, 100), ("seizure", 100, 110), ("not a seizure", 110, 150)]
    assert one.mark(SEIZURE) == rest
    assert one.undo() == [("not a seizure", 90, 150)]


def test_a_rejection_that_is_drawn_or_imported_removes_no_confirmed_seizure(tabs):
    one, _ = tabs
    one.mark(SEIZURE)
    with pytest.raises(InputError, match="has confirmed a seizure there"):
        one.mark(Mark(MarkKind.NOT_SEIZURE, 90, 60))
    assert import_table(one.clinic, one.key, [REJECTION, replace(SEIZURE, onset_s=130)]) == (1, 1)

"""Two users decide, edit, undo, exclude, move, merge, delete and restore at random."""

import tempfile
from collections import Counter
from contextlib import ExitStack, suppress
from dataclasses import replace
from datetime import date
from functools import cache
from itertools import combinations
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule

from peclinic.analysis.studies import Study
from peclinic.classifiers.detections import Candidate, EventKind
from peclinic.clinic.accounts.access import Role
from peclinic.clinic.accounts.users import User, add_user
from peclinic.clinic.records import deletion, merging
from peclinic.clinic.records.entries import Patient
from peclinic.clinic.records.mark_changes import (
    change_marks,
    last_own_change,
    list_changes,
    undo_change,
)
from peclinic.clinic.records.marks import list_marks
from peclinic.clinic.records.patients import deleted_patients, save_patient, search_patients
from peclinic.clinic.records.recordings import find_recording, list_recordings, open_study
from peclinic.clinic.records.visits import list_visits
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import opened
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.errors import InputError
from peclinic.findings.event_list import list_events
from peclinic.findings.events import COUNTED, Verdict
from peclinic.history.records import Visit
from peclinic.simulation.routine_eeg import simulated_edf
from tests.clinic.shortcuts import file_edf

SEIZURES = [Candidate(20, 40, 50, ("F3-C3",)), Candidate(60, 75, 50, ("F3-C3",))]
BURSTS = [Candidate(a, a + 2, 9, ("F3-C3",)) for a in (64, 90, 100)]
USER, ANY = st.integers(0, 1), st.integers(0, 11)
SCREEN = st.sampled_from(["Seizures", "Bursts"])


@cache
def files():
    """The first is half of the second. The third is another EEG."""
    whole = simulated_edf(120, seed=1)
    return {"half": whole[: len(whole) // 2], "whole": whole, "other": simulated_edf(120, seed=2)}


def one_of(things, number):
    return things[number % len(things)] if things else None


class TwoUsers(RuleBasedStateMachine):
    """Each acts on the marks as they last looked at them. A refusal must change nothing."""

    def __init__(self):
        super().__init__()
        self.stack = ExitStack()
        folder = Path(self.stack.enter_context(tempfile.TemporaryDirectory()))
        self.clinic = self.stack.enter_context(opened(folder))
        self.users = [
            replace(self.clinic, user_id=add_user(self.clinic, User(name, name, Role.CLINICIAN)))
            for name in ("first", "second")
        ]
        self.seen, self.words, self.before = [{}, {}], set(), {}
        for name, file in (("A", "whole"), ("B", "other")):
            self.file_under(save_patient(self.clinic, Patient(name)), file, 4)

    def teardown(self):
        self.stack.close()

    def file_under(self, patient_id, name, day):
        visits = (each for each in list_visits(self.clinic, patient_id) if each.day.day == day)
        visit = next(visits, Visit(patient_id, date(2026, 3, day)))
        file_edf(self.users[0], f"{name}.edf", files()[name], visit)

    def visits(self):
        return [v for p in search_patients(self.clinic) for v in list_visits(self.clinic, p.id)]

    def recordings(self):
        every = (r for v in self.visits() for r in list_recordings(self.clinic, v.id))
        return sorted(every, key=lambda filed: filed.name)

    def events(self, filed, marks):
        recording = open_study(self.clinic, filed).recording
        return list_events(Study("", recording, tuple(marks)), SEIZURES, BURSTS)

    def change(self, user, number, screen, make):
        """`make` gives the marks to add and to replace, from the events as this user saw them."""
        if not (filed := one_of(self.recordings(), number)):
            return
        seen, stored = self.seen[user].get(filed.id, []), list_marks(self.clinic, filed.id)
        marks, replacing = make(self.events(filed, seen))
        try:
            change_marks(self.users[user], filed.id, marks, replacing, seen=seen, screen=screen)
        except InputError:
            assert list_marks(self.clinic, filed.id) == stored
        else:
            now = list_marks(self.clinic, filed.id)
            assert {(m.kind, m.onset_s, m.text) for m in marks} <= {
                (m.kind, m.onset_s, m.text) for m in now
            }
            # Nothing went that its remover had not seen.
            assert {*stored} - {*now} <= {*seen}
            self.words |= {mark.text for mark in marks}
            if now != stored:
                self.before[list_changes(self.clinic, filed.id)[0].id] = (
                    {*stored} - {*now},
                    {*now} - {*stored},
                )
        self.seen[user][filed.id] = list_marks(self.clinic, filed.id)

    @rule(
        user=USER,
        number=ANY,
        which=ANY,
        screen=SCREEN,
        kind=st.sampled_from([None, EventKind.SEIZURE, EventKind.BURST]),
    )
    def decide(self, user, number, which, screen, kind):
        def make(events):
            event = one_of(events, which)
            return (event.marks_for(kind), event.own_marks) if event else ([], [])

        self.change(user, number, screen, make)

    @rule(user=USER, number=ANY, which=ANY, longer_s=st.integers(-5, 30))
    def edit(self, user, number, which, longer_s):
        def make(events):
            marks = [m for e in events if e.verdict is Verdict.CONFIRMED for m in e.marks]
            if not (mark := one_of(marks, which)):
                return [], []
            edited = replace(mark, duration_s=max(mark.duration_s + longer_s, 1), author="")
            return [replace(edited, text=f"word {len(self.words)}")], [mark]

        self.change(user, number, "Seizures", make)

    @rule(
        user=USER,
        number=ANY,
        onset_s=st.integers(0, 100),
        length_s=st.integers(1, 50),
        kind=st.sampled_from([MarkKind.EXCLUDED, MarkKind.SEIZURE, MarkKind.NOT_SEIZURE]),
    )
    def drag(self, user, number, onset_s, length_s, kind):
        self.change(user, number, "Seizures", lambda _: ([Mark(kind, onset_s, length_s)], []))

    @rule(user=USER, number=ANY, screen=SCREEN)
    def undo(self, user, number, screen):
        filed = one_of(self.recordings(), number)
        if filed and (last := last_own_change(self.users[user], filed.id, screen)):
            stored, (removed, added) = {*list_marks(self.clinic, filed.id)}, self.before[last.id]
            assert (last.author, last.screen) == (("first", "second")[user], screen)
            try:
                undo_change(self.users[user], filed.id, last)
            except InputError:
                removed = added = set()
            assert added <= stored
            assert {*list_marks(self.clinic, filed.id)} == stored - added | removed

    @rule(number=ANY, name=st.sampled_from(["half", "whole", "other"]), day=st.integers(4, 5))
    def file(self, number, name, day):
        if patient := one_of(search_patients(self.clinic), number):
            with suppress(InputError):
                self.file_under(patient.id, name, day)

    @rule(user=USER, number=ANY, to=ANY, is_whole_visit=st.booleans())
    def move(self, user, number, to, is_whole_visit):
        filed, visit = one_of(self.recordings(), number), one_of(self.visits(), to)
        with suppress(InputError):
            if filed and is_whole_visit:
                merging.move_visit(self.users[user], filed.visit_id, visit.patient_id)
            elif filed:
                merging.move_recording(self.users[user], filed.id, visit)

    @rule(user=USER, number=ANY)
    def merge(self, user, number):
        if (patients := search_patients(self.clinic))[1:]:
            with suppress(InputError):
                merging.merge_patients(
                    self.users[user], patients[number % 2].id, patients[1 - number % 2].id
                )

    @rule(user=USER, number=ANY, is_whole_visit=st.booleans())
    def delete(self, user, number, is_whole_visit):
        if filed := one_of(self.recordings(), number):
            if is_whole_visit:
                deletion.delete_visit(self.users[user], filed.visit_id)
            else:
                deletion.delete_recording(self.users[user], filed.id)

    @rule(user=USER, number=ANY)
    def restore(self, user, number):
        entries = [part.entry for part in deletion.deleted_parts(self.clinic)]
        entries += [(schema.patients, patient.id) for patient, _ in deleted_patients(self.clinic)]
        if entry := one_of(entries, number):
            with suppress(InputError):
                deletion.restore(self.users[user], entry)

    @invariant()
    def no_action_is_lost(self):
        """The history gives exactly the marks that there are, and has every word that was typed."""
        words = {""}
        for (key,) in self.clinic.rows(
            schema.recordings.select().with_only_columns(schema.recordings.c.id)
        ):
            marks = set()
            for change in reversed(list_changes(self.clinic, key)):
                assert marks >= {*change.removed}
                marks = marks - {*change.removed} | {*change.added}
                words |= {mark.text for mark in change.added}
            assert marks == {*list_marks(self.clinic, find_recording(self.clinic, key).id)}
        assert self.words <= words

    @invariant()
    def no_event_has_two_decisions(self):
        for filed in self.recordings():
            marks = list_marks(self.clinic, filed.id)
            for one, other in combinations(marks, 2):
                shared_s = min(one.end_s, other.end_s) - max(one.onset_s, other.onset_s)
                if 2 * shared_s >= min(one.duration_s, other.duration_s):
                    kinds = sorted([one.kind, other.kind])
                    assert kinds not in (
                        ["not a seizure", "seizure"],
                        ["discharge", "not a discharge"],
                        ["seizure"] * 2,
                    )
            assert not any(event.disputed_by for event in self.events(filed, marks))

    @invariant()
    def no_second_counts_twice_and_no_event_without_its_time(self):
        for patient in search_patients(self.clinic):
            visits = list_visits(self.clinic, patient.id)
            own = [r for visit in visits for r in list_recordings(self.clinic, visit.id)]
            assert max(Counter(r.name == "other.edf" for r in own).values(), default=0) <= 1
        for filed in self.recordings():
            marks = list_marks(self.clinic, filed.id)
            for event in (e for e in self.events(filed, marks) if e.verdict in COUNTED):
                excluded = (mark for mark in marks if mark.kind is MarkKind.EXCLUDED)
                assert not any(
                    m.onset_s <= event.onset_s and event.end_s <= m.end_s for m in excluded
                )


TwoUsers.TestCase.settings = settings(
    max_examples=settings().max_examples // 6, stateful_step_count=40
)
TestTwoUsers = pytest.mark.slow(pytest.mark.hypothesis(TwoUsers.TestCase))

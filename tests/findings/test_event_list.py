"""One event, with one kind, one decision and one count."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from peclinic.analysis.studies import Study
from peclinic.classifiers.detections import Candidate, EventKind
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.findings.event_list import list_events
from peclinic.findings.event_tables import headline
from peclinic.findings.events import COUNTED, Verdict
from tests.edf_files import electrodes, write_edf
from tests.shortcuts import review_of

SEIZURE, BURST = EventKind.SEIZURE, EventKind.BURST


@pytest.fixture(scope="module")
def studies(tmp_path_factory, resting):
    """By whether the file has a note of a seizure at 101 s."""
    folder = tmp_path_factory.mktemp("events")
    paths = (
        write_edf(folder / f"{len(notes)}.edf", electrodes(resting), annotations=notes)
        for notes in ([], [(101, 0, "absence seizure")])
    )
    return [Study("", open_recording(path)) for path in paths]


def listed(study, seizures=(), bursts=(), marks=()):
    found = ([Candidate(*span, evidence=9) for span in own] for own in (seizures, bursts))
    return list_events(replace(study, marks=tuple(marks)), *found)


def decided(marks, event, kind):
    return [mark for mark in marks if mark not in event.own_marks] + event.marks_for(kind)


@pytest.mark.parametrize(
    ("is_noted", "seizures", "bursts", "kind"),
    [
        (False, [], [(100, 104)], BURST),
        (False, [(99, 105)], [(100, 104)], BURST),
        (False, [], [(100, 109.25)], BURST),
        (False, [], [(100, 109.75)], SEIZURE),
        (False, [(99, 105)], [], SEIZURE),
        (False, [(95, 125)], [(100, 102), (110, 111)], SEIZURE),
        (True, [], [], SEIZURE),
        (True, [], [(100, 104)], SEIZURE),
        (True, [(99, 105)], [(100, 104)], SEIZURE),
        (True, [(120, 150)], [], SEIZURE),
    ],
)
def test_all_that_points_at_a_stretch_is_one_event(studies, is_noted, seizures, bursts, kind):
    [event] = listed(studies[is_noted], seizures, bursts)
    assert (event.kind, event.verdict) == (kind, Verdict.UNREVIEWED)


SPANS = st.lists(
    st.tuples(st.integers(0, 12), st.integers(1, 18)), max_size=5, unique_by=lambda s: s[0]
)


@given(
    st.booleans(),
    SPANS,
    SPANS,
    st.lists(st.tuples(st.integers(0, 9), st.sampled_from([SEIZURE, BURST, None])), max_size=4),
)
def test_a_decision_settles_its_event_alone_and_can_be_changed(
    studies, is_noted, seizures, bursts, decisions
):
    found = (
        [(20 * n + 1, 20 * n + 1 + s) for n, s in seizures],
        [(20 * n + 2, 20 * n + 2 + s) for n, s in bursts],
    )
    # A note that has no event is rightly taken in by a seizure that is confirmed near it.
    is_noted &= not bursts or any(n == 5 for n, _ in bursts)
    marks, events = [], listed(studies[is_noted], *found)
    for number, kind in decisions if events else ():
        number %= len(events)
        if kind is not SEIZURE and events[number].separate_bursts:
            continue
        marks = decided(marks, events[number], kind)
        before, events = events, listed(studies[is_noted], *found, marks)
        assert len(events) == len(before)
        own = events[number]
        assert (own.kind if own.verdict in COUNTED else None) is kind
        assert own.verdict is not Verdict.UNREVIEWED
        assert events[:number] + events[number + 1 :] == before[:number] + before[number + 1 :]


@pytest.mark.parametrize("is_in_the_file_too", [False, True])
def test_a_note_from_a_table_speaks_as_one_in_the_file(studies, is_in_the_file_too):
    marks = [Mark(MarkKind.NOTE, 101, 0, "absence seizure"), Mark(MarkKind.NOTE, 9, 0, "no sz")]
    assert len(listed(studies[is_in_the_file_too], marks=marks)) == is_in_the_file_too
    imported = [replace(mark, is_imported=True) for mark in marks]
    [event] = listed(studies[is_in_the_file_too], marks=imported)
    assert (event.kind, event.onset_s, event.verdict) == (SEIZURE, 101, Verdict.UNREVIEWED)


@pytest.mark.parametrize(
    ("kind", "verdict"), [(None, Verdict.UNREVIEWED), (BURST, Verdict.CONFIRMED)]
)
@pytest.mark.parametrize(
    "bursts", [[(110, 113)], [(100, 103), (108, 111)], [(100, 108), (109, 118)]]
)
def test_separate_bursts_outlast_the_possible_seizure_that_joined_them(
    studies, bursts, kind, verdict
):
    [joined] = listed(studies[0], [(99, 120)], bursts)
    events = listed(studies[0], [(99, 120)], bursts, joined.marks_for(kind))
    counted = [(e.kind, e.span, e.verdict) for e in events if e.verdict in COUNTED]
    assert counted == [(BURST, burst, verdict) for burst in bursts]
    if kind is None:
        assert (events[0].kind, events[0].own_marks) == (SEIZURE, joined.marks_for(None))


def test_confirming_a_note_invents_no_duration(studies):
    [noted] = listed(studies[True])
    [confirmed] = listed(studies[True], marks=noted.marks_for(SEIZURE))
    assert (confirmed.duration_s, confirmed.verdict) == (0, Verdict.CONFIRMED)


def test_not_a_seizure_alone_leaves_the_spike_wave_to_be_counted(studies):
    marks = [Mark(MarkKind.NOT_SEIZURE, 99, 14)]
    [event] = listed(studies[0], [(99, 113)], [(100, 112)], marks)
    assert (event.kind, event.verdict) == (BURST, Verdict.UNREVIEWED)


@pytest.mark.parametrize(
    ("folder", "name", "count"), [("seizures", "chb06", 10), ("clinical", "absence-child", 3)]
)
def test_real_seizures_have_one_count(real_eeg, folder, name, count):
    review = review_of(real_eeg(folder) / f"{name}.edf")
    assert headline(review.visits[0].recordings[0], SEIZURE).startswith(
        f"{count} possible seizures"
    )
    assert f"{count} possible seizures" in review.sentence
    assert review.to_dict()["visits"][0]["seizure_candidates"] == count

"""Seizures from notes: those whose onset is noted, and those that a note may tell of."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import replace
from enum import Enum, auto

from peclinic.eeg.marks import Mark, MarkKind
from peclinic.eeg.notes.grammar import Meaning, Phase, Standing, Topic, understand
from peclinic.eeg.notes.reading import Note

# Notes this close together tell of one event.
_SAME_EVENT_S = 120
# An EEG onset and a clinical one, this close and with no end between them, are one seizure's.
_SAME_SEIZURE_S = 30
# An end that comes later is more likely that of another seizure, whose onset nobody noted.
_LONGEST_S = 3600


class Reading(Enum):
    """What a note says of a seizure."""

    ONSET = auto()
    END = auto()
    UNCLEAR = auto()
    OTHER = auto()


def _reading(meanings: Sequence[Meaning]) -> Reading:
    """A seizure's bare name is its onset, unless the note goes on to something else."""
    for each in meanings:
        if each.topic is Topic.SEIZURE and each.standing is Standing.STATED:
            if each.phase is Phase.START or (each.is_bare and not meanings[1:]):
                return Reading.ONSET
            if each.phase is Phase.END:
                return Reading.END
    is_told = any(each.topic in (Topic.SEIZURE, Topic.SIGN) for each in meanings)
    return Reading.UNCLEAR if is_told else Reading.OTHER


def reading_of(words: str) -> Reading:
    return _reading(understand(words))


def names_a_seizure(label: str) -> bool:
    """Whether a label such as "Seizure - left arm jerking" is that of a seizure."""
    first, *others = understand(label) or [None]
    is_upheld = all(m.standing is Standing.STATED for m in others if m and m.topic is Topic.SEIZURE)
    return bool(first and first.topic is Topic.SEIZURE and first.is_bare and is_upheld)


def _with_ends(marks: Sequence[Mark], ends_s: Iterable[float]) -> list[Mark]:
    """A seizure without a duration lasts to the next end, unless another starts before that."""
    ends_s = [*sorted(ends_s), math.inf]
    onsets_s = [*sorted(m.onset_s for m in marks if m.kind is MarkKind.SEIZURE), math.inf]

    def ended(mark: Mark) -> Mark:
        end_s, next_s = (times[bisect_right(times, mark.onset_s)] for times in (ends_s, onsets_s))
        is_own = end_s <= next_s and end_s - mark.onset_s < _LONGEST_S
        return replace(mark, duration_s=end_s - mark.onset_s) if is_own else mark

    return [ended(m) if m.kind is MarkKind.SEIZURE and not m.duration_s else m for m in marks]


def annotated_seizures(notes: Iterable[Note], recording_end_s: float) -> list[Mark]:
    marks: list[Mark] = []
    ends_s: list[float] = []
    open_mark = None
    for note in notes:
        reading = _reading(note.meanings)
        if reading is Reading.END:
            ends_s.append(note.onset_s)
            open_mark = None
        elif reading is Reading.ONSET and 0 <= note.onset_s < recording_end_s:
            is_new = not open_mark or note.onset_s - open_mark.onset_s > _SAME_SEIZURE_S
            if is_new or note.text == marks[-1].text:
                marks.append(Mark(MarkKind.SEIZURE, note.onset_s, note.duration_s, note.text))
                open_mark = None if note.duration_s else marks[-1]
    return _with_ends(marks, ends_s)


def possible_seizures(notes: Sequence[Note], recording_end_s: float) -> list[Mark]:
    """List the notes in free words, as "pt having seizure", that tell of one that no onset does."""
    told = [(m.onset_s, m.end_s) for m in annotated_seizures(notes, recording_end_s)]
    found, is_asleep = [], False
    for note in notes:
        at_s = note.onset_s
        if note.about(Topic.ASLEEP, Topic.DROWSY, Topic.AWAKE):
            is_asleep = not note.about(Topic.AWAKE)
        is_told = note.about(Topic.SEIZURE, Topic.SIGN) or (
            note.about(Topic.JERK) and not is_asleep
        )
        if is_told and 0 <= at_s < recording_end_s and not any(_is_near(at_s, *s) for s in told):
            found.append(Mark(MarkKind.SEIZURE, at_s, 0, note.text))
            told.append((at_s, at_s))
    return found


def _is_near(at_s: float, onset_s: float, end_s: float) -> bool:
    return onset_s - _SAME_EVENT_S <= at_s <= end_s + _SAME_EVENT_S


def notes_around(notes: Sequence[Note], onset_s: float, end_s: float) -> list[Note]:
    """List the notes of a seizure or its signs that count as of an event at this time."""
    told = (note for note in notes if note.meanings and note.about(Topic.SEIZURE, Topic.SIGN))
    return [note for note in told if _is_near(note.onset_s, onset_s, end_s)]


def button_presses(notes: Sequence[Note], recording_end_s: float) -> list[Mark]:
    """List the presses of the patient's button, and notes of an event. A run of them is one."""
    found: list[Mark] = []
    for note in notes:
        is_new = not found or note.onset_s - found[-1].onset_s > _SAME_SEIZURE_S
        is_press = note.about(Topic.BUTTON) and not note.about(Topic.SEIZURE, Topic.SIGN)
        if is_press and is_new and 0 <= note.onset_s < recording_end_s:
            found.append(Mark(MarkKind.SEIZURE, note.onset_s, 0, note.text))
    return found

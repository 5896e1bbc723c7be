import re
import tomllib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from peclinic.classifiers.conditions.annotations import noted_stretches
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.notes.grammar import Phase, Topic, understand
from peclinic.eeg.notes.reading import ABBREVIATED, Glossary, Sense, in_words, read_notes
from peclinic.eeg.notes.seizures import (
    Reading,
    annotated_seizures,
    button_presses,
    notes_around,
    possible_seizures,
    reading_of,
)
from peclinic.eeg.recording import Annotation

TABLE = tomllib.loads(Path(__file__).with_name("notes.toml").read_text("utf-8"))
NOTES = [
    (note.strip(), effect)
    for effect, notes in TABLE.items()
    for note in re.split(r"[|\n]", notes.strip())
]


def effect_of(words, glossary=None):
    """What one note does to a recording of 10 min."""
    [note] = notes = read_notes([Annotation(200, 0, words)], glossary or Glossary())
    if annotated_seizures(notes, 600):
        return "onset"
    if not glossary and reading_of(words) is Reading.END:
        return "seizure_end"
    if possible_seizures(notes, 600) or button_presses(notes, 600):
        return "review"
    noted = noted_stretches(notes)
    if not (any(noted.causes.values()) or any(noted.eyes.values()) or note.about(Topic.AWAKE)):
        return "nothing"
    meaning = note.about(*Topic)
    if meaning.topic is Topic.HYPERVENTILATION:
        return f"hyperventilation_{'end' if meaning.phase is Phase.END else 'start'}"
    is_artifact = meaning.topic.name in ("BLINKS", "CHEWING", "MOVEMENT", "POP", "MUSCLE")
    return "artifact" if is_artifact else meaning.topic.name.lower()


def test_the_table_is_large_and_a_third_of_it_must_do_nothing():
    assert len(set(NOTES)) == len(NOTES) >= 300
    assert 3 * sum(effect == "nothing" for _, effect in NOTES) >= len(NOTES)


@pytest.mark.parametrize("effect", TABLE)
def test_each_note_has_its_effect(effect):
    found = {note: effect_of(note) for note, own in NOTES if own == effect}
    assert {note: own for note, own in found.items() if own != effect} == {}


@pytest.mark.parametrize("aside", ["no response", "medication given", "not asleep", "no fever"])
def test_no_other_clause_takes_a_seizure_away(aside):
    for note in (
        note for note, effect in NOTES if effect in ("onset", "review") and note.isascii()
    ):
        for words in (f"{note}, {aside}", f"{aside}, {note}"):
            assert effect_of(words) in ("onset", "review"), words


@given(st.text(max_size=80))
def test_any_text_can_be_put_in_words(words):
    assert in_words(understand(words))


def test_each_sense_that_a_doctor_can_give_is_understood_as_it_reads():
    for sense in Sense:
        told = in_words(Glossary(corrections=(("x", sense),)).meanings("x"))
        assert set(sense.split()) <= set(told.split())


def test_an_abbreviation_is_a_word_like_any_other():
    own = Glossary((("KrA", "seizure"), ("o.B.", "no"), ("PB", "nothing")))
    assert {meaning for _, meaning in own.abbreviations} <= set(ABBREVIATED)
    effects = {note: effect_of(note, own) for note in ("kra", "o.B. KrA", "Krake", "PB", "sz")}
    assert list(effects.values()) == ["onset", "nothing", "nothing", "nothing", "onset"]
    assert own.used_in(["Krake", "pb 2"]) == [("pb", "nothing")]


def test_the_notes_of_a_real_routine_eeg(real_eeg):
    recording = open_recording(real_eeg("clinical") / "absence-child.edf")
    notes = read_notes(recording.annotations)
    meant = {
        "calibration start": ("REC START Biocal CAL", "IMP CHECK ON"),
        "calibration end": ("IMP CHECK OFF",),
        "drowsy": ("vertex-waves", "spindles"),
        "asleep": ("sleeping on back", "quietly sleeping"),
        "asleep and drowsy": ("sleep spindles",),
        "awake": ("awakened pt",),
        "discharge": (
            "R spike",
            "sharps",
            "spikes",
            "spike",
            "O1>O2 spike",
            "EFD",
            "L EFD",
            "L>R EFD",
        ),
        "jerk": ("legs jerked",),
        "movement": ("legs moved", "stretching", "sitting up on bed"),
        "blinks": ("blinking",),
        "activity": ("counting outloud 10-", "counting outloud 20-"),
        "eyes open": ("eyes open",),
        "eyes closed": ("eyes closed",),
        "photic stimulation": [f"PHOTO {hz}Hz" for hz in range(2, 21, 2)],
        "hyperventilation start": ("HV START",),
        "hyperventilation": [
            "HV slowing",
            *(f"HV 0{s // 60}:{s % 60:02}" for s in range(30, 181, 30)),
        ],
        "hyperventilation end": ("HV END",),
        "after hyperventilation": [f"POST HV 0{s // 60}:{s % 60:02}" for s in range(30, 121, 30)],
        "seizure start": ("SZ START",),
        "seizure end": ("SZ END",),
    }
    # The others are montages, the position, electrodes, and words for the child to recall.
    sense_of = {words: sense for sense, own in meant.items() for words in own}
    assert [in_words(n.meanings) for n in notes] == [sense_of.get(n.text, "nothing") for n in notes]
    assert (len(notes), len(annotated_seizures(notes, recording.end_s))) == (114, 3)
    # The legs jerked in sleep.
    assert possible_seizures(notes, recording.end_s) == button_presses(notes, recording.end_s) == []


def test_a_chain_of_notes_is_not_one_event_and_none_of_it_is_out_of_sight():
    notes = read_notes(Annotation(at_s, 0, f"pt seizing {at_s}") for at_s in range(0, 500, 100))
    found = possible_seizures(notes, 600)
    assert [mark.onset_s for mark in found] == [0, 200, 400]
    assert {note for m in found for note in notes_around(notes, m.onset_s, m.end_s)} == set(notes)

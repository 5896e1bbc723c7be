"""A recording's notes as they are understood, with a hospital's abbreviations and corrections."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from peclinic import text
from peclinic.eeg.notes.grammar import Meaning, Phase, Standing, Topic, understand
from peclinic.eeg.notes.vocabulary import phrase_pattern, plain
from peclinic.eeg.recording import Annotation


class Sense(StrEnum):
    """What a doctor can say that a note means. Each is a note that is understood as it reads."""

    NOTHING = "nothing"
    POSSIBLE_SEIZURE = "possible seizure"
    SEIZURE_START = "seizure start"
    SEIZURE_END = "seizure end"
    BUTTON = "button"
    DISCHARGE = "discharge"
    HYPERVENTILATION_START = "hyperventilation start"
    HYPERVENTILATION_END = "hyperventilation end"
    PHOTIC_START = "photic start"
    PHOTIC_END = "photic end"
    EYES_OPEN = "eyes open"
    EYES_CLOSED = "eyes closed"
    DROWSY = "drowsy"
    ASLEEP = "asleep"
    AWAKE = "awake"
    ARTIFACT = "artifact"
    CALIBRATION = "calibration"


# What an abbreviation can stand for. The single words go together with others in a note.
ABBREVIATED = ("seizure", "hyperventilation", "photic", "start", "end", "no", *map(str, Sense))


@dataclass(frozen=True)
class Note:
    onset_s: float
    duration_s: float
    text: str
    meanings: tuple[Meaning, ...]

    def about(self, *topics: Topic) -> Meaning | None:
        """Give the first thing that it says of these, and does not deny or put in another time."""
        return next((each for each in self.meanings if each.holds and each.topic in topics), None)


@dataclass(frozen=True)
class Glossary:
    """`abbreviations` are words with what they stand for, and `corrections` whole notes' senses."""

    abbreviations: tuple[tuple[str, str], ...] = ()
    corrections: tuple[tuple[str, str], ...] = ()

    @cached_property
    def _finder(self) -> re.Pattern[str]:
        longest_first = sorted(self._expansions, key=len, reverse=True)
        return re.compile("|".join(map(phrase_pattern, longest_first)))

    @cached_property
    def _expansions(self) -> dict[str, str]:
        return {plain(short): long for short, long in self.abbreviations}

    @cached_property
    def _corrected(self) -> dict[str, str]:
        return dict(self.corrections)

    def used_in(self, notes: Iterable[str]) -> list[tuple[str, str]]:
        """Give the abbreviations that occur, each with what it stands for."""
        found = (self._finder.findall(plain(note)) for note in set(notes) if self.abbreviations)
        return [(short, self._expansions[short]) for short in sorted(set().union(*found))]

    def meanings(self, note: str) -> tuple[Meaning, ...]:
        if note in self._corrected:
            return understand(self._corrected[note])
        if self.abbreviations and self._finder.search(words := plain(note)):
            return understand(
                self._finder.sub(lambda found: f" {self._expansions[found[0]]} ", words)
            )
        return understand(note)


NO_GLOSSARY = Glossary()


def read_notes(annotations: Iterable[Annotation], glossary: Glossary = NO_GLOSSARY) -> list[Note]:
    """In order of time."""
    in_order = sorted(annotations, key=lambda note: note.onset_s)
    return [Note(a.onset_s, a.duration_s, a.text, glossary.meanings(a.text)) for a in in_order]


def _words(meaning: Meaning) -> Iterator[str]:
    no = "not" if meaning.topic in (Topic.ASLEEP, Topic.DROWSY, Topic.AWAKE) else "no"
    yield {Standing.DOUBTED: "possible", Standing.DENIED: no}.get(meaning.standing, "")
    yield "after" * (meaning.phase is Phase.AFTER)
    yield meaning.topic
    if meaning.standing is Standing.NOT_NOW:
        yield "(not now)"
    elif meaning.holds and meaning.phase in (Phase.START, Phase.END, Phase.BROKEN_OFF):
        yield meaning.phase.name.lower().replace("_", " ")


def in_words(meanings: Iterable[Meaning]) -> str:
    told = dict.fromkeys(" ".join(filter(None, _words(each))) for each in meanings)
    kept = [words for words in told if not any(own.startswith(f"{words} ") for own in told)]
    return text.listed(kept, len(kept)) or Sense.NOTHING.value

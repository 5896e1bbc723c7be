"""From a note's text to its words, each with its role."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from enum import StrEnum, auto
from functools import cache
from pathlib import Path

from peclinic.text import fold

_FOLDER = Path(__file__).with_name("words")
_ENGLISH = "english"
# Chinese and Japanese have no spaces, so there a word can start and end anywhere.
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"
_LETTER = rf"[^\W\d_{_UNSPACED}]"
_CAMEL_CASE = re.compile(
    r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[a-z]{2})(?=[A-Z]{2})"
)
# MNE-Python's prefix for what is to be left out.
_BAD = re.compile(r"^bad(?=[_-]|$)", re.IGNORECASE)
_CLAUSE_END = re.compile(r"[,;()\[\]、。!|]|(?<=\w\w)\.(?= \w{2})| [-–]+ ")
# Nihon Kohden's recorders keep 20 characters, of which the last may be a space.
_CUT_FROM, _LONGEST_READ = 19, 500


class Role(StrEnum):
    # What a note can be about.
    SEIZURE = auto()
    # One word or phrase for both a seizure and its start, or its end.
    SEIZURE_START = auto()
    SEIZURE_END = auto()
    # What a seizure can look like, and a single jerk, which in sleep is normal.
    SIGN = auto()
    JERK = auto()
    # The patient's button, or an event that is not described.
    BUTTON = auto()
    DISCHARGE = auto()
    HYPERVENTILATION = auto()
    AFTER_HYPERVENTILATION = auto()
    PHOTIC = auto()
    CALIBRATION = auto()
    # Some recorders write it over ordinary EEG, so it needs a start, an end or a length.
    IMPEDANCE = auto()
    EYES = auto()
    OPEN = auto()
    CLOSED = auto()
    EYES_OPEN = auto()
    EYES_CLOSED = auto()
    ASLEEP = auto()
    DROWSY = auto()
    AWAKE = auto()
    # What a sleeping patient does not do.
    ACTIVITY = auto()
    ARTIFACT = auto()
    BLINKS = auto()
    CHEWING = auto()
    MOVEMENT = auto()
    POP = auto()
    MUSCLE = auto()

    # What is said of it.
    START = auto()
    END = auto()
    # These two count only at the end of a clause: "HV on", but not "sleeping on back".
    SWITCHED_ON = auto()
    SWITCHED_OFF = auto()
    AFTER = auto()
    BROKEN_OFF = auto()
    # As in "not done", which denies what stands before it.
    DONE = auto()
    # Each stands before or after the word that it is about.
    DENIAL_BEFORE = auto()
    DENIAL_AFTER = auto()
    HISTORY_BEFORE = auto()
    HISTORY_AFTER = auto()
    # Unlike history, a plan never takes away a seizure: "dizzy before seizure".
    PLAN_BEFORE = auto()
    PLAN_AFTER = auto()
    DOUBT = auto()
    # It takes away a press of the button.
    CHECK = auto()
    EITHER = auto()
    CLAUSE_END = auto()

    # A denial reaches over these three.
    SEIZURE_KIND = auto()
    FILLER = auto()
    NUMBER = auto()
    # A flash rate, such as "10 Hz".
    RATE = auto()
    # Any other word, and a phrase that is listed so that a word in it is not taken by itself.
    OTHER = auto()


# What is no phrase of a language.
_MARKS = (
    (re.compile(r"\d+ ?(?:hz|fps)\b"), Role.RATE),
    (re.compile(","), Role.CLAUSE_END),
    (re.compile(r"\?"), Role.DOUBT),
    (re.compile(r"\d+"), Role.NUMBER),
    (re.compile(f"{_LETTER}+|."), None),
)


def plain(words: str) -> str:
    """Give words as they are looked up: "HVStart", "hv_start" and "HV-start" alike."""
    parted = _CAMEL_CASE.sub(" ", _BAD.sub("artifact ", unicodedata.normalize("NFKC", words)))
    marked = _CLAUSE_END.sub(" , ", re.sub(r"(?<=\d)[.,:](?=\d)", "", fold(parted)))
    return " ".join(re.sub(r"[^\w,?]|_", " ", marked.replace("?", " ? ")).split())


def phrase_pattern(phrase: str) -> str:
    """Give the regular expression for a `plain` phrase, as a whole word."""
    before, after = (
        "" if re.match(f"[{_UNSPACED}]", letter) else look
        for letter, look in ((phrase[0], f"(?<!{_LETTER})"), (phrase[-1], f"(?!{_LETTER})"))
    )
    after = r"(?!\w)" if phrase[-1].isdigit() else after
    return before + re.escape(phrase).replace(r"\*", f"{_LETTER}*") + after


@cache
def _phrases(language: str) -> dict[str, Role]:
    listed = tomllib.loads((_FOLDER / f"{language}.toml").read_text("utf-8"))
    own = {
        "*".join(map(plain, phrase.strip().split("*"))): Role(role)
        for role, phrases in listed.items()
        for phrase in phrases.split(",")
    }
    return own if language == _ENGLISH else _phrases(_ENGLISH) | own


@cache
def _starting_with(language: str, letter: str) -> list[str]:
    """The longest phrase at a place wins, and one with a star only after those without."""
    own = (phrase for phrase in _phrases(language) if phrase[0] in (letter, "*"))
    return sorted(own, key=lambda p: (-p.count(" "), p[0] == "*", -len(p.strip("*")), "*" in p))


@cache
def _compiled(phrase: str) -> re.Pattern[str]:
    return re.compile(phrase_pattern(phrase))


def _word_at(language: str, words: str, at: int) -> tuple[re.Match[str], Role | None]:
    """The role is None for a word that is not known."""
    for phrase in _starting_with(language, words[at]):
        # Compiling every phrase would take seconds, so only those that can match are.
        is_there = phrase.strip("*").partition("*")[0] in words
        if is_there and (found := _compiled(phrase).match(words, at)):
            return found, _phrases(language)[phrase]
    return next((found, role) for mark, role in _MARKS if (found := mark.match(words, at)))


@cache
def languages() -> list[str]:
    """English first, since it wins a tie."""
    return sorted(
        (path.stem for path in _FOLDER.glob("*.toml")), key=lambda name: (name != _ENGLISH, name)
    )


def _completed(stump: str, phrases: Mapping[str, Role]) -> Iterator[Role]:
    """Give the role of a word that was cut short, where its beginning tells."""
    roles = {
        role for phrase, role in phrases.items() if phrase.startswith(stump) and " " not in phrase
    }
    if len(stump) >= 3 + (len(roles) > 1) and (found := roles & {Role.SEIZURE, Role.SIGN}):
        yield from (Role.DOUBT, min(found))
    elif len(roles) == 1 and (
        len(stump) >= 4 or (len(stump) > 1 and roles & {Role.START, Role.END})
    ):
        yield from roles
    else:
        yield Role.OTHER


def _read_in(language: str, words: str, may_be_cut: bool) -> tuple[int, list[Role]]:
    """Also give how many letters were understood."""
    roles: list[Role] = []
    known = at = 0
    while at < len(words):
        found, role = _word_at(language, words, at)
        at = found.end() + words.startswith(" ", found.end())
        if role:
            roles.append(role)
            known += len(found[0])
        elif may_be_cut and found.end() == len(words):
            roles += _completed(found[0], _phrases(language))
            known += roles[-1] is not Role.OTHER
        else:
            roles.append(Role.OTHER)
    return known, roles


def roles_in(words: str, *, may_be_cut: bool = False) -> list[Role]:
    """Read `plain` words in the language that understands most of them."""
    readings = (_read_in(language, words[:_LONGEST_READ], may_be_cut) for language in languages())
    return max(readings, key=lambda reading: reading[0])[1]


def may_be_cut(note: str) -> bool:
    return len(note) >= _CUT_FROM and note[-1].isalpha()

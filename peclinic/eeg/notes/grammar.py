"""From a note's words to what it says. A denial, a doubt or a history is of its own word only."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto
from functools import lru_cache

from peclinic.eeg.notes.vocabulary import Role, may_be_cut, plain, roles_in


class Topic(StrEnum):
    """Each has the role of its name."""

    SEIZURE = "seizure"
    SIGN = "sign of a seizure"
    JERK = "jerk"
    BUTTON = "button or event"
    DISCHARGE = "discharge"
    HYPERVENTILATION = "hyperventilation"
    PHOTIC = "photic stimulation"
    CALIBRATION = "calibration"
    IMPEDANCE = "impedance"
    EYES_OPEN = "eyes open"
    EYES_CLOSED = "eyes closed"
    ASLEEP = "asleep"
    DROWSY = "drowsy"
    AWAKE = "awake"
    ACTIVITY = "activity"
    ARTIFACT = "artifact"
    BLINKS = "blinks"
    CHEWING = "chewing"
    MOVEMENT = "movement"
    POP = "electrode pop"
    MUSCLE = "muscle"


class Phase(Enum):
    START = auto()
    END = auto()
    AFTER = auto()
    BROKEN_OFF = auto()
    # A flash rate.
    STEP = auto()


class Standing(Enum):
    STATED = auto()
    DOUBTED = auto()
    DENIED = auto()
    # History, a plan, or a test of the button.
    NOT_NOW = auto()


@dataclass(frozen=True)
class Meaning:
    """It `is_bare` where its clause says nothing else."""

    topic: Topic
    phase: Phase | None = None
    standing: Standing = Standing.STATED
    is_bare: bool = False

    @property
    def holds(self) -> bool:
        return self.standing in (Standing.STATED, Standing.DOUBTED)


CLINICAL = (Topic.SEIZURE, Topic.SIGN, Topic.JERK, Topic.BUTTON)
_PROCEDURES = (Topic.HYPERVENTILATION, Topic.PHOTIC, Topic.CALIBRATION)
_TOPICS = {Role[topic.name]: Meaning(topic) for topic in Topic} | {
    Role.SEIZURE_START: Meaning(Topic.SEIZURE, Phase.START),
    Role.SEIZURE_END: Meaning(Topic.SEIZURE, Phase.END),
    Role.AFTER_HYPERVENTILATION: Meaning(Topic.HYPERVENTILATION, Phase.AFTER),
}
_EYES = {Role.OPEN: Role.EYES_OPEN, Role.CLOSED: Role.EYES_CLOSED}
_PHASES = {
    Role.START: Phase.START,
    Role.END: Phase.END,
    Role.SWITCHED_ON: Phase.START,
    Role.SWITCHED_OFF: Phase.END,
    Role.DONE: Phase.END,
    Role.AFTER: Phase.AFTER,
    Role.BROKEN_OFF: Phase.BROKEN_OFF,
}
_LIGHT = (Role.FILLER, Role.SEIZURE_KIND, Role.NUMBER)
# History reaches over so many other words, as in "referred for evaluation of seizures".
_HISTORY_REACH = 2
# The name of a montage, as Nihon Kohden notes it, and the type that MNE-Python puts before a text.
_MONTAGE = re.compile(r"PAT \S.* EEG")
_MARKER_TYPE = re.compile(r"^(?:comment|stimulus|note|annotation|event) ?[/:] ?", re.IGNORECASE)


class _Clause:
    """Each word that says something of a topic is spent on the one that it belongs to."""

    def __init__(self, roles: Sequence[Role]) -> None:
        self.roles = self._joined(roles)
        self.meanings = {at: _TOPICS[role] for at, role in enumerate(self.roles) if role in _TOPICS}
        self._is_bare = all(
            role in (Role.SEIZURE, Role.SEIZURE_KIND, Role.NUMBER) for role in self.roles
        )
        self._spent: set[int] = set()

    @staticmethod
    def _joined(roles: Sequence[Role]) -> list[Role]:
        """Make one topic of "eyes" and "open", and of "myoclonic seizure" or "sleep spindles"."""
        if Role.EYES in roles:
            roles = [Role.FILLER if role is Role.EYES else _EYES.get(role, role) for role in roles]
        joined = list(roles)
        for at in range(len(joined) - 1):
            if (joined[at], joined[at + 1]) in (
                (Role.SIGN, Role.SEIZURE),
                (Role.SEIZURE, Role.SEIZURE),
            ):
                joined[at] = Role.SEIZURE_KIND
        return joined

    def _word(self, at: int, step: int, over: Sequence[Role] = ()) -> int | None:
        """Give the place of the next word that carries weight, to the right or to the left."""
        places = range(at + step, len(self.roles) if step > 0 else -1, step)
        return next((p for p in places if self.roles[p] not in (*_LIGHT, *over)), None)

    def _nearest(self, at: int) -> int | None:
        """Give the topic beside a word, the one before it first; or else the closest."""
        beside = (self._word(at, step) for step in (-1, 1))
        closest = sorted(self.meanings, key=lambda place: abs(place - at))
        return next((place for place in (*beside, *closest) if place in self.meanings), None)

    def _stand(self, at: int | None, standing: Standing, *, spares_seizures: bool = False) -> None:
        if at not in self.meanings or not (own := self.meanings[at]).holds:
            return
        if not (spares_seizures and own.topic in CLINICAL[:3]):
            self.meanings[at] = replace(own, standing=standing)

    def _deny_forward(self, at: int) -> None:
        target = self._word(at, 1, [Role.DONE])
        self._spent |= {*range(at, len(self.roles) if target is None else target + 1)}
        if target in self.meanings:
            self._stand(target, Standing.DENIED)
            after = self._word(target, 1)
            if after is not None and self.roles[after] is Role.EITHER:
                self._deny_forward(after)
        elif target is None:
            # "HV not done". Of "seizure onset not seen", it is only the onset that was not.
            before = self._word(at, -1)
            if before is not None and self.roles[before] in _PHASES:
                self._stand(self._nearest(before), Standing.DOUBTED)
            else:
                self._stand(before, Standing.DENIED)
        elif Role.DONE in self.roles[at:target]:
            # "HV not done today", but "seizure not seen on EEG" was one to somebody.
            self._stand(before := self._word(at, -1), Standing.DENIED, spares_seizures=True)
            self._stand(before, Standing.DOUBTED)

    def _set_standing(self, at: int, role: Role) -> None:
        is_plan = role in (Role.PLAN_BEFORE, Role.PLAN_AFTER)
        match role:
            case Role.DENIAL_BEFORE:
                self._deny_forward(at)
            case Role.DENIAL_AFTER:
                self._stand(self._word(at, -1), Standing.DENIED)
            case Role.HISTORY_BEFORE | Role.PLAN_BEFORE:
                later = [place for place in self.meanings if place > at][:1]
                if later and self.roles[at : later[0]].count(Role.OTHER) <= _HISTORY_REACH:
                    self._stand(later[0], Standing.NOT_NOW, spares_seizures=is_plan)
            case Role.HISTORY_AFTER | Role.PLAN_AFTER:
                self._stand(self._word(at, -1), Standing.NOT_NOW, spares_seizures=is_plan)
                # "History: seizures".
                self._stand(
                    self._word(at, 1) if at == 0 else None,
                    Standing.NOT_NOW,
                    spares_seizures=is_plan,
                )
            case Role.CHECK:
                for place, own in self.meanings.items():
                    self._stand(place if own.topic is Topic.BUTTON else None, Standing.NOT_NOW)
            case Role.DOUBT:
                self._stand(self._nearest(at), Standing.DOUBTED)

    def _set_phase(self, at: int, role: Role) -> None:
        is_weak = role in (Role.SWITCHED_ON, Role.SWITCHED_OFF, Role.DONE)
        place = self._word(at, -1) if is_weak else self._nearest(at)
        if role is Role.AFTER and self._word(at, 1) in self.meanings:
            place = self._word(at, 1)
        if place not in self.meanings or (is_weak and self._word(at, 1) is not None):
            return
        own = self.meanings[place]
        if role in (Role.DONE, Role.BROKEN_OFF) and own.topic not in _PROCEDURES:
            # "Unable to sleep".
            if role is Role.BROKEN_OFF and own.topic not in CLINICAL:
                self._stand(place, Standing.DENIED)
        elif own.phase is None or role is Role.BROKEN_OFF:
            self.meanings[place] = replace(own, phase=_PHASES[role])

    def read(self) -> list[Meaning]:
        for at, role in enumerate(self.roles):
            self._set_standing(at, role)
        for at, role in enumerate(self.roles):
            if role in _PHASES and at not in self._spent:
                self._set_phase(at, role)
        found = [replace(each, is_bare=self._is_bare) for each in self.meanings.values()]
        if Role.RATE not in self.roles:
            return found
        return [
            replace(each, phase=each.phase or Phase.STEP) if each.topic is Topic.PHOTIC else each
            for each in found
        ]


def _clauses(roles: Sequence[Role]) -> Iterator[list[Role]]:
    """A clause such as "false alarm", "not done" or "end" belongs to the one before it."""
    asides = (Role.DENIAL_BEFORE, Role.DENIAL_AFTER, Role.DONE, Role.DOUBT, Role.CHECK, *_PHASES)
    parts: list[list[Role]] = [[]]
    for role in roles:
        if role is Role.CLAUSE_END:
            parts.append([])
        else:
            parts[-1].append(role)
    current: list[Role] = []
    for part in filter(None, parts):
        # As in "poss. seizure".
        if current != [Role.DOUBT] and not all(role in asides for role in part):
            yield current
            current = []
        elif part[0] is Role.DENIAL_AFTER and current and current[-1] in _PHASES:
            # "Seizure onset, false alarm".
            current = current[:-1]
        current = [*current, *part]
    yield current


@lru_cache(20_000)
def _understood(words: str, is_cut: bool) -> tuple[Meaning, ...]:
    roles = roles_in(words, may_be_cut=is_cut)
    if roles == [Role.RATE]:
        return (Meaning(Topic.PHOTIC, Phase.STEP),)
    found = (meaning for clause in _clauses(roles) for meaning in _Clause(clause).read())
    return tuple(dict.fromkeys(found))


def is_hedged(note: str) -> bool:
    """Whether it denies or doubts anything at all."""
    return not {Role.DENIAL_BEFORE, Role.DENIAL_AFTER, Role.DOUBT}.isdisjoint(roles_in(plain(note)))


def understand(note: str) -> tuple[Meaning, ...]:
    """Give all that a note says, in its order."""
    if _MONTAGE.fullmatch(note):
        return ()
    # Long numbers mean nothing here, and would make every note of a detector a new one.
    words = re.sub(r"\d\d+", "10", plain(_MARKER_TYPE.sub("", note.strip())))
    return _understood(words, may_be_cut(note))

"""What the rules decide on: numbers and enums. It holds no recording, and makes no words."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple, Self

from peclinic.analysis.bands import Eyes
from peclinic.classifiers.conditions.causes import Activity
from peclinic.classifiers.detections import EventKind, FalseAlarms, Refusal
from peclinic.classifiers.seizures.model import Sensitivity
from peclinic.classifiers.spikes.focus import Focus
from peclinic.eeg.marks import Side
from peclinic.findings.background import Background
from peclinic.findings.unusualness import Departure, Unusualness
from peclinic.history.records import SeizureCount
from peclinic.history.seizure_counts import Reported
from peclinic.thresholds import LONGEST_DRAW
from peclinic.treatment.rates import Rate, cluster_size


class Line(Enum):
    """A line of evidence. Counted as one, many spikes would hide a few bursts."""

    REPORTED = auto()
    SIDE_EFFECTS = auto()
    SEIZURES = auto()
    BURSTS = auto()
    SPIKES = auto()
    BACKGROUND = auto()
    PE = auto()


CLINICAL_LINES = (Line.REPORTED, Line.SIDE_EFFECTS)
EEG_LINES = tuple(line for line in Line if line not in CLINICAL_LINES)
EVENTS_OF = {
    Line.SEIZURES: EventKind.SEIZURE,
    Line.BURSTS: EventKind.BURST,
    Line.SPIKES: EventKind.SPIKE,
}


class Support(Enum):
    """What speaks for an event."""

    CONFIRMED = auto()
    NOTED_AND_DETECTED = auto()
    DETECTED = auto()
    NOTED = auto()
    # Detected, but in artifact or in activation.
    EXPLAINED = auto()
    # A spike like no others, or where the sharp waves of sleep lie; a faint burst amid heartbeats.
    UNSPECIFIC = auto()
    # Confined to one electrode, or a steady line of interference.
    ARTIFACT = auto()
    # In what the file or a doctor marks as artifact.
    MARKED = auto()


class Occurrence(NamedTuple):
    """An event that counts. `at_s` counts only examined time, over all of a visit's recordings."""

    at_s: float
    duration_s: float
    activity: Activity
    support: Support
    focus: Focus | None = None


@dataclass(frozen=True)
class Tally:
    """A visit's events of one kind, and the seconds in which they were sought."""

    events: tuple[Occurrence, ...]
    examined: Mapping[Activity, float]
    false_alarms: FalseAlarms
    # Of bursts: the spike-wave within seizures. It adds to the time, and not to the count.
    in_seizures: tuple[Occurrence, ...] = ()
    # By the age or, where that is not known, by the look of the EEG.
    is_of_a_child: bool = False

    @property
    def examined_s(self) -> float:
        return sum(self.examined.values())

    def count(self, *supports: Support) -> int:
        return sum(event.support in supports for event in self.events)

    @property
    def unreviewed(self) -> int:
        return len(self.events) - self.count(Support.CONFIRMED)

    @property
    def total_s(self) -> float:
        return sum(event.duration_s for event in (*self.events, *self.in_seizures))

    @property
    def share(self) -> float:
        return min(self.total_s / self.examined_s, 1)

    @property
    def longest_s(self) -> float:
        return max((event.duration_s for event in self.events), default=0)

    @cached_property
    def chance_of_false_alarms(self) -> float:
        """That they alone give as much. Nothing that a person saw too is one."""
        every = (*self.events, *self.in_seizures)
        if any(e.support in (Support.CONFIRMED, Support.NOTED_AND_DETECTED) for e in every):
            return 0
        detected_s = sum(e.duration_s for e in every if e.support is Support.DETECTED)
        share = 1 if self.is_of_a_child else self.examined[Activity.SLEEP] / (self.examined_s or 1)
        return self.false_alarms.with_share_of_childhood(share).chance_of(
            detected_s, self.examined_s
        )

    @property
    def chance_in_an_awake_adult(self) -> float:
        """The same for every candidate, the unspecific ones too."""
        every = (*self.events, *self.in_seizures)
        found_s = sum(
            e.duration_s for e in every if e.support in (Support.DETECTED, Support.UNSPECIFIC)
        )
        return self.false_alarms.chance_of(found_s, self.examined_s)

    def _only(self, is_kept: Callable[[Occurrence], bool]) -> Self:
        events, in_seizures = (
            tuple(filter(is_kept, own)) for own in (self.events, self.in_seizures)
        )
        return replace(self, events=events, in_seizures=in_seizures)

    @cached_property
    def without_artifact(self) -> Self:
        return self._only(lambda event: event.support not in (Support.ARTIFACT, Support.MARKED))

    def during(self, *activities: Activity) -> Self:
        """Keep the events of these states, and all of the examined time."""
        return self._only(lambda event: event.activity in activities)

    def on(self, side: Side) -> Self:
        events = (event for event in self.events if event.focus and event.focus.side is side)
        return replace(self, events=tuple(events))

    @cached_property
    def by_focus(self) -> dict[Focus, Self]:
        """The commonest first."""
        foci = Counter(event.focus for event in self.events if event.focus)
        return {
            focus: replace(self, events=tuple(e for e in self.events if e.focus == focus))
            for focus, _ in foci.most_common()
        }

    @property
    def main_focus(self) -> Focus | None:
        """That of more than half of the events."""
        most = (f for f, own in self.by_focus.items() if 2 * len(own.events) > len(self.events))
        return next(most, None)

    @cached_property
    def per_hour(self) -> Rate:
        cluster = cluster_size(
            [e.at_s for e in self.events], [1] * len(self.events), self.examined_s
        )
        return Rate(len(self.events), self.examined_s / 3600, cluster)

    @cached_property
    def seconds_per_hour(self) -> Rate:
        part_s = int(LONGEST_DRAW.value)
        parts = [
            (event.at_s + offset_s, min(event.duration_s - offset_s, part_s))
            for event in (*self.events, *self.in_seizures)
            for offset_s in range(0, math.ceil(event.duration_s), part_s)
        ]
        cluster = cluster_size([at for at, _ in parts], [s for _, s in parts], self.examined_s)
        return Rate(self.total_s, self.examined_s / 3600, cluster)


class Harm(NamedTuple):
    """A side effect as of one visit. It `is_new` if it began after the visit before."""

    what: str
    is_new: bool
    is_severe_and_goes_on: bool


class AgainstBand(NamedTuple):
    """One measure of PE: the channels' mean distance in SD, and how many of them lie outside."""

    mean_sd: float
    outside: int
    channels: int


class Pe(NamedTuple):
    """PE with the eyes in one state."""

    unusualness: Unusualness
    peak_to_peak: AgainstBand
    level: AgainstBand
    # Each channel's own values.
    swings: Mapping[str, float] = {}
    levels: Mapping[str, float] = {}
    # Where the swing, and where the level, departs most.
    furthest_at: tuple[str, str] = ("", "")

    @property
    def foci(self) -> dict[Departure, str]:
        """The channel of each departure in one place that is beyond the limit."""
        each = zip(
            (Departure.FOCAL_SWING, Departure.FOCAL_LOW_LEVEL), self.furthest_at, strict=True
        )
        return {kind: at for kind, at in each if at and kind in self.unusualness.beyond_limit}


class DipTime(NamedTuple):
    """The PE dips of the waking time."""

    share: float
    number: int


@dataclass(frozen=True)
class Eeg:
    """A visit's recordings, but for those under anesthesia."""

    # A kind that could not be sought is absent.
    tallies: Mapping[EventKind, Tally]
    # The main eye state first. It is empty where PE cannot be judged.
    pe: Mapping[Eyes, Pe]
    # Of PE, of a file, or of the search for seizures or bursts.
    refusals: tuple[Refusal, ...] = ()
    electrodes: frozenset[str] = frozenset()
    # The standard electrodes that no channel is read as.
    not_recorded: frozenset[str] = frozenset()
    # Where each large group of spikes is largest, and each seizure that is no spike-wave.
    focus_electrodes: Mapping[EventKind, frozenset[str]] = field(default_factory=dict)
    # Of unreviewed spikes that are many and alike, or like a group kept at another visit.
    doubtful_foci: tuple[Focus, ...] = ()
    # The lowest at which a recording was searched for seizures.
    sensitivity: Sensitivity = Sensitivity.STANDARD
    compared_s: float = 0
    # Slowing that no doctor has looked at, and whether PE is unusual with it taken in.
    slowing_s: float = 0
    is_unusual_with_slowing: bool = False
    # Slowing while awake, in an adult, that is too brief to make the background slow.
    slowed_awake_s: float = 0
    background: Background = field(default_factory=Background)
    dips: DipTime | None = None
    # Where the background is slowed, or PE departs, in one place.
    abnormal_electrodes: frozenset[str] = frozenset()
    # Then its `pe` departs in nothing, since the band is of adults.
    is_of_a_child: bool = False
    # Its age is not known, and it looks like a child's.
    may_be_a_child: bool = False
    has_heartbeat: bool = False
    # The electrodes with waves of their own, at which a real focus would pass for artifact.
    without_a_field: frozenset[str] = frozenset()
    # Faulty electrodes that mask the others, or at which a departure has been left out.
    misleading: tuple[str, ...] = ()


@dataclass(frozen=True)
class VisitEvidence:
    label: str
    reported: Reported | None = None
    eeg: Eeg | None = None
    side_effects: tuple[Harm, ...] = ()
    # A file's visit has none, and then comes after any baseline.
    day: date = date.max
    # It has a recording under anesthesia, and no other.
    is_operation: bool = False
    # An EEG within the time that is reported as free of seizures has a confirmed one.
    has_unreported_seizure: bool = False
    # Of the latest count: what a diary has after it.
    diary_since: tuple[SeizureCount, ...] = ()

    def has(self, line: Line) -> bool:
        if line is Line.SIDE_EFFECTS:
            return True
        return (self.reported if line is Line.REPORTED else self.eeg) is not None

    def tally(self, kind: EventKind | None) -> Tally | None:
        return self.eeg.tallies.get(kind) if self.eeg and kind else None

"""Two models on the same events. Fewer false alarms are no gain if real events are lost."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from peclinic import text
from peclinic.analysis.result_table import Table, markdown_sections

_MOST_LISTED = 100


class KnownEvent(NamedTuple):
    file: str
    onset_s: float
    duration_s: float


@dataclass(frozen=True)
class Trial:
    """What one model made of one piece of EEG. `false` is counted in `other_s`."""

    group: str
    found: Mapping[KnownEvent, bool]
    false: int = 0
    other_s: float = 0
    has_simulated_artifact: bool = False


def _listed(events: Sequence[tuple[str, KnownEvent]]) -> Table:
    """The longest first, as those are the gravest to lose."""
    longest = sorted(events, key=lambda each: -each[1].duration_s)[:_MOST_LISTED]
    rows = [(g, e.file, f"{e.onset_s:.1f}", f"{e.duration_s:.1f}") for g, e in longest]
    return Table(("EEG", "File", "Onset (s)", "Length (s)"), rows)


def _in_words(pairs: Sequence[tuple[Trial, Trial]]) -> str:
    changes = Counter(own.found[e] - other.found[e] for own, other in pairs for e in own.found)
    more, false = changes[1] - changes[-1], [sum(p[n].false for p in pairs) for n in (0, 1)]
    count = text.counted(abs(more), "event")
    how = f"{count} {'more' if more > 0 else 'FEWER'} than" if more else "as many as"
    return (
        f"The model finds {how} the other: it loses {changes[-1]:,}, and gains {changes[1]:,}. "
        f"Its false detections are {false[0]:,} against {false[1]:,}."
    )


def compare(trials: Sequence[Trial], others: Sequence[Trial]) -> str:
    """Say first which model finds more, and then where. Both have the same trials in one order."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    lost, gained = [], []
    for own, other in zip(trials, others, strict=True):
        only_other = [e for e, is_found in own.found.items() if other.found[e] and not is_found]
        only_own = [e for e, is_found in own.found.items() if is_found and not other.found[e]]
        lost += [(own.group, event) for event in only_other]
        gained += [(own.group, event) for event in only_own]
        counts[own.group].update(
            events=len(own.found), own=sum(own.found.values()), other=sum(other.found.values()),
            lost=len(only_other), gained=len(only_own), false=own.false, other_false=other.false,
            seconds=round(own.other_s),
        )  # fmt: skip
    keys = ("events", "own", "other", "lost", "gained", "false", "other_false")
    columns = (
        "EEG", "Events", "Found", "Found by the other", "Lost", "Gained", "False",
        "False by the other", "EEG without events",
    )  # fmt: skip
    rows = [
        (group, *(each[key] for key in keys), text.length(each["seconds"]))
        for group, each in sorted(counts.items())
    ]
    tables = {"Both models": Table(columns, rows)}
    for title, events in (("Lost", lost), ("Gained", gained)):
        if events:
            part = f": the {_MOST_LISTED} longest" if events[_MOST_LISTED:] else ""
            tables[title + part] = _listed(events)
    pairs = list(zip(trials, others, strict=True))
    lead = _in_words([pair for pair in pairs if not pair[0].has_simulated_artifact])
    if disturbed := [pair for pair in pairs if pair[0].has_simulated_artifact]:
        lead += f"\nWith simulated artifact added: {text.as_clause(_in_words(disturbed))}."
    return f"{lead}\n\n{markdown_sections(tables)}"

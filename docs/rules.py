"""The manual's page of rules, from the rules themselves: python -m docs.rules."""

from collections.abc import Iterable, Sequence
from graphlib import TopologicalSorter
from itertools import groupby, pairwise
from pathlib import Path

from peclinic import thresholds
from peclinic.thresholds import MOST_OF_IT, NOTE_FAR, NOTE_NEAR, SEIZURE_LENGTH, Threshold
from peclinic.treatment.evidence import EVENTS_OF, Line
from peclinic.treatment.rules import answer, clinical, lines, one_eeg
from peclinic.treatment.rules.rule import Effect
from peclinic.treatment.wording.lines import TITLES
from peclinic.treatment.wording.sentences import direction_in_words

PAGE = Path(__file__).with_suffix(".md")


def _table(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    header = f"| {' | '.join(columns)} |\n{'|---' * len(columns)}|\n"
    return header + "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _of_lines(own: Sequence[Line]) -> str:
    """Lines that share most of their rules share a table."""
    order = TopologicalSorter[lines.LineRule]()
    for earlier, later in (pair for line in own for pair in pairwise(lines.RULES[line])):
        order.add(later, earlier)
    rows = []
    for rule in order.static_order():
        users = [line.name.lower() for line in own if rule in lines.RULES[line]]
        only = "" if len(users) == len(own) else f" ({', '.join(users)} only)"
        blocks = "; blocks" if rule.outcome is Effect.BLOCKS else ""
        rows.append((rule.name + only, rule.statement, direction_in_words(rule.outcome) + blocks))
    title = "; ".join(TITLES[line] for line in own)
    return f"### {title}\n\n{_table(('Rule', 'Applies when', 'Direction'), rows)}"


def page() -> str:
    eeg = ((r.name, r.statement, r.outcome.replace("_", " ")) for r in one_eeg.RULES)
    answers = ((r.name, r.statement, direction_in_words(r.outcome)) for r in answer.RULES)
    limits = (
        (str(each), each.meaning, each.source)
        for each in vars(thresholds).values()
        if isinstance(each, Threshold)
    )
    alike = groupby(Line, lambda line: line in EVENTS_OF or line)
    each_line = "\n\n".join(_of_lines(list(own)) for _, own in alike)
    return f"""<!-- Written by python -m docs.rules. Change the rules, and run that. -->
# Rules

These rules decide every answer, and **Why?** on the Treatment screen names the one that applied.
In each table of rules the first rule that applies decides. [Methods](methods.md#the-treatment-review) says
how the numbers are measured.

## Events

What the seizure detector, the burst detector and notes point at together is one event,
with one kind, one decision and one count. It counts until a doctor rejects it, or excludes {MOST_OF_IT} of its time.

| An event is | When |
|---|---|
| What the doctor says | It has been confirmed as a seizure or as a burst, or rejected |
| A possible seizure | A note speaks of a seizure within {NOTE_NEAR}, or within {NOTE_FAR} of a seizure candidate that has no other note |
| A possible seizure | It lasts {SEIZURE_LENGTH}, to the nearest second |
| A possible seizure | The seizure detector finds it, and spike-wave fills under {MOST_OF_IT} of it |
| A possible burst | Otherwise |

Spike-wave within a seizure adds to the time in bursts, and not to their count, unless the doctor has
called the seizure focal, left or right. No spike is counted within spike-wave or a confirmed seizure. Where a
possible seizure joins separate bursts, rejecting it returns them to Discharges. So does a mark "Not a seizure" alone.

A recording under anesthesia has no events, and is no evidence of any kind. A visit with neither
another EEG nor a seizure count is passed over, unless it is the latest follow-up of a patient who has had counts.

## One EEG

Where none of these applies, it has no findings.

{_table(("Rule", "Applies when", "Verdict"), eeg)}

## Each line of evidence

The latest visit is compared with the baseline, and with the last visit before it that has the line. The baseline is the
first visit that has the line, or the last up to the day that the doctor chose.
A line that *blocks* could hide a worsening, so no other line can calm the answer.
{answer.WORSENING_STANDS} {clinical.too_soon.statement}

{each_line}

## The answer

These rules give the clinical course its direction from reported seizures and side effects, the EEG its own from the other lines,
and the overall answer from all. There is one since the baseline and one since the previous visit. The graver leads the sentence and
stands on the worklist, unless the one since the previous visit is calm.

{_table(("Rule", "Applies when", "Answer"), answers)}

## Thresholds

The detectors' own are in their [cards](../README.md#documentation).

{_table(("Value", "Meaning", "Source"), limits)}
"""


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")

"""The outcome of one case of the treatment benchmark, and the tables that add them up."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sklearn.metrics import roc_auc_score

from peclinic.analysis.result_table import Table

HEALTHY = "one recording"
PAIRS = "two recordings of one untreated person, in both orders"
FOUND = "bursts"
RESPONSE = "real spike-wave added"
PE_LINE = "the PE line"
BACKGROUND = "background and sleep, as recorded"
SLOWED = "simulated changes of the background"
HEARTBEAT = "with and without a simulated heartbeat, in both orders"
CHILDHOOD = "healthy children and infants"
INFANT_PAIRS = "an infant's next visit"
DETECTORS = "the detectors in healthy people"
RATIOS = "the slowing ratio against the same laboratory's controls"
_COLUMNS = {
    "unusual": "Unusual",
    "cannot_tell": "Cannot tell",
    "changed": "Improved, worsened or mixed",
    "pe_changed": "PE line improved or worsened",
    "finding": "A background finding",
    "asleep": "Seconds proposed as drowsy or asleep",
    "rate": "Result",
    "share": "Result",
    "ratio": "AUC",
    "false_spikes": "False spikes an hour",
    "false_bursts": "False bursts an hour",
    "false_seizures": "False seizures an hour",
    "spikes_found": "Sharp waves of 120 µV found",
    "bursts_found": "1 s bursts found",
    "spikes_worse": "None, then 5 spikes a minute: worsened",
    "bursts_worse": "None, then 3 bursts a minute: worsened",
}


@dataclass(frozen=True)
class Outcome:
    """`count` out of `of`, in a row and a column of a table."""

    table: str
    row: str
    column: str
    count: float
    of: float
    about: str

    @property
    def is_wrong(self) -> bool:
        if self.column.endswith(("share", "_found", "_worse")):
            return self.count < self.of
        return self.table != RATIOS and bool(self.count)


def _cell(outcomes: Sequence[Outcome], controls: Sequence[float]) -> str:
    count, of = sum(each.count for each in outcomes), sum(each.of for each in outcomes)
    if outcomes[0].table == RATIOS:
        ratios = [*controls, *(each.count for each in outcomes)]
        auc = roc_auc_score([n >= len(controls) for n in range(len(ratios))], ratios)
        return f"{auc:.2f} ({of:g} against {len(controls)})"
    if outcomes[0].column.startswith(("rate", "false_")):
        return f"{count / of:.1f} ({count:g} in {of:.1f} h)"
    return f"{count:g} of {of:g} ({count / of:.0%})"


def tables(outcomes: Iterable[Outcome], whose: str) -> dict[str, Table]:
    cells, controls = defaultdict(lambda: defaultdict(lambda: defaultdict(list))), []
    for each in outcomes:
        rows = [each.row]
        if each.table == RATIOS and each.row == "healthy":
            controls.append(each.count)
            continue
        if each.table == PAIRS or (each.table == HEALTHY and not each.row.startswith("With")):
            rows.append("All pairs" if each.table == PAIRS else "All healthy")
        for row in rows:
            cells[each.table][row][_COLUMNS[each.column]].append(each)
    return {
        f"{whose}: {title}": Table(
            ("Case", *next(iter(rows.values()))),
            [
                (row, *(_cell(e, controls) for e in own.values()))
                for row, own in sorted(rows.items())
            ],
        )
        for title, rows in cells.items()
    }

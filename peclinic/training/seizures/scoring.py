"""The detector's figures, as the tables of its card."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from sklearn.metrics import roc_auc_score

from peclinic import text
from peclinic.analysis.confidence_intervals import count_interval, share_interval
from peclinic.analysis.result_table import Table
from peclinic.classifiers.seizures.measures import ENTROPIES
from peclinic.classifiers.seizures.model import OPERATING_POINTS, Sensitivity
from peclinic.training.comparison import KnownEvent, Trial
from peclinic.training.seizures import holding_out
from peclinic.training.seizures.added_events import KINDS
from peclinic.training.seizures.examples import Example
from peclinic.training.seizures.fitting import Recipe
from peclinic.training.seizures.holding_out import Outcome, of_controls, of_patients
from peclinic.training.seizures.szcore import overlap

_DEFAULT = Sensitivity.STANDARD
_LEAD_IN_S = 30.0
_FEWER_FOLDS = 4
_FOUND, _FALSE = "Seizures found (95% interval)", "False detections (an hour, 95% interval)"


@dataclass(frozen=True)
class Hits:
    seizures: int
    found: int
    false: int
    other_s: float

    @property
    def cells(self) -> tuple[str, str]:
        """Under `_FOUND` and `_FALSE`."""
        found = false = text.NO_VALUE
        if self.seizures:
            low, high = share_interval(share := self.found / self.seizures, self.seizures)
            found = f"{self.found} of {self.seizures}: {share:.1%} ({low:.0%}–{high:.0%})"
        if hours := self.other_s / 3600:
            low, high = (count / hours for count in count_interval(self.false))
            rate = f"{self.false / hours:.1f}, {low:.1f}–{high:.1f}"
            false = f"{self.false} in {text.length(round(self.other_s))} ({rate})"
        return found, false


def count_hits(outcomes: Iterable[Outcome], least: float | Sensitivity = _DEFAULT) -> Hits:
    scored = [(each.matched(least), each.example.other_s) for each in outcomes]
    return Hits(
        sum(len(matched.found) for matched, _ in scored),
        sum(sum(matched.found) for matched, _ in scored),
        sum(len(matched.false_detections) for matched, _ in scored),
        sum(other_s for _, other_s in scored),
    )


def _grouped(
    outcomes: Iterable[Outcome], key: Callable[[Example], str]
) -> dict[str, list[Outcome]]:
    groups: dict[str, list[Outcome]] = {}
    for each in sorted(outcomes, key=lambda each: key(each.example)):
        groups.setdefault(key(each.example), []).append(each)
    return groups


def _people(outcomes: Iterable[Outcome]) -> list[Hits]:
    return [count_hits(own) for own in _grouped(outcomes, lambda example: example.person).values()]


def _sets(outcomes: Sequence[Outcome]) -> Table:
    rows = []
    for name, own in _grouped(outcomes, lambda example: example.set_name).items():
        people = _people(own)
        shares = [person.found / person.seizures for person in people if person.seizures]
        found, false = count_hits(own).cells
        rows.append(
            (name, len(people), found, f"{np.mean(shares):.1%}" if shares else found, false)
        )
    return Table(("Set", "People", _FOUND, "Mean per person", _FALSE), rows)


def _timing(outcomes: Sequence[Outcome]) -> Table:
    """Of seizures with EEG recorded before them. Candidates are not merged here."""
    delays, ends, pieces, early, count = [], [], [], [], 0
    for each in outcomes:
        candidates, previous_s = each.at(_DEFAULT), 0.0
        for start, end in each.example.seizures:
            before = [s for s in each.example.windows.recording.segments if s.start_s <= start]
            since_s, previous_s = max(before[-1].start_s if before else 0, previous_s), end
            if start - since_s < _LEAD_IN_S:
                continue
            count += 1
            early.append(
                max((start - c.onset_s for c in candidates if c.onset_s >= since_s), default=0)
            )
            if own := [c for c in candidates if overlap((c.onset_s, c.end_s), (start, end))]:
                delays.append(own[0].onset_s - start)
                ends.append(sum(c.duration_s for c in own) / (end - start))
                pieces.append(len(own))

    def spread(values: Sequence[float], form: str) -> str:
        low, middle, high = (format(v, form) for v in np.quantile(values, [0.25, 0.5, 0.75]))
        return f"{middle} ({low} to {high})".replace("-", "−")

    def of_all(part: int) -> str:
        return f"{part} of {count}: {part / count:.1%}"

    rows = [
        ("Overlapped by a candidate, with no tolerance", of_all(len(delays))),
        ("A candidate starts over 30 s early", of_all(sum(lead > 30 for lead in early))),
        ("A candidate starts over 10 s early", of_all(sum(lead > 10 for lead in early))),
        ("Listed in more than one piece", of_all(sum(n > 1 for n in pieces))),
        ("Onset delay in seconds, median (quartiles)", spread(delays, "+.1f")),
        ("Listed length against the marked one, median (quartiles)", spread(ends, ".0%")),
    ] if delays else []  # fmt: skip
    return Table(("Figure", "Value"), rows)


def score_tables(outcomes: Sequence[Outcome]) -> dict[str, Table]:
    patients = of_patients(outcomes)
    controls, disturbed = of_controls(outcomes), [each for each in patients if each.disturbed]
    settings = [
        (each.capitalize(), *count_hits(patients, each).cells, count_hits(controls, each).cells[1])
        for each in Sensitivity
    ]
    amid = [(kind, *count_hits(e.amid(kind) for e in disturbed).cells) for kind in KINDS]
    # Numbered rather than named, so that a hospital's model file identifies nobody.
    people = [(number, *each.cells) for number, each in enumerate(_people(patients), 1)]
    tables = {
        "Each set, at the standard setting": _sets(outcomes),
        OPERATING_POINTS: Table(
            ("Sensitivity", _FOUND, _FALSE, "The same, without epilepsy"), settings
        ),
        "With simulated artifact over every seizure, and over half of the other EEG": Table(
            ("Artifact", _FOUND, _FALSE), amid if disturbed else []
        ),
        f"Timing, of seizures with {_LEAD_IN_S:g} s of EEG before them": _timing(outcomes),
        "Each patient": Table(("Patient", _FOUND, _FALSE), people),
    }
    return {title: table for title, table in tables.items() if table.rows}


def trials_of(outcomes: Sequence[Outcome]) -> list[Trial]:
    """Each seizure by itself, as the doctor counts them: none is merged with the next."""
    trials = []
    for plain in outcomes:
        example = plain.example
        amid = {f", with simulated {kind.lower()}": plain.amid(kind) for kind in plain.disturbed}
        for words, each in ({"": plain} | amid).items():
            spans = [(found.onset_s, found.end_s) for found in each.at(_DEFAULT)]
            found = {
                KnownEvent(example.file, start, end - start): any(
                    overlap((start, end), s) for s in spans
                )
                for start, end in example.seizures
            }
            false = len(each.matched(_DEFAULT).false_detections)
            trials.append(
                Trial(example.set_name + words, found, false, example.other_s, bool(words))
            )
    return trials


def _window_auc(outcomes: Sequence[Outcome]) -> float:
    labels = np.concatenate([each.example.whole.labels for each in outcomes])
    log_odds = np.concatenate([each.scan.log_odds for each in outcomes])
    known = ~np.isnan(log_odds)
    if len(set(labels[known])) < 2:
        return math.nan
    return float(roc_auc_score(labels[known], log_odds[known]))


def feature_table(examples: Sequence[Example], recipe: Recipe) -> Table:
    """What PE contributes."""
    variants = {
        name: holding_out.cross_validate(examples, replace(recipe, allows=allows))
        for name, allows in (
            ("All", lambda _measure: True),
            ("PE only", lambda measure: measure in ENTROPIES),
            ("All but PE", lambda measure: measure not in ENTROPIES),
        )
    }
    rows = []
    for name, outcomes in variants.items():
        patients = of_patients(outcomes)
        rows.append((name, _window_auc(patients), *count_hits(patients).cells))
    return Table(("Features", "AUC of 2 s windows", _FOUND, _FALSE), rows)


def source_table(examples: Sequence[Example], recipe: Recipe) -> Table:
    """Each source of patients in turn is left out whole, of the thresholds too."""
    rows = []
    for source in sorted({example.source for example in examples if example.seizures}):
        held = {example.person for example in examples if example.source == source}
        others = [example for example in examples if example.person not in held]
        if len({each.person for each in others if each.seizures}) >= holding_out.FEWEST_PATIENTS:
            model = holding_out.fit_model(
                "", others, holding_out.cross_validate(others, recipe), recipe
            )
            own = of_patients(
                holding_out.apply_model(model, [e for e in examples if e.person in held])
            )
            trained_on = text.listed(sorted({each.source for each in others if each.seizures}))
            rows.append((trained_on, source, _window_auc(own), *count_hits(own).cells))
    return Table(("Patients trained on", "Tested on", "AUC of 2 s windows", _FOUND, _FALSE), rows)


def comparison_tables(examples: Sequence[Example], recipe: Recipe) -> dict[str, Table]:
    smaller = replace(recipe, folds=_FEWER_FOLDS, options=replace(recipe.options, members=1))
    tables = {
        "From one hospital to another, with smaller networks": source_table(examples, smaller),
        "What PE contributes, with smaller networks": feature_table(examples, smaller),
    }
    return {title: table for title, table in tables.items() if table.rows}

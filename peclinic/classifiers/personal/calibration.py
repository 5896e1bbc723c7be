"""A linear SVM for one patient's consciousness (after Nicolaou and colleagues, 2011)."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import StratifiedShuffleSplit
from sklearn.svm import LinearSVC

from peclinic import text
from peclinic.analysis.confidence_intervals import share_interval
from peclinic.analysis.excerpts import spoiled
from peclinic.analysis.requirements import Requirement
from peclinic.analysis.result_table import Table
from peclinic.analysis.studies import Study
from peclinic.analysis.trends import Trend
from peclinic.classifiers.anesthesia.consciousness import recent_sum
from peclinic.classifiers.personal.result_files import check_shapes
from peclinic.eeg.marks import SPOILING, MarkKind
from peclinic.eeg.profiles import PRESETS
from peclinic.errors import InputError
from peclinic.threads import Progress

PROFILE = PRESETS["nicolaou"]
LEAST_S = 90
_SMOOTHED_S = PROFILE.smoothing * PROFILE.step_s
_FEWEST_WINDOWS, _FEWEST_SMOOTHED = 25, 4
_REPEATS, _TEST_SHARE = 50, 0.3
_LEAST_USABLE_SHARE = 0.5
_BY_TIME, _AT_RANDOM = "In time", f"{_REPEATS} random splits"
_KINDS = (MarkKind.CONSCIOUS, MarkKind.UNCONSCIOUS)

Floats = NDArray[np.float64]
Labels = NDArray[np.bool_]


@dataclass(frozen=True)
class Score:
    """Sensitivity is for consciousness. `tested` counts conscious and unconscious windows."""

    phase: str
    split: str
    sensitivity: float
    specificity: float
    tested: tuple[int, int]

    @property
    def mean(self) -> float:
        return (self.sensitivity + self.specificity) / 2

    @property
    def beats_chance(self) -> bool:
        """Smoothing makes neighbouring windows alike, so ten count as one observation."""
        observations = sum(self.tested) / PROFILE.smoothing
        balanced = min(4 / sum(PROFILE.smoothing / n for n in self.tested), observations)
        return share_interval(self.mean, balanced)[0] > 0.5


@dataclass(frozen=True, eq=False)
class Calibration:
    """The log-odds of consciousness are the channels' PE `@ weights + intercept`."""

    KIND: ClassVar[str] = "calibration"
    TITLE: ClassVar[str] = "Anesthesia calibration"
    METHOD: ClassVar[str] = (
        "PE of order 3 in each region, in windows of 2 s averaged over 20 s, separated by a linear "
        "support vector machine, after Nicolaou and colleagues. Random splits are the paper's way, "
        "but put overlapping windows on both sides and so flatter. Believe the split in time: it "
        "learns from the first 70% of each state, and is tested on the rest."
    )

    channels: list[str]
    weights: np.ndarray
    intercept: float
    scores: list[Score]
    notes: list[str]
    # The recording that it was fitted on. Files of earlier versions do not say.
    fitted_on: str = ""

    def __post_init__(self) -> None:
        check_shapes((self.weights, (len(self.channels),)))

    @property
    def _in_time(self) -> list[Score]:
        return [score for score in self.scores if score.split == _BY_TIME]

    @property
    def is_chance(self) -> bool:
        return not any(score.beats_chance for score in self._in_time)

    @property
    def headline(self) -> str:
        parts = (
            f"{score.mean:.2f} at {score.phase.lower()}"
            + ("" if score.beats_chance else " (not shown to be better than chance)")
            for score in self._in_time
        )
        words = f"Split in time, the mean of sensitivity and specificity is {text.listed(parts)}."
        return words + (f" It was fitted on {self.fitted_on}." if self.fitted_on else "")

    @property
    def tables(self) -> dict[str, Table]:
        rows = [
            (
                *(s.phase, s.split, s.sensitivity, s.specificity, s.mean),
                " and ".join(text.length(n * PROFILE.step_s) for n in s.tested),
            )
            for s in self.scores
        ]
        columns = (
            "Phase",
            "Split",
            "Sensitivity",
            "Specificity",
            "Mean",
            "Tested: conscious and unconscious",
        )
        return {"Scores": Table(columns, rows)}

    def log_odds(self, study: Study, epoch_start_s: Floats) -> Floats:
        """From the window that ended as each epoch began, so that nothing later can alter it."""
        trend = _smoothed_trend(study)
        if absent := [name for name in self.channels if name not in trend.channels]:
            raise InputError(f"The calibration needs {text.listed(absent)}, which this EEG lacks.")
        values = trend.values[[trend.channels.index(name) for name in self.channels]].T
        nearest = np.minimum(np.searchsorted(trend.end_s, epoch_start_s - 0.01), len(values) - 1)
        odds = values[nearest] @ self.weights + self.intercept
        return np.where(abs(trend.end_s[nearest] - epoch_start_s) < 0.01, odds, np.nan)


def _smoothed_trend(study: Study, progress: Progress | None = None) -> Trend:
    """The mean of the usable windows, or one bad second would cost twenty."""
    marks = tuple(mark for mark in study.marks if mark.kind in SPOILING)
    trend = replace(study, marks=marks).trend(replace(PROFILE, smoothing=1), progress)
    usable = ~np.isnan(trend.values.T)
    total, count = (
        recent_sum(each, trend.segment, PROFILE.smoothing)
        for each in (np.nan_to_num(trend.values.T), usable)
    )
    means = np.where(count >= _FEWEST_SMOOTHED, total / np.maximum(count, 1), np.nan)
    return replace(trend, values=means.T.astype(np.float32))


def calibration_requirement(study: Study) -> Requirement:
    recorded = study.recording.recorded_between
    awake_s, asleep_s = (
        sum(recorded(m.onset_s, m.end_s) for m in study.marks if m.kind is kind) for kind in _KINDS
    )
    return Requirement(
        f"{LEAST_S} s marked conscious and {LEAST_S} s marked unconscious",
        f"this recording has {text.length(round(awake_s))} and {text.length(round(asleep_s))}",
        min(awake_s, asleep_s) >= LEAST_S,
    )


def _labelled(study: Study, trend: Trend) -> tuple[Labels, Labels]:
    """Which windows lie, with all that they are smoothed over, in one kind of mark; and which."""
    first_s = trend.end_s - _SMOOTHED_S
    awake, asleep = np.zeros((2, first_s.size), bool)
    for inside, kind in zip((awake, asleep), _KINDS, strict=True):
        for mark in study.marks:
            if mark.kind is kind:
                inside |= (first_s >= mark.onset_s) & (trend.end_s <= mark.end_s)
    return (awake != asleep) & ~spoiled(study, first_s, _SMOOTHED_S), awake


def _boundary(x: Floats, awake: Labels) -> tuple[Floats, float]:
    centre, spread = x.mean(axis=0), x.std(axis=0) + 1e-9
    svm = LinearSVC(class_weight="balanced", dual=False).fit((x - centre) / spread, awake)
    slopes = svm.coef_[0] / spread
    return slopes, float(svm.intercept_[0] - slopes @ centre)


def _tested(x: Floats, awake: Labels, training: np.ndarray, testing: np.ndarray) -> list[float]:
    slopes, intercept = _boundary(x[training], awake[training])
    right, truth = (x[testing] @ slopes + intercept > 0) == awake[testing], awake[testing]
    return [right[truth].mean(), right[~truth].mean(), truth.sum(), (~truth).sum()]


def _scores(phase: str, x: Floats, awake: Labels) -> list[Score]:
    training, testing = [], []
    for rows in (np.flatnonzero(awake), np.flatnonzero(~awake)):
        cut = round(rows.size * (1 - _TEST_SHARE))
        # The windows just before the cut share signal with those just after it.
        training.append(rows[: cut - PROFILE.smoothing])
        testing.append(rows[cut:])
    outcomes = {_BY_TIME: [_tested(x, awake, np.concatenate(training), np.concatenate(testing))]}
    splitter = StratifiedShuffleSplit(_REPEATS, test_size=_TEST_SHARE, random_state=0)
    outcomes[_AT_RANDOM] = [_tested(x, awake, *split) for split in splitter.split(x, awake)]
    means = {split: np.mean(found, axis=0).tolist() for split, found in outcomes.items()}
    return [
        Score(phase, split, m[0], m[1], (round(m[2]), round(m[3]))) for split, m in means.items()
    ]


def calibrate(study: Study, progress: Progress = lambda _done: None) -> Calibration:
    calibration_requirement(study).check()
    trend = _smoothed_trend(study, lambda done: progress(done / 2))
    marked, awake = _labelled(study, trend)
    usable = ~np.isnan(trend.values)
    kept = np.ones(len(usable), bool)
    for own in (marked & awake, marked & ~awake):
        kept &= usable[:, own].sum(axis=1) >= max(_LEAST_USABLE_SHARE * own.sum(), 1)
    rows = np.flatnonzero(marked & usable[kept].all(axis=0) & kept.any())
    x, awake = trend.values[kept][:, rows].T.astype(float), awake[rows]

    notes = list(trend.notes)
    if lost := [name for name, good in zip(trend.channels, kept, strict=True) if not good]:
        notes.append(f"Left out, as mostly unusable: {text.listed(lost)}.")
    # The middle of the unconscious time parts induction from recovery.
    early = rows < (np.median(rows[~awake]) if (~awake).any() else 0)
    scores: list[Score] = []
    for number, (phase, own) in enumerate((("Induction", early), ("Recovery", ~early))):
        if min((own & awake).sum(), (own & ~awake).sum()) < _FEWEST_WINDOWS:
            notes.append(f"{phase} is not scored: too little of it is marked and usable.")
        else:
            scores += _scores(phase, x[own], awake[own])
        progress((3 + number) / 4)
    if not scores:
        least = text.length(_FEWEST_WINDOWS * PROFILE.step_s + _SMOOTHED_S)
        raise InputError(
            f"Neither induction nor recovery has {least} of usable EEG in each state. "
            "Mark longer stretches."
        )
    slopes, intercept = _boundary(x, awake)
    platt = LogisticRegression(fit_intercept=False, class_weight="balanced")
    scale = max(float(platt.fit((x @ slopes + intercept)[:, None], awake).coef_[0, 0]), 1e-3)
    channels = [name for name, good in zip(trend.channels, kept, strict=True) if good]
    return Calibration(channels, slopes * scale, intercept * scale, scores, notes)

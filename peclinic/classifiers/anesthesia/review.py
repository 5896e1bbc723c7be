"""The review of one recording under anesthesia."""

import math
from dataclasses import asdict, dataclass
from datetime import datetime
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from peclinic import text
from peclinic.analysis.result_cache import cached_arrays
from peclinic.analysis.result_table import Table
from peclinic.analysis.studies import Study
from peclinic.analysis.trends import Trend
from peclinic.classifiers.anesthesia.consciousness import State, decide, gather_evidence
from peclinic.classifiers.anesthesia.epochs import (
    EPOCH_S,
    METHOD_VERSION,
    Epochs,
    choose_derivations,
    measure_epochs,
)
from peclinic.classifiers.anesthesia.model import AnesthesiaModel
from peclinic.classifiers.anesthesia.transitions import Transition, find_transitions
from peclinic.classifiers.personal.calibration import Calibration
from peclinic.eeg.marks import SPOILING
from peclinic.eeg.montages import build_montage
from peclinic.eeg.profiles import PRESETS
from peclinic.eeg.times import format_moment
from peclinic.errors import InputError

_MOST_IN_A_HEADLINE = 4
_NOT_A_MONITOR = (
    "This is a review after the fact, not a monitor. Natural sleep can look the same as anesthesia."
)
CAVEAT = (
    f"{_NOT_A_MONITOR} The classifier learned from the BIS index, which is itself computed from "
    "EEG, and not from observed responses."
)


@dataclass(frozen=True, eq=False)
class Review:
    channels: tuple[str, ...]
    notes: tuple[str, ...]
    # None for the patient's own calibration.
    model_name: str | None
    epochs: Epochs
    states: NDArray[np.int8]
    probability: NDArray[np.float64]
    suppression_ratio: NDArray[np.float64]
    clock: datetime | None = None

    @cached_property
    def transitions(self) -> list[Transition]:
        return find_transitions(self.states, self.epochs.start_s)

    @property
    def headline(self) -> str:
        return self.in_words(_MOST_IN_A_HEADLINE)

    def in_words(self, most: float = math.inf) -> str:
        """Of more than `most` changes of state, it names the first and the last."""

        def changes(own: list[Transition]) -> str:
            named = [f"{t.change} at {format_moment(t.at_s, self.clock)}" for t in own]
            if len(named) > most:
                return f"{len(named)} changes of state, from {named[0]} to {named[-1]}"
            return text.listed(named, len(named))

        counts = {state: int((self.states == state).sum()) for state in reversed(State)}
        if counts[State.UNUSABLE] == self.states.size:
            return "Cannot tell: the signal is flat, too low, clipped or noise throughout."
        times = (f"{s.word} {text.length(n * EPOCH_S)}" for s, n in counts.items() if n)
        certain = [t for t in self.transitions if t.is_certain]
        words = f"The EEG was classed as {text.listed(times)}."
        if certain or not self.transitions:
            words += f" It suggests {changes(certain) or 'no lasting change of state'}."
        if doubtful := [t for t in self.transitions if not t.is_certain]:
            words += f" Uncertain, as brief or amid artifact: {changes(doubtful)}."
        return words

    @property
    def method(self) -> str:
        by = (
            "the patient's own calibration"
            if self.model_name is None
            else f'the model "{self.model_name}"'
        )
        return (
            f"Read from {text.listed(self.channels)} by {by}. Each state uses the 20 s before "
            "it, so changes appear late by up to that much."
        )

    @property
    def caveat(self) -> str:
        own = f"{_NOT_A_MONITOR} The calibration repeats the marks that it learned from."
        return own if self.model_name is None else CAVEAT

    def transitions_table(self) -> Table:
        rows = [
            (t.title, format_moment(t.at_s, self.clock), format_moment(t.last_before_s, self.clock))
            for t in self.transitions
        ]
        return Table(("Change", "First seen", "Earlier state last seen"), rows)

    def epochs_table(self) -> Table:
        """The columns of `peclinic anesthesia`. Scripts rely on their names."""
        start_s = self.epochs.start_s
        columns = {
            "start_s": start_s.tolist(),
            "end_s": (start_s + EPOCH_S).tolist(),
            "state": [State(state).word for state in self.states],
            "probability_conscious": self.probability.tolist(),
            "suppression_ratio": self.suppression_ratio.tolist(),
        }
        return Table(list(columns), list(zip(*columns.values(), strict=True)))


def regional_trends(study: Study) -> Trend | None:
    """The five regional trends of Nicolaou et al., where the electrodes allow."""
    profile = PRESETS["nicolaou"]
    try:
        montage = build_montage(study.recording.channels, profile.montage)
        return study.trend(profile) if montage.kind is profile.montage else None
    except InputError:
        return None


def review_anesthesia(study: Study, model: AnesthesiaModel | Calibration) -> Review:
    """Quality and suppression are judged on the forehead, whichever model decides the rest."""
    recording = study.recording
    derivations, notes = choose_derivations(recording, study.excluded_electrodes)
    stored = cached_arrays(
        study.cache_folder,
        recording,
        "anesthesia",
        (METHOD_VERSION, sorted(study.excluded_electrodes)),
        lambda: asdict(measure_epochs(recording, derivations)),
    )
    epochs = Epochs(**stored)
    evidence = gather_evidence(
        epochs, ((m.onset_s, m.end_s) for m in study.marks if m.kind in SPOILING)
    )
    if isinstance(model, Calibration):
        channels, name, log_odds = model.channels, None, model.log_odds(study, epochs.start_s)
        if model.is_chance:
            notes.append("The calibration was not shown to be better than chance.")
    else:
        channels, name = [derivation.name for derivation in derivations], model.name
        log_odds = model.log_odds(evidence.features)
    return Review(
        tuple(channels),
        (*recording.warnings, *notes),
        name,
        epochs,
        *decide(evidence, log_odds),
        evidence.suppression_ratio,
        recording.wall_clock,
    )

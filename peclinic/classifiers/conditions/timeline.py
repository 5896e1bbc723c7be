"""Each second's condition: from the signal, then the annotations, and last the doctor's marks."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from peclinic.analysis.bands import Eyes
from peclinic.analysis.pe_dips import Dips, brief_pe, find_dips
from peclinic.analysis.studies import Study
from peclinic.classifiers.conditions.annotations import AFTER_HYPERVENTILATION_S, noted_stretches
from peclinic.classifiers.conditions.artifacts import find_blinks, shows_the_eyes
from peclinic.classifiers.conditions.causes import ARTIFACTS, PROPOSED, Activity, Cause
from peclinic.classifiers.conditions.eyes import EyesModel, eye_features, find_open_eyes
from peclinic.classifiers.conditions.signal import Signal
from peclinic.classifiers.conditions.sleep import propose_sleep
from peclinic.classifiers.conditions.slowing import posterior_rhythm_hz
from peclinic.eeg.marks import MarkKind
from peclinic.eeg.notes.reading import Note, read_notes
from peclinic.eeg.recording import Annotation
from peclinic.eeg.seconds import Flags, Seconds, Span

_MARKED = {
    MarkKind.ARTIFACT: Cause.MARKED_ARTIFACT,
    MarkKind.SLEEP: Cause.SLEEP,
    MarkKind.HYPERVENTILATION: Cause.HYPERVENTILATION,
    MarkKind.PHOTIC: Cause.PHOTIC_STIMULATION,
    MarkKind.EXCLUDED: Cause.EXCLUDED,
}
_EYE_MARKS = {MarkKind.EYES_CLOSED: Eyes.CLOSED, MarkKind.EYES_OPEN: Eyes.OPEN}
_ASLEEP = (Cause.SLEEP, *PROPOSED, Cause.ANESTHESIA)


@dataclass(frozen=True)
class Stretch:
    start_s: float
    end_s: float
    cause: Cause


@dataclass(frozen=True, eq=False)
class Conditions:
    """One value per second. `found` has every cause that applies, and `cause` the named one."""

    seconds: Seconds
    found: dict[Cause, Flags]
    eyes_open: Flags
    # Where an annotation or a mark says what the eyes did.
    eyes_stated: Flags
    # Where a doctor's own mark sets the EEG aside.
    marked: Flags
    posterior_rhythm_hz: float | None
    # The time that is awake and slowed for an adult, and the part that a doctor has called awake.
    slowed_awake_s: int
    called_awake_s: int
    # Where a seizure, a burst or a spike is.
    discharging: Flags
    dips: Dips
    line_hz: float | None

    @cached_property
    def cause(self) -> NDArray[np.uint8]:
        named = np.zeros(len(self.seconds), np.uint8)
        for cause in sorted(self.found):
            named[self.found[cause]] = cause
        return named

    def comparable(self, eyes: Eyes, *, with_drowsiness: bool = False) -> Flags:
        highest = Cause.POSSIBLE_DROWSINESS if with_drowsiness else Cause.NONE
        return np.asarray((self.cause <= highest) & (self.eyes_open == (eyes is Eyes.OPEN)))

    @cached_property
    def set_aside(self) -> list[Stretch]:
        stretches = (
            Stretch(*span, cause)
            for cause in self.found
            for span in self.seconds.spans(self.cause == cause)
        )
        return sorted(stretches, key=lambda stretch: stretch.start_s)

    @property
    def seconds_by_cause(self) -> dict[Cause, int]:
        counts = np.bincount(self.cause, minlength=len(Cause))
        return {cause: int(counts[cause]) for cause in reversed(Cause) if cause and counts[cause]}

    @property
    def proposed(self) -> list[Span]:
        """The stretches that wait for a doctor to say whether they are drowsiness or sleep."""
        proposed = np.any([self.found[cause] for cause in PROPOSED], axis=0)
        runs = self.seconds.runs(proposed & ~self.found[Cause.SLEEP])
        is_open, starts = np.isin(self.cause, PROPOSED), self.seconds.start_s
        waiting = (run for run in runs if is_open[run].any())
        return [(float(starts[run.start]), float(starts[run.stop - 1]) + 1) for run in waiting]

    @property
    def has_unclear_slowing(self) -> bool:
        return bool((self.cause == Cause.POSSIBLE_DROWSINESS).any())

    def background(self, highest: Cause = Cause.NONE) -> Flags:
        """The seconds that are awake, at rest and without a discharge; or those up to a cause."""
        return np.asarray((self.cause <= highest) & ~self.discharging)

    def undoable(self, cause: Cause) -> list[Span]:
        """The stretches that were set aside for this cause without the doctor's asking."""
        if cause in (Cause.UNUSABLE_SIGNAL, Cause.ANESTHESIA):
            return []
        return self.seconds.spans((self.cause == cause) & ~self.marked)

    @cached_property
    def during(self) -> dict[Activity, Flags]:
        """Each second is in one of them."""
        breathing = self.found[Cause.HYPERVENTILATION]
        flashing = self.found[Cause.PHOTIC_STIMULATION] & ~breathing
        asleep = np.any([self.found[cause] for cause in _ASLEEP], axis=0) & ~breathing & ~flashing
        return {
            Activity.REST: ~(breathing | flashing | asleep),
            Activity.HYPERVENTILATION: breathing,
            Activity.PHOTIC: flashing,
            Activity.SLEEP: asleep,
        }


def _notes(study: Study) -> list[Note]:
    """The technician's, and the marks that give only a moment."""
    kinds = (*_MARKED, *_EYE_MARKS, MarkKind.AWAKE)
    moments = (
        Annotation(m.onset_s, 0, m.kind)
        for m in study.marks
        if m.kind in kinds and not m.duration_s
    )
    return sorted([*study.technicians_notes, *read_notes(moments)], key=lambda note: note.onset_s)


def find_conditions(
    study: Study, signal: Signal, eyes_model: EyesModel, discharges: Sequence[Span] = ()
) -> Conditions:
    """Weigh signal, annotations and marks. Nothing in `discharges` is artifact or drowsiness."""
    seconds, noted = signal.seconds, noted_stretches(_notes(study))
    found = {cause: seconds.touching(noted.causes.get(cause, ())) for cause in Cause if cause}
    for cause, flags in signal.artifacts.items():
        found[cause] |= flags
    spared = seconds.touching((start_s - 0.25, end_s + 0.25) for start_s, end_s in discharges)
    clean = ~np.any([spared, *(found[c] for c in found if c not in _ASLEEP)], axis=0)
    blinks, pe = find_blinks(signal.measures) & ~spared, brief_pe(study, signal.line_hz)
    proposal = propose_sleep(signal.measures, seconds, clean, blinks, pe)
    found[Cause.POSSIBLE_DROWSINESS] |= proposal.unclear
    found[Cause.DROWSINESS], found[Cause.PROBABLE_SLEEP] = proposal.drowsy, proposal.asleep

    awake, overruled = (
        seconds.touching(study.spans_of(k)) for k in (MarkKind.AWAKE, MarkKind.COMPARABLE)
    )
    # To call it diffuse slowing is to say that it is no drowsiness.
    if study.spans_of(MarkKind.DIFFUSE_SLOWING):
        found[Cause.POSSIBLE_DROWSINESS] &= ~proposal.unclear
    for cause in (*ARTIFACTS, Cause.CALIBRATION):
        found[cause] &= ~spared
    for cause in (Cause.SLEEP, *PROPOSED):
        found[cause] &= ~awake
    for cause in found.keys() - {Cause.UNUSABLE_SIGNAL}:
        found[cause] &= ~overruled
    for kind, cause in _MARKED.items():
        found[cause] |= seconds.touching(study.spans_of(kind))
    by_marks = seconds.touching(span for kind in _MARKED for span in study.spans_of(kind))
    after = (
        (end_s, end_s + AFTER_HYPERVENTILATION_S)
        for _, end_s in study.spans_of(MarkKind.HYPERVENTILATION)
    )
    found[Cause.HYPERVENTILATION] |= seconds.touching(after) & ~overruled
    found[Cause.ANESTHESIA][:] = study.under_anesthesia

    features = eye_features(signal.measures, shows_the_eyes(signal.artifacts) & ~spared)
    eyes_open, stated = find_open_eyes(features, eyes_model), np.zeros(len(seconds), bool)
    marked = ((eyes, study.spans_of(kind)) for kind, eyes in _EYE_MARKS.items())
    for eyes, spans in (*noted.eyes.items(), *marked):
        flags = seconds.touching((start_s + 0.5, end_s - 0.5) for start_s, end_s in spans)
        eyes_open[flags], stated[flags] = eyes is Eyes.OPEN, True

    at_rest = ~np.any([spared, *(found[c] for c in found)], axis=0)
    alert = at_rest & ~eyes_open
    # A slowed rhythm can itself look like open eyes, and must not go unseen for it.
    rhythm_hz = posterior_rhythm_hz(signal.measures.posterior[alert]) or posterior_rhythm_hz(
        signal.measures.posterior[at_rest & ~(eyes_open & stated)]
    )
    slowed_s = [int((proposal.slowed & at_rest & part).sum()) for part in (at_rest, awake)]
    # A single blink lowers PE over the whole head, by way of the average reference.
    rejected = seconds.touching(study.spans_of(MarkKind.NOT_DISCHARGE))
    steady = ~np.any([blinks, rejected, *found.values()], axis=0)
    dips = find_dips(pe, seconds, [steady & eyes_open, steady & ~eyes_open])
    return Conditions(
        seconds,
        found,
        eyes_open,
        stated,
        by_marks,
        rhythm_hz,
        slowed_s[0],
        slowed_s[1],
        spared,
        dips,
        signal.line_hz,
    )

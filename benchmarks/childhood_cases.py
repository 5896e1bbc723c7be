"""The cases of one healthy child or infant, and the detectors' at every age."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from benchmarks import treatment_scenes as scenes
from benchmarks.outcomes import CHILDHOOD, DETECTORS, INFANT_PAIRS, Outcome
from benchmarks.treatment_cases import A_CHANGE, Judge, spike_wave_of
from benchmarks.treatment_scenes import Scene
from peclinic.analysis.studies import Study
from peclinic.classifiers.conditions.causes import Activity
from peclinic.classifiers.detections import EventKind
from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.formats.reading import open_recording
from peclinic.findings import states
from peclinic.findings.recording import reviewed
from peclinic.training.datasets import ListedFile
from peclinic.training.spikes.examples import Background
from peclinic.training.spikes.scenes import make_scene
from peclinic.treatment.rules.rule import Direction, VisitVerdict

# The children are 7-12, and their table gives no ages.
_CHILD_YEARS, _SHORTEST_S = 9, 100


def _age_of(file: ListedFile) -> int | None:
    if not file.is_of_a_child:
        return None
    return _CHILD_YEARS if file.age_years is None else int(file.age_years)


def _group(file: ListedFile) -> str:
    name = file.path.parent.name
    return name.capitalize() if name in ("children", "infants", "elderly") else "Other adults"


def as_recorded(files: Sequence[ListedFile], judge: Judge) -> Iterator[Outcome]:
    studies = {file.path.stem: Study(file.path.stem, open_recording(file.path)) for file in files}
    for words, age in (("with the age", _age_of(files[0])), ("without the age", None)):
        own, row = replace(judge, age_years=age), f"{_group(files[0])}, {words}"
        for name, study in studies.items():
            [visit] = own.review(study).visits
            for verdict in (VisitVerdict.UNUSUAL, VisitVerdict.CANNOT_TELL):
                about = f"{name}: {visit.reasons}"
                yield Outcome(CHILDHOOD, row, verdict.value, visit.verdict is verdict, 1, about)
            asleep_s = states.seconds_in(visit.recordings, Activity.SLEEP)
            yield Outcome(CHILDHOOD, row, "asleep", asleep_s, round(study.recorded_s), name)
        # Twins are one person, and their files differ before the visit's number.
        for first, second in pairwise(sorted(studies)):
            if first.rpartition("-")[0] == second.rpartition("-")[0]:
                review = own.review(studies[first], studies[second])
                about = f"{first}: {review.sentence}"
                yield Outcome(INFANT_PAIRS, row, "changed", review.change in A_CHANGE, 1, about)


def detections(
    files: Sequence[ListedFile], pieces: Sequence[Background], judge: Judge
) -> Iterator[Outcome]:
    """Count false events in the whole files, and add real ones to the longest piece."""
    row, judge = _group(files[0]), replace(judge, age_years=_age_of(files[0]))
    piece = max(pieces, key=lambda each: each.seconds, default=None)

    def outcome(column: str, count: float, of: float) -> Outcome:
        return Outcome(DETECTORS, row, column, count, of, files[0].person)

    for file in files:
        review = reviewed(Study("", open_recording(file.path)), judge.detectors)
        hours = review.recorded_s / 3600
        yield outcome("false_spikes", len(review.events(EventKind.SPIKE)), hours)
        yield outcome("false_bursts", len(spike_wave_of(review)), hours)
        yield outcome("false_seizures", len(review.events(EventKind.SEIZURE)), hours)
    if not piece or piece.seconds < _SHORTEST_S:
        return
    scene = Scene(piece.person, piece.rows, tuple(np.array(STANDARD)[piece.present].tolist()))
    added = make_scene(piece, judge.sharp_waves, own_field=False)
    with_spikes, plain = Study("", added.scalp.recording), scene.study()
    spikes = reviewed(with_spikes, judge.detectors).spikes
    yield outcome("spikes_found", added.hits(spikes.found.at_s).any(0).sum(), added.peaks_s.size)
    with_bursts, spans = scenes.with_bursts(scene, judge.spike_wave, 1, 20)
    found = spike_wave_of(reviewed(with_bursts := with_bursts.study(), judge.detectors))
    count = sum(any(a < end and start < b for a, b in found) for start, end in spans)
    yield outcome("bursts_found", count, len(spans))
    for column, study in (("spikes_worse", with_spikes), ("bursts_worse", with_bursts)):
        yield outcome(column, judge.review(plain, study).change is Direction.WORSENED, 1)

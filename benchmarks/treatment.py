"""How often the treatment review is right, on people left out of every fit and threshold.

The scenes are in `treatment_scenes`. The discharges that are added to them are left out too.

Run: python -m benchmarks.treatment SETS [--design]
With --design, the people set aside are neither fitted on nor scored. Wrong cases go to standard
error.
"""

import argparse
import sys
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from benchmarks import childhood_cases, whole_eeg_cases
from benchmarks import treatment_scenes as scenes
from benchmarks.outcomes import Outcome, tables
from benchmarks.treatment_cases import Judge
from benchmarks.treatment_scenes import Scene
from peclinic.analysis.result_table import markdown_sections
from peclinic.classifiers.background.norms import BACKGROUND
from peclinic.classifiers.bursts.model import BURSTS
from peclinic.classifiers.conditions.eyes import EYES
from peclinic.classifiers.registry import Models
from peclinic.classifiers.seizures.model import SEIZURES
from peclinic.classifiers.spikes.model import SPIKES
from peclinic.simulation import artifacts
from peclinic.threads import core_count, keep_libraries_on_one_thread
from peclinic.training import background
from peclinic.training import eyes as eyes_training
from peclinic.training.bands import build_band
from peclinic.training.bursts import sources
from peclinic.training.bursts import trainer as discharges
from peclinic.training.datasets import CONTROL_SETS, ListedFile, list_sets
from peclinic.training.perceptrons import TrainingOptions
from peclinic.training.seizures import examples
from peclinic.training.seizures.fitting import Recipe, fit_networks
from peclinic.training.seizures.trainer import SETS as SEIZURE_SETS
from peclinic.training.spikes import examples as spike_examples
from peclinic.training.spikes import trainer as spikes

_LONG_S, _SHARP_WAVES = 700, "lpd-1"
# Each takes up to 4 GB.
_MOST_PROCESSES = 3
_JOBS: list[Callable[[], list[Outcome]]] = []


def _kind(file: ListedFile, scene: Scene) -> str:
    return "12-22 min" if scene.seconds > _LONG_S else f"Eyes {file.eyes}"


def outcomes_of(
    files: Sequence[ListedFile], judge: Judge, *, only_alone: bool = False
) -> Iterator[Outcome]:
    """Score one person's recordings. `only_alone` leaves out all that needs more than one scene.

    So do the four minutes of a patient with dementia.
    """
    loaded = {file: scenes.load(file.path) for file in files}
    studies = {file: scene.study() for file, scene in loaded.items()}
    by_eyes = {file.eyes: file for file in files}
    is_healthy = files[0].is_healthy
    for file, scene in loaded.items():
        yield from whole_eeg_cases.as_recorded(judge, file, studies[file])
        yield from judge.alone(
            _kind(file, scene) if is_healthy else f"With {file.condition}", studies[file]
        )
    if by_eyes.keys() >= {"closed", "open"}:
        closed, opened = by_eyes["closed"], by_eyes["open"]
        in_turn = scenes.in_turn(loaded[closed], loaded[opened]).study()
        yield from judge.alone(
            "Eyes in turn" if is_healthy else f"With {closed.condition}", in_turn
        )
        if not only_alone:
            yield from judge.pair("Eyes closed against open", studies[closed], studies[opened])
            yield from judge.pair("Eyes closed against in turn", studies[closed], in_turn)
    if only_alone or (files[0].source == "ahepa" and not is_healthy):
        return
    for file, scene in loaded.items():
        yield from judge.found(scene, studies[file])
    file = by_eyes.get("closed", files[0])
    scene, plain = loaded[file], studies[file]
    if halves := scenes.halves(scene):
        yield from judge.pair("Two halves", *(half.study() for half in halves))
    for row, changed in (
        ("With and without blinks", scenes.with_artifact(scene, artifacts.blinks)),
        ("With and without chewing", scenes.with_artifact(scene, artifacts.chewing)),
        ("With and without calibration", scenes.with_calibration(scene)),
    ):
        yield from judge.pair(row, plain, changed.study())
    yield from judge.response(scene, plain)
    yield from whole_eeg_cases.dips_stop(judge, scene, plain)
    if is_healthy:
        yield from whole_eeg_cases.harmed(judge, scene)
        yield from whole_eeg_cases.under_a_heartbeat(judge, scene, plain)


class Trial:
    """All that is measured once, from which a judge is fitted for each group left out."""

    def __init__(self, sets: Path) -> None:
        self.files = list_sets(sets, background.SETS)
        self.every_file = list_sets(sets, CONTROL_SETS)
        self.norms = background.load_examples(self.files)
        self.options = TrainingOptions()
        self.sources = sources.load_sources(list_sets(sets, sources.SETS))
        self.bursts = discharges.measure_examples(self.sources, self.options)
        self.backgrounds, self.donors = spike_examples.load_sources(
            list_sets(sets, spike_examples.SETS)
        )
        [self.sharp_waves] = (each for each in self.donors if each.person == _SHARP_WAVES)
        self.spikes = spikes.measure_examples(self.backgrounds, self.donors, self.options)
        self.eyes = eyes_training.load_examples(list_sets(sets, eyes_training.SETS))
        self.seizures = examples.load_examples([sets / name for name in SEIZURE_SETS])
        [donor] = (f for f in list_sets(sets, ["patterns"]) if f.path.name == "sz-1.edf")
        self.donor, self.spike_wave = donor.person, scenes.load(donor.path, high_pass_hz=0.5)

    def detectors_without(self, people: Collection[str]) -> Models:
        bursts = discharges.fit_model(
            "", self.sources, self.bursts, self.options, {*people, self.donor}
        )
        # The thresholds are the shipped ones, which were set on networks that left people out.
        networks = fit_networks([e for e in self.seizures if e.person not in people], Recipe())
        spike_model = spikes.fit_model(
            "", self.backgrounds, self.spikes, self.options, {*people, _SHARP_WAVES}
        )
        return (
            Models()
            .using(SEIZURES, replace(SEIZURES.shipped, networks=networks))
            .using(BURSTS, bursts)
            .using(SPIKES, spike_model)
        )

    def judge(
        self, detectors: Models, without: Collection[str], but_for_eyes: Collection[str] = ()
    ) -> Judge:
        """Those `but_for_eyes` still serve the eye classifier, and the band for open eyes."""
        left_out = set(without) - set(but_for_eyes)
        eyes = eyes_training.fit_model("", [e for e in self.eyes if e.person not in left_out])
        controls = [
            file
            for file in self.files
            if file.is_healthy and file.person not in (left_out if file.eyes == "open" else without)
        ]
        band = build_band("", controls, eyes_model=eyes)[0]
        norms = background.fit_model("", [e for e in self.norms if e.file.person not in without])
        models = detectors.using(EYES, eyes).using(BACKGROUND, norms)
        return Judge(band, models, self.spike_wave, self.sharp_waves)

    def _outcomes(self, people: Collection[str], judge: Judge, *, alone: bool) -> list[Outcome]:
        outcomes = []
        for person in sorted(people):
            files = [file for file in self.every_file if file.person == person]
            if files[0].is_of_a_child:
                outcomes += childhood_cases.as_recorded(files, judge)
            else:
                outcomes += outcomes_of(files, judge, only_alone=alone)
            if files[0].is_healthy and not alone:
                pieces = [each for each in self.backgrounds if each.person == person]
                outcomes += childhood_cases.detections(files, pieces, judge)
        return outcomes

    def score(self, people: Collection[str], also_without: Collection[str] = ()) -> list[Outcome]:
        without = {*people, *also_without}
        judge = self.judge(self.detectors_without(without), without)
        return self._outcomes(people, judge, alone=False)

    def score_laboratory(self, source: str) -> list[Outcome]:
        """One laboratory alone recorded open eyes. For those, each half of it serves the other."""
        people = sorted({file.person for file in self.files if file.source == source})
        detectors = self.detectors_without(people)
        if any(file.eyes == "open" and file.source != source for file in self.files):
            return self._outcomes(people, self.judge(detectors, people), alone=True)
        halves = people[::2], people[1::2]
        return [
            each
            for own, other in (halves, halves[::-1])
            for each in self._outcomes(own, self.judge(detectors, people, other), alone=True)
        ]


def _report(outcomes: Sequence[Outcome], whose: str) -> None:
    print(markdown_sections(tables(outcomes, whose)), flush=True)
    for each in (each for each in outcomes if each.is_wrong):
        print(f"{each.row}, {each.column} {each.count:g}: {each.about}", file=sys.stderr)


def _in_processes(jobs: Sequence[Callable[[], list[Outcome]]]) -> Iterator[list[Outcome]]:
    """They are forked, so that what has been measured is shared and not copied."""
    _JOBS[:] = jobs
    with get_context("fork").Pool(min(core_count(), _MOST_PROCESSES)) as pool:
        yield from pool.imap(_do, range(len(jobs)))


def _do(number: int) -> list[Outcome]:
    return _JOBS[number]()


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("sets", type=Path)
    parser.add_argument("--design", action="store_true")
    arguments = parser.parse_args()
    keep_libraries_on_one_thread()
    trial = Trial(arguments.sets)
    aside = scenes.set_aside(trial.every_file)
    others = sorted({file.person for file in trial.every_file} - aside)
    unseen = aside if arguments.design else ()
    jobs = [partial(trial.score, half, unseen) for half in (others[::2], others[1::2])]
    if arguments.design:
        _report([each for own in _in_processes(jobs) for each in own], "Design people")
        return
    laboratories = sorted({file.source for file in trial.files})
    jobs += [partial(trial.score, aside)]
    jobs += [partial(trial.score_laboratory, source) for source in laboratories]
    results = _in_processes(jobs)
    one, other, final = (next(results) for _ in range(3))
    _report(final, "People set aside")
    _report([*one, *other, *final], "Everyone, by thirds")
    for source, outcomes in zip(laboratories, results, strict=True):
        _report(outcomes, f"{source}, with that laboratory left out")


if __name__ == "__main__":
    main()

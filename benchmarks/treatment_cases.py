"""The judge of one person, and the cases on which its answer is scored."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from benchmarks import treatment_scenes as scenes
from benchmarks.outcomes import FOUND, HEALTHY, PAIRS, RESPONSE, Outcome
from benchmarks.treatment_scenes import Scene
from peclinic.analysis.bands import ReferenceBand
from peclinic.analysis.studies import Study, VisitRecord
from peclinic.classifiers.detections import EventKind
from peclinic.classifiers.registry import Models
from peclinic.findings.recording import RecordingReview, reviewed
from peclinic.history.records import History, SeizureCount, Visit
from peclinic.training.spikes.examples import Donor
from peclinic.treatment.course import TreatmentReview, follow_treatment
from peclinic.treatment.evidence import Line
from peclinic.treatment.rules.rule import Direction, Effect, VisitVerdict

_DAYS = (date(2026, 3, 4), date(2026, 4, 4))
A_CHANGE = (Direction.IMPROVED, Direction.WORSENED, Direction.MIXED)


def spike_wave_of(review: RecordingReview) -> list[tuple[float, float]]:
    """A burst that the seizure detector draws out is listed within a possible seizure."""
    return [span for event in review.seizures_and_bursts for span in event.spike_wave]


@dataclass(frozen=True)
class Judge:
    """A band and detectors that were fitted without the person to be judged."""

    band: ReferenceBand
    detectors: Models
    spike_wave: Scene
    sharp_waves: Donor
    age_years: int | None = None

    def review(self, *studies: Study, reported: Sequence[int] = ()) -> TreatmentReview:
        dated = list(zip(studies, _DAYS, strict=False))
        visits = [VisitRecord(str(day), (study,), day, self.age_years) for study, day in dated]
        counted = (
            Visit("", day, (SeizureCount(count, per="month"),), label=str(day))
            for day, count in zip(_DAYS, reported, strict=False)
        )
        return follow_treatment(visits, self.band, self.detectors, History(tuple(counted)))

    def alone(self, row: str, study: Study) -> Iterator[Outcome]:
        [visit] = self.review(study).visits
        for verdict in (VisitVerdict.UNUSUAL, VisitVerdict.CANNOT_TELL):
            about = f"{study.name}: {visit.reasons}"
            yield Outcome(HEALTHY, row, verdict.value, visit.verdict is verdict, 1, about)

    def pair(self, row: str, first: Study, second: Study) -> Iterator[Outcome]:
        """In both orders, since a change is not judged alike in each."""
        for review in (self.review(first, second), self.review(second, first)):
            about = f"{first.name}: {review.sentence}"
            yield Outcome(PAIRS, row, "changed", review.change in A_CHANGE, 1, about)
            yield Outcome(
                PAIRS, row, "cannot_tell", review.change is Direction.CANNOT_TELL, 1, about
            )
            rule = review.course.since_baseline.reasons[Line.PE].rule
            has_changed = rule.outcome in (Effect.BETTER, Effect.WORSE)
            yield Outcome(PAIRS, row, "pe_changed", has_changed, 1, f"{first.name}: {rule.name}")

    def found(self, scene: Scene, plain: Study) -> Iterator[Outcome]:
        review = reviewed(plain, self.detectors)
        hours = review.detections(EventKind.BURST)[0].examined_s / 3600
        yield Outcome(
            FOUND,
            "False bursts an hour",
            "rate",
            len(spike_wave_of(review)),
            hours,
            scene.name,
        )
        for size, words in ((1, "full"), (0.5, "half")):
            added, spans = scenes.with_bursts(scene, self.spike_wave, 1, 20, size)
            review = reviewed(added.study(), self.detectors)
            detected = spike_wave_of(review)
            count = sum(any(a < end and start < b for a, b in detected) for start, end in spans)
            yield Outcome(
                FOUND, f"1 s bursts found, at {words} size", "share", count, len(spans), scene.name
            )

    def response(self, scene: Scene, plain: Study) -> Iterator[Outcome]:
        one, three = (
            scenes.with_bursts(scene, self.spike_wave, 2, every_s)[0].study()
            for every_s in (60, 20)
        )
        unending = scenes.without_pause(scene, self.spike_wave).study()
        cases = (
            (
                "2 s a minute: unusual",
                (one,),
                (),
                lambda r: r.visits[0].verdict is VisitVerdict.UNUSUAL,
            ),
            (
                "Three bursts a minute, then none: improved",
                (three, plain),
                (),
                lambda r: r.change is Direction.IMPROVED,
            ),
            (
                "None, then three bursts a minute: worsened",
                (plain, three),
                (),
                lambda r: r.change is Direction.WORSENED,
            ),
            (
                "Bursts, then spike-wave without pause: worsened",
                (three, unending),
                (),
                lambda r: r.change is Direction.WORSENED,
            ),
            (
                "1, then 10 seizures a month, as the bursts stop: not calm",
                (three, plain),
                (1, 10),
                lambda r: r.needs_attention and r.change in (Direction.MIXED, Direction.WORSENED),
            ),
        )
        for row, studies, reported, is_right in cases:
            review = self.review(*studies, reported=reported)
            yield Outcome(
                RESPONSE, row, "share", is_right(review), 1, f"{scene.name}: {review.sentence}"
            )

"""Reasons to doubt what is said of a visit."""

from collections.abc import Iterator

from peclinic import text
from peclinic.analysis.bands import Eyes
from peclinic.analysis.blocks import BLOCK_S
from peclinic.analysis.seizure_burden import unmarked_annotated_seizures
from peclinic.analysis.studies import Study
from peclinic.classifiers.seizures.review import NO_BACKGROUND
from peclinic.treatment.findings import VisitFinding
from peclinic.treatment.visit_review import VisitReview

_YOUNGEST_ADULT, _OLDEST_USUAL_ADULT = 16, 60
_MUCH_LOST = 0.25


def caveats(review: VisitReview) -> list[str]:
    finding = review.finding
    # Where nothing at all is left, the verdict already gives the first cause.
    unexplained = finding.left_out if finding.studies else finding.left_out[1:]
    found = [f"{study.name} is left out. {why}" for study, why in unexplained]
    if finding.levelled:
        found += [*_about_age(finding), *_about_length(finding)]
    if (
        any(each.judged and each.eyes is Eyes.OPEN for each in review.findings)
        and not review.band.eyes_open
    ):
        found.append(
            "The band in use has no controls with open eyes, so the shipped ones stand in."
        )
    trends = dict(zip(finding.studies, finding.trends, strict=True))
    for recording in review.recordings:
        study = recording.study
        prefix = f"{study.name}: " if len(review.recordings) > 1 else ""
        notes = list(_about_seizures(study))
        if recording.seizures and NO_BACKGROUND in recording.seizures.notes:
            notes.append(NO_BACKGROUND)
        if recording.discharges and not recording.spikes:
            notes.append(recording.spike_refusal)
        if study in trends:
            notes += [*study.recording.warnings, *trends[study].notes]
        found += [prefix + note for note in notes]
    return list(dict.fromkeys(found))


def _about_age(finding: VisitFinding) -> Iterator[str]:
    age, ages = finding.visit.age_years, finding.band.known_ages
    if age is None:
        yield "The patient's age is not known. Children cannot be compared with adult controls."
        return
    youngest = min(ages, default=_YOUNGEST_ADULT)
    oldest = max(ages, default=0)
    if len(ages) < len(finding.band.controls):
        oldest = max(oldest, _OLDEST_USUAL_ADULT)
    if not youngest <= age <= oldest:
        span = f"{min(ages):g}–{max(ages):g} where known" if ages else "not recorded"
        side = f"under {youngest:g}" if age < youngest else f"over {oldest:g}"
        yield (
            f"The patient was {side}, and the controls' ages are {span}. "
            "EEG changes with age, so the comparison is doubtful."
        )


def _about_length(finding: VisitFinding) -> Iterator[str]:
    if (recorded_s := sum(study.recording.recorded_s for study in finding.studies)) < 2 * BLOCK_S:
        yield (
            f"The recording is short: {text.length(recorded_s)}. Discharges that come less "
            "often than that are easily missed."
        )
    if finding.too_short_s and finding.judged:
        yield (
            f"{text.length(finding.too_short_s)} of EEG is in stretches under {BLOCK_S:g} s, and "
            "stays out of the visit's peak-to-peak PE."
        )
    if (lost := sum(finding.lost_shares.values())) > _MUCH_LOST:
        yield f"{text.percent(lost)} of the trend is unusable or excluded, and may hide discharges."
    unusable = [c.channel for c in finding.channels if c not in finding.judged]
    if unusable and finding.judged:
        yield f"Too little usable signal for peak-to-peak PE at {text.listed(unusable)}."


def _about_seizures(study: Study) -> Iterator[str]:
    if times := [text.elapsed(onset_s) for onset_s in unmarked_annotated_seizures(study)]:
        yield (
            f"The recording's annotations speak of {text.counted(len(times), 'seizure')} that "
            f"nobody has marked, at {text.listed(times, 5)}. An annotation alone is not counted: "
            'mark each as "Seizure" or "Not a seizure".'
        )

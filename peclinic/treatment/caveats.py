"""Reasons to doubt a visit's comparison with the healthy band."""

import re
from collections.abc import Iterable, Iterator

from peclinic import text
from peclinic.analysis.blocks import BLOCK_S
from peclinic.analysis.studies import Study
from peclinic.eeg.marks import EXCLUDING, Mark, MarkKind
from peclinic.eeg.seizure_annotations import annotated_seizures
from peclinic.treatment.findings import VisitFinding

_YOUNGEST_ADULT, _OLDEST_USUAL_ADULT = 16, 60
_LIKELY_TO_HOLD_SLEEP_S = 2 * 3600
_LEAST_SLEEP_S = 600
# A note such as "HV start" often stands a little outside the stretch that was marked for it.
_NEAR_S = 30
_MUCH_LOST = 0.25
_ACTIVATIONS = {
    "sleep": re.compile(r"sleep|drows|\bN[123]\b|\bREM\b", re.IGNORECASE),
    "hyperventilation": re.compile(r"hypervent|\bHVT?\b", re.IGNORECASE),
    "photic stimulation": re.compile(r"photic|\bIPS\b|flash", re.IGNORECASE),
}


def doubts(finding: VisitFinding) -> list[str]:
    # Where nothing at all is left, the headline already gives the first cause.
    unexplained = finding.left_out if finding.studies else finding.left_out[1:]
    found = [f"{study.name} is left out. {why}" for study, why in unexplained]
    if finding.levelled:
        found += [*_about_age(finding), *_about_length(finding)]
    trends = dict(zip(finding.studies, finding.trends, strict=True))
    for study in finding.visit.studies:
        prefix = f"{study.name}: " if len(finding.visit.studies) > 1 else ""
        notes = list(_about_seizures(study))
        if study in trends:
            notes += [*_about_state(study), *study.recording.warnings, *trends[study].notes]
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
    if finding.block_count == 1:
        yield (
            f"The recording is short: one block of {BLOCK_S:g} s. Discharges that come less "
            "often than that are easily missed."
        )
    if finding.too_short_s and finding.judged:
        yield (
            f"{text.length(finding.too_short_s)} of EEG is in stretches under {BLOCK_S:g} s, and "
            "counts toward the level but not toward peak-to-peak."
        )
    if (lost := sum(finding.lost_shares.values())) > _MUCH_LOST:
        yield f"{text.percent(lost)} of the trend is unusable or excluded, and may hide discharges."
    unusable = [c.channel for c in finding.channels if c not in finding.judged]
    if unusable and finding.judged:
        yield f"Too little usable signal for peak-to-peak at {text.listed(unusable)}."


def _is_near(moment_s: float, marks: Iterable[Mark]) -> bool:
    return any(mark.onset_s - _NEAR_S <= moment_s <= mark.end_s + _NEAR_S for mark in marks)


def _about_seizures(study: Study) -> Iterator[str]:
    judged = [m for m in study.marks if m.kind in (MarkKind.SEIZURE, MarkKind.NOT_SEIZURE)]
    annotated = annotated_seizures(study.recording.annotations, study.recording.end_s)
    unmarked = {mark.onset_s for mark in annotated}
    # Absences come in runs, so a mark stands for those in it, or else for the nearest alone.
    for mark in judged:
        near = [onset_s for onset_s in unmarked if _is_near(onset_s, [mark])]
        inside = [onset_s for onset_s in near if mark.onset_s <= onset_s <= mark.end_s]
        near.sort(key=lambda onset_s: abs(onset_s - mark.onset_s))
        unmarked.difference_update(inside or near[:1])
    if times := [text.elapsed(onset_s) for onset_s in sorted(unmarked)]:
        yield (
            f"The recording's annotations give {text.counted(len(times), 'seizure')} that nobody "
            f"has marked, at {text.listed(times, 5)}. Only marked seizures are counted."
        )


def _about_state(study: Study) -> Iterator[str]:
    if study.under_anesthesia:
        yield "The recording was made under anesthesia. The controls were awake."
    kinds = {*EXCLUDING} - {MarkKind.ARTIFACT}
    excluded = [mark for mark in study.marks if mark.kind in kinds and mark.duration_s]
    asleep_s = sum(m.duration_s for m in excluded if m.kind in (MarkKind.SLEEP, MarkKind.EXCLUDED))
    notes = " | ".join(
        note.text for note in study.recording.annotations if not _is_near(note.onset_s, excluded)
    )
    if named := [state for state, pattern in _ACTIVATIONS.items() if pattern.search(notes)]:
        yield (
            f"The recording's annotations mention {text.listed(named)}. The controls were awake "
            "and at rest: exclude those stretches."
        )
    elif study.recording.recorded_s > _LIKELY_TO_HOLD_SLEEP_S and asleep_s < _LEAST_SLEEP_S:
        yield (
            f"A recording of {text.length(study.recording.recorded_s)} probably holds sleep, "
            "which lowers PE. The controls were awake: exclude it."
        )

"""The treatment review as plain data. Scripts rely on its keys."""

from collections.abc import Sequence

from peclinic import text
from peclinic.classifiers.conditions.causes import Activity
from peclinic.classifiers.detections import EventKind
from peclinic.findings import states
from peclinic.findings.event_list import noted_events
from peclinic.history.seizure_counts import Reported
from peclinic.treatment.rules.answer import Course
from peclinic.treatment.visit_review import VisitReview
from peclinic.treatment.wording.sentences import CANNOT_SEE

_ACTIVATIONS = {"hyperventilation": Activity.HYPERVENTILATION, "photic": Activity.PHOTIC}


def _rounded(value: float | None, decimals: int) -> float | None:
    return None if value is None or value != value else round(value, decimals)


def _visit(review: VisitReview, reported: Reported | None) -> dict[str, object]:
    seizures, finding = review.tally(EventKind.SEIZURE), review.finding
    bursts, spikes = review.tally(EventKind.BURST), review.tally(EventKind.SPIKE)
    background, recordings, eeg = review.background, review.recordings, review.evidence.eeg
    stretches = (
        s for each in review.recordings if each.conditions for s in each.conditions.set_aside
    )
    return {
        "file": review.visit.id or None,
        "verdict": review.verdict.value,
        "reasons": [text.as_sentence(reason) for reason in review.reasons],
        "bursts_per_hour": bursts and round(bursts.per_hour.value, 2),
        "spikes_per_hour": spikes and round(spikes.per_hour.value, 2),
        "compared_s": review.compared_s,
        "set_aside": [
            {"start_s": round(s.start_s, 3), "end_s": round(s.end_s, 3), "cause": s.cause.words}
            for s in stretches
        ],
        "bursts": bursts and len(bursts.events),
        "bursts_per_hour_interval": bursts and [round(end, 2) for end in bursts.per_hour.interval],
        "burst_share": bursts and round(bursts.share, 4),
        "longest_burst_s": bursts and bursts.longest_s,
        "bursts_largest_at": review.bursts_largest_at,
        "spikes_per_hour_by_focus": {
            str(focus): round(own.per_hour.value, 2)
            for focus, own in (spikes.by_focus if spikes else {}).items()
        },
        "seizure_candidates": seizures and seizures.unreviewed,
        "eyes": [each.eyes.value for each in review.findings if each.judged],
        "peak_to_peak": _rounded(finding.median_peak_to_peak, 4),
        "level": _rounded(finding.median_level, 4),
        "posterior_rhythm_hz": _rounded(review.posterior_rhythm_hz, 1),
        "confirmed_seizures": seizures and len(seizures.events) - seizures.unreviewed,
        "date": review.visit.day and review.visit.day.isoformat(),
        "seizures_per_month": _rounded(reported.total.per_month, 2)
        if reported and reported.is_timed
        else None,
        "seizure_free_days": reported and int(reported.free_days),
        "background": {
            "diffuse_slowing": background.diffuse,
            "excess_fast": background.excess_fast,
            "focal_slowing": list(map(str, background.focal or ())),
            "slowing_ratio": _rounded(background.slowing_ratio, 3),
            "may_be_drowsy": background.may_be_drowsy,
            "rhythm_smaller_on": next((each.value for each in background.smaller_on or ()), None),
        },
        "pe_dip_share": _rounded(eeg.dips.share, 4) if eeg and eeg.dips else None,
        "asleep_s": states.seconds_in(recordings, Activity.SLEEP),
        "activation": [
            name for name, state in _ACTIVATIONS.items() if states.seconds_in(recordings, state)
        ],
        "burst_hz": _rounded(states.median_burst_hz(recordings), 1),
        "noted_events": [
            {"onset_s": round(note.onset_s, 3), "text": note.text}
            for each in recordings
            for note in noted_events(each.study)
        ],
        "sleep_discharge_share": _rounded(states.share_of_sleep_with_discharges(recordings), 4),
        "faults": [
            {"kind": fault.kind.name.lower(), "electrodes": list(fault.electrodes)}
            for each in recordings
            for fault in each.faults
        ],
    }


def review_as_dict(
    visits: Sequence[VisitReview],
    course: Course,
    sentence: str,
    caveats: Sequence[str],
    remarks: Sequence[str],
) -> dict[str, object]:
    rules = {line.name.lower(): each.rule for line, each in course.since_baseline.reasons.items()}
    clinical, eeg = course.since_baseline.sides
    counted = zip(visits, course.every_visit, strict=True)
    return {
        "change": course.since_baseline.direction.value,
        "sentence": sentence,
        "visits": [_visit(visit, evidence.reported) for visit, evidence in counted],
        "change_since_previous": course.since_previous.direction.value,
        "lines": {line: rule.outcome.direction.value for line, rule in rules.items()},
        "provisional": bool(course.unreviewed),
        "caveats": [*caveats, CANNOT_SEE],
        "rules": {"change": course.since_baseline.rule.name}
        | {n: r.name for n, r in rules.items()},
        "clinical_change": clinical.direction.value,
        "eeg_change": eeg.direction.value,
        "baseline": course.baseline.words,
        "seizure_change_percent": course.seizure_change_percent,
        "record": list(remarks),
    }

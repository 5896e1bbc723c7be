"""The treatment review as plain data. Scripts rely on its keys."""

from collections.abc import Sequence

from peclinic import text
from peclinic.treatment.answer import Answer
from peclinic.treatment.sentences import CANNOT_SEE
from peclinic.treatment.visit_review import VisitReview


def _rounded(value: float | None, decimals: int) -> float | None:
    return None if value is None or value != value else round(value, decimals)


def _visit(review: VisitReview) -> dict[str, object]:
    bursts, finding = review.bursts, review.finding
    stretches = (
        s for each in review.recordings if each.conditions for s in each.conditions.set_aside
    )
    return {
        "file": review.visit.id,
        "verdict": review.verdict.value,
        "reasons": [text.as_sentence(reason) for reason in review.reasons],
        "bursts_per_hour": bursts and round(bursts.per_hour.value, 2),
        "spikes_per_hour": review.spikes and round(review.spikes.per_hour.value, 2),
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
            focus: round(tally.per_hour.value, 2) for focus, tally in review.spikes_by_focus.items()
        },
        "seizure_candidates": review.unreviewed_seizures if review.seizures else None,
        "eyes": [each.eyes.value for each in review.findings if each.judged],
        "peak_to_peak": _rounded(finding.median_peak_to_peak, 4),
        "level": _rounded(finding.median_level, 4),
        "posterior_rhythm_hz": _rounded(review.posterior_rhythm_hz, 1),
    }


def review_as_dict(
    visits: Sequence[VisitReview],
    first: Answer,
    previous: Answer,
    sentence: str,
    caveats: Sequence[str],
) -> dict[str, object]:
    return {
        "change": first.direction.value,
        "sentence": sentence,
        "visits": [_visit(visit) for visit in visits],
        "change_since_previous": previous.direction.value,
        "lines": {line.name.lower(): step.direction.value for line, step in first.steps.items()},
        "provisional": any(visit.unreviewed for visit in visits),
        "caveats": [*caveats, CANNOT_SEE],
    }

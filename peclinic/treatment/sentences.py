"""The findings in plain words. They describe and never diagnose.

Nothing reassuring is said while the level or the share of blocks is abnormal: continuous
discharges give a small peak-to-peak value, and rare ones do not move its median.
"""

from collections.abc import Callable, Sequence

from peclinic import text
from peclinic.analysis.bands import Position
from peclinic.analysis.blocks import BLOCK_S
from peclinic.treatment.findings import VisitFinding
from peclinic.treatment.pe_change import FEWEST_BLOCKS_FOR_INTERVAL, Change, change_between

CAVEAT = (
    "This follows one patient over time; it does not diagnose. Inside the band does not mean "
    "healthy, and how much one person varies from day to day is not known."
)
NOT_A_DEVICE = "PE Clinic is not a certified medical device. It does not replace reading the EEG."
_MOST_NAMED = 4


def _times(findings: Sequence[VisitFinding]) -> dict[VisitFinding, str]:
    """The shortest wording that tells the visits apart, such as "in March"."""
    days = [finding.visit.day for finding in findings if finding.visit.day]
    if len(days) < len(findings):
        return {finding: f"at {finding.visit.label}" for finding in findings}
    if len({(day.year, day.month) for day in days}) < len(days):
        return {finding: f"on {finding.visit.label}" for finding in findings}
    one_year = len({day.year for day in days}) == 1
    return {
        finding: f"in {text.MONTHS[day.month - 1]}" + ("" if one_year else f" {day.year}")
        for finding, day in zip(findings, days, strict=True)
    }


def _counts(
    times: dict[VisitFinding, str],
    count: Callable[[VisitFinding], tuple[int, int, int]],
) -> str:
    """List each visit's count.

    `count` gives a visit's count, out of how many, and what most healthy people stay within.
    """
    parts, usual, previous = [], [], 0
    for finding, when in times.items():
        found, total, most = count(finding)
        out_of = "" if total == previous else f" of {text.counted(total, finding.noun)}"
        parts.append(f"{found}{out_of} {when}")
        usual.append(f"0–{most}" if most else "0")
        previous = total
    healthy = usual[0] if len(set(usual)) == 1 else ", ".join(usual)
    return f"{', '.join(parts)} (most healthy people: {healthy})."


def _level(times: dict[VisitFinding, str], *, all_visits: bool) -> list[str]:
    below, above = (any(f.level_count(p) for f in times) for p in (Position.BELOW, Position.ABOVE))
    if not (below or above):
        where = text.listed(times.values())
        if all_visits and len(times) > 1:
            where = "at both visits" if len(times) == 2 else f"at all {len(times)} visits"
        return [f"PE level within the healthy range {where}."] if times else []
    side = "outside" if below and above else "below" if below else "above"
    counts = _counts(times, lambda f: (f.levels_outside, len(f.levelled), f.usual.level_outside))
    sentences = [f"PE level {side} the healthy range: {counts}"]
    latest, when = list(times.items())[-1]
    if latest.far_low_levels and latest.levels_outside <= latest.usual.level_outside:
        where = text.listed(latest.far_low_levels)
        sentences.append(f"At {where} the level {when} is lower than in any healthy control.")
    return sentences


def _rare_events(finding: VisitFinding, when: str) -> list[str]:
    sentences = []
    if finding.share_is_abnormal:
        sentences.append(
            f"{text.percent(finding.block_share)} of {BLOCK_S:g} s blocks are above the band "
            f"{when}, against {text.percent(finding.usual.chance_share)} by chance."
        )
    if (worst := finding.worst_block) and finding.worst_is_abnormal:
        sentences.append(
            f"The worst block {when} ({text.entropy(worst.block.peak_to_peak)} at {worst.channel}) "
            "is beyond any in the controls."
        )
    return sentences


def _episodes(finding: VisitFinding, when: str) -> list[str]:
    low, wide = finding.low_stretches, finding.wide_fragments
    sentences = []
    if low and not finding.level_is_abnormal:
        sentences.append(
            f"For part of the time {when}, the PE level is below the healthy range at "
            f"{text.counted(low, finding.noun)}."
        )
    if wide and not finding.many_above:
        sentences.append(
            f"A stretch too short for a block {when} is already above the band at "
            f"{text.counted(wide, finding.noun)}."
        )
    return sentences


def _marked_seizures(times: dict[VisitFinding, str]) -> list[str]:
    counts = [(f.marked_seizures, when) for f, when in times.items() if f.marked_seizures]
    if len(counts) > 1:
        return [f"Seizures marked in the EEG: {', '.join(f'{n} {when}' for n, when in counts)}."]
    return [f"{text.counted(n, 'seizure')} marked in the EEG {when}." for n, when in counts]


def _unnamed(findings: Sequence[VisitFinding]) -> list[str]:
    if not findings:
        return []
    unusual = [finding.visit.label for finding in findings if finding.is_abnormal]
    among = f"; the findings were unusual at {text.listed(unusual, 5)}" if unusual else ""
    return [f"The table has {text.counted(len(findings), 'more visit')} in between{among}."]


def _direction(change: Change) -> list[str]:
    before, after = change.counts_above
    if change.later.level_is_abnormal or change.level_fell:
        fall = f"The PE level fell by {text.entropy(-change.level)}. " if change.level_fell else ""
        if change.peak_to_peak >= 0:
            return [fall.strip()] if fall else []
        return [
            f"{fall}The smaller peak-to-peak value is no sign of recovery while the level is "
            f"{'abnormal' if change.later.level_is_abnormal else 'falling'}: "
            "continuous discharges give one too."
        ]
    usual = change.later.band.usual([finding.channel for finding, _ in change.pairs]).above
    if before > usual and after < before and not change.later.is_abnormal:
        return ["Peak-to-peak has moved toward the healthy band."]
    if after > max(before, usual) and change.peak_to_peak > 0:
        return ["Peak-to-peak has moved away from the healthy band."]
    return []


def headline(findings: Sequence[VisitFinding]) -> str:
    """The first and the latest visits, with whatever is abnormal in the very latest."""
    named = [*findings[:1], *findings[1:][1 - _MOST_NAMED :]]
    times = _times(named)
    judged = {finding: when for finding, when in times.items() if finding.judged}
    levelled = {finding: when for finding, when in times.items() if finding.levelled}
    latest = named[-1]

    spread = []
    if judged:
        counts = _counts(judged, lambda f: (f.count(Position.ABOVE), len(f.judged), f.usual.above))
        spread.append(f"Peak-to-peak above the healthy band: {counts}")
    for finding, when in judged.items():
        if not finding.many_above:
            spread += _rare_events(finding, when)
    if latest.many_below:
        low = text.counted(latest.count(Position.BELOW), latest.noun)
        spread.append(f"Peak-to-peak is below the band at {low} {times[latest]}.")
    level = _level(levelled, all_visits=len(levelled) == len(findings))
    sentences = level + spread if latest.level_is_abnormal else spread + level
    for finding, when in times.items():
        sentences += _episodes(finding, when)
    sentences += _marked_seizures(times)
    sentences += _unnamed([finding for finding in findings if finding not in named])

    first = next(iter(judged), latest)
    if first is not latest and (change := change_between(first, latest)):
        sentences += _direction(change)
    elif latest.level_is_abnormal and latest.judged and not latest.many_above:
        sentences.append(
            "A small peak-to-peak value is not reassuring while the level is abnormal."
        )
    for finding, when in times.items():
        if finding.obstacle:
            what = "Cannot tell peak-to-peak" if finding.levelled else "Cannot tell"
            place = 0 if finding is latest else len(sentences)
            sentences.insert(place, f"{what} {when}. {finding.obstacle}")
    return " ".join(sentences)


def describe_change(change: Change | None) -> str:
    if change is None:
        return "Cannot tell: the two visits have no usable electrode in common."
    before, after = change.counts_above
    shared = text.counted(len(change.pairs), change.later.noun)
    if interval := change.interval():
        low, high = (text.entropy(end, signed=True) for end in interval)
        spread = (
            f"95% interval {low} to {high}: variation within the two recordings, not between days"
        )
    else:
        spread = f"no interval: that needs {FEWEST_BLOCKS_FOR_INTERVAL} blocks at each visit"
    sentences = [
        f"From {change.earlier.visit.label} to {change.later.visit.label}, on the {shared} that "
        f"both have, mean peak-to-peak changed by {text.entropy(change.peak_to_peak, signed=True)} "
        f"({spread}) and the mean PE level by {text.entropy(change.level, signed=True)}.",
        f"Above the band: {before}, then {after}.",
        *_direction(change),
    ]
    if not change.later.many_above:
        sentences += _rare_events(change.later, "at the later visit")
    sentences += _episodes(change.later, "at the later visit")
    sentences += _marked_seizures({change.later: "at the later visit"})
    return " ".join(sentences)

"""PE against the band, as the tables of the Treatment screen, the PDF and the commands."""

import math

from peclinic import text
from peclinic.analysis.bands import Position
from peclinic.analysis.result_table import Table
from peclinic.findings.band_findings import BandFinding
from peclinic.findings.pe_change import Change
from peclinic.treatment.course import TreatmentReview
from peclinic.treatment.wording.sentences import pe_in_words


def visits_table(review: TreatmentReview) -> Table:
    """A row for each visit and eye state."""
    columns = (
        "Visit",
        "Eyes",
        "Compared",
        "Above the band",
        "Level outside",
        "Blocks above (chance)",
        "Median peak-to-peak PE",
        "Median level",
        "Time in PE dips",
    )
    rows = []
    for visit, finding in (
        (v, each) for v in review.visits for each in v.findings if each.levelled
    ):
        dips = visit.evidence.eeg.dips if visit.evidence.eeg else None
        above = share = text.NO_VALUE
        outside = (
            text.NO_VALUE
            if visit.is_of_a_child
            else f"{finding.levels_outside} of {len(finding.levelled)}"
        )
        if finding.judged and not visit.is_of_a_child:
            above = f"{finding.count(Position.ABOVE)} of {len(finding.judged)}"
            chance = text.percent(finding.usual.chance_share)
            share = f"{text.percent(finding.block_share)} ({chance})"
        rows.append(
            (
                finding.visit.label,
                finding.eyes.value,
                text.length(finding.compared_s),
                above,
                outside,
                share,
                finding.median_peak_to_peak,
                finding.median_level,
                text.percent(dips.share) if dips else text.NO_VALUE,
            )
        )
    return Table(columns, rows)


def channel_table(finding: BandFinding) -> Table:
    columns = (
        finding.noun.capitalize(),
        "Peak-to-peak PE",
        "Healthy band",
        "Position",
        "PE level",
        "Healthy range",
        "Level position",
        "Blocks above",
        "Worst block",
        "Whole record",
    )
    rows = []
    for found in finding.channels:
        band, level = (
            f"{text.entropy(interval.low)}–{text.entropy(interval.high)}"
            for interval in (found.limits.peak_to_peak, found.limits.level)
        )
        blocks = found.measures.blocks
        rows.append(
            (
                found.channel,
                found.measures.peak_to_peak,
                band,
                found.position.value,
                found.measures.level,
                level,
                found.level_position.value,
                f"{found.blocks_above} of {len(blocks)}" if blocks else text.NO_VALUE,
                found.worst_block.peak_to_peak if found.worst_block else math.nan,
                found.measures.whole_record,
            )
        )
    return Table(columns, rows)


def change_table(change: Change) -> Table:
    columns = (
        change.later.noun.capitalize(),
        *(
            f"{m} {part}"
            for m in ("Peak-to-peak PE", "Level")
            for part in ("before", "after", "change")
        ),
    )
    rows = []
    for earlier, later in change.pairs:
        a, b = earlier.measures, later.measures
        spread = (a.peak_to_peak, b.peak_to_peak, b.peak_to_peak - a.peak_to_peak)
        rows.append((earlier.channel, *spread, a.level, b.level, b.level - a.level))
    return Table(columns, rows)


def compare_table(finding: BandFinding) -> Table:
    """The columns of `peclinic compare`. Scripts rely on their names."""
    rows = []
    for found in finding.channels:
        band, level, worst = found.limits.peak_to_peak, found.limits.level, found.worst_block
        rows.append(
            {
                "channel": found.channel,
                "peak_to_peak": found.measures.peak_to_peak,
                "band_low": band.low,
                "band_high": band.high,
                "position": found.position.value,
                "level": found.measures.level,
                "level_low": level.low,
                "level_high": level.high,
                "level_position": found.level_position.value,
                "band_mean": band.mean,
                "level_mean": level.mean,
                "blocks": len(found.measures.blocks),
                "share_above": found.block_share,
                "share_by_chance": finding.usual.chance_share if finding.judged else None,
                "worst_block": worst and worst.peak_to_peak,
                "worst_block_start_s": worst and worst.start_s,
                "whole_record_peak_to_peak": found.measures.whole_record,
                "montage": finding.montage.value,
                "eyes": finding.eyes.value,
            }
        )
    return Table(list(rows[0]), [list(row.values()) for row in rows])


def beside_the_band(review: TreatmentReview) -> str:
    has_a_child = any(each.is_of_a_child for each in review.recorded)
    aside = " The band is of adults, and no norm for a child." * has_a_child
    return f"{pe_in_words(review.course)}{aside}".strip()

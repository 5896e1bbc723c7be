"""The tables of the Treatment screen, the PDF and the commands."""

import math

from peclinic import text
from peclinic.analysis.bands import Position
from peclinic.analysis.result_table import Table
from peclinic.eeg.marks import EXCLUDING
from peclinic.treatment.course import Course
from peclinic.treatment.findings import VisitFinding
from peclinic.treatment.pe_change import Change


def summary_table(course: Course) -> Table:
    columns = (
        "Visit",
        "Medicines",
        "Seizures reported",
        "Above the band",
        "Level outside",
        "Blocks above (chance)",
        "Median peak-to-peak",
        "Median level",
    )
    rows = []
    for finding in course.findings:
        visit, above, share, outside = finding.visit, text.NO_VALUE, text.NO_VALUE, text.NO_VALUE
        if finding.judged:
            above = f"{finding.count(Position.ABOVE)} of {len(finding.judged)}"
            share = (
                f"{text.percent(finding.block_share)} ({text.percent(finding.usual.chance_share)})"
            )
        if finding.levelled:
            outside = f"{finding.levels_outside} of {len(finding.levelled)}"
        rows.append(
            (
                visit.label,
                ", ".join(map(str, visit.medicines)) or text.NO_VALUE,
                str(visit.seizure_frequency or text.NO_VALUE),
                above,
                outside,
                share,
                finding.median_peak_to_peak,
                finding.median_level,
            )
        )
    return Table(columns, rows)


def channel_table(finding: VisitFinding) -> Table:
    columns = (
        finding.noun.capitalize(),
        "Peak-to-peak",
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
            for m in ("Peak-to-peak", "Level")
            for part in ("before", "after", "change")
        ),
    )
    rows = []
    for earlier, later in change.pairs:
        a, b = earlier.measures, later.measures
        spread = (a.peak_to_peak, b.peak_to_peak, b.peak_to_peak - a.peak_to_peak)
        rows.append((earlier.channel, *spread, a.level, b.level, b.level - a.level))
    return Table(columns, rows)


def exclusions_table(course: Course) -> Table:
    rows = []
    for finding in course.findings:
        studies = finding.visit.studies
        stretches = [
            f"{mark.kind} {text.elapsed(mark.onset_s)}–{text.elapsed(mark.end_s)}"
            for study in studies
            for mark in study.marks
            if mark.kind in EXCLUDING
        ]
        lost = (
            f"{text.percent(share)} {cause.words}" for cause, share in finding.lost_shares.items()
        )
        unused = [*lost, *(f"{study.name} left out" for study, _ in finding.left_out)]
        if finding.too_short_s:
            unused.append(f"{text.length(finding.too_short_s)} too short for a block")
        electrodes = sorted(set().union(*(study.excluded_electrodes for study in studies)))
        rows.append(
            (
                finding.visit.label,
                text.length(sum(study.recording.recorded_s for study in studies)),
                finding.block_count,
                ", ".join(unused) or "none",
                ", ".join(electrodes) or "none",
                text.listed(stretches) or "none",
            )
        )
    columns = (
        "Visit",
        "Recorded",
        "Blocks",
        "Trend not used",
        "Excluded electrodes",
        "Excluded stretches",
    )
    return Table(columns, rows)


def compare_table(finding: VisitFinding) -> Table:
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
            }
        )
    return Table(list(rows[0]), [list(row.values()) for row in rows])

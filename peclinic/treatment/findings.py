"""One visit against the healthy band."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import bdtrc

from peclinic import text
from peclinic.analysis.bands import ControlStatistics, Limits, Position, ReferenceBand
from peclinic.analysis.blocks import BLOCK_S, Block, Measures
from peclinic.analysis.seizure_burden import seizure_burden
from peclinic.analysis.studies import Study, VisitRecord
from peclinic.analysis.trends import Trend
from peclinic.eeg.profiles import MontageKind
from peclinic.eeg.quality import Quality
from peclinic.treatment.episodes import Episodes, find_episodes

_SIGNIFICANCE = 0.025


@dataclass(frozen=True)
class ChannelFinding:
    channel: str
    measures: Measures
    limits: Limits

    @property
    def position(self) -> Position:
        return self.limits.peak_to_peak.position(self.measures.peak_to_peak)

    @property
    def level_position(self) -> Position:
        return self.limits.level.position(self.measures.level)

    @property
    def level_score(self) -> float:
        return self.limits.level.score(self.measures.level)

    @cached_property
    def blocks_above(self) -> int:
        high = self.limits.peak_to_peak.high
        return sum(block.peak_to_peak > high for block in self.measures.blocks)

    @property
    def block_share(self) -> float:
        return self.blocks_above / len(self.measures.blocks) if self.measures.blocks else math.nan

    @property
    def worst_block(self) -> Block | None:
        return max(self.measures.blocks, key=lambda block: block.peak_to_peak, default=None)


@dataclass(frozen=True)
class WorstBlock:
    channel: str
    block: Block
    study: Study
    score: float


@dataclass(frozen=True, eq=False)
class VisitFinding:
    """One visit against the band.

    `trends` and `studies` hold the recordings used; `left_out` says why not the rest.
    """

    visit: VisitRecord
    band: ReferenceBand
    montage: MontageKind
    channels: tuple[ChannelFinding, ...]
    studies: tuple[Study, ...]
    trends: tuple[Trend, ...]
    left_out: tuple[tuple[Study, str], ...]

    @property
    def noun(self) -> str:
        return "electrode" if self.montage is MontageKind.AVERAGE else "derivation"

    @cached_property
    def judged(self) -> list[ChannelFinding]:
        return [c for c in self.channels if c.position is not Position.UNUSABLE]

    @cached_property
    def levelled(self) -> list[ChannelFinding]:
        return [c for c in self.channels if c.level_position is not Position.UNUSABLE]

    @cached_property
    def usual(self) -> ControlStatistics:
        """Exists where some level does."""
        return self.band.usual([c.channel for c in self.judged or self.levelled])

    def count(self, position: Position) -> int:
        return sum(c.position is position for c in self.judged)

    def level_count(self, position: Position) -> int:
        return sum(c.level_position is position for c in self.levelled)

    @property
    def levels_outside(self) -> int:
        return len(self.levelled) - self.level_count(Position.INSIDE)

    @property
    def median_peak_to_peak(self) -> float:
        return _median([c.measures.peak_to_peak for c in self.judged])

    @property
    def median_level(self) -> float:
        return _median([c.measures.level for c in self.levelled])

    @property
    def block_count(self) -> int:
        """Blocks that do not overlap, on a typical channel."""
        counts = [c.measures.separate_blocks for c in self.judged]
        return int(_median(counts)) if counts else 0

    @property
    def block_share(self) -> float:
        blocks = sum(len(c.measures.blocks) for c in self.judged)
        return sum(c.blocks_above for c in self.judged) / blocks if blocks else math.nan

    @cached_property
    def worst_block(self) -> WorstBlock | None:
        """The block that lies furthest above its own channel's controls."""
        candidates = [
            WorstBlock(
                c.channel, b, self.studies[b.study], c.limits.peak_to_peak.score(b.peak_to_peak)
            )
            for c in self.judged
            if (b := c.worst_block)
        ]
        return max(candidates, key=lambda worst: worst.score, default=None)

    @property
    def many_above(self) -> bool:
        return bool(self.judged) and self.count(Position.ABOVE) > self.usual.above

    @property
    def many_below(self) -> bool:
        # The band is symmetric, so the allowance on one side serves for the other.
        return bool(self.judged) and self.count(Position.BELOW) > self.usual.above

    @property
    def far_low_levels(self) -> list[str]:
        """Channels whose level is lower than any control's, which a count alone would hide."""
        low = (c for c in self.levelled if c.level_position is Position.BELOW)
        return [c.channel for c in low if c.level_score < self.usual.lowest_level_score]

    @property
    def level_is_abnormal(self) -> bool:
        if not self.levelled:
            return False
        return self.levels_outside > self.usual.level_outside or bool(self.far_low_levels)

    @property
    def share_is_abnormal(self) -> bool:
        """More than most controls have or, given many blocks, more than chance on many channels."""
        if not self.judged:
            return False
        chance = self.usual.chance_share
        beyond_chance = sum(
            bdtrc(c.blocks_above - 1, len(c.measures.blocks), chance) < _SIGNIFICANCE
            for c in self.judged
            if c.blocks_above
        )
        return self.block_share > self.usual.block_share or beyond_chance > self.usual.above

    @property
    def worst_is_abnormal(self) -> bool:
        worst = self.worst_block
        if worst is None or worst.score <= self.usual.highest_block_score:
            return False
        return worst.block.peak_to_peak > self.band.limits[worst.channel].peak_to_peak.high

    @cached_property
    def _episodes(self) -> list[Episodes]:
        return [find_episodes(c.measures, c.limits) for c in self.levelled]

    @property
    def low_stretches(self) -> int:
        """Channels with a stretch of abnormally low level, if there are more than usual."""
        count = sum(found.low_stretch for found in self._episodes)
        return count if count and count > self.usual.level_outside else 0

    @property
    def wide_fragments(self) -> int:
        """Channels with a fragment above the band, if there are more than usual."""
        count = sum(found.wide_fragment for found in self._episodes)
        return count if count and count > self.usual.above else 0

    @property
    def marked_seizures(self) -> int:
        return seizure_burden(self.visit).count

    @property
    def too_short_s(self) -> float:
        """Recorded time in gap-free stretches too short for a block."""
        segments = (segment for study in self.studies for segment in study.recording.segments)
        return sum(segment.duration_s for segment in segments if segment.duration_s < BLOCK_S)

    @property
    def is_abnormal(self) -> bool:
        spread = self.many_above or self.many_below or self.share_is_abnormal
        episodes = bool(self.low_stretches or self.wide_fragments or self.marked_seizures)
        return spread or episodes or self.worst_is_abnormal or self.level_is_abnormal

    @cached_property
    def lost_shares(self) -> dict[Quality, float]:
        """Of all windows of all channels, the share that each cause made unusable."""
        counts = sum(np.bincount(t.qualities.ravel(), minlength=len(Quality)) for t in self.trends)
        if isinstance(counts, int):
            return {}
        return {q: float(counts[q] / counts.sum()) for q in Quality if q and counts[q]}

    @property
    def obstacle(self) -> str:
        """Why peak-to-peak cannot be told; empty where it can."""
        if self.judged:
            return ""
        if not self.studies:
            absent = self.visit.unreadable or "The visit has no recording."
            return self.left_out[0][1] if self.left_out else absent
        if why := too_short(self.studies):
            return why
        if not self.channels:
            return "The selected band has none of this recording's electrodes."
        lost = text.listed(f"{text.percent(s)} {q.words}" for q, s in self.lost_shares.items())
        return f"No {self.noun} has {BLOCK_S:g} s of usable signal ({lost})."


def too_short(studies: Sequence[Study]) -> str:
    longest_s = max(study.recording.longest_segment_s for study in studies)
    if longest_s >= BLOCK_S:
        return ""
    return (
        f"The recording is too short: it has {text.length(longest_s)} without a gap, "
        f"and the comparison needs {BLOCK_S:g} s."
    )


def _median(values: Sequence[float]) -> float:
    return float(np.median(values)) if values else math.nan

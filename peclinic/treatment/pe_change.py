"""The change between two visits, on the channels that both have."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from peclinic.analysis.bands import Position
from peclinic.treatment.findings import ChannelFinding, VisitFinding

FEWEST_BLOCKS_FOR_INTERVAL = 5
_RESAMPLES = 2000


@dataclass(frozen=True, eq=False)
class Change:
    """Later less earlier, as the mean over `pairs`."""

    earlier: VisitFinding
    later: VisitFinding
    pairs: tuple[tuple[ChannelFinding, ChannelFinding], ...]

    @property
    def peak_to_peak(self) -> float:
        return float(
            np.mean([b.measures.peak_to_peak - a.measures.peak_to_peak for a, b in self.pairs])
        )

    @property
    def level(self) -> float:
        return float(np.mean([b.measures.level - a.measures.level for a, b in self.pairs]))

    @property
    def counts_above(self) -> tuple[int, int]:
        before, after = (sum(p[i].position is Position.ABOVE for p in self.pairs) for i in (0, 1))
        return before, after

    @property
    def level_fell(self) -> bool:
        """By more than healthy people differ from each other, as continuous discharges make it."""
        return float(np.mean([b.level_score - a.level_score for a, b in self.pairs])) < -1

    def interval(self) -> tuple[float, float] | None:
        """95% bootstrap interval over blocks: spread within the recordings, not between days."""
        if min(self.earlier.block_count, self.later.block_count) < FEWEST_BLOCKS_FOR_INTERVAL:
            return None
        random = np.random.default_rng(0)
        before, after = (_resampled([pair[i] for pair in self.pairs], random) for i in (0, 1))
        low, high = np.quantile(after - before, [0.025, 0.975])
        return float(low), float(high)


def _resampled(channels: list[ChannelFinding], random: np.random.Generator) -> NDArray[np.float64]:
    # Channels move together, so all of them are drawn at the same places in the recording.
    values = [np.array([b.peak_to_peak for b in c.measures.blocks]) for c in channels]
    separate = [c.measures.separate_blocks for c in channels]
    places = random.random((_RESAMPLES, max(separate)))
    medians = [
        np.median(row[(places[:, :count] * row.size).astype(int)], axis=1)
        for row, count in zip(values, separate, strict=True)
    ]
    return np.asarray(np.mean(medians, axis=0))


def change_between(earlier: VisitFinding, later: VisitFinding) -> Change | None:
    """None where the visits share no usable channel."""
    after = {finding.channel: finding for finding in later.judged}
    pairs = tuple((a, after[a.channel]) for a in earlier.judged if a.channel in after)
    return Change(earlier, later, pairs) if pairs else None

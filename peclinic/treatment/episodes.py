"""What a visit's medians would hide: stretches that are abnormal by themselves."""

from dataclasses import dataclass

from peclinic.analysis.bands import Limits
from peclinic.analysis.blocks import Measures

# A level taken over less than this is a moment's dip, which peak-to-peak already shows.
_SHORTEST_LEVEL_S = 45.0


@dataclass(frozen=True)
class Episodes:
    """For one channel."""

    low_stretch: bool
    wide_fragment: bool


def find_episodes(measures: Measures, limits: Limits) -> Episodes:
    # Clearly under the visit's own level too, or a level near the limit would always count.
    ceiling = min(limits.level.low, measures.level - limits.level.spread)
    stretches = (*measures.blocks, *measures.fragments)
    return Episodes(
        low_stretch=any(
            s.level < ceiling and s.end_s - s.start_s >= _SHORTEST_LEVEL_S for s in stretches
        ),
        # Peak-to-peak only grows with length, so a fragment above the band is truly above it.
        wide_fragment=any(s.peak_to_peak > limits.peak_to_peak.high for s in measures.fragments),
    )

"""A piece of a recording under a montage: read, judged, filtered, resampled and re-referenced."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from peclinic.eeg.filters import Filter, design_filter
from peclinic.eeg.montages import Derivation, Mean, Terms
from peclinic.eeg.quality import (
    Quality,
    judge_derived_seconds,
    judge_seconds,
    judge_without_reference,
)
from peclinic.eeg.recording import Channel, ChannelKind, Recording, Samples, Span, sample_at

Qualities = NDArray[np.uint8]


@dataclass(frozen=True)
class Conditioning:
    rate_hz: float
    high_pass_hz: float | None = None
    low_pass_hz: float | None = None
    # Whether the seconds that a filter smears a bad second into count as bad too.
    widen_faults: bool = True


@dataclass(frozen=True, eq=False)
class Piece:
    """One row per derivation. Samples and seconds are counted from the segment's start."""

    first_sample: int
    samples: Samples
    first_second: int
    qualities: Qualities


def read_piece(
    recording: Recording,
    segment: int,
    seconds: range,
    derivations: Sequence[Derivation],
    conditioning: Conditioning,
) -> Piece:
    """The result for any second is the same whichever other seconds are asked for with it."""
    rate_hz = conditioning.rate_hz
    edges = _edges(seconds, rate_hz, recording.segments[segment].sample_count(rate_hz))
    channels = sorted(set().union(*(derivation.channels for derivation in derivations)))
    alone, between = _Mixer(np.diff(edges)), _Mixer(np.diff(edges))
    plans = [_plan(recording, segment, c, seconds, edges, conditioning) for c in channels]
    raws = recording.read(segment, [plan.span for plan in plans])
    judged = [plan.judged(raw) for plan, raw in zip(plans, raws, strict=True)]
    rejudged = _without_reference(plans, raws, judged)
    for plan, raw, own, shared in zip(plans, raws, judged, rejudged, strict=True):
        filtered = plan.filtered(raw)
        alone.channels[plan.span.channel] = filtered, plan.wanted(own)
        between.channels[plan.span.channel] = filtered, plan.wanted(shared)

    samples = np.empty((len(derivations), edges[-1] - edges[0]), np.float32)
    qualities = np.empty((len(derivations), len(seconds)), np.uint8)
    for row, derivation in enumerate(derivations):
        mixer = between if derivation.cancels_the_reference else alone
        samples[row], qualities[row] = mixer.mean(derivation.signal)
        if derivation.reference:
            reference, reference_quality = mixer.mean(derivation.reference)
            samples[row] -= reference
            lacking = (reference_quality > 0) & (qualities[row] == 0)
            qualities[row, lacking] = Quality.NO_REFERENCE
        if len(derivation.channels) > 1:
            judge_derived_seconds(samples[row], edges - edges[0], qualities[row])
    return Piece(int(edges[0]), samples, seconds.start, qualities)


def _edges(seconds: range, rate_hz: float, sample_count: int) -> NDArray[np.int64]:
    """The first sample of each second, and the end of the last."""
    edges = sample_at(np.arange(seconds.start, seconds.stop + 1), rate_hz)
    return np.minimum(edges, sample_count)


@dataclass(frozen=True)
class _Plan:
    """What to read of one channel: enough for the filter, and whole seconds to judge."""

    channel: Channel
    chain: Filter
    outputs: tuple[int, int]
    wanted_seconds: range
    read_seconds: range
    span: Span
    fault_reach: int

    def filtered(self, raw: Samples) -> Samples:
        first, end = self.outputs
        if end == first or not raw.size:
            return np.zeros(end - first, np.float32)
        if not np.isfinite(raw).all():
            raw = np.nan_to_num(raw, nan=0.0, posinf=0.0, neginf=0.0)
        low, high = self.chain.input_range(first, end)
        before, after = max(self.span.first - low, 0), max(high - self.span.end, 0)
        # At a segment's ends the filter sees a mirror image, never the other side of the gap.
        padded = np.pad(raw, (before, after), "reflect") if before or after else raw
        start = low - self.span.first + before
        return self.chain.apply(padded[start : start + high - low], first, end)

    @property
    def edges(self) -> NDArray[np.int64]:
        rate_hz = self.channel.sampling_rate_hz
        return _edges(self.read_seconds, rate_hz, self.span.end) - self.span.first

    def judged(self, raw: Samples) -> Qualities:
        """Judge each second that was read."""
        channel = self.channel
        return judge_seconds(raw, self.edges, channel.sampling_rate_hz, channel.resolution)

    def wanted(self, qualities: Qualities) -> Qualities:
        skipped = self.wanted_seconds.start - self.read_seconds.start
        return _widened(qualities, self.fault_reach)[skipped : skipped + len(self.wanted_seconds)]


def _without_reference(
    plans: Sequence[_Plan], raws: Sequence[Samples], judged: Sequence[Qualities]
) -> list[Qualities]:
    """Judge again where electrodes that share a reference look disconnected.

    A poor reference puts the same mains on all of them, and it cancels between them.
    """
    rejudged, groups = [qualities.copy() for qualities in judged], defaultdict(list)
    for index, plan in enumerate(plans):
        if plan.channel.kind is ChannelKind.SCALP:
            groups[plan.channel.reference, plan.channel.sampling_rate_hz].append(index)
    for (_, rate_hz), members in groups.items():
        lost = np.array([judged[index] == Quality.DISCONNECTED for index in members])
        edges = plans[members[0]].edges
        # Of two channels, the median is half of either one's fault.
        for second in np.flatnonzero(lost.sum(axis=0) >= (1 if len(members) > 2 else 2)):
            end = edges[second + 1]
            start = max(min(edges[second], end - math.floor(rate_hz)), 0)
            rows = np.array([raws[index][start:end] for index in members])
            common = np.median(np.nan_to_num(rows), axis=0)
            # Where the others have little of it, the fault is the electrode's own.
            shared = rows.var(axis=1) < 10 * common.var()
            for row in np.flatnonzero(lost[:, second] & shared):
                resolution = plans[members[row]].channel.resolution
                quality = judge_without_reference(rows[row], common, rate_hz, resolution)
                rejudged[members[row]][second] = quality
    return rejudged


def _plan(
    recording: Recording,
    segment: int,
    index: int,
    seconds: range,
    edges: NDArray[np.int64],
    conditioning: Conditioning,
) -> _Plan:
    channel, outputs = recording.channels[index], (int(edges[0]), int(edges[-1]))
    native_hz = channel.sampling_rate_hz
    chain = design_filter(
        native_hz, conditioning.rate_hz, conditioning.high_pass_hz, conditioning.low_pass_hz
    )
    reach = math.ceil(chain.reach_s) if conditioning.widen_faults else 0
    low, high = (sample / native_hz for sample in chain.input_range(*outputs))
    margin = math.ceil(max(seconds.start - low, high - seconds.stop, reach)) + 1
    last = recording.segments[segment].second_count
    read = range(max(seconds.start - margin, 0), min(seconds.stop + margin, last))
    span = recording.span(segment, index, read.start, read.stop)
    return _Plan(channel, chain, outputs, seconds, read, span, reach)


def _widened(qualities: Qualities, reach: int) -> Qualities:
    widened = qualities.copy()
    for shift in range(1, reach + 1):
        np.maximum(widened[shift:], qualities[:-shift], out=widened[shift:])
        np.maximum(widened[:-shift], qualities[shift:], out=widened[:-shift])
    return widened


class _Mixer:
    """Sums and means of conditioned channels, each with the quality of its seconds."""

    def __init__(self, samples_per_second: NDArray[np.int64]) -> None:
        self.samples_per_second = samples_per_second
        self.channels: dict[int, tuple[Samples, Qualities]] = {}
        self._means: dict[Mean, tuple[Samples, Qualities]] = {}

    def sum(self, terms: Terms) -> tuple[Samples, Qualities]:
        if len(terms) == 1 and terms[0][1] == 1:
            return self.channels[terms[0][0]]
        total = np.zeros(self.samples_per_second.sum(), np.float32)
        worst = np.zeros(self.samples_per_second.size, np.uint8)
        for channel, sign in terms:
            samples, qualities = self.channels[channel]
            total += sign * samples
            np.maximum(worst, qualities, out=worst)
        return total, worst

    def mean(self, mean: Mean) -> tuple[Samples, Qualities]:
        if len(mean.members) == 1:
            return self.sum(mean.members[0])
        if mean not in self._means:
            total, worst = self.sum(())
            usable = np.zeros(worst.size, np.float32)
            for samples, qualities in map(self.sum, mean.members):
                good = qualities == Quality.GOOD
                total += samples if good.all() else samples * good.repeat(self.samples_per_second)
                usable += good
                np.maximum(worst, qualities, out=worst)
            total /= np.maximum(usable, 1).repeat(self.samples_per_second)
            self._means[mean] = total, worst * (usable < mean.fewest)
        return self._means[mean]

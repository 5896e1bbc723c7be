"""Montages: which sums of recorded channels make each derivation.

Each recorded channel joins two places, its electrode and its reference. The voltage between any
two places is the sum along a path of channels, and does not exist where there is no path: left
and right electrodes referred to different ears are not one reference.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from peclinic import text
from peclinic.eeg.electrodes import (
    EARS,
    LONGITUDINAL,
    LONGITUDINAL_NAMES,
    REGIONS,
    STANDARD,
    TRANSVERSE,
    canonical,
)
from peclinic.eeg.profiles import MontageKind
from peclinic.eeg.recording import Channel, ChannelKind
from peclinic.errors import InputError

# Below this an average is no longer the reference that the healthy band was measured against.
FEWEST_FOR_AVERAGE = 12
_MOST_OWN_PAIRS = 32

# Channel indices, each with its sign.
Terms = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Mean:
    """The mean, second by second, of those members that are usable, if at least `fewest` are."""

    members: tuple[Terms, ...]
    fewest: int = 1


@dataclass(frozen=True)
class Derivation:
    name: str
    signal: Mean
    reference: Mean | None = None

    @property
    def channels(self) -> set[int]:
        members = self.signal.members + (self.reference.members if self.reference else ())
        return {channel for terms in members for channel, _ in terms}

    @property
    def cancels_the_reference(self) -> bool:
        signs = (sum(sign for _, sign in terms) for terms in self.signal.members)
        return self.reference is not None or not any(signs)


@dataclass(frozen=True)
class Montage:
    kind: MontageKind
    derivations: tuple[Derivation, ...]
    notes: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(derivation.name for derivation in self.derivations)


def recorded(name: str, channel: int) -> Derivation:
    return Derivation(name, Mean((((channel, 1),),)))


class _Wiring:
    def __init__(self, channels: dict[int, Channel], excluded: Collection[str]) -> None:
        self.channels, self.excluded = channels, set(excluded)
        self.scalp = {i: c for i, c in channels.items() if c.kind is ChannelKind.SCALP}
        self.links: dict[str, list[tuple[str, int, int]]] = defaultdict(list)
        for index, channel in self.scalp.items():
            self.links[channel.reference].append((channel.electrode, index, 1))
        for index, channel in self.scalp.items():
            self.links[channel.electrode].append((channel.reference, index, -1))

    @property
    def is_bipolar(self) -> bool:
        """Whether the channels form chains, rather than share one or two references."""
        references = Counter(channel.reference for channel in self.scalp.values())
        return not references.keys().isdisjoint(STANDARD) and max(references.values()) < 5

    def keeps(self, *names: str) -> bool:
        return self.excluded.isdisjoint({*names, "-".join(names)})

    def voltages(self, reference: str, *, along_chains: bool) -> dict[str, Terms]:
        """The shortest path to each place. Off chains, it passes through references only."""
        paths: dict[str, Terms] = {reference: ()}
        queue = [reference]
        for place in queue:
            if along_chains or place == reference or place in EARS or not canonical(place):
                for other, channel, sign in self.links.get(place, ()):
                    if other not in paths:
                        paths[other] = (*paths[place], (channel, sign))
                        queue.append(other)
        return paths

    def referential(self) -> dict[str, Terms]:
        """Scalp electrodes against the commonest reference, the standard ones first."""
        references = Counter(channel.reference for channel in self.scalp.values())
        if not references:
            return {}
        paths = self.voltages(
            max(sorted(references), key=references.__getitem__), along_chains=False
        )
        extra = sorted(p for p in paths if canonical(p) == p and p not in (*STANDARD, *EARS))
        return {
            name: paths[name] for name in (*STANDARD, *extra) if name in paths and self.keeps(name)
        }

    def between(self, pairs: Sequence[tuple[str, str]]) -> list[Derivation]:
        derivations = []
        for plus, minus in pairs:
            terms = self.voltages(minus, along_chains=True).get(plus)
            if terms and self.keeps(plus, minus):
                derivations.append(Derivation(f"{plus}-{minus}", Mean((terms,))))
        return derivations


def _average(wiring: _Wiring) -> list[Derivation]:
    # Only the standard electrodes enter the average, so a dense cap gives what a 10-20 cap gives.
    voltages = wiring.referential()
    average = Mean(tuple(voltages[e] for e in STANDARD if e in voltages), FEWEST_FOR_AVERAGE)
    if len(average.members) < FEWEST_FOR_AVERAGE:
        return []
    return [Derivation(name, Mean((terms,)), average) for name, terms in voltages.items()]


def _regions(wiring: _Wiring) -> list[Derivation]:
    if wiring.is_bipolar:
        return []
    voltages = {name: terms for name, terms in wiring.referential().items() if terms}
    members = {r: tuple(voltages[e] for e in REGIONS[r] if e in voltages) for r in REGIONS}
    return [Derivation(region, Mean(terms)) for region, terms in members.items() if terms]


def _derive(kind: MontageKind, wiring: _Wiring) -> list[Derivation]:
    match kind:
        case MontageKind.AVERAGE:
            return _average(wiring)
        case MontageKind.REGIONS:
            return _regions(wiring)
        case MontageKind.LONGITUDINAL:
            return wiring.between(LONGITUDINAL)
        case MontageKind.TRANSVERSE:
            return wiring.between(TRANSVERSE)
        case MontageKind.CZ:
            return wiring.between([(electrode, "Cz") for electrode in STANDARD])
        case MontageKind.AS_RECORDED:
            return [
                recorded(channel.name, index)
                for index, channel in wiring.channels.items()
                if wiring.keeps(channel.name) and wiring.keeps(channel.electrode, channel.reference)
            ]


def derivations_between(
    channels: Sequence[Channel],
    pairs: Sequence[tuple[str, str]],
    excluded: Collection[str],
    lowest_rate_hz: float,
) -> tuple[Derivation, ...]:
    """Those of the pairs of electrodes that the channels can form."""
    fast = {i: c for i, c in enumerate(channels) if c.sampling_rate_hz >= lowest_rate_hz}
    return tuple(_Wiring(fast, excluded).between(pairs))


def build_montage(
    channels: Sequence[Channel],
    kind: MontageKind,
    *,
    excluded: Collection[str] = (),
    lowest_rate_hz: float = 0.0,
) -> Montage:
    """The montage asked for or, with a note that says so, the nearest that the channels allow."""
    eeg = {index: channel for index, channel in enumerate(channels) if channel.is_eeg}
    if not eeg:
        found = text.listed(channel.name for channel in channels)
        raise InputError(f"The file holds no EEG. Its channels are: {found}.")
    fast = {i: c for i, c in eeg.items() if c.sampling_rate_hz >= lowest_rate_hz}
    if not fast:
        fastest = max(channel.sampling_rate_hz for channel in eeg.values())
        raise InputError(
            f"The EEG is sampled at {fastest:g} Hz; these settings need {lowest_rate_hz:g} Hz."
        )

    wiring = _Wiring(fast, excluded)
    fallbacks = [MontageKind.LONGITUDINAL] if kind is MontageKind.AVERAGE else []
    for used in (kind, *fallbacks, MontageKind.AS_RECORDED):
        if derivations := _derive(used, wiring):
            break
    else:
        raise InputError("Every electrode is excluded.")

    montage = Montage(used, tuple(derivations))
    notes = _what_was_used(montage, kind, wiring)
    if slow := [channel.name for index, channel in eeg.items() if index not in fast]:
        notes.append(f"Left out, as sampled below {lowest_rate_hz:g} Hz: {text.listed(slow)}.")
    return replace(montage, notes=tuple(notes))


def _what_was_used(montage: Montage, asked: MontageKind, wiring: _Wiring) -> list[str]:
    notes = []
    if montage.kind is not asked:
        references = {channel.reference for channel in wiring.scalp.values()}
        if not references:
            cause = "the channel labels name no scalp electrodes"
        elif wiring.is_bipolar:
            cause = "the recording is bipolar"
        elif len(references) > 1:
            cause = f"the electrodes have different references ({text.listed(sorted(references))})"
        else:
            cause = "too few of the standard electrodes are present"
        notes.append(
            f'The montage "{montage.kind.title}" is used in place of "{asked.title}", as {cause}.'
        )
    expected = {
        MontageKind.AVERAGE: STANDARD,
        MontageKind.LONGITUDINAL: LONGITUDINAL_NAMES,
        MontageKind.REGIONS: tuple(REGIONS),
    }.get(montage.kind, ())
    if absent := [name for name in expected if name not in montage.names]:
        used = f"{len(expected) - len(absent)} of {len(expected)}"
        notes.append(
            f"{montage.kind.title}: {used} channels are used, without {text.listed(absent)}."
        )
    return notes


def parse_pairs(typed: str) -> list[tuple[str, str]]:
    """Read derivations such as "Fp1-F7, F7-T3", or whole chains such as "Fp1-F7-T3"."""
    pairs: list[tuple[str, str]] = []
    for chain in re.split(r"[\s,;]+", re.sub(r"\s*[-–]\s*", "-", typed.strip())):
        names = [canonical(word) or "" for word in chain.split("-")]
        if len(names) < 2 or not all(names) or any(a == b for a, b in pairwise(names)):
            raise InputError(f'"{chain}" is not two electrodes with a hyphen, such as F7-T3.')
        pairs += pairwise(names)
    if len(pairs) > _MOST_OWN_PAIRS:
        raise InputError(f"A montage can have {_MOST_OWN_PAIRS} derivations.")
    return pairs

"""From a file's raw channel list to named channels in µV, with what had to be assumed."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from peclinic import text
from peclinic.eeg.electrodes import canonical
from peclinic.eeg.labels import (
    Meaning,
    interpret,
    is_known_reference,
    taken_for_contacts,
    with_reference,
)
from peclinic.eeg.recording import Channel, ChannelKind, Recording

MICROVOLT = "µV"
_MICROVOLTS_PER = {"V": 1e6, "mV": 1e3, MICROVOLT: 1.0, "nV": 1e-3}
UNITS = (MICROVOLT, "mV", "V", "nV")
SIMULATED = "This recording is simulated. It is not a person's EEG."
# Follows any statement that a recording with a `unit_doubt` has no usable signal.
OR_WRONG_UNIT = (
    "or the file states the wrong unit, which can be set under Channels on the EEG screen or with "
    "--unit"
)
_SPELLINGS = {
    MICROVOLT: re.compile(r"(â?μ|î1\u20444|u|\?+|\ufffd+|micro|mc|mk) ?v(olts?)?|мкв"),
    "mV": re.compile(r"(m|milli) ?v(olts?)?|мв"),
    "nV": re.compile(r"(n|nano) ?v(olts?)?"),
    "V": re.compile(r"v(olts?)?"),
    "": re.compile(r"|-+|\?+|n/?a|none|unknown|a\.?u\.?"),
}
# The usual standard deviation of a second of EEG. The range spans less than a factor of 1,000,
# so that at most one unit fits it.
_PLAUSIBLE_UV = (1.0, 800.0)
_PROBES = 12


def identify_channels(
    recording: Recording, channel_map: Mapping[str, str], unit: str = ""
) -> Recording:
    """Name the channels, and convert them to µV.

    `channel_map` gives labels that stand in for the file's own, and `unit` does so for the EEG's.
    """
    warnings = list(recording.warnings)
    amplitudes = _typical_amplitudes(recording)
    channels = _named(recording.channels, channel_map, amplitudes, warnings)
    if unit:
        channels = _with_unit(channels, unit)
        warnings.append(
            f"The EEG is read as {unit} because that was stated, whatever the file says."
        )
    channels = [
        c if c.calibrated and c.unit in ("", *UNITS) else replace(c, kind=ChannelKind.OTHER)
        for c in channels
    ]
    warnings += _unusable_electrodes(channels)
    channels = _without_doubles(channels, warnings)
    if any(channel_map.get(c.label, c.label) != c.label for c in channels):
        warnings.append("Channels were named by a channel map, not by the file's own labels.")
    if recording.simulated:
        warnings.append(SIMULATED)
    # A constant channel is the least likely to be the EEG, and then one without a unit.
    ranks = (amplitudes == 0) * 2 + [not channel.unit for channel in channels]
    channels, doubts = _in_microvolts(channels, amplitudes, warnings)
    channels = _with_unique_names(channels, ranks, warnings)
    return replace(
        recording,
        channels=tuple(channels),
        warnings=(*warnings, *doubts),
        unit_doubt="".join(doubts[:1]),
    )


def _named(
    channels: Sequence[Channel],
    channel_map: Mapping[str, str],
    amplitudes: np.ndarray,
    warnings: list[str],
) -> list[Channel]:
    # An electrode against itself is zero. Where it is not, the stated reference is out of date.
    outdated = {
        c.stated_reference
        for c, amplitude in zip(channels, amplitudes, strict=True)
        if amplitude and canonical(c.label) and canonical(c.label) == canonical(c.stated_reference)
    }
    for name in sorted(outdated):
        warnings.append(f"The header gives {name} as the reference, but {name} has a signal.")
    references = ("" if c.stated_reference in outdated else c.stated_reference for c in channels)
    labels = [
        channel_map.get(channel.label, with_reference(channel.label, reference))
        for channel, reference in zip(channels, references, strict=True)
    ]
    if lost := taken_for_contacts(labels):
        warnings.append(
            f"Left out for their labels, which stand in a row of numbered contacts as on a depth "
            f"electrode: {text.listed(lost)}. If they are on the scalp, name the channels."
        )
    named = []
    for channel, meaning in zip(channels, interpret(labels), strict=True):
        if channel.stated_kind and channel.label not in channel_map:
            meaning = Meaning(channel.stated_kind, channel.label)
        named.append(replace(channel, unit=unit_named(channel.unit), **vars(meaning)))
    return named


def _with_unit(channels: list[Channel], unit: str) -> list[Channel]:
    """Channels without a voltage take the unit only where no EEG channel has one."""
    has_voltages = any(c.is_eeg and c.unit in UNITS for c in channels)
    return [
        replace(c, unit=unit) if c.is_eeg and (c.unit in UNITS or not has_voltages) else c
        for c in channels
    ]


def _without_doubles(channels: list[Channel], warnings: list[str]) -> list[Channel]:
    """Set aside a channel such as "Fp1 Z" where a likelier one is that electrode's EEG."""

    def doubt(channel: Channel) -> tuple[bool, bool]:
        return not is_known_reference(channel.reference), not channel.unit

    scalp = [c for c in channels if c.kind is ChannelKind.SCALP]
    least = {c.electrode: doubt(c) for c in sorted(scalp, key=doubt, reverse=True)}
    unknown = [c for c in scalp if not is_known_reference(c.reference)]
    doubles = [c for c in unknown if doubt(c) > least[c.electrode]]
    if doubles:
        warnings.append(
            f"Left out, as the end of the label is no known reference and the electrode has "
            f"another channel: {text.listed((c.label for c in doubles), 4)}."
        )
    if endings := [c.reference for c in unknown if c not in doubles and not c.stated_reference]:
        warnings.append(
            f"In {text.counted(len(endings), 'label')}, what follows the electrode is not known "
            f"({text.listed(dict.fromkeys(endings), 4)}). It was taken for the reference."
        )
    return [
        replace(c, **vars(Meaning(ChannelKind.OTHER, c.label))) if c in doubles else c
        for c in channels
    ]


def unit_named(unit: str) -> str:
    folded = unicodedata.normalize("NFKC", unit).lower().strip("[]() ")
    return next((name for name, form in _SPELLINGS.items() if form.fullmatch(folded)), unit)


def _unusable_electrodes(channels: list[Channel]) -> list[str]:
    dropped = [c for c in channels if c.electrode and not c.is_eeg]
    causes = {
        "the header gives no valid range": [c.name for c in dropped if not c.calibrated],
        "the unit is not a voltage": [f"{c.name} ({c.unit})" for c in dropped if c.calibrated],
    }
    return [f"Left out, as {why}: {text.listed(names)}." for why, names in causes.items() if names]


def _typical_amplitudes(recording: Recording) -> np.ndarray:
    """Per channel, the median standard deviation of some seconds that are not constant; else 0."""
    segment = int(np.argmax([segment.duration_s for segment in recording.segments]))
    last_start = max(recording.segments[segment].duration_s - 1, 0)
    count = len(recording.channels)
    deviations: list[list[float]] = [[] for _ in range(count)]
    for start in np.linspace(0, last_start, _PROBES):
        spans = [recording.span(segment, channel, start, start + 1) for channel in range(count)]
        for found, samples in zip(deviations, recording.read(segment, spans), strict=True):
            if samples.size and np.isfinite(samples).all() and np.ptp(samples):
                found.append(float(samples.std(dtype=np.float64)))
    return np.array([np.median(found) if found else 0.0 for found in deviations])


def _in_microvolts(
    channels: list[Channel], amplitudes: np.ndarray, warnings: list[str]
) -> tuple[list[Channel], list[str]]:
    """Also give the reasons to doubt the unit."""
    low, high = _PLAUSIBLE_UV
    doubts = []
    has_scalp = any(channel.kind is ChannelKind.SCALP for channel in channels)
    judged = ChannelKind.SCALP if has_scalp else ChannelKind.UNNAMED
    assumed = MICROVOLT
    for unit in dict.fromkeys(channel.unit for channel in channels if channel.kind is judged):
        group = amplitudes[[c.kind is judged and c.unit == unit for c in channels]]
        typical = float(np.median(group[group > 0])) if group.any() else 0.0
        # Never nV: a signal that large is far more often artifact than stored so.
        fits = [u for u in UNITS if u != "nV" and low <= typical * _MICROVOLTS_PER[u] <= high]
        if not unit:
            assumed = next(iter(fits), MICROVOLT)
            warnings.append(f"The file gives no unit for its EEG. {assumed} was assumed.")
        typical *= _MICROVOLTS_PER[unit or assumed]
        if typical and not low <= typical <= high:
            size = f"{typical:,.0f}" if typical > high else f"{typical:.2g}"
            names = [c.name for c in channels if c.kind is judged and c.unit == unit]
            is_all = len(names) == sum(c.kind is judged for c in channels)
            subject = "the signal" if is_all else f"the signal of {text.listed(names, 4)}"
            doubts.append(
                f"Read as {unit or assumed}, {subject} is typically {size} µV, which is not "
                "plausible for EEG. The export may state the wrong unit"
                + (f": {fits[0]} would fit. " if fits else ". ")
                + "State the unit under Channels on the EEG screen, or with --unit."
            )

    converted = []
    for channel in channels:
        unit = channel.unit or (assumed if channel.is_eeg else "")
        if channel.calibrated and (gain := _MICROVOLTS_PER.get(unit)):
            resolution = channel.resolution * gain
            channel = replace(channel, unit=MICROVOLT, gain=gain, resolution=resolution)
        converted.append(channel)
    return converted, doubts


def _with_unique_names(
    channels: list[Channel], ranks: np.ndarray, warnings: list[str]
) -> list[Channel]:
    """Of channels that claim the same place, the first of the lowest rank keeps it."""
    named = dict(enumerate(channels))
    names: set[str] = set()
    places: set[tuple[str, str]] = set()
    repeated = []
    for index in sorted(named, key=lambda i: (not channels[i].is_eeg, ranks[i])):
        channel = channels[index]
        if channel.kind is ChannelKind.SCALP:
            if (channel.electrode, channel.reference) in places:
                repeated.append(channel.name)
                channel = replace(channel, kind=ChannelKind.OTHER)
            elif channel.name in names:
                channel = replace(channel, name=f"{channel.electrode}-{channel.reference}")
            places.add((channel.electrode, channel.reference))
        name = base = channel.name or f"Channel {index + 1}"
        copy = 1
        while name in names:
            copy += 1
            name = f"{base} ({copy})"
        names.add(name)
        named[index] = replace(channel, name=name)
    if repeated:
        warnings.append(
            f"More than one channel is labelled {text.listed(dict.fromkeys(repeated))}. "
            "The first that carries a signal is used."
        )
    return list(named.values())

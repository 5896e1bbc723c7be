"""From a file's raw channel list to named channels in µV, with what had to be assumed."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from peclinic import text
from peclinic.eeg.labels import interpret
from peclinic.eeg.recording import Channel, ChannelKind, Recording

MICROVOLT = "µV"
_MICROVOLTS_PER = {"V": 1e6, "mV": 1e3, MICROVOLT: 1.0, "nV": 1e-3}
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


def identify_channels(recording: Recording, channel_map: Mapping[str, str]) -> Recording:
    """Name the channels, and convert them to µV.

    `channel_map` gives labels that stand in for the file's own.
    """
    labels = [channel_map.get(channel.label, channel.label) for channel in recording.channels]
    channels = []
    for channel, meaning in zip(recording.channels, interpret(labels), strict=True):
        named = replace(channel, unit=_spelling(channel.unit), **vars(meaning))
        is_voltage = named.unit == "" or named.unit in _MICROVOLTS_PER
        usable = named.calibrated and is_voltage
        channels.append(named if usable else replace(named, kind=ChannelKind.OTHER))

    warnings = [*recording.warnings, *_unusable_electrodes(channels)]
    if any(new != old.label for new, old in zip(labels, recording.channels, strict=True)):
        warnings.append("Channels were named by a channel map, not by the file's own labels.")
    if recording.simulated:
        warnings.append("This recording is simulated. It is not a person's EEG.")
    amplitudes = _typical_amplitudes(recording)
    channels = _in_microvolts(channels, amplitudes, warnings)
    channels = _with_unique_names(channels, amplitudes, warnings)
    return replace(recording, channels=tuple(channels), warnings=tuple(warnings))


def _spelling(unit: str) -> str:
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
) -> list[Channel]:
    low, high = _PLAUSIBLE_UV
    has_scalp = any(channel.kind is ChannelKind.SCALP for channel in channels)
    judged = ChannelKind.SCALP if has_scalp else ChannelKind.UNNAMED
    assumed = MICROVOLT
    for unit in dict.fromkeys(channel.unit for channel in channels if channel.kind is judged):
        group = amplitudes[[c.kind is judged and c.unit == unit for c in channels]]
        typical = float(np.median(group[group > 0])) if group.any() else 0.0
        if not unit:
            fits = (u for u, factor in _MICROVOLTS_PER.items() if low <= typical * factor <= high)
            assumed = next((u for u in fits if u != "nV"), MICROVOLT)
            warnings.append(f"The file gives no unit for its EEG. {assumed} was assumed.")
        typical *= _MICROVOLTS_PER[unit or assumed]
        if typical and not low <= typical <= high:
            warnings.append(
                f"Read as {unit or assumed}, the signal is typically {typical:.2g} µV, which is "
                "not plausible for EEG. The export may state the wrong unit."
            )

    converted = []
    for channel in channels:
        unit = channel.unit or (assumed if channel.is_eeg else "")
        if channel.calibrated and (gain := _MICROVOLTS_PER.get(unit)):
            resolution = channel.resolution * gain
            channel = replace(channel, unit=MICROVOLT, gain=gain, resolution=resolution)
        converted.append(channel)
    return converted


def _with_unique_names(
    channels: list[Channel], amplitudes: np.ndarray, warnings: list[str]
) -> list[Channel]:
    """Of channels that claim the same place, the first that is not constant keeps it."""
    named = dict(enumerate(channels))
    names: set[str] = set()
    places: set[tuple[str, str]] = set()
    repeated = []
    for index in sorted(named, key=lambda i: (not channels[i].is_eeg, amplitudes[i] == 0)):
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

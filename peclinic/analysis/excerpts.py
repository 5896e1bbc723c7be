"""Reading a few seconds of a study around a moment, and what the doctor's marks leave of them."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from peclinic.analysis.studies import Study
from peclinic.eeg.marks import SPOILING
from peclinic.eeg.montages import Derivation, build_montage
from peclinic.eeg.profiles import MontageKind, Profile
from peclinic.eeg.quality import Quality
from peclinic.eeg.recording import Samples
from peclinic.eeg.signals import Conditioning, read_piece
from peclinic.errors import InputError


def recorded_channels(study: Study, profile: Profile) -> dict[str, Derivation]:
    montage = build_montage(
        study.recording.channels,
        MontageKind.AS_RECORDED,
        excluded=study.excluded_electrodes,
        lowest_rate_hz=profile.lowest_rate_hz,
    )
    return {derivation.name: derivation for derivation in montage.derivations}


def channel_names(studies: Iterable[Study], profile: Profile) -> list[str]:
    """Those that any of the studies has at the profile's rate."""
    names: dict[str, Derivation] = {}
    for study in studies:
        with suppress(InputError):
            names |= recorded_channels(study, profile)
    return list(names)


def has_channels(study: Study, channels: Iterable[str], profile: Profile) -> bool:
    return set(channels) <= set(channel_names([study], profile))


def spoiled(study: Study, start_s: NDArray[np.float64], length_s: float) -> NDArray[np.bool_]:
    """Which of the windows touch a stretch that is marked as artifact or excluded."""
    touched = np.zeros(start_s.size, bool)
    for mark in study.marks:
        if mark.kind in SPOILING:
            touched |= (start_s < mark.end_s) & (start_s + length_s > mark.onset_s)
    return touched


def read_around(
    study: Study,
    derivations: Sequence[Derivation],
    profile: Profile,
    anchor_s: float,
    offsets_s: tuple[float, float],
    *,
    as_seen: bool = False,
) -> Samples:
    """Read the samples between two offsets from a moment.

    They are NaN across a gap and, unless they are to be `as_seen`, where they are unusable.
    """
    rate_hz, segments = profile.rate_hz or 0, study.recording.segments
    count = round((offsets_s[1] - offsets_s[0]) * rate_hz)
    out = np.full((len(derivations), count), np.nan, np.float32)
    # Times are often rounded, so a moment just before a segment belongs to it.
    index = next((i for i, s in enumerate(segments) if s.start_s - 0.5 <= anchor_s < s.end_s), None)
    if index is None:
        return out
    segment = segments[index]
    first = round((anchor_s + offsets_s[0] - segment.start_s) * rate_hz)
    low, high = max(first, 0), min(first + count, segment.sample_count(rate_hz))
    if high > low:
        seconds = range(math.floor(low / rate_hz), math.ceil(high / rate_hz))
        conditioning = Conditioning(rate_hz, profile.high_pass_hz, profile.low_pass_hz)
        piece = read_piece(study.recording, index, seconds, derivations, conditioning)
        kept = np.arange(low, high)
        bad = piece.qualities[:, (kept // rate_hz).astype(int) - seconds.start] != Quality.GOOD
        bad |= spoiled(study, segment.start_s + kept / rate_hz, 0)
        out[:, kept - first] = np.where(
            bad & (not as_seen), np.nan, piece.samples[:, kept - piece.first_sample]
        )
    return out


def rate_notes(studies: Sequence[Study], profile: Profile) -> list[str]:
    """PE at one rate differs with the recorder's bandwidth, which resampling cannot restore."""
    rates = {c.sampling_rate_hz for s in studies for c in s.recording.channels if c.is_eeg}
    if profile.low_pass_hz or min(rates, default=math.inf) >= 0.95 * (profile.rate_hz or 0):
        return []
    return [
        f"EEG at {min(rates):g} Hz was resampled to the paper's {profile.rate_hz:g} Hz, which "
        "lowers PE. Compare changes, not levels."
    ]

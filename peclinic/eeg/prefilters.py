"""The recorder's own filters, as far as the header states them."""

import re

from peclinic.eeg.profiles import Profile
from peclinic.eeg.recording import Recording

# A number without a unit is in Hz. One in seconds is a time constant.
_CUTOFF = re.compile(
    r"\b(HPF?|LPF?|HFF|LFF)\s*[:=]?\s*(\d+(?:[.,]\d+)?)(?![.,]?\d|\s*(?:k|mHz|m?s\b|sec))",
    re.IGNORECASE,
)
# The usual clinical setting, a time constant of 0.1 s.
_HARMLESS_HIGH_PASS_HZ = 1.6


def prefilter_notes(recording: Recording, profile: Profile) -> list[str]:
    """Warnings where the recorder removed part of the band that the profile looks at."""
    notes = []
    for stated in dict.fromkeys(c.prefilter for c in recording.channels if c.is_eeg):
        for kind, written in _CUTOFF.findall(stated):
            cutoff_hz = float(written.replace(",", "."))
            if kind.upper().startswith(("LP", "HFF")):
                side, cuts_in = "above", 0 < cutoff_hz < (profile.low_pass_hz or 0)
            else:
                limit_hz = max(profile.high_pass_hz or cutoff_hz, _HARMLESS_HIGH_PASS_HZ)
                side, cuts_in = "below", cutoff_hz > limit_hz
            if cuts_in:
                notes.append(
                    f"The recorder filtered out activity {side} {cutoff_hz:g} Hz. That changes "
                    "PE, so a comparison with other recordings or the healthy band is doubtful."
                )
    return list(dict.fromkeys(notes))

"""A trend as arrays in the result cache."""

import json
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from peclinic.analysis.result_cache import Arrays, cached_arrays
from peclinic.analysis.trends import METHOD_VERSION, Trend, compute_trend
from peclinic.eeg.profiles import MontageKind, Profile
from peclinic.eeg.recording import Recording
from peclinic.threads import Progress

_ARRAYS = ("start_s", "segment", "values", "qualities")


def trend_to_arrays(trend: Trend) -> Arrays:
    about = json.dumps([trend.profile.montage, trend.channels, trend.notes])
    return {"about": about} | {name: getattr(trend, name) for name in _ARRAYS}


def trend_from_arrays(profile: Profile, stored: Arrays) -> Trend:
    montage, channels, notes = json.loads(str(stored["about"]))
    return Trend(
        profile=replace(profile, montage=MontageKind(montage)),
        channels=tuple(channels),
        notes=tuple(notes),
        **{name: stored[name] for name in _ARRAYS},
    )


def cached_trend(
    folder: Path,
    recording: Recording,
    profile: Profile,
    excluded: Collection[str],
    progress: Progress | None,
) -> Trend:
    def compute() -> Arrays:
        return trend_to_arrays(
            compute_trend(recording, profile, excluded=excluded, progress=progress)
        )

    settings = (METHOD_VERSION, profile, sorted(excluded))
    return trend_from_arrays(profile, cached_arrays(folder, recording, "trend", settings, compute))

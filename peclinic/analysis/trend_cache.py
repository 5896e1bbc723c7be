"""Trends kept on disk, so that reopening a visit computes nothing."""

import contextlib
import hashlib
import json
import uuid
import zipfile
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np

from peclinic.analysis.trends import METHOD_VERSION, Trend, compute_trend
from peclinic.eeg.profiles import MontageKind, Profile
from peclinic.eeg.recording import Recording
from peclinic.threads import Progress

_ARRAYS = ("start_s", "segment", "values", "qualities")


def cached_trend(
    folder: Path,
    recording: Recording,
    profile: Profile,
    excluded: Collection[str],
    progress: Progress | None,
) -> Trend:
    """`folder` belongs to one file's content. The key covers all else that the trend depends on."""
    key = repr((METHOD_VERSION, profile, sorted(excluded), recording.channels, recording.segments))
    path = folder / f"trend-{hashlib.sha256(key.encode()).hexdigest()[:32]}.npz"
    try:
        return _load(path, profile)
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        pass
    trend = compute_trend(recording, profile, excluded=excluded, progress=progress)
    # A cache that cannot be written costs time, never a result.
    with contextlib.suppress(OSError):
        _save(path, trend)
    return trend


def _load(path: Path, profile: Profile) -> Trend:
    with path.open("rb") as file, np.load(file) as stored:
        montage, channels, notes = json.loads(stored["about"].item())
        return Trend(
            profile=replace(profile, montage=MontageKind(montage)),
            channels=tuple(channels),
            notes=tuple(notes),
            **{name: stored[name] for name in _ARRAYS},
        )


def _save(path: Path, trend: Trend) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(f"{uuid.uuid4().hex}.part")
    about = json.dumps([trend.profile.montage, trend.channels, trend.notes])
    try:
        with unfinished.open("wb") as file:
            np.savez(file, about=about, **{name: getattr(trend, name) for name in _ARRAYS})
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)

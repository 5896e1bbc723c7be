"""A band as plain JSON: its profile and each control's summary values. Limits follow from them."""

import json
import math
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

from peclinic.analysis.bands import (
    BAND_CHANNELS,
    FEWEST_CONTROLS,
    Control,
    Eyes,
    ReferenceBand,
    band_of,
)
from peclinic.analysis.blocks import BLOCK_S
from peclinic.eeg.profiles import STANDARD
from peclinic.errors import InputError
from peclinic.resources import MODELS

_FORMAT, _VERSION = "peclinic-band", 2


def band_to_json(band: ReferenceBand) -> str:
    about = {
        "format": _FORMAT,
        "version": _VERSION,
        "name": band.name,
        "profile": asdict(band.profile),
        "block_s": BLOCK_S,
    }
    # One control a line keeps the file short and its changes readable.
    closed, opened = (
        ",\n".join(json.dumps(asdict(control)) for control in controls)
        for controls in (band.controls, band.eyes_open.controls if band.eyes_open else ())
    )
    lists = f'"controls": [\n{closed}\n], "controls_eyes_open": [\n{opened}\n]'
    return f"{json.dumps(about)[:-1]}, {lists}}}\n"


def band_from_json(content: str | bytes) -> ReferenceBand:
    try:
        stored = json.loads(content)
        if stored["format"] != _FORMAT:
            raise KeyError("format")
        version = int(stored["version"])
        if 1 <= version <= _VERSION:
            same_method = (stored["profile"], stored["block_s"]) == (asdict(STANDARD), BLOCK_S)
            # Version 1 knew only closed eyes.
            opened = stored["controls_eyes_open"] if version > 1 else ()
            band = band_of(
                str(stored["name"]), map(_control, stored["controls"]), map(_control, opened)
            )
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError) as error:
        raise InputError("This is not a PE Clinic band file, or it is damaged.") from error
    if not 1 <= version <= _VERSION:
        raise InputError(
            f"The band file has format {version}; this version reads up to {_VERSION}."
        )
    if not same_method:
        raise InputError("The band was built under another profile than the standard one.")
    if not band.limits:
        raise InputError(f"The band has no electrode with at least {FEWEST_CONTROLS} controls.")
    return band


def _control(stored: dict[str, Any]) -> Control:
    levels = {channel: float(value) for channel, value in stored["levels"].items()}
    blocks = {channel: tuple(map(float, stored["blocks"][channel])) for channel in levels}
    values = [
        *levels.values(),
        *(value for each in blocks.values() for value in each or [math.nan]),
    ]
    if not all(0 < value <= 1 for value in values) or not levels.keys() <= set(BAND_CHANNELS):
        raise ValueError("not the PE of a standard channel")
    age = None if stored["age_years"] is None else float(stored["age_years"])
    return Control(str(stored["source"]), age, float(stored["recorded_s"]), blocks, levels)


@cache
def shipped_band() -> ReferenceBand:
    return band_from_json((MODELS / "healthy-band.json").read_bytes())


def read_band(path: Path | None) -> ReferenceBand:
    """The band in a file or, without one, the shipped band."""
    try:
        return band_from_json(path.read_bytes()) if path else shipped_band()
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def band_for(band: ReferenceBand, eyes: Eyes) -> ReferenceBand:
    """A hospital's band without controls for open eyes borrows the shipped ones."""
    if eyes is Eyes.CLOSED:
        return band
    return band.eyes_open or shipped_band().eyes_open or band

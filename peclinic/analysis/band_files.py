"""A band as plain JSON: its profile and each control's summary values. Limits follow from them."""

import json
import math
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

from peclinic.analysis.bands import BAND_CHANNELS, FEWEST_CONTROLS, Control, ReferenceBand
from peclinic.analysis.blocks import BLOCK_S
from peclinic.eeg.profiles import STANDARD
from peclinic.errors import InputError
from peclinic.resources import MODELS

_FORMAT, _VERSION = "peclinic-band", 1


def band_to_json(band: ReferenceBand) -> str:
    about = {
        "format": _FORMAT,
        "version": _VERSION,
        "name": band.name,
        "profile": asdict(band.profile),
        "block_s": BLOCK_S,
    }
    # One control a line keeps the file short and its changes readable.
    controls = ",\n".join(json.dumps(asdict(control)) for control in band.controls)
    return f'{json.dumps(about)[:-1]}, "controls": [\n{controls}\n]}}\n'


def band_from_json(content: str | bytes) -> ReferenceBand:
    try:
        stored = json.loads(content)
        if stored["format"] != _FORMAT:
            raise KeyError("format")
        version = int(stored["version"])
        if version == _VERSION:
            same_method = (stored["profile"], stored["block_s"]) == (asdict(STANDARD), BLOCK_S)
            band = ReferenceBand(str(stored["name"]), tuple(map(_control, stored["controls"])))
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError) as error:
        raise InputError("This is not a PE Clinic band file, or it is damaged.") from error
    if version != _VERSION:
        raise InputError(f"The band file has format {version}; this version reads {_VERSION}.")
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

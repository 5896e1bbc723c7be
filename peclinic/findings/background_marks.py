"""What a doctor's marks say of the background."""

import re
from collections.abc import Sequence
from dataclasses import replace

from peclinic.classifiers.spikes.focus import REGIONS, Focus, region_of
from peclinic.eeg.electrodes import STANDARD, side
from peclinic.eeg.marks import BACKGROUND_MARKS, Mark, Side
from peclinic.findings.background import Background, Feature, is_slow_rhythm

MARKS = dict(zip(Feature, BACKGROUND_MARKS, strict=True))
_NUMBER = r"(\d+(?:\.\d+)?)(?: ?(?:-|–|to) ?[\d.]+)?"
_SIDES = {Side.LEFT: r"\b(?:left|l)\b", Side.RIGHT: r"\b(?:right|r)\b"}
_BOTH = r"\b(?:both|bi-?(?:lateral|frontal|temporal|central|parietal|occipital))"
_LARGER = r"larger|higher|greater|bigger|better|more|>"


def _frequency_hz(mark: Mark) -> float | None:
    """Of a range it is the lower end. A number needs its unit unless it stands alone."""
    words = mark.text.lower().replace(",", ".").strip()
    found = re.search(rf"{_NUMBER} ?(?:hz|c?/s|cps)", words) or re.fullmatch(_NUMBER, words)
    return float(found[1]) if found else None


def _sides(mark: Mark) -> list[Side]:
    """In the order in which they are named."""
    words = f"{mark.side} {mark.text}".lower()
    at = {found.start(): each for each, own in _SIDES.items() if (found := re.search(own, words))}
    return [at[start] for start in sorted(at)]


def _smaller_side(mark: Mark) -> Side:
    if not (sides := _sides(mark)):
        return Side.UNCLEAR
    is_left = (sides[0] is Side.LEFT) != bool(re.search(_LARGER, mark.text.lower()))
    return Side.LEFT if is_left else Side.RIGHT


def _foci(mark: Mark) -> list[Focus]:
    words, sides = mark.text.lower(), _sides(mark)
    if re.search(_BOTH, f"{mark.side} {words}") or sides[1:]:
        sides = [Side.BOTH]
    named = [name for name in STANDARD if re.search(rf"\b{name.lower()}\b", words)]
    if named and not sides:
        return [
            Focus(Side.BOTH if side(e) == "midline" else Side(side(e)), region_of(e)) for e in named
        ]
    regions = [name for name in REGIONS if name[:-2] in words] or list(map(region_of, named))
    return [Focus(next(iter(sides), Side.UNCLEAR), region) for region in regions or ["region"]]


def with_marks(found: Background, marks: Sequence[Mark], age_years: float | None) -> Background:
    """The doctor has the last word. Of marks that contradict each other, the finding stands."""
    for feature, (present, absent) in MARKS.items():
        own = [mark for mark in marks if mark.kind is present]
        if not (own or any(mark.kind is absent for mark in marks)):
            continue
        found = replace(found, stated=found.stated | {feature})
        match feature:
            case Feature.RHYTHM:
                hz = (
                    min(filter(None, map(_frequency_hz, own)), default=found.rhythm_hz)
                    if own
                    else None
                )
                is_slow = is_slow_rhythm(hz, age_years)
                found = replace(found, rhythm_hz=hz, diffuse=is_slow or found.diffuse)
            case Feature.ASYMMETRY:
                found = replace(found, smaller_on=tuple(map(_smaller_side, own[:1])))
            case Feature.DIFFUSE:
                found = replace(
                    found, diffuse=bool(own), is_possibly_slow=False, may_be_drowsy=False
                )
            case Feature.FOCAL:
                found = replace(
                    found, focal=tuple(dict.fromkeys(each for mark in own for each in _foci(mark)))
                )
            case Feature.FAST:
                found = replace(found, excess_fast=bool(own))
    return found

"""What a channel's label says: an electrode and its reference, another signal, or nothing."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from peclinic.eeg.electrodes import EARS, STANDARD, canonical
from peclinic.eeg.recording import ChannelKind

COMMON_REFERENCE = "Ref"
UNUSED = "Unused"
_PREFIX = re.compile(r"^((EEG|POL)[\s:_.-]*)+", re.IGNORECASE)
_ECG = re.compile(
    r"E[CK]G|Э[\u041aK]Г|心[電电]|심전도|\b(HEART|HERZ|COEUR|CUORE|CARDIO)\b(?! ?RATE)",
    re.IGNORECASE,
)
PHOTIC = re.compile(
    r"PHOT|FOTO?\b|FOTO[ -]?E?STIM|F[OÓ]TIC|FLASH|FLITS|BLITZ|FLACKER|STROB|"
    r"\b(IPS|SLI|ELI|FEI|LFP?S)\b|光刺激|[閃闪]光|ФОТО",
    re.IGNORECASE,
)
_NOT_EEG = re.compile(
    r"EOG|EMG|RESP|STATUS|TRIG|MARK|EVENT|ANNOT|S[AP]O2|CO2|PLETH|PULSE ?RATE|THOR|ABD|"
    r"CHEST|CHIN|FLOW|SNOR|NASAL|ACCEL|GYRO|BODY|POSITION|BATTERY|IMPED|UNUSED|DUMMY|"
    r"\b(LOC|ROC|PG[12]|VNS|DC ?\d*|STIM?|IPS|HR|PR|IBI|OSAT|BURSTS|SUPPR|TEMP|[LR]? ?LEG)\b|"
    r"\b(IMP|K?OHMS?|QUAL(ITY)?|CQ|AEEG)\b|^\W*$|^\$|^GND\b",
    re.IGNORECASE,
)
_CHANNEL_NUMBER = re.compile(r"(CH|CHAN|E)?\d{1,3}", re.IGNORECASE)
# As in "Fp1Ref" and "C3A2".
_JOINED = re.compile(r"([A-Z]{1,2}(?:\d\d?|Z))(REF|AVG?|LE|[AM][12])", re.IGNORECASE)
# Cyrillic letters that stand in for Latin ones in labels typed on a Russian keyboard.
_LOOK_ALIKE = str.maketrans("\u0410\u0421\u041e\u0420\u0422\u0440", "ACOPTp")
_REFERENCE_NAMES = {
    "": COMMON_REFERENCE, "REF": COMMON_REFERENCE, "RF": COMMON_REFERENCE,
    "A1A2": "LE", "A12": "LE", "M1M2": "LE", "AV": "AVG", "AR": "AVG", "CAR": "AVG",
    "AVERAGE": "AVG", "AVEREF": "AVG", "COMMON": COMMON_REFERENCE, "A2A1": "LE", "M2M1": "LE",
}  # fmt: skip
_OTHER_REFERENCES = re.compile(
    r"LE|AVG|AAV|GND|G\d\d?|C?REF\w*|COM|CMS|ORG|BN|LM|LINKED\w*|EARS?|0V"
)


@dataclass(frozen=True)
class Meaning:
    kind: ChannelKind
    name: str
    electrode: str = ""
    reference: str = ""


def is_known_reference(name: str) -> bool:
    """Whether what follows the electrode in a label is known to name a reference."""
    return bool(canonical(name) or _OTHER_REFERENCES.fullmatch(name.upper()))


def taken_for_contacts(labels: Sequence[str]) -> list[str]:
    """Name the 10-20 electrodes whose labels stand in a row of numbered contacts, on a cap."""
    firsts = [words[0].upper() for words in map(_words, labels) if words]
    contacts = _numbered_contacts(firsts)
    kept = [word for word in firsts if word not in contacts and canonical(word) in STANDARD]
    lost = {canonical(word) for word in contacts} - set(map(canonical, kept))
    return [name for name in STANDARD if name in lost] if kept else []


def with_reference(label: str, reference: str) -> str:
    """Add the reference that a header states apart, where the label is only an electrode."""
    words = _words(label)
    return (
        f"{label}-{reference}" if reference and len(words) == 1 and canonical(words[0]) else label
    )


def interpret(labels: Sequence[str]) -> list[Meaning]:
    """Read together: C3 among C1..C12 is a depth contact, and 01 among 01..32 a number."""
    words = [_words(label) for label in labels]
    contacts = _numbered_contacts([parts[0].upper() for parts in words if parts])
    return [_meaning(label, parts, contacts) for label, parts in zip(labels, words, strict=True)]


def _words(label: str) -> list[str]:
    """The prefix can stand before both electrodes, as in "EEG Fp1-EEG F7"."""
    plain = _PREFIX.sub("", re.sub(r"-EEG (?=\w)", "-", unicodedata.normalize("NFKC", label)))
    words = re.findall(r"[^\W_]+", plain.translate(_LOOK_ALIKE))
    # A number before the electrode is the channel's: "1 Fp1", "Ch12-C3".
    if (
        words[1:]
        and _CHANNEL_NUMBER.fullmatch(words[0])
        and not canonical(words[0])
        and canonical(words[1])
    ):
        return words[1:]
    # One electrode under both of its names, as in "T3/T7" or "T7 (T3)".
    if (
        words[1:]
        and words[0].upper() != words[1].upper()
        and canonical(words[0])
        and canonical(words[0]) == canonical(words[1])
    ):
        return words[1:]
    if words and (joined := _JOINED.fullmatch(words[0])) and canonical(joined[1]):
        return [*joined.groups(), *words[1:]]
    return words


def _numbered_contacts(firsts: list[str]) -> set[str]:
    series = defaultdict(set)
    for word in firsts:
        if match := re.fullmatch(r"([A-Z]*)(\d+)", word, re.ASCII):
            series[match[1]].add(word)
    has_midline = any(word.endswith("Z") and canonical(word) for word in firsts)
    has_poles = all(series.get(pole) == {f"{pole}1", f"{pole}2"} for pole in ("FP", "O"))
    is_cap = has_midline or has_poles
    contacts: set[str] = set()
    for letters, members in series.items():
        if letters:
            in_a_row = all(f"{letters}{number}" in members for number in range(1, 5))
            # Caps go on to 11 and 12 below the 10-10 system's last ring, and leave gaps in a row.
            beyond = {f"{letters}11", f"{letters}12"} if canonical(f"{letters}7") else set()
            is_full_row = all(f"{letters}{number}" in members for number in range(1, 11))
            is_of_the_cap = all(map(canonical, members - beyond)) and (
                has_midline or not (is_full_row and members & beyond)
            )
            numbered = in_a_row and not (is_cap and is_of_the_cap)
        else:
            numbered = "03" in members or not any(canonical(w) for w in firsts if w not in members)
        if numbered:
            contacts |= members
    return contacts


def _meaning(label: str, words: list[str], contacts: set[str]) -> Meaning:
    name = re.sub(r"-REF$", "", _PREFIX.sub("", label), flags=re.IGNORECASE).rstrip(". ")
    if not name or name.isdigit():
        name = label
    if _ECG.search(label):
        return Meaning(ChannelKind.ECG, name)
    if PHOTIC.search(label) or _NOT_EEG.search((_PREFIX.sub("", label) or label).replace("_", " ")):
        return Meaning(ChannelKind.OTHER, name)
    electrode = canonical(words[0]) if words and words[0].upper() not in contacts else None
    if electrode is None:
        return Meaning(ChannelKind.UNNAMED, name)

    # Exporters number repeated labels, as in T8-P8-1.
    rest = "".join(word for word in words[1:] if not (word.isdigit() and len(word) == 1)).upper()
    other = canonical(rest)
    if other == electrode:
        return Meaning(ChannelKind.OTHER, name)
    reference = other or _REFERENCE_NAMES.get(rest, rest)
    bipolar = other is not None and (other not in EARS or electrode in EARS)
    name = f"{electrode}-{other}" if bipolar else electrode
    return Meaning(ChannelKind.SCALP, name, electrode, reference)

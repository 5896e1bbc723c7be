"""Seizures from annotations. One counts only if it says no more than a seizure's onset or end."""

import re
from collections.abc import Iterable
from dataclasses import replace
from enum import Enum, auto

from peclinic.eeg.marks import Mark, MarkKind
from peclinic.eeg.recording import Annotation

_KINDS = (
    r"(?:(?:non.?)?convulsive|focal|generali[sz]ed|absence|(?:sub)?clinical|electrographic|eeg"
    r"|tonic|clonic|myoclonic|typical)"
)
_SEIZURE = rf"(?:{_KINDS}[ -])*(?:seizure|seiz|sz) ?#?\d*"
_ONSET = re.compile(
    rf"{_SEIZURE}|(?:{_SEIZURE} ?(?:onset|starts?|begins?)|(?:onset|start) of {_SEIZURE}"
    r"|ictal onset|eeg onset)\b[^?]*"
)
_END = re.compile(rf"(?:{_SEIZURE} ?(?:ends?|ended|offset|stops?|stopped)|end of {_SEIZURE})\b.*")
_MENTION = re.compile(r"seiz|\bsz|ictal")
# An EEG onset and a clinical one, this close and with no end between them, are one seizure's.
_SAME_SEIZURE_S = 30


class Reading(Enum):
    ONSET = auto()
    END = auto()
    UNCLEAR = auto()
    OTHER = auto()


def reading_of(words: str) -> Reading:
    plain = " ".join(words.lower().replace("_", " ").strip(" .!").split())
    if _ONSET.fullmatch(plain):
        return Reading.ONSET
    if _END.fullmatch(plain):
        return Reading.END
    return Reading.UNCLEAR if _MENTION.search(plain) else Reading.OTHER


def annotated_seizures(annotations: Iterable[Annotation], recording_end_s: float) -> list[Mark]:
    marks: list[Mark] = []
    for note in sorted(annotations, key=lambda note: note.onset_s):
        reading = reading_of(note.text)
        since_s = note.onset_s - marks[-1].onset_s if marks and not marks[-1].duration_s else None
        if reading is Reading.END and since_s is not None:
            marks[-1] = replace(marks[-1], duration_s=since_s)
        elif reading is Reading.ONSET and 0 <= note.onset_s < recording_end_s:
            is_same = since_s is not None and since_s <= _SAME_SEIZURE_S
            if not is_same or note.text == marks[-1].text:
                marks.append(Mark(MarkKind.SEIZURE, note.onset_s, note.duration_s, note.text))
    return marks

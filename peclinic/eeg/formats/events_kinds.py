"""What the words of an events table's row say: a kind of mark, and whether it starts or ends."""

import re
from enum import Enum, auto

from peclinic.eeg.marks import MarkKind
from peclinic.eeg.notes.grammar import is_hedged, understand
from peclinic.eeg.notes.seizures import Reading, names_a_seizure, reading_of

# In this project's own tables, "note" is a doctor's, and this is one from another table.
IMPORTED_NOTE = "annotation"
KINDS = {kind.value: kind for kind in MarkKind} | {
    IMPORTED_NOTE: MarkKind.NOTE,
    "sz": MarkKind.SEIZURE,
    "seiz": MarkKind.SEIZURE,
    "burst": MarkKind.DISCHARGE,
    "artefact": MarkKind.ARTIFACT,
    "artf": MarkKind.ARTIFACT,
    "hv": MarkKind.HYPERVENTILATION,
    "photic stimulation": MarkKind.PHOTIC,
}
# SzCORE's subtypes, and those of the Temple University corpus.
_SEIZURE_TYPE = re.compile(r"sz[_-].*|(fn|gn|sp|cp|ab|tn|cn|tc|at|my)sz|ictal", re.IGNORECASE)
# MNE-Python's name for a stretch that is to be left out.
_BAD = re.compile(r"bad([ _-].*)?", re.IGNORECASE)


class Edge(Enum):
    START = auto()
    END = auto()


_EDGES = {
    Edge.START: r"(?:onset|start(?:s|ed)?|begin(?:s|ning|n)?|began|on)",
    Edge.END: r"(?:end(?:s|ed|e)?|offset|stop(?:s|ped)?|finish(?:ed)?|off)",
}
_WITH_EDGE = {
    edge: re.compile(rf"(?:{words} (?:of )?(?P<after>.+)|(?P<before>.+?) ?{words})")
    for edge, words in _EDGES.items()
}


def _plain(words: str) -> str:
    return " ".join(re.findall(r"[^\W_]+|\?", words[:200].lower()))


def edge_of(words: str) -> Edge | None:
    """Read a cell that says only "start" or "end", in any of their forms."""
    return next((edge for edge, own in _EDGES.items() if re.fullmatch(own, _plain(words))), None)


def kind_of(words: str) -> tuple[MarkKind | None, Edge | None]:
    """Read "sz_foc", "Sleep" or "HV end". The kind is None where the words name none."""
    plain, reading = _plain(words), reading_of(words)
    if plain in KINDS:
        return KINDS[plain], None
    if reading is Reading.END:
        return MarkKind.SEIZURE, Edge.END
    for edge, pattern in _WITH_EDGE.items():
        if found := pattern.fullmatch(plain):
            subject = found["after"] or found["before"]
            if subject in KINDS or _SEIZURE_TYPE.fullmatch(subject.replace(" ", "_")):
                return KINDS.get(subject, MarkKind.SEIZURE), edge
    # A table's seizure counts as confirmed. As a note, it goes to review.
    if reading is not Reading.OTHER and is_hedged(words):
        return None, None
    if reading is Reading.ONSET and any(each.phase for each in understand(words)):
        return MarkKind.SEIZURE, Edge.START
    if reading is Reading.ONSET or _SEIZURE_TYPE.fullmatch(words) or names_a_seizure(words):
        return MarkKind.SEIZURE, None
    return (MarkKind.ARTIFACT if _BAD.fullmatch(words) else None), None

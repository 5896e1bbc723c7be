"""One annotation's text from the several fields in which a format keeps it."""

from collections.abc import Sequence

from peclinic.eeg.notes.seizures import Reading, reading_of

# These say nothing that another field does not.
_PLAIN_TYPES = ("comment", "stimulus", "response", "event", "marker", "annotation", "note")


def joined_words(fields: Sequence[str]) -> str:
    """The first field is the type. A later one that tells of a seizure's start or end is all."""
    for words in fields[1:]:
        if reading_of(words) in (Reading.ONSET, Reading.END):
            return words
    filled = list(dict.fromkeys(filter(None, fields)))
    return " ".join([words for words in filled if words.lower() not in _PLAIN_TYPES] or filled[-1:])

"""Notes on the running of a clinic, such as its last backup. Each is a small file in `upkeep/`.

They are not in the database, so that they can be read when it cannot. None names a patient.
"""

import json
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from pathlib import Path

from peclinic import text
from peclinic.clinic.storage.database import now
from peclinic.writing import replacing


class Topic(StrEnum):
    BACKUP = "backup"
    CHECK = "check"
    VERIFICATION = "verification"
    ANALYSIS_STOP = "analysis-stop"
    SETTINGS = "settings"
    CLOCK = "clock"
    EXPORT = "export"


@dataclass(frozen=True)
class Note:
    at: datetime
    facts: dict[str, str]


def write_note(folder: Path, topic: Topic, /, **facts: str) -> None:
    """A note that cannot be written must not fail the work that it tells of."""
    with suppress(OSError), replacing(folder / "upkeep" / f"{topic}.json") as file:
        file.write(json.dumps({"at": now().isoformat(), "facts": facts}).encode())


def read_note(folder: Path, topic: Topic) -> Note | None:
    try:
        stored = json.loads((folder / "upkeep" / f"{topic}.json").read_bytes())
        facts = {name: str(value) for name, value in stored["facts"].items()}
        return Note(datetime.fromisoformat(stored["at"]), facts)
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None


def note_outcome(folder: Path, topic: Topic, problems: list[str], **facts: str) -> None:
    """Note that a backup or a check ran to its end, and how many problems it found."""
    fault = f"it found {text.counted(len(problems), 'problem')}." if problems else ""
    write_note(folder, topic, fault=fault, **facts)

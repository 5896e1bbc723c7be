"""Whether signed reports reach the export folder."""

from datetime import timedelta

from peclinic import text
from peclinic.clinic.records.exports import waiting_exports
from peclinic.clinic.storage import upkeep
from peclinic.clinic.storage.database import Clinic, now
from peclinic.web.server.status.findings import Finding, moment

_TOPIC = "Export of reports"
_PATIENCE = timedelta(minutes=2)


def exports(clinic: Clinic, folder: str) -> list[Finding]:
    """The folder itself is not touched: it may be a share that hangs, and would hang the screen."""
    waiting, note = waiting_exports(clinic), upkeep.read_note(clinic.folder, upkeep.Topic.EXPORT)
    if not waiting:
        last = f"The last was written on {moment(note.at)}" if note else "None has been written"
        return [Finding(_TOPIC, f"None waits for {folder}. {last}.")] if folder else []
    state = f"Waiting since {moment(waiting[0])}: {text.counted(len(waiting), 'signed report')}."
    if not folder:
        return [Finding(_TOPIC, state, "Set PECLINIC_EXPORT_DIR again, and restart the server.")]
    if fault := note and note.facts.get("fault"):
        state += f" {folder} cannot be written: {fault}."
    advice = (
        f"See that {folder} is mounted, has room, and can be written by the service. The reports "
        "are safe, and then follow by themselves."
    )
    return [Finding(_TOPIC, state, advice if fault or now() - waiting[0] > _PATIENCE else "")]

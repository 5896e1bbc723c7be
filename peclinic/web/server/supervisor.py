"""Keeping the analysis process going, from the server."""

import logging
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from peclinic.clinic.storage import upkeep
from peclinic.clinic.storage.database import FOLDER_VARIABLE, Clinic
from peclinic.web.server import warm_up
from peclinic.web.server.settings import settings

IMPORT_VARIABLE, EXPORT_VARIABLE = "PECLINIC_IMPORT_DIR", "PECLINIC_EXPORT_DIR"
_PAUSE_AFTER_FAILURE_S = 2.0


def _wait_for_kernels(output: IO[bytes]) -> None:
    """The process writes a line once it has compiled them. If it dies, nobody should wait."""
    with suppress(OSError, ValueError):
        os.read(output.fileno(), 1)
    warm_up.kernels_compiled.set()


def _how_it_ended(status: int) -> str:
    if status >= 0:
        return f"ended with status {status}"
    if -status != signal.SIGKILL:
        return f"was ended by signal {-status}"
    return "was killed, which most often means that memory ran out"


def _run_once(folder: Path, stopping: threading.Event) -> str:
    """Run the process until it dies or the server stops, and say how it ended."""
    # -P: a folder called peclinic in the working directory must not be taken for this package.
    command = [sys.executable, "-P", "-m", "peclinic.web.server.analysis_process"]
    environment = os.environ | {FOLDER_VARIABLE: str(folder)}
    environment[IMPORT_VARIABLE] = str(settings().import_dir or "")
    environment[EXPORT_VARIABLE] = str(settings().export_dir or "")
    try:
        with subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment
        ) as process:
            threading.Thread(target=_wait_for_kernels, args=[process.stdout], daemon=True).start()
            while process.poll() is None and not stopping.wait(_PAUSE_AFTER_FAILURE_S):
                pass
            process.terminate()
    except OSError as error:
        warm_up.kernels_compiled.set()
        return f"could not be started ({error.strerror})"
    return _how_it_ended(process.returncode)


@contextmanager
def running(clinic: Clinic) -> Iterator[None]:
    """Keep the process going, and start another should it die."""
    stopping = threading.Event()

    def supervise() -> None:
        while True:
            ending = _run_once(clinic.folder, stopping)
            # A signal to stop the whole service can reach the other process first.
            if stopping.wait(_PAUSE_AFTER_FAILURE_S):
                return
            logging.getLogger("peclinic").error(
                "The analysis process %s. Starting another.", ending
            )
            upkeep.write_note(clinic.folder, upkeep.Topic.ANALYSIS_STOP, ending=ending)

    supervisor = threading.Thread(target=supervise, daemon=True)
    supervisor.start()
    try:
        yield
    finally:
        stopping.set()
        supervisor.join()

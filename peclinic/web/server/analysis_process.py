"""The process that analyses filed recordings, at a low priority, so that screens stay quick."""

import logging
import math
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from peclinic.allocator import keep_freed_memory
from peclinic.clinic.intake.arrivals import scan_import_folder
from peclinic.clinic.intake.jobs import resume_jobs, run_next_job
from peclinic.clinic.intake.statuses import refresh_next_status
from peclinic.clinic.records.exports import export_next_report
from peclinic.clinic.storage import locks
from peclinic.clinic.storage.database import Clinic, data_folder, open_clinic
from peclinic.clinic.storage.faults import NotSavedError
from peclinic.errors import InputError
from peclinic.threads import keep_libraries_on_one_thread
from peclinic.web.server.kernel_warm_up import warm_up_kernels
from peclinic.web.server.logs import keep_logs_clean
from peclinic.web.server.supervisor import EXPORT_VARIABLE, IMPORT_VARIABLE

_LOOK_EVERY_S, _PAUSE_AFTER_FAILURE_S = 0.15, 2.0
_STATUS_EVERY_S, _SCAN_EVERY_S, _LONGEST_SCAN_PAUSE_S = 1.0, 3.0, 60.0
_EXPORT_EVERY_S = 2.0
_NICENESS, _SESSION_NICENESS = 15, Path("/proc/self/autogroup")
# Routine EEGs have a lane of their own, so that they never wait for a day of monitoring.
_LONGEST_IN_EACH_LANE_S = (3600, math.inf)


def _keep_doing(work: Callable[[], object], pause_s: float) -> None:
    """Pause whenever it says that there was nothing to do."""
    last_refusal = ""
    while True:
        try:
            if not work():
                time.sleep(pause_s)
            last_refusal = ""
        except NotSavedError as error:
            # Once, or the log would take what room is left.
            if str(error) != last_refusal:
                logging.getLogger("peclinic").warning("The analysis has to wait. %s", error)
            last_refusal = str(error)
            time.sleep(_PAUSE_AFTER_FAILURE_S)
        except Exception:
            logging.getLogger("peclinic").exception("An analysis failed")
            time.sleep(_PAUSE_AFTER_FAILURE_S)


def _scan(clinic: Clinic, folder: Path) -> None:
    """A large folder is looked at less often. One that cannot be read is named on the screen."""
    started = time.monotonic()
    with suppress(InputError):
        scan_import_folder(clinic, folder)
    time.sleep(min(10 * (time.monotonic() - started), _LONGEST_SCAN_PAUSE_S))


def _give_way() -> None:
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    # A core that runs only such work counts as free, so a screen never queues while another idles.
    if hasattr(os, "SCHED_IDLE"):
        with suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
    # Linux shares the processor out between sessions first. Without a nice session of its own,
    # this process would not yield to a proxy or a browser on the same machine.
    if os.access(_SESSION_NICENESS, os.W_OK):
        with suppress(OSError):
            os.setsid()
            _SESSION_NICENESS.write_text(str(_NICENESS))


def _start_lanes(clinic: Clinic) -> None:
    resume_jobs(clinic)
    lanes: list[tuple[Callable[[], object], float]] = [
        *((partial(run_next_job, clinic, s), _LOOK_EVERY_S) for s in _LONGEST_IN_EACH_LANE_S),
        (partial(refresh_next_status, clinic), _STATUS_EVERY_S),
    ]
    if folder := os.environ.get(IMPORT_VARIABLE):
        lanes.append((partial(_scan, clinic, Path(folder)), _SCAN_EVERY_S))
    if folder := os.environ.get(EXPORT_VARIABLE):
        lanes.append((partial(export_next_report, clinic, Path(folder)), _EXPORT_EVERY_S))
    for lane in lanes:
        threading.Thread(target=_keep_doing, args=lane, daemon=True).start()


def _end_with_the_server() -> None:
    """The pipe closes however the server ends. A job that is cut short starts again later."""
    try:
        os.read(sys.stdin.fileno(), 1)
    finally:
        os._exit(0)


def main() -> None:
    keep_logs_clean()
    keep_libraries_on_one_thread()
    keep_freed_memory()
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    try:
        clinic = open_clinic(data_folder())
        # The lock also tells the Status screen that this process is alive.
        with locks.holding(clinic.folder / locks.ANALYSIS, "Another is running.", wait_s=30):
            # Before it gives way, or a busy machine would never get its kernels. The server loads
            # them from the cache once it has this line.
            warm_up_kernels()
            print(flush=True)
            _give_way()
            _start_lanes(clinic)
            threading.Event().wait()
    except InputError as error:
        logging.getLogger("peclinic").error("The analysis process cannot start. %s", error)
    except KeyboardInterrupt:
        os._exit(0)
    except Exception:
        logging.getLogger("peclinic").exception("The analysis process cannot start")
    os._exit(1)


if __name__ == "__main__":
    main()

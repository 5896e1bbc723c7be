"""Starting the server: its routes, what it prepares, and what it keeps out of logs."""

import logging
import tempfile
import traceback
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module
from pathlib import Path

from anyio import to_thread
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.routing import Route
from streamlit import net_util
from streamlit.web import cli

from peclinic import resources
from peclinic.analysis.band_files import shipped_band
from peclinic.analysis.studies import Study, VisitRecord
from peclinic.analysis.treatment import follow_treatment
from peclinic.classifiers.seizures.model import SEIZURES
from peclinic.classifiers.seizures.tables import review_visits
from peclinic.clinic.files import clear_abandoned_uploads
from peclinic.eeg.reading import open_recording
from peclinic.eeg.simulate import simulated_edf
from peclinic.errors import InputError
from peclinic.threads import keep_libraries_on_one_thread
from peclinic.web import session, widgets

SCRIPT = Path(__file__).with_name("main.py")


async def _health(_request: Request) -> PlainTextResponse:
    return PlainTextResponse("ok")


ROUTES = [Route("/healthz", _health)]


def serve(address: str, port: int) -> None:
    options = {"server.address": address, "server.port": port}
    if address in ("0.0.0.0", "::"):
        options["browser.serverAddress"] = "localhost"
    flags = [f"--{name}={value}" for name, value in options.items()]
    cli.main(["run", str(resources.APP), *flags], prog_name="peclinic")


@asynccontextmanager
async def lifespan(_app: object) -> AsyncIterator[None]:
    """No request is answered before this has run, so `/healthz` means ready."""
    # Streamlit asks an outside service for this machine's address when it meets a foreign origin.
    for look_up in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, look_up, lambda: None)
    logging.getLogger("streamlit.error_util").addFilter(without_error_text)
    await to_thread.run_sync(_prepare)
    yield
    session.clinic().engine.dispose()


def _prepare() -> None:
    """Compile the kernels and load the slow libraries before the first doctor arrives."""
    keep_libraries_on_one_thread()
    clinic = session.clinic()
    clear_abandoned_uploads(clinic)
    with tempfile.TemporaryDirectory(dir=clinic.incoming) as folder:
        path = Path(folder, "warm-up.edf")
        path.write_bytes(simulated_edf(150))
        visit = VisitRecord("", (Study("", open_recording(path)),))
        _ = follow_treatment([visit], shipped_band()).headline
        review_visits([visit], SEIZURES.shipped)
    import_module("peclinic.report.summary")


def without_error_text(record: logging.LogRecord) -> bool:
    """Log an error's kind and place only: its text can quote a patient's details."""
    if record.exc_info and (error := record.exc_info[1]):
        frames = traceback.extract_tb(error.__traceback__)
        places = "".join(f"\n  {frame.filename}:{frame.lineno} in {frame.name}" for frame in frames)
        record.msg, record.args, record.exc_info = f"{type(error).__name__}{places}", (), None
    return True


def show_failure(error: Exception) -> bool:
    unexpected = (
        "Something went wrong, and this screen could not be finished. Reload the page; if it "
        "happens again, tell whoever looks after PE Clinic."
    )
    widgets.notice(str(error) if isinstance(error, InputError) else unexpected, "error")
    return True

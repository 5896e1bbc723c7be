import logging

import pytest

from peclinic.eeg.times import parse_seconds
from peclinic.errors import InputError
from peclinic.web.server.logs import keep_logs_clean


@pytest.fixture
def clean_logs():
    before = logging.getLogRecordFactory()
    keep_logs_clean()
    yield
    logging.setLogRecordFactory(before)


def test_any_log_gets_an_errors_kind_and_place_but_no_text_or_traceback(clean_logs, caplog):
    try:
        parse_seconds("Zoë Müller")
    except InputError as error:
        logging.getLogger("uvicorn.error").exception("Failed on %s", error)
    [line] = caplog.text.splitlines()
    assert "InputError at times.py:" in line
    assert "Müller" not in line

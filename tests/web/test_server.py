import logging
import sys

from peclinic.web.server import without_error_text


def test_the_log_gets_an_errors_kind_and_place_but_not_its_text():
    name = "Zoë Müller"
    try:
        raise KeyError(name)
    except KeyError:
        record = logging.LogRecord("", logging.ERROR, "", 0, "Uncaught", (), sys.exc_info())
    without_error_text(record)
    line = logging.Formatter().format(record)
    assert "KeyError" in line
    assert "test_server.py" in line
    assert name not in line

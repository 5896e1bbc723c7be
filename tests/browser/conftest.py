import os

import pytest

from tests.browser.driver import CHROMIUM, Doctor, Server, chromium


@pytest.fixture(scope="package")
def browser():
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Chromium on the PATH")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as server:
        yield server


@pytest.fixture
def doctor(browser, server):
    """Every test also checks that nothing failed, and that the browser asked no other host."""
    doctor = Doctor(browser, server.url)
    doctor.open()
    yield doctor
    doctor.close()
    assert doctor.script_errors == []
    assert [
        url for url in doctor.requests if not url.startswith((server.url, "blob:", "data:"))
    ] == []
    assert ".py:" not in server.log.read_text()

import anyio
import pytest

from peclinic.web.server import upload_throttle
from peclinic.web.server.upload_throttle import LONGEST_WAIT_S, PAGE_S


@pytest.mark.parametrize(
    ("since_s", "wait_s"), [(0, LONGEST_WAIT_S), (PAGE_S - 0.1, 0.1), (PAGE_S, 0), (3600, 0)]
)
def test_an_upload_waits_for_a_screen_but_never_for_long(monkeypatch, since_s, wait_s):
    waits = []

    async def sleep(seconds):
        waits.append(seconds)

    monkeypatch.setattr(upload_throttle, "_asked_at", upload_throttle._asked_at)
    monkeypatch.setattr(upload_throttle, "sleep", sleep)
    monkeypatch.setattr(upload_throttle, "monotonic", iter([0, since_s]).__next__)
    upload_throttle.claim()
    anyio.run(upload_throttle.give_way)
    assert waits == [pytest.approx(wait_s)]

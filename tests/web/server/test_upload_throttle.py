import anyio
import pytest

from peclinic.web import right_of_way
from peclinic.web.right_of_way import LONGEST_WAIT_S, PAGE_S


@pytest.mark.parametrize(
    ("since_s", "wait_s"), [(0, LONGEST_WAIT_S), (PAGE_S - 0.1, 0.1), (PAGE_S, 0), (3600, 0)]
)
def test_an_upload_waits_for_a_screen_but_never_for_long(monkeypatch, since_s, wait_s):
    waits = []

    async def sleep(seconds):
        waits.append(seconds)

    monkeypatch.setattr(right_of_way, "_asked_at", right_of_way._asked_at)
    monkeypatch.setattr(right_of_way, "sleep", sleep)
    monkeypatch.setattr(right_of_way, "monotonic", iter([0, since_s]).__next__)
    right_of_way.claim()
    anyio.run(right_of_way.give_way)
    assert waits == [pytest.approx(wait_s)]

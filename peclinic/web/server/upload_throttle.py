"""Screens go before uploads: a doctor waits for every page, but hardly minds a slower upload."""

import math
from time import monotonic

from anyio import sleep

# About how long a page takes to show.
PAGE_S = 0.6
# For each block, so that an upload goes on however busy the screens are.
LONGEST_WAIT_S = 0.3
_asked_at = -math.inf


def claim() -> None:
    """Someone has asked for a screen."""
    global _asked_at
    _asked_at = monotonic()


async def give_way() -> None:
    await sleep(max(min(_asked_at + PAGE_S - monotonic(), LONGEST_WAIT_S), 0))

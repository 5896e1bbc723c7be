"""Spreading work that releases the GIL over the machine's cores."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Job = TypeVar("Job")
Result = TypeVar("Result")


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def map_on_threads(
    work: Callable[[Job], Result], jobs: Sequence[Job], *, most_threads: int = 8
) -> Iterator[Result]:
    """Yield `work(job)` for each job, in order.

    Each call has its own pool: a shared one would deadlock when calls nest, and hang in a
    forked child. Numba's `parallel=True` aborts the process when two users call at once.
    """
    threads = min(core_count(), most_threads, len(jobs))
    if threads <= 1:
        yield from map(work, jobs)
        return
    pool = ThreadPoolExecutor(threads)
    try:
        yield from pool.map(work, jobs)
    finally:
        pool.shutdown(cancel_futures=True)

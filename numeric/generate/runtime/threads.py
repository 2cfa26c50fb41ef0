"""Sharing one large call among a few threads."""

from __future__ import annotations

import contextlib
import functools
import os
import threading
from collections.abc import Callable, Sequence
from typing import Any


def _cores() -> tuple[int, ...]:
    return tuple(sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else range(os.cpu_count() or 1))


def _thread_count() -> int:
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(len(_cores()), int(limit) if limit.isdecimal() else 4))


def _keep_to(cores: Sequence[int]) -> None:
    with contextlib.suppress(AttributeError, OSError):
        os.sched_setaffinity(0, cores)


@functools.lru_cache(maxsize=1)
def _crew(count: int, cores: tuple[int, ...], process: int) -> tuple[Any, list[Any]]:
    """A lock and the threads that it guards. They are kept for the next call, but a forked `process` needs its own.

    Each has its own share of the cores. Threads that pass the GIL back and forth would otherwise be put on one.
    """
    from concurrent.futures import ThreadPoolExecutor

    shares = [cores[first::count] for first in range(count)]
    return threading.Lock(), [ThreadPoolExecutor(1, initializer=_keep_to, initargs=(share,)) for share in shares]


def _in_threads(work: Callable[[int], list[Any]], count: int) -> list[Any]:
    """Join what `work` returns in each thread. Called with 0 alone, it must do the whole job."""
    if count > 1 and threading.main_thread().is_alive():
        lock, helpers = _crew(count, _cores(), os.getpid())
        # If another thread's call has the crew, this one works alone.
        if lock.acquire(blocking=False):
            try:
                shares = [helper.submit(work, number) for number, helper in enumerate(helpers)]
                return [item for share in shares for item in share.result()]
            finally:
                lock.release()
    return work(0)

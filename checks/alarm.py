"""Cutting off Python code that takes too long, such as a call into SymPy."""

from __future__ import annotations

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from numeric.deadline import OutOfTime

_SOONEST = 1e-6
_LATEST = 1e8
# An exception raised inside `__del__` or a bare `except` is lost, so the alarm rings until it is heard.
_RING_AGAIN = 0.05


def _ring(number: int, frame: FrameType | None) -> None:
    raise OutOfTime


@contextmanager
def time_limit(seconds: float, *, cpu: bool = False) -> Iterator[None]:
    """Raise `OutOfTime` in the block after `seconds`, or when an enclosing limit ends if that is sooner.

    With `cpu` the seconds are those that this process computes for, so a busy machine does not shorten them. C code is
    only cut off when it returns. Outside the main thread, and where there are no timers, the block has no limit.
    """
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not hasattr(signal, "setitimer") or not in_main_thread or math.isinf(seconds):
        yield
        return
    timer, number = (signal.ITIMER_PROF, signal.SIGPROF) if cpu else (signal.ITIMER_REAL, signal.SIGALRM)
    clock = time.process_time if cpu else time.monotonic
    started = clock()
    outer, outer_interval = signal.setitimer(timer, 0)
    outer_handler = signal.signal(number, _ring)
    try:
        try:
            signal.setitimer(timer, max(min(seconds, outer or _LATEST), _SOONEST), _RING_AGAIN)
            yield
        finally:
            signal.setitimer(timer, 0)
    finally:
        # Twice, since the alarm may ring just as the block ends.
        signal.setitimer(timer, 0)
        signal.signal(number, signal.SIG_DFL if outer_handler is None else outer_handler)
        if outer:
            signal.setitimer(timer, max(outer - (clock() - started), _SOONEST), outer_interval)

"""Cutting off Python code that takes too long, such as a call into SymPy."""

from __future__ import annotations

import math
import signal
import threading
import time
from types import FrameType
from typing import Any

from numeric.deadline import OutOfTime

# An exception raised inside `__del__` or a bare `except` is lost, so the alarm rings at each tick until it is heard.
_TICK = 0.01
_open: list[TimeLimit] = []


class TimeLimit:
    """Raise `OutOfTime` in the block after `seconds`, or when an enclosing limit ends if that is sooner.

    With `cpu` the seconds are those that this process computes for, so a busy machine does not shorten them. C code is
    only cut off when it returns. Outside the main thread, and where there are no timers, the block has no limit.

    It is a class since the alarm can cut off a generator's clean-up, and would then ring on in later work.
    """

    def __init__(self, seconds: float, *, cpu: bool = False) -> None:
        self._clock = time.process_time if cpu else time.monotonic
        self._end = self._clock() + seconds
        self._handler_before: Any = None
        self._timer_before = (0.0, 0.0)

    @property
    def has_ended(self) -> bool:
        return self._clock() >= self._end

    def __enter__(self) -> None:
        in_main_thread = threading.current_thread() is threading.main_thread()
        if not hasattr(signal, "setitimer") or not in_main_thread or math.isinf(self._end):
            return
        if not _open:
            self._handler_before = signal.signal(signal.SIGALRM, _ring)
            self._timer_before = signal.setitimer(signal.ITIMER_REAL, _TICK, _TICK)
        _open.append(self)

    def __exit__(self, *raised: object) -> None:
        if self not in _open:
            return
        del _open[_open.index(self) :]
        if not _open:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, signal.SIG_DFL if self._handler_before is None else self._handler_before)
            signal.setitimer(signal.ITIMER_REAL, *self._timer_before)


def _ring(number: int, frame: FrameType | None) -> None:
    is_tidying = frame is not None and frame.f_globals is globals()
    if not is_tidying and any(limit.has_ended for limit in _open):
        raise OutOfTime

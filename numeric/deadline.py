"""A time by which work must stop."""

from __future__ import annotations

import math
import time


class OutOfTime(BaseException):
    """Not an `Exception`, so that a library's `except Exception` cannot swallow it."""


class Deadline:
    def __init__(self, seconds: float = math.inf) -> None:
        self._end = time.monotonic() + seconds

    @property
    def remaining(self) -> float:
        return max(0.0, self._end - time.monotonic())

    def within(self, seconds: float) -> Deadline:
        """A deadline that ends after `seconds`, or with this one if that is sooner."""
        return Deadline(min(seconds, self.remaining))

    def check(self) -> None:
        if time.monotonic() >= self._end:
            raise OutOfTime

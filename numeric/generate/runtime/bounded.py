"""Floating-point arithmetic that keeps a running bound on its own error."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np

# A float array, a `_Bounded` or an mpmath interval: the same code runs on each.
_Number: TypeAlias = Any


class _Bounded:
    """Floats with bounds on their absolute errors. A bound that is NaN or infinite says that nothing is known."""

    def __init__(self, value: Any, error: Any = 0.0, whole: bool = False) -> None:
        self.value, self.error, self.whole = value, error, whole

    @classmethod
    def rounded(cls, value: Any, error: Any, whole: bool = False, underflow: bool = True) -> _Bounded:
        """The result of one operation, whose operands account for `error`. Small whole numbers are exact."""
        limits, size = np.finfo(value.dtype), abs(value)
        if whole:
            return cls(value, error + size * (size >= 2**53) * limits.epsneg, True)
        error = error + size * limits.epsneg
        return cls(value, error + limits.smallest_subnormal if underflow else error)

    def lift(self, x: _Number) -> _Bounded:
        return x if isinstance(x, _Bounded) else _Bounded(self.value.dtype.type(x), 0.0, isinstance(x, int))

    def __neg__(self) -> _Bounded:
        return _Bounded(-self.value, self.error, self.whole)

    def __abs__(self) -> _Bounded:
        return _Bounded(abs(self.value), self.error, self.whole)

    def __add__(self, other: _Number) -> _Bounded:
        y = self.lift(other)
        return self.rounded(self.value + y.value, self.error + y.error, self.whole and y.whole, underflow=False)

    def __sub__(self, other: _Number) -> _Bounded:
        return self + -other

    def __rsub__(self, other: _Number) -> _Bounded:
        return -self + other

    def __mul__(self, other: _Number) -> _Bounded:
        y = self.lift(other)
        error = self.error * (abs(y.value) + y.error) + y.error * abs(self.value)
        return self.rounded(self.value * y.value, error, self.whole and y.whole)

    def __truediv__(self, other: _Number) -> _Bounded:
        y = self.lift(other)
        value = self.value / y.value
        error = (self.error + y.error * abs(value)) / np.maximum(abs(y.value) - y.error, 0)
        result = self.rounded(value, error)
        if self.whole and y.whole:
            result.error = np.where((self.value % y.value == 0) & (abs(value) < 2**53), error, result.error)
        return result

    def __rtruediv__(self, other: _Number) -> _Bounded:
        return self.lift(other) / self

    __radd__, __rmul__ = __add__, __mul__

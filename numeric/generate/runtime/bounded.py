"""Floating-point arithmetic that keeps a running bound on its own error."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np

# A `_Bounded` or an Arb ball: the same code runs on each.
_Number: TypeAlias = Any


def _underflow(dtype: Any) -> Any:
    """A bound on what one operation can lose to underflow. Subnormal long doubles would be very slow."""
    return 2e-323 if dtype == np.float64 else np.finfo(dtype).tiny * 2.0**200


class _Bounded:
    """Floats with bounds on their absolute errors. A bound that is NaN or infinite says that nothing is known."""

    def __init__(self, value: Any, error: Any = 0.0, whole: bool = False) -> None:
        self.value, self.error, self.whole = value, error, whole

    @classmethod
    def rounded(cls, value: Any, error: Any, whole: bool = False, underflow: bool = True) -> _Bounded:
        """The result of one operation, whose operands account for `error`. Small whole numbers are exact."""
        size = abs(value)
        if whole:
            return cls(value, error + size * (size >= 2.0**53) * np.finfo(value.dtype).epsneg, True)
        error = error + size * np.finfo(value.dtype).epsneg
        return cls(value, error + _underflow(value.dtype) if underflow else error)

    def lift(self, x: _Number) -> _Bounded:
        return x if isinstance(x, _Bounded) else _Bounded(self.value.dtype.type(x), 0.0, isinstance(x, int))

    def __neg__(self) -> _Bounded:
        return _Bounded(-self.value, self.error, self.whole)

    def __add__(self, other: _Number) -> _Bounded:
        y = self.lift(other)
        return self.rounded(self.value + y.value, self.error + y.error, self.whole and y.whole, underflow=False)

    def __sub__(self, other: _Number) -> _Bounded:
        return self + -other

    def __rsub__(self, other: _Number) -> _Bounded:
        return -self + other

    def __mul__(self, other: _Number) -> _Bounded:
        y = self.lift(other)
        error = 0.0 if self.is_exact() else self.error * (abs(y.value) + y.error)
        error = error if y.is_exact() else error + y.error * abs(self.value)
        return self.rounded(self.value * y.value, error, self.whole and y.whole)

    def __truediv__(self, other: _Number) -> _Bounded:
        y = self.lift(other)
        value = self.value / y.value
        # The numerator of this bound can underflow, and a tiny divisor would magnify the loss.
        lost = 0.0 if y.is_exact() else y.error * abs(value) + (y.error != 0) * _underflow(value.dtype)
        error = (self.error + lost) / np.maximum(abs(y.value) - y.error, 0)
        result = self.rounded(value, error)
        if self.whole and y.whole:
            result.error = np.where((self.value % y.value == 0) & (abs(value) < 2.0**53), error, result.error)
        return result

    def __rtruediv__(self, other: _Number) -> _Bounded:
        return self.lift(other) / self

    def __pow__(self, exponent: int) -> _Bounded:
        if exponent == 1:
            return self
        root = self ** (exponent // 2)
        return root * root * self if exponent % 2 else root * root

    def is_exact(self) -> bool:
        return isinstance(self.error, float) and self.error == 0

    __radd__, __rmul__ = __add__, __mul__

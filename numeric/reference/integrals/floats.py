"""Arrays of real numbers kept as float64 logarithms, with a running bound on the error, and Taylor series of them.

Logarithms neither overflow nor underflow where x^c*exp(-x) would. Anything outside a function's real domain is NaN.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any, TypeAlias

import numpy as np

Array: TypeAlias = Any

ROUNDING = 2.0**-52
LOG_OF_ZERO = -1e200
_LARGEST_LOG = 400.0


@dataclass(slots=True)
class Wide:
    """sign*exp(log), wrong by at most expm1(error) of itself. Only after a subtraction may the sign be wrong too."""

    sign: Array
    log: Array
    error: Array
    subtracted: bool = False

    @staticmethod
    def of(value: Array, error: Array = 0.0) -> Wide:
        """From a float and its absolute error."""
        size = np.maximum(np.abs(value), error)
        log = np.maximum(np.log(size), LOG_OF_ZERO)
        sign = np.where(size == 0, 0.0, np.copysign(1.0, value))
        relative = 2 * error / np.maximum(size, 1e-300) + ROUNDING * np.minimum(np.abs(log), 1e3)
        return Wide(sign, log, relative, subtracted=bool(np.any(error)))

    def plain(self) -> tuple[Array, Array]:
        """The float and its absolute error. Past exp(400) only the sign is kept, which is all that exp needs."""
        size = np.exp(np.minimum(self.log, _LARGEST_LOG))
        reach = np.exp(np.minimum(self.log + self.error, _LARGEST_LOG + np.minimum(self.error, 9)))
        return self.sign * size, reach * np.minimum(self.error + ROUNDING, 1)

    def __neg__(self) -> Wide:
        return Wide(-self.sign, self.log, self.error, self.subtracted)

    def __mul__(self, other: Wide) -> Wide:
        log = self.log + other.log
        error = self.error + other.error + ROUNDING * np.abs(log)
        return Wide(self.sign * other.sign, log, error, self.subtracted or other.subtracted)

    def __add__(self, other: Wide) -> Wide:
        top = np.maximum(self.log, other.log)
        (a, error_a), (b, error_b) = (Wide(x.sign, x.log - top, x.error).plain() for x in (self, other))
        if np.ndim(self.sign) == np.ndim(other.sign) == 0 and self.sign == other.sign != 0:
            size = np.abs(a + b)
            log = top + np.log(size)
            error = np.minimum((error_a + error_b) / size, np.maximum(self.error, other.error) + ROUNDING)
            return Wide(self.sign, log, error + ROUNDING * np.abs(log), self.subtracted or other.subtracted)
        total = Wide.of(a + b, error_a * np.abs(self.sign) + error_b * np.abs(other.sign))
        return total * Wide(1.0, top, 0.0)

    def _log_error(self) -> Array:
        return np.where(self.error < 0.3, 2 * self.error, np.nan) if self.subtracted else self.error

    def power(self, n: int) -> Wide:
        error = self.error if n > 0 else np.where(self.sign == 0, np.nan, self._log_error())
        return Wide(self.sign ** abs(n), self.log * n, abs(n) * (error + ROUNDING * np.abs(self.log)), self.subtracted)

    def logarithm(self) -> Wide:
        return Wide.of(np.where(self.sign > 0, self.log, np.nan), self._log_error())

    def exponential(self) -> Wide:
        return Wide(1.0, *self.plain())

    def to_the(self, exponent: Wide) -> Wide:
        value, error = exponent.plain()
        base = self.log if np.ndim(self.sign) == 0 and self.sign > 0 else np.where(self.sign > 0, self.log, np.nan)
        usable = np.where((exponent.log < _LARGEST_LOG) | (np.abs(base) > 1e-9) | (base == 0), value, np.nan)
        size = np.abs(value)
        return Wide(1.0, base * usable, self._log_error() * (size + error) + np.abs(base) * (error + ROUNDING * size))

    def through(self, function: Callable[[Array], Array]) -> Wide:
        """For a function whose slope is at most 1."""
        value, error = self.plain()
        result = function(value)
        return Wide.of(result, error + 2 * ROUNDING * np.abs(result) + 1e-300)

    def where(self, condition: Array, other: Wide) -> Wide:
        pairs = ((self.sign, other.sign), (self.log, other.log), (self.error, other.error))
        sign, log, error = (np.where(condition, a, b) for a, b in pairs)
        return Wide(sign, log, error, self.subtracted or other.subtracted)


ONE, ZERO = Wide(1.0, 0.0, 0.0), Wide(0.0, LOG_OF_ZERO, 0.0)
# Taylor coefficients. Those that are None, or lie past the end, are 0.
Series: TypeAlias = list[Wide | None]


def term(series: Series, k: int) -> Wide | None:
    return series[k] if k < len(series) else None


def _total(parts: list[Wide | None]) -> Wide | None:
    present = [part for part in parts if part is not None]
    return reduce(Wide.__add__, present) if present else None


def _times(a: Wide | None, b: Wide | None, factor: float = 1.0) -> Wide | None:
    if a is None or b is None:
        return None
    return a * b if factor == 1 else a * Wide(float(np.sign(factor)), np.log(abs(factor)), ROUNDING) * b


def added(a: Series, b: Series) -> Series:
    return [_total([term(a, k), term(b, k)]) for k in range(max(len(a), len(b)))]


def multiplied(a: Series, b: Series, length: int) -> Series:
    orders = range(min(length, len(a) + len(b) - 1))
    return [_total([_times(term(a, j), term(b, k - j)) for j in range(k + 1)]) for k in orders]


def exponential(a: Series, length: int, start: Wide | None = None) -> Series:
    """`start` replaces the first coefficient, where that is known better."""
    ratios: Series = [ONE]
    for k in range(1, length if len(a) > 1 else 1):
        ratios.append(_total([_times(term(a, j), ratios[k - j], j / k) for j in range(1, k + 1)]))
    start = start or (a[0] or ZERO).exponential()
    return [start, *(_times(start, ratio) for ratio in ratios[1:])]


def log_of_ratio(a: Series, length: int) -> Series:
    """log(a/a[0])."""
    result: Series = [None]
    if len(a) > 1:
        inverse = (a[0] or ZERO).power(-1)
        for k in range(1, length):
            earlier = (_times(result[j], term(a, k - j), -j / k) for j in range(1, k))
            result.append(_times(_total([term(a, k), *earlier]), inverse))
    return result


def integer_power(a: Series, n: int, length: int) -> Series:
    if len(a) > 1 and n > 0:
        return reduce(lambda p, q: multiplied(p, q, length), [a] * n)
    scaled = [_times(part, ONE, n) for part in log_of_ratio(a, length)]
    return exponential(scaled, length, (a[0] or ZERO).power(n))


def power(a: Series, b: Series, length: int) -> Series:
    base, logarithm = a[0] or ZERO, log_of_ratio(a, length)
    if len(b) > 1 and (np.any(base.log) or np.any(base.error)):
        logarithm[0] = base.logarithm()
    return exponential(multiplied(logarithm, b, length), length, base.to_the(b[0] or ZERO))

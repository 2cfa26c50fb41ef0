"""Constants, conditions, sums and products, for bounded floats and for balls."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from numeric.generate.runtime.balls import _flint
from numeric.generate.runtime.bounded import _Bounded, _Number
from numeric.generate.runtime.library import _integer

_CONSTANTS = {
    "pi": "3.14159265358979323846264338327950288420",
    "const_euler": "0.57721566490153286060651209008240243104",
    "const_catalan": "0.91596559417721901505460351493238411077",
}
# Whether each relation holds where the left side is below, equal to and above the right.
_RELATIONS = {"<": (1, 0, 0), "<=": (1, 1, 0), "=": (0, 1, 0), "!=": (1, 0, 1), ">=": (0, 1, 1), ">": (0, 0, 1)}
_MOST_TERMS = 10**7


def _constant(one: _Number, text: str) -> _Number:
    """A named constant, or an integer that a float cannot hold, in the arithmetic of `one`."""
    if isinstance(one, _Bounded):
        digits = _CONSTANTS.get(text, text)
        return _Bounded.rounded(one.value.dtype.type(digits if len(digits) < 300 else "nan"), 0.0)
    return one * (getattr(one.real, text)() if text in _CONSTANTS else _flint().fmpz(text))


def _undefined(one: _Number) -> _Number:
    return _Bounded(one.value * np.nan, np.nan) if isinstance(one, _Bounded) else type(one)("nan")


def _compare(left: _Number, relation: str, right: _Number, lenient: bool = False) -> _Number:
    """1 where the relation holds, 0 where it does not, and undefined where that is in doubt.

    If `lenient`, sides that differ only by rounding count as equal, so that 0.1 satisfies x <= 1/10.
    """
    (below, equal, above), gap = _RELATIONS[relation], left - right
    if not isinstance(gap, _Bounded):
        if gap.is_finite() and ((gap.imag.is_zero() and not gap.real.contains(0)) or gap.is_zero()):
            return type(gap)(below if gap.real < 0 else above if gap.real > 0 else equal)
        return type(gap)(int(relation == "!=")) if not gap.imag.contains(0) else _undefined(gap)
    value = np.where(gap.value < 0, below, np.where(gap.value > 0, above, equal))
    certain = (abs(gap.value) > gap.error) | (gap.error == 0)
    if lenient:
        close = abs(gap.value) + gap.error < 1e-15 * abs(gap.lift(left).value)
        value, certain = np.where(close & ~certain, equal, value), certain | close
    return _Bounded(value.astype(gap.value.dtype), np.where(certain, 0.0, np.inf), True)


def _where(truth: _Number, then: _Number, otherwise: _Number) -> _Number:
    if not isinstance(truth, _Bounded):
        return type(truth)(otherwise if truth.is_zero() else then if truth == 1 else "nan")
    x, y, chosen = truth.lift(then), truth.lift(otherwise), truth.value != 0
    error = np.where(chosen, x.error, y.error) + truth.error
    return _Bounded(np.where(chosen, x.value, y.value), error, x.whole and y.whole)


def _slope(function: Callable[..., _Number], at: _Number) -> _Number:
    """A derivative for which there is no formula. Its radius is an estimate, from the two one-sided differences."""
    if isinstance(at, _Bounded):
        return _undefined(at)
    step = type(at)(2) ** -(_flint().ctx.prec // 2) * (1 if at.contains(0) else abs(at).min(at.real**0).mid())
    here = function(at)
    return ((function(at + step) - here) / step).union((here - function(at - step)) / step)


def _fold(combine: Any, empty: int, term: Callable[..., _Number], first: _Number, last: _Number, depth: int) -> _Number:
    """Combine the terms from `first` to `last`. Their index runs along an axis of its own, the `depth`-th."""
    if not isinstance(first, _Bounded):
        ball, start, stop = type(first), _integer(first), _integer(last)
        if start is None or stop is None or stop - start >= _MOST_TERMS:
            return _undefined(first)
        return functools.reduce(combine, (term(ball(index)) for index in range(start, stop + 1)), ball(empty))
    low, high = np.broadcast_arrays(first.value, last.value)
    known = (first.error + last.error == 0) & (low % 1 == 0) & (high % 1 == 0) & (high - low < _MOST_TERMS)
    total, done = _Bounded(np.full_like(low, empty), np.where(known & (abs(low) < 2**52), 0.0, np.inf)), 0
    while (left := np.max(np.where(np.isfinite(total.error), high - low + 1 - done, 0))) > 0:
        # The first pass shows how many points there are, and so how many terms fit in memory at once.
        room = min(left, max(1, 2**15 // total.value.size)) if done else 1
        steps = done + np.arange(2 ** int(np.log2(room))).reshape(-1, *[1] * depth)
        index = low + steps.astype(low.dtype)
        part, used = term(_Bounded(index, 0.0, True)), index <= high
        value, error = np.broadcast_arrays(np.where(used, part.value, empty), np.where(used, part.error, 0))
        part = _Bounded(value.reshape(value.shape[-depth - 1 :]), error.reshape(value.shape[-depth - 1 :]))
        while len(part.value) > 1:
            part = combine(_Bounded(part.value[::2], part.error[::2]), _Bounded(part.value[1::2], part.error[1::2]))
        total, done = combine(total, _Bounded(part.value[0], part.error[0])), done + len(steps)
    return total


_sum = functools.partial(_fold, operator.add, 0)
_product = functools.partial(_fold, operator.mul, 1)

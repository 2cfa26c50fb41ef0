"""Constants, choices, sums and products, for bounded floats and for intervals."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from numeric.generate.runtime.bounded import _Bounded, _Number
from numeric.generate.runtime.intervals import _ends

_CONSTANTS = {
    "pi": "3.14159265358979323846264338327950288420",
    "euler": "0.57721566490153286060651209008240243104",
    "catalan": "0.91596559417721901505460351493238411077",
}
_MOST_TERMS = 10**6


def _constant(one: _Number, text: str) -> _Number:
    """A named constant, or a decimal that a float cannot hold, in the arithmetic of `one`."""
    if isinstance(one, _Bounded):
        return _Bounded.rounded(one.value.dtype.type(_CONSTANTS.get(text, text)), 0.0)
    return +getattr(one.ctx, text) if text in _CONSTANTS else one.ctx.mpf(text)


def _undefined(one: _Number) -> _Number:
    return _Bounded(one.value * np.nan, np.nan) if isinstance(one, _Bounded) else one.ctx.anything


def _where(sign: _Number, below: _Number, equal: _Number, above: _Number) -> _Number:
    """Choose by whether `sign` is below, equal to or above 0. Where that is in doubt, so is the result."""
    if not isinstance(sign, _Bounded):
        low, high = _ends(sign)
        choices = (below, low < 0), (equal, low <= 0 <= high), (above, high > 0)
        ends = [end for x, possible in choices if possible for end in _ends(sign.ctx.convert(x))]
        return sign.ctx.anything if sign.ctx.points.isinf(high - low) else sign.ctx.mpf([min(ends), max(ends)])
    x, y, z = map(sign.lift, (below, equal, above))
    value = np.where(sign.value < 0, x.value, np.where(sign.value > 0, z.value, y.value))
    error = np.where(sign.value < 0, x.error, np.where(sign.value > 0, z.error, y.error))
    certain = (abs(sign.value) > sign.error) | (sign.error == 0)
    return _Bounded(value, np.where(certain, error, np.inf), x.whole and y.whole and z.whole)


def _fold(combine: Any, empty: int, term: Callable[..., _Number], first: _Number, last: _Number, depth: int) -> _Number:
    """Combine the terms from `first` to `last`. Their index runs along an axis of its own, the `depth`-th."""
    if not isinstance(first, _Bounded):
        context, (start, same_start), (stop, same_stop) = first.ctx, _ends(first), _ends(last)
        whole = start == same_start and stop == same_stop and all(map(context.points.isint, (start, stop)))
        if not whole or stop - start >= _MOST_TERMS:
            return context.anything
        terms = (term(context.mpf(index)) for index in range(int(start), int(stop) + 1))
        return functools.reduce(combine, terms, context.mpf(empty))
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

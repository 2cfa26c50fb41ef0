"""A mathematical function, for bounded floats and for balls."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from numeric.generate.runtime.bounded import _Bounded, _Number, _underflow


class _Function:
    """`precise` takes balls, or names a method of the last of them. `rough`, where there is one, takes floats.

    `error` bounds the error of `rough` in roundings: relative if a number, absolute if a function of the result and
    the arguments. `wide` says that `rough` keeps the precision of a long double. Errors in the arguments are carried
    through by evaluating at their ends. Unless the function is `monotonic`, those must be within `reach`, and the
    values there nearly equal, so that no wave or pole lies between.
    """

    def __init__(
        self,
        precise: str | Callable[..., Any],
        rough: Callable[..., Any] | None = None,
        error: float | Callable[..., Any] = 4,
        monotonic: bool = False,
        wide: bool = True,
        reach: float = 1e-6,
    ) -> None:
        self.precise, self.rough, self.error, self.monotonic, self.wide = precise, rough, error, monotonic, wide
        self.reach = np.inf if monotonic else reach

    def __call__(self, *arguments: _Number) -> _Number:
        like = next(x for x in arguments if not isinstance(x, int))
        if isinstance(like, _Bounded):
            return self.of_floats(like.value.dtype, [like.lift(x) for x in arguments])
        balls = [type(like)(x) for x in arguments]
        if not all(x.is_finite() for x in balls):
            return type(like)("nan")
        if isinstance(self.precise, str):
            return type(like)(getattr(balls[-1], self.precise)(*balls[:-1]))
        return type(like)(self.precise(*balls))

    def of_floats(self, dtype: Any, arguments: list[_Bounded]) -> _Bounded:
        if self.rough is None:
            return _Bounded(dtype.type(np.nan), np.nan)
        limits = np.finfo(dtype if self.wide else np.float64)
        values = [x.value.astype(limits.dtype, copy=False) for x in arguments]
        errors = [
            x.error if v is x.value else x.error + abs(v - x.value) for x, v in zip(arguments, values, strict=True)
        ]
        value = self.rough(*values)
        spread: Any = 0.0
        own = self.error(value, *values) if callable(self.error) else self.error * abs(value)
        if any(np.any(e) for e in errors):
            steps = [e + (e > 0) * limits.eps * abs(v) for v, e in zip(values, errors, strict=True)]
            ends = [(v - s, v + s) if np.any(s) else (v,) for v, s in zip(values, steps, strict=True)]
            for corner in itertools.product(*ends):
                spread = np.maximum(spread, abs(self.rough(*(x.astype(limits.dtype) for x in corner)) - value))
            if not self.monotonic:
                spread = np.where(spread <= abs(value) / 100, 2 * spread, np.inf)
            spread, own = np.where(sum(steps) < self.reach, spread, np.inf), 2 * own
        if self.error == 0:
            return _Bounded(value.astype(dtype), spread, bool(np.all(value == np.floor(value))))
        # SciPy rounds to 0 some results that are not quite too small for a float.
        floor = _underflow(dtype) if self.wide else 1e-290
        return _Bounded(value.astype(dtype), (spread + own * limits.epsneg + floor).astype(dtype))

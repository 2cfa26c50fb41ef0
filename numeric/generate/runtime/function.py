"""A mathematical function, for bounded floats and for intervals."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from typing import Any, Literal

import numpy as np

from numeric.generate.runtime.bounded import _Bounded, _Number
from numeric.generate.runtime.intervals import _ends


class _Function:
    """`precise` is mpmath's name for the function, or takes an mpmath context and the arguments. `rough` takes floats.

    `error` bounds the error of `rough` in roundings: relative if a number, absolute if a function of the result and
    the arguments. `wide` says that `rough` keeps the precision of a long double. Errors in the arguments are carried
    through by evaluating at their ends, which for a "wavy" function must be close. A "tame" function is monotonic, and
    cheap however large its argument.
    """

    def __init__(
        self,
        precise: str | Callable[..., Any],
        rough: Callable[..., Any] | None = None,
        error: float | Callable[..., Any] = 4,
        shape: Literal["tame", "monotonic", "power", "wavy"] = "wavy",
        wide: bool = True,
    ) -> None:
        self.precise, self.rough, self.error, self.shape, self.wide = precise, rough, error, shape, wide

    def __call__(self, *arguments: _Number) -> _Number:
        like = next(x for x in arguments if not isinstance(x, int | float))
        if isinstance(like, _Bounded):
            return self.of_floats(like.value.dtype, [like.lift(x) for x in arguments])
        return self.of_intervals(like.ctx, [_ends(like.ctx.convert(x)) for x in arguments])

    def of_floats(self, dtype: Any, arguments: list[_Bounded]) -> _Bounded:
        if self.rough is None:
            return _Bounded(dtype.type(np.nan), np.nan)
        limits = np.finfo(dtype if self.wide else np.float64)
        values = [x.value.astype(limits.dtype, copy=False) for x in arguments]
        errors = [x.error + abs(v - x.value) for x, v in zip(arguments, values, strict=True)]
        value, spread = self.rough(*values), 0.0
        if any(np.any(e) for e in errors):
            steps = [e + (e > 0) * limits.eps * abs(v) for v, e in zip(values, errors, strict=True)]
            ends = [(v - s, v + s) if np.any(s) else (v,) for v, s in zip(values, steps, strict=True)]
            for corner in itertools.product(*ends):
                spread = np.maximum(spread, abs(self.rough(*(x.astype(limits.dtype) for x in corner)) - value))
            if self.shape == "wavy":
                spread = np.where(sum(steps) < 1e-6, 2 * spread, np.inf)
            elif self.shape == "power":
                spread = np.where(steps[0] <= abs(values[0]) / 2, spread, np.inf)
        spread = np.where(np.isfinite(sum(errors)), spread, np.inf)
        if self.error == 0:
            return _Bounded(value.astype(dtype), spread, bool(np.all(value == np.floor(value))))
        own = self.error(value, *values) if callable(self.error) else self.error * abs(value)
        # SciPy rounds to 0 some results that are not quite too small for a float.
        floor = 4 * limits.smallest_subnormal if self.wide else 1e-290
        return _Bounded(value.astype(dtype), (spread + own * limits.epsneg + floor).astype(dtype))

    def of_intervals(self, context: Any, arguments: list[tuple[Any, Any]]) -> _Number:
        mp, samples = context.points, []
        for low, high in arguments:
            if mp.isinf(low) or mp.isinf(high) or (self.shape == "wavy" and high - low > 1e-9):
                return context.anything
            if self.shape in ("monotonic", "wavy") and max(mp.mag(low), mp.mag(high)) > 16384:
                cap = mp.ldexp(1, 16384)
                low, high = mp.ninf if low < -cap else min(low, cap), mp.inf if high > cap else max(high, -cap)
            inside = [mp.zero] if low < 0 < high else [(low + high) / 2] * (self.shape == "wavy")
            samples.append([low] if low == high else [low, high, *inside])
        try:
            values = [
                getattr(mp, self.precise)(*x) if isinstance(self.precise, str) else self.precise(mp, *x)
                for x in itertools.product(*samples)
            ]
        except (ArithmeticError, ValueError, NotImplementedError, mp.NoConvergence):
            return context.anything
        if not all(mp.isfinite(y) and not y.imag for y in values):
            return context.anything
        low, high = min(y.real for y in values), max(y.real for y in values)
        margin, rounding = high - low if self.shape == "wavy" else 0, mp.ldexp(self.error != 0, -context.prec)
        return context.mpf([low - margin - abs(low) * rounding, high + margin + abs(high) * rounding])

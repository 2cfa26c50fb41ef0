"""What plain float64 code calls, beyond NumPy's own functions."""

from __future__ import annotations

from typing import Any

import numpy as np

from numeric.generate.runtime.tape import _Step


def _trusted(value: Any, condition: Any) -> Any:
    if condition is np.True_:
        return value
    if isinstance(condition, _Step) or isinstance(value, _Step):
        return value, condition
    return value if np.count_nonzero(condition) == condition.size else np.where(condition, value, np.nan)


def _pick(condition: Any, then: Any, otherwise: Any) -> Any:
    return then if condition is np.True_ else np.where(condition, then, otherwise)


@np.errstate(under="ignore")
def _fading_exp(x: Any) -> Any:
    """An exponential whose underflow cannot show in the result."""
    return np.exp(x)


def _fast_log1p(x: Any) -> Any:
    """By way of `log`, which takes half the time, and a correction for the rounding of 1 + x."""
    if x.size < 512:
        return np.log1p(x)
    rounded = 1 + x
    result = np.log(rounded)
    result += (x - (rounded - 1)) / rounded
    return result


def _fast_expm1(x: Any, power: Any = None) -> Any:
    """By way of `exp`, which takes half the time, wherever that loses no more than four bits. `power` is exp(x)."""
    if x.size < 512 or 3 * np.count_nonzero(small := abs(x) < 0.0625) > x.size:
        return np.expm1(x)
    result = (_fading_exp(x) if power is None else power) - 1
    result[small] = np.expm1(x[small])
    return result

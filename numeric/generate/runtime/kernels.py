"""What plain float64 code calls, beyond NumPy's own functions. Each also takes the steps of a tape."""

from __future__ import annotations

import functools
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
    if isinstance(condition, _Step):
        return _Step(_pick_into, condition, then, otherwise)
    if condition.ndim:
        return np.where(condition, then, otherwise).astype(float, copy=False)
    chosen = then if condition else otherwise
    return np.float64(chosen) if isinstance(chosen, int | float) else chosen


def _pick_into(condition: Any, then: Any, otherwise: Any, out: Any) -> None:
    count = np.count_nonzero(condition)
    out[...] = then if count == condition.size else np.where(condition, then, otherwise) if count else otherwise


@np.errstate(under="ignore")
def _fading_exp(x: Any, out: Any = None) -> Any:
    """An exponential whose underflow cannot show in the result."""
    return _Step(_fading_exp, x) if isinstance(x, _Step) else np.exp(x, out)


@functools.cache
def _is_vectorised(name: str) -> bool:
    """Whether NumPy has SIMD code for a function on this processor. Without it, log1p and expm1 are slow."""
    from numpy.lib.introspect import opt_func_info

    loops = opt_func_info(f"^{name}$").get(name, {})
    return "dd" in loops and not loops["dd"]["current"].startswith("baseline")


def _fast_log1p(x: Any) -> Any:
    """On a tape, if that is quicker, by way of `log` and a correction for the rounding of 1 + x."""
    if not isinstance(x, _Step) or _is_vectorised("log1p"):
        return np.log1p(x)
    rounded = 1 + x
    return np.log(rounded) + (x - (rounded - 1)) / rounded


def _fast_expm1(x: Any, power: Any = None) -> Any:
    """On a tape, if that is quicker, by way of `exp` wherever that loses no more than four bits. `power` is exp(x)."""
    if not isinstance(x, _Step) or _is_vectorised("expm1"):
        return np.expm1(x)
    return _Step(_expm1_into, x, power)


def _expm1_into(x: Any, power: Any, out: Any) -> None:
    if 3 * np.count_nonzero(is_small := (x < 0.0625) & (x > -0.0625)) > x.size:
        np.expm1(x, out)
        return
    small = np.flatnonzero(is_small)
    exact = np.expm1(x.take(small))
    np.subtract(_fading_exp(x, out) if power is None else power, 1, out)
    out.put(small, exact)

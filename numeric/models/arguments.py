"""Checking the arguments of solvers, so that bad input gets a message and never a wrong number."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from derivations.errors import InputError

Array = NDArray[np.float64]


def reals(
    name: str,
    values: ArrayLike,
    *,
    at_least: float | None = None,
    above: float | None = None,
    at_most: float | None = None,
    below: float | None = None,
    infinite: bool = False,
) -> Array:
    """`values` as an array of floats within the bounds. They must be finite, unless `infinite` is set."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "iufO":
            raise TypeError(array.dtype)
        array = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a real number or an array of them, not {values!r:.60}") from None
    rules = [("a number", ~np.isnan(array)), ("finite", np.isfinite(array) | infinite)]
    bounds = (
        ("at least", at_least, np.greater_equal),
        ("above", above, np.greater),
        ("at most", at_most, np.less_equal),
        ("below", below, np.less),
    )
    rules += [(f"{words} {bound:g}", compare(array, bound)) for words, bound, compare in bounds if bound is not None]
    for wanted, met in rules:
        if not np.all(met):
            raise InputError(f"{name} must be {wanted}, not {array[~met].flat[0]:g}")
    return array


def real(name: str, value: float, *, infinite: bool = False, **bounds: float) -> float:
    """One float, within bounds as for `reals`."""
    array = reals(name, value, infinite=infinite, **bounds)
    if array.ndim:
        raise InputError(f"{name} must be one number, not an array")
    return float(array)


def whole(name: str, value: float, **bounds: float) -> int:
    """One integer, within bounds as for `reals`."""
    number = real(name, value, infinite=False, **bounds)
    if not number.is_integer():
        raise InputError(f"{name} must be a whole number, not {number:g}")
    return int(number)

"""The last resort: Arb's ball arithmetic, at a precision that grows until the ball fixes a float."""

from __future__ import annotations

import cmath
import functools
import importlib.util
import math
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from numeric.generate.runtime.bounded import _Number

# Arb's precision belongs to the process. A change from elsewhere can widen a ball, but not make it wrong.
_ARB_LOCK = threading.RLock()


@functools.cache
def _has_flint() -> bool:
    return importlib.util.find_spec("flint") is not None


def _flint() -> Any:
    try:
        import flint
    except ImportError:
        raise ImportError("this point needs more precision than floats have: pip install python-flint") from None
    return flint


def _in_balls(form: Callable[..., Any], point: Sequence[Any], bits: int) -> Any:
    flint = _flint()
    with _ARB_LOCK, flint.ctx.workprec(bits):
        return form(flint.acb(1), *map(flint.acb, point))


def _settled(forms: Sequence[Callable[..., _Number]], point: Sequence[Any], bits: int, patience: int) -> complex | None:
    """The value at one point: None if no form is finite at `patience` bits, and NaN if no precision tried will do."""
    while True:
        missing = []
        for form in forms:
            ball = _in_balls(form, point, bits)
            if ball.is_finite():
                if ball.rel_accuracy_bits() >= 56 or float(ball.abs_upper()) == 0:
                    return complex(*(0.0 if x.contains(0) else float(x.mid()) + 0.0 for x in (ball.real, ball.imag)))
                digits, exponent = ball.rad().upper().man_exp()
                missing.append(int(exponent) + int(digits).bit_length())
        if not missing and bits >= patience:
            return None
        # Where huge terms cancel, the radius tells how many bits are missing.
        wanted = min(missing, default=0)
        if bits >= (2**18 if 1 < wanted < 2**18 else 2**15):
            return complex(math.nan)
        bits = max(2 * bits, bits + wanted + 256) if 1 < wanted < 2**18 else 3 * bits


def _directions(movable: Sequence[int]) -> Iterator[dict[int, int]]:
    """Each axis, and two diagonals that favour no pair of axes, both ways."""
    for sign in 1, -1:
        yield from ({axis: sign} for axis in movable)
        for order in (movable, movable[::-1]) if len(movable) > 1 else ():
            yield {axis: sign * (3 + 4 * rank**2) for rank, axis in enumerate(order)}


def _continued(
    forms: Sequence[Callable[..., _Number]], point: Sequence[Any], movable: Sequence[int], inside: Callable[..., bool]
) -> complex | None:
    """The limit at a point where the formula is undefined, or None if there seems to be none.

    It is the value at a distance far below the smallest float, if each direction that stays `inside` the domain agrees.
    """
    flint = _flint()

    def beside(direction: dict[int, int], depth: int) -> complex | None:
        with _ARB_LOCK, flint.ctx.workprec(depth + 1200):
            step = flint.acb(2) ** -depth
            nearby = [flint.acb(x) + direction.get(axis, 0) * step for axis, x in enumerate(point)]
        return _settled(forms, nearby, depth + 128, 4 * depth + 1000) if inside(nearby) else None

    def agrees(value: complex | None) -> bool:
        return value is not None and limit is not None and cmath.isclose(value, limit, rel_tol=1e-15)

    rough = [(way, value) for way in _directions(movable) if (value := beside(way, 200)) is not None]
    limit = beside(rough[0][0], 4400) if rough else None
    return limit if all(agrees(value) or agrees(beside(way, 2200)) for way, value in rough) else None

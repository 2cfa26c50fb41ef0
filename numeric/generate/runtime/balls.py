"""The last resort: Arb's ball arithmetic, at a precision that grows until the ball fixes a float."""

from __future__ import annotations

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


def _settled(forms: Sequence[Callable[..., _Number]], point: Sequence[Any], bits: int = 128) -> complex | None:
    """The value at one point: None if no form is defined there, and NaN if no precision that is tried will do."""
    patience = max(8192, 4 * bits)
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
        if bits >= (2**18 if 1 < wanted < 2**18 else 4 * patience):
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
) -> complex:
    """The limit at a point where the formula is undefined, or NaN if there seems to be none.

    It is taken from each direction that stays `inside` the domain, at two distances far below the smallest float.
    """
    flint, limit = _flint(), None
    for direction in _directions(movable):
        for depth in 2200, 4400:
            with _ARB_LOCK, flint.ctx.workprec(depth + 1200):
                step = flint.acb(2) ** -depth
                nearby = [flint.acb(x) + direction.get(axis, 0) * step for axis, x in enumerate(point)]
            if not inside(nearby) or (value := _settled(forms, nearby, depth + 1200)) is None:
                break
            limit = value if limit is None else limit
            if not abs(value - limit) <= 1e-15 * abs(limit):
                return complex(math.nan)
    return complex(math.nan) if limit is None else limit

"""The integrals that stand for long stretches of a sum, by Gauss's rule in the logarithm of a distance."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

from flint import acb, arb, ctx

from numeric.reference.failures import NoValue, unknown
from numeric.reference.limits.probe import log2
from numeric.reference.numbers import widened

# From a place, and the error that will do there, the value.
Integrand = Callable[[arb, arb], acb]

_POINTS_PER_BIT = 40
_FIRST_WIDTH = 3
_MOST_PANELS = 60


def integral(function: Integrand, lower: int, upper: int | None, origin: int, bits: int, error: arb) -> acb:
    """Panels double in width away from `origin`, where a power is an exponential. `error` will do."""
    with ctx.extraprec(abs(origin).bit_length() + 8):
        near = arb(lower - origin)
        rule = _Panels(function, near, origin, bits, error)
        end = None if upper is None else (arb(upper - origin) / near).log()
        left, width, total = arb(0), _FIRST_WIDTH, acb(0)
        sizes: list[arb] = []
        while len(sizes) < _MOST_PANELS:
            is_last = end is not None and end < left + 1.5 * width
            right = end if is_last and end is not None else left + width
            try:
                part, size = rule.over(left, right, sizes[-1] if sizes else None)
            except NoValue:
                if end is not None:
                    raise
                break
            total, left, width = total + part, right, 2 * width
            sizes.append(size)
            rule.error = rule.error.max(total.abs_lower() * arb((1, -bits))).lower()
            if is_last:
                return total
            if end is None and len(sizes) > 1 and size <= rule.error and size <= sizes[-2] * 0.7:
                return widened(total, 4 * size)
            if end is None and (rest := _power_tail(function, rule.place(left), rule.error)) is not None:
                return total + rest
        # A tail like a power of log(n) is bounded, where it cannot be followed to its end.
        if end is None and len(sizes) > 8 and all(sizes[-k] < sizes[-k - 1] * 0.72 for k in (1, 2, 3)):
            return widened(total, 5 * sizes[-1])
    raise unknown("the terms of a sum fall too slowly to be followed")


class _Panels:
    def __init__(self, function: Integrand, near: arb, origin: int, bits: int, error: arb) -> None:
        self._function, self._near, self._origin, self._bits = function, near, origin, bits
        self._points_left = _POINTS_PER_BIT * bits
        self.error = error

    def place(self, u: arb) -> arb:
        return (self._near * u.mid().exp() + self._origin).mid()

    def over(self, left: arb, right: arb, expected: arb | None) -> tuple[acb, arb]:
        """The integral over a panel, and that of the modulus. Two rules must agree, or the panel is halved."""
        needed = self._bits
        if expected is not None and self.error > 0:
            needed = int(min(needed, log2(expected / self.error))) if expected > self.error else 0
        degree = 4 * (min(needed, 220) // 18 + 2)
        rough, size = self._gauss(left, right, degree)
        if size * 2**16 <= self.error and self._is_flat_at(left, right - left):
            return widened(rough, size), size
        fine, size = self._gauss(left, right, degree + degree // 4 + 1)
        change = abs(fine.mid() - rough.mid()).upper()
        allowed = self.error.max(size * arb((1, -self._bits))) * 2**8 + 4 * (fine.rad() + rough.rad())
        if change <= allowed and (change * 2**10 < size or self._is_flat_at(left, right - left)):
            return widened(fine, change), size
        middle = ((left + right) / 2).mid()
        first, first_size = self.over(left, middle, size if change * 8 < size else None)
        second, second_size = self.over(middle, right, first_size.max(size - first_size).upper())
        return first + second, first_size + second_size

    def _is_flat_at(self, u: arb, width: arb) -> bool:
        """A steep fall can lie wholly before the first point of a rule."""
        return bool(self._value(u, width).abs_upper() * width.min(arb(1)) <= self.error * 2**8)

    def _value(self, u: arb, width: arb) -> acb:
        place = self.place(u)
        distance = place - self._origin
        return self._function(place, (self.error / (abs(distance) * width)).lower()) * distance

    def _gauss(self, left: arb, right: arb, degree: int) -> tuple[acb, arb]:
        self._points_left -= degree
        if self._points_left < 0:
            raise unknown("the integral that stands for a stretch of a sum does not settle")
        middle, half = (left + right) / 2, (right - left) / 2
        total, size = acb(0), arb(0)
        for node, weight in _rule(degree, 64 * (ctx.prec // 64 + 1)):
            value = self._value(middle + half * node, half) * weight
            total, size = total + value, size + value.abs_upper()
        return total * half, (size * half).upper()


@lru_cache(maxsize=256)
def _rule(degree: int, precision: int) -> list[tuple[arb, arb]]:
    with ctx.workprec(precision):
        return [arb.legendre_p_root(degree, k, weight=True) for k in range(degree)]


def _power_tail(function: Integrand, start: arb, error: arb) -> acb | None:
    """The integral from `start` on, if the function is a pure power from there, to within `error`."""
    stretch = arb((1, -12))
    try:
        with ctx.extraprec(64):
            here, beside = (function(x, arb(0)) * x for x in (start, (start * stretch.exp()).mid()))
            rate = -(beside / here).log() / stretch
            if not rate.real > 0:
                return None
            worst = arb(0)
            for reach in (1, 4, 16, 64):
                u = reach / rate.real.mid()
                x = (start * u.mid().exp()).mid()
                miss = function(x, (error * rate.real / x).lower() / 16) * x - here * (-rate * u.mid()).exp()
                worst = worst.max(miss.abs_upper() * reach * 8 / rate.real)
                if not worst <= error * 2**8:
                    return None
            return widened(here / rate, worst)
    except NoValue:
        return None

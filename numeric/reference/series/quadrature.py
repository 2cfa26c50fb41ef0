"""The integrals that stand for long stretches of a sum, by double exponential rules."""

from __future__ import annotations

from collections.abc import Callable

from flint import acb, arb, ctx

from numeric.reference.failures import NoValue, unknown
from numeric.reference.numbers import widened

# From a place, and the error that will do there, the value.
Integrand = Callable[[arb, arb], acb]
# From the rule's own variable, a place and its weight.
_Rule = Callable[[arb], tuple[arb, arb]]

_MOST_POINTS = 5000
_FIRST_STEP_BITS = 2
_WIDEST_RANGE = 7


def integral(function: Integrand, lower: int, upper: int | None, origin: int, bits: int, error: arb) -> acb:
    """In the logarithm of the distance from `origin`, where a power becomes an exponential. `error` will do."""
    near = arb(lower - origin)

    def without_end(t: arb) -> tuple[arb, arb]:
        u = (t.sinh() * 2).exp()
        with ctx.extraprec(int(max(0.0, 3 * float(t.sinh())))):
            distance = near * u.mid().exp()
        return distance + origin, distance * u * 2 * t.cosh()

    def between(t: arb) -> tuple[arb, arb]:
        assert upper is not None
        span, squeeze = (arb(upper - origin) / near).log(), (t.sinh() * 3).exp()
        distance = near * (span * squeeze / (1 + squeeze)).exp()
        return distance + origin, distance * span * 3 * t.cosh() * squeeze / (1 + squeeze) ** 2

    with ctx.extraprec(abs(origin).bit_length() + 16):
        return _trapezoid(function, without_end if upper is None else between, bits, error)


def _trapezoid(function: Integrand, rule: _Rule, bits: int, error: arb) -> acb:
    def term(t: arb) -> acb:
        place, weight = rule(t)
        return function(place.mid(), (error / abs(weight)).lower() / 64) * weight

    level, total, ends, cut = _FIRST_STEP_BITS, term(arb(0)), [], arb(0)
    for side in (-1, 1):
        sizes = []
        for count in range(1, _WIDEST_RANGE << level):
            try:
                value = term(arb((side * count, -level)))
            except NoValue:
                raise unknown("the terms of a sum fall too slowly to be followed") from None
            total += value
            sizes.append(value.abs_upper())
            error = error.max(total.abs_lower() * arb((1, -bits - 4))).lower()
            if count >= 8 and sizes[-1] <= error and sizes[-1] <= sizes[-2]:
                break
        else:
            raise unknown("the terms of a sum fall too slowly to be followed")
        ends.append(side * count)
        cut += sizes[-1]
    estimates = [total * arb((1, -level))]
    while (ends[1] - ends[0]) * 2 <= _MOST_POINTS:
        level, ends = level + 1, [2 * end for end in ends]
        total += sum((term(arb((count, -level))) for count in range(ends[0] + 1, ends[1], 2)), acb(0))
        estimates.append(total * arb((1, -level)))
        change = abs(estimates[-1].mid() - estimates[-2].mid()).upper()
        if level > _FIRST_STEP_BITS + 1 and change <= 16 * error + 4 * estimates[-1].rad():
            return widened(estimates[-1], 2 * change + 2 * cut)
    if change < abs(estimates[-2] - estimates[-3]) * 2.0**-16 and change < abs(estimates[-1]) * 2.0**-40:
        return widened(estimates[-1], 2 * change + 2 * cut)
    raise unknown("the integral that stands for the tail of a sum does not settle")

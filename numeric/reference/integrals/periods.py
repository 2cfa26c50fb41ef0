"""An integral to oo whose kinks or peaks repeat for ever, as in frac(x)/x^2: a sum over the periods, extrapolated."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise

from flint import acb, arb, ctx

from derivations import expr as e
from numeric.reference.failures import diverges, unknown
from numeric.reference.integrals.divergence import bits_of_constants, grows
from numeric.reference.integrals.guards import guards_of
from numeric.reference.integrals.integrand import Ball, Integrand
from numeric.reference.integrals.marks import cut
from numeric.reference.integrals.pieces import Chart, Place, tier
from numeric.reference.integrals.quadrature import over_gentle_piece, over_piece
from numeric.reference.integrals.rules import with_error
from numeric.reference.numbers import ONE, ZERO, Number, ball, divide, is_zero, sign

_LONGEST_COMMON_PERIOD = 12
_LONGEST_CONSTANT = 12


def periodic(integrand: Integrand, lower: Place, tolerance: float) -> list[Ball]:
    if integrand.components > 1 or integrand.is_costly:
        raise unknown("kinks that repeat for ever stand under a derivative or round an inner integral")
    period = Place(lambda: _period(integrand))
    # The extrapolation trusts the first periods to show the law of all, so no constant may set a longer scale.
    scale = bits_of_constants(integrand, [lower.number, period.number])
    if scale > _LONGEST_CONSTANT:
        raise unknown("the integrand has kinks that repeat for ever, and a long constant")

    def block(k: int, rule: Callable[[Integrand, Chart, float], list[Ball]], goal: float) -> Ball:
        ends = (Place(lambda j=j: lower.number + j * period.number) for j in (k, k + 1))  # type: ignore[misc]
        marks = cut(guards_of(integrand.function), integrand.scope, *ends)
        return sum(rule(integrand, Chart(a, b), goal)[0] for a, b in pairwise(marks))

    _check_convergence(integrand, lambda k: block(k, over_piece, tolerance / 2))
    start = max(4, 2 ** (scale + 1) // max(1, int(float(period.value)))) + (integrand.run.route == "second")
    count = start + round(-tolerance / 2) + 12
    gentle = all(block(k, over_gentle_piece, tolerance).overlaps(block(k, over_piece, tolerance)) for k in (1, count))
    terms: list[Ball] = []
    with ctx.workprec(tier(2 * ctx.prec)):
        for k in range(count):
            terms.append(block(k, over_gentle_piece if gentle and k else over_piece, 2 * tolerance))
        epsilon = arb(tolerance).exp() * sum(map(abs, terms))
        if all(abs(after) <= abs(before) * 0.9 and abs(after) <= epsilon for before, after in pairwise(terms[-4:])):
            return [with_error(sum(terms), 16 * epsilon)]
        fine, coarse = _extrapolated(terms, start), _extrapolated(terms[:-4], start - 1)
        change = abs(fine.mid() - coarse.mid())
        if not change + fine.rad() < arb(tolerance / 3).exp() * abs(fine):
            raise unknown("the sum over the periods of the integrand does not settle")
        return [with_error(fine, 100 * change)]


def _check_convergence(integrand: Integrand, block: Callable[[int], Ball]) -> None:
    indices = [2 ** (32 << k) for k in range(4)]
    with ctx.workprec(tier(ctx.prec + 1024)):
        values = [block(index) * index for index in indices]
    if all(not value.contains(0) for value in values) and grows(values, None, least_power=-1):
        direction = 1 if acb(values[-1]).real > 0 else -1
        steady = all(type(value) is arb and value * direction > 0 for value in values)
        raise diverges(f"the integral over {integrand.variable} diverges", direction if steady else 0)
    if not abs(values[-1]) <= abs(values[-2]) / 1000 and not abs(values[-1]) < arb((1, -1000)):
        raise unknown("cannot tell whether the sum over the periods of the integrand converges")


def _extrapolated(terms: list[Ball], start: int) -> Ball:
    """Levin's u-transformation of the partial sums from `start` on."""
    order, total = len(terms) - start - 1, sum(terms[:start])
    above = below = arb(0)
    for j, term in enumerate(terms[start:]):
        total += term
        weight = (-1) ** j * math.comb(order, j) * (start + j + 1) ** (order - 2) / term
        above, below = above + weight * total, below + weight
    return above / below


def _period(integrand: Integrand) -> Number:
    scope, periods = integrand.scope, []
    for guard in guards_of(integrand.function):
        if guard.lattice and guard.is_linear:
            slope = scope.apply(guard.function, ONE) - scope.apply(guard.function, ZERO)
            spacing = scope.value(e.ONE if guard.lattice[1] == e.ONE else e.PI * 2)
            periods += [] if is_zero(slope) else [divide(spacing, slope * sign(slope))]
    ratios = [ball(divide(period, periods[0])).real for period in periods]
    guesses = [Fraction(float(ratio)).limit_denominator(_LONGEST_COMMON_PERIOD) for ratio in ratios]
    if not periods or not all((r * g.denominator).contains(g.numerator) for r, g in zip(ratios, guesses, strict=True)):
        raise unknown("the integrand has kinks or peaks without end, and no period")
    return periods[0] * math.lcm(*(guess.numerator for guess in guesses))

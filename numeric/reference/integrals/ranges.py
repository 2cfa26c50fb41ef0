"""The integral over a real range: cut into pieces, with a method of its own for an end where it oscillates."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import partial
from itertools import pairwise

from flint import acb, arb, fmpq

from derivations import expr as e
from derivations.expr import Expr, Lambda
from derivations.tree import apply
from numeric.reference.failures import NoValue, combined, unknown
from numeric.reference.integrals.guards import guards_of
from numeric.reference.integrals.integrand import Ball, Integrand
from numeric.reference.integrals.marks import TooManyMarks, cut
from numeric.reference.integrals.pieces import Chart, Place
from numeric.reference.integrals.quadrature import over_piece
from numeric.reference.integrals.tails import oscillating
from numeric.reference.integrals.waves import Expansion, NotWaves, may_oscillate
from numeric.reference.jets import centre
from numeric.reference.numbers import ONE, ZERO, Number, ball, divide, is_real, is_zero, sign
from numeric.reference.outcomes import Unknown
from numeric.reference.scope import Known

_LONGEST_COMMON_PERIOD = 12


def over_range(integrand: Integrand, lower: Place | None, upper: Place | None, tolerance: float) -> list[Ball]:
    """One value for each component. An end that is None is infinite."""
    if lower and upper:
        try:
            return _by_pieces(integrand, lower, upper, tolerance)
        except NoValue as failure:
            if not isinstance(failure.outcome, Unknown) or not may_oscillate(integrand.function):
                raise
            return _inverted(integrand, lower, upper, tolerance, failure)
    if not may_oscillate(integrand.function) and not _is_complex(integrand, lower, upper):
        return _by_pieces(integrand, lower, upper, tolerance)
    return _by_tails(integrand, lower, upper, tolerance)


def _total(parts: list[partial[list[Ball]]]) -> list[Ball]:
    values, failures = [], []
    for part in parts:
        try:
            values.append(part())
        except NoValue as failure:
            failures.append(failure)
    if failures:
        raise combined(failures)
    return [sum(column) for column in zip(*values, strict=True)]


def _by_pieces(integrand: Integrand, lower: Place | None, upper: Place | None, tolerance: float) -> list[Ball]:
    try:
        ends = cut(guards_of(integrand.function), integrand.scope, lower, upper)
    except TooManyMarks:
        if lower and upper:
            raise
        return _by_periods(integrand, lower, upper)
    return _total([partial(over_piece, integrand, Chart(a, b), tolerance) for a, b in pairwise(ends)])


def _is_complex(integrand: Integrand, lower: Place | None, upper: Place | None) -> bool:
    """Then it may oscillate through exp(i*x)."""
    if integrand.is_costly:
        return False
    ends = [(lower.value if lower else arb(0), 1)] if upper is None else []
    ends += [(upper.value if upper else arb(0), -1)] if lower is None else []
    columns, _ = integrand.columns([(end + side * (abs(end) + 3.3)).mid() for end, side in ends])
    return any(type(value) is acb for value in columns[0])


def _changed(integrand: Integrand, x: Expr, slope: Expr = e.ONE) -> Integrand:
    body = apply(integrand.function, x)
    return Integrand(Lambda((integrand.variable,), body * slope), integrand.scope, like=integrand)


def _by_tails(integrand: Integrand, lower: Place | None, upper: Place | None, tolerance: float) -> list[Ball]:
    if lower is None:
        mirrored, origin = _changed(integrand, -e.Sym(integrand.variable)), Place.fixed(ZERO)
        halves = [(mirrored, Place(lambda: -upper.number))] if upper else [(mirrored, origin), (integrand, origin)]
        return _total([partial(_by_tails, half, start, None, tolerance) for half, start in halves])
    try:
        expansion = Expansion(integrand.function, integrand.scope, lower.value)
    except NotWaves:
        return _by_pieces(integrand, lower, None, tolerance)
    if not expansion.phases:
        return _by_pieces(integrand, lower, None, tolerance)
    return oscillating(integrand, expansion, lower, tolerance, lambda end: _by_pieces(integrand, lower, end, tolerance))


def _inverted(integrand: Integrand, lower: Place, upper: Place, tolerance: float, failure: NoValue) -> list[Ball]:
    """An oscillation like that of sin(1/x) at a finite end becomes one at oo."""
    length, t = upper.number - lower.number, e.Sym(integrand.variable)
    halves = [
        _changed(integrand, Known(end.number) + Known(side * length) / t, Known(length) / t**2)
        for end, side in ((lower, 1), (upper, -1))
    ]
    try:
        if not any(Expansion(half.function, half.scope, arb(2)).phases for half in halves):
            raise failure
    except NotWaves:
        raise failure from None
    return _total([partial(_by_tails, half, Place.fixed(fmpq(2)), None, tolerance) for half in halves])


def _by_periods(integrand: Integrand, lower: Place | None, upper: Place | None) -> list[Ball]:
    """Kinks or peaks that repeat for ever, as in frac(x)/x^2: the sum of the integrals over the periods."""
    period, index, x = _period(integrand), e.Sym(f"{integrand.variable}'period"), e.Sym(integrand.variable)
    if integrand.components > 1:
        raise unknown("no method takes a derivative of an integral with kinks that repeat for ever")
    total = ZERO
    origin = Known((lower or upper or Place.fixed(ZERO)).number)
    for side in [side for side, end in ((-1, lower), (1, upper)) if end is None]:
        function = Lambda((x.name,), apply(integrand.function, origin + x * side))
        term = e.Integral(function, index * Known(period), (index + 1) * Known(period))
        try:
            total += integrand.scope.value(e.Sum(Lambda((index.name,), term), e.ZERO, e.INFINITY))
        except NoValue as failure:
            raise failure if lower or upper else failure.undirected() from None
    value = ball(total)
    return [value.real if is_real(value) else value]


def _period(integrand: Integrand) -> Number:
    periods = []
    for guard in guards_of(integrand.function):
        if guard.lattice and guard.is_linear:
            slope = centre(integrand.scope.apply(guard.function, ONE) - integrand.scope.apply(guard.function, ZERO))
            spacing = integrand.scope.value(e.ONE if guard.lattice[1] == e.ONE else e.PI * 2)
            periods += [] if is_zero(slope) else [divide(spacing, slope * sign(slope))]
    ratios = [ball(divide(period, periods[0])).real for period in periods]
    guesses = [Fraction(float(ratio)).limit_denominator(_LONGEST_COMMON_PERIOD) for ratio in ratios]
    if not periods or not all((r * g.denominator).contains(g.numerator) for r, g in zip(ratios, guesses, strict=True)):
        raise unknown("the integrand has kinks or peaks without end, and no period")
    return periods[0] * math.lcm(*(guess.numerator for guess in guesses))

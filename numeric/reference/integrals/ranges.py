"""The integral over a real range: cut into pieces, with a method of its own for an end where it oscillates."""

from __future__ import annotations

from functools import partial
from itertools import pairwise

from flint import acb, arb, fmpq

from derivations import expr as e
from derivations.expr import Expr, Lambda
from derivations.tree import apply
from numeric.reference.failures import NoValue
from numeric.reference.integrals.guards import guards_of
from numeric.reference.integrals.integrand import Ball, Integrand
from numeric.reference.integrals.marks import TooManyMarks, cut
from numeric.reference.integrals.periods import periodic
from numeric.reference.integrals.pieces import Chart, Place
from numeric.reference.integrals.quadrature import over_piece, total
from numeric.reference.integrals.tails import oscillating
from numeric.reference.integrals.waves import Expansion, NotWaves, may_oscillate
from numeric.reference.numbers import ZERO
from numeric.reference.outcomes import Unknown
from numeric.reference.scope import Known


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
    return total([partial(_by_tails, half, start, tolerance) for half, start in _halves(integrand, lower, upper)])


def _by_pieces(integrand: Integrand, lower: Place | None, upper: Place | None, tolerance: float) -> list[Ball]:
    try:
        ends = cut(guards_of(integrand.function), integrand.scope, lower, upper)
    except TooManyMarks:
        if lower and upper:
            raise
        return total([partial(periodic, half, start, tolerance) for half, start in _halves(integrand, lower, upper)])
    return total([partial(over_piece, integrand, Chart(a, b), tolerance) for a, b in pairwise(ends)])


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
    changed = Integrand(Lambda((integrand.variable,), body * slope), integrand.scope, like=integrand)
    changed.is_as_written = False
    return changed


def _halves(integrand: Integrand, lower: Place | None, upper: Place | None) -> list[tuple[Integrand, Place]]:
    """An infinite range as one or two that run up to oo."""
    if lower:
        return [(integrand, lower)]
    mirrored, origin = _changed(integrand, -e.Sym(integrand.variable)), Place.fixed(ZERO)
    return [(mirrored, Place(lambda: -upper.number))] if upper else [(mirrored, origin), (integrand, origin)]


def _by_tails(integrand: Integrand, lower: Place, tolerance: float) -> list[Ball]:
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
    return total([partial(_by_tails, half, Place.fixed(fmpq(2)), tolerance) for half in halves])

"""Derivatives along the real direction: by Taylor arithmetic, and by finite differences on the second route."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from math import factorial

from flint import acb, arb, ctx, fmpq, fmpq_poly

from derivations.expr import Derivative, Lambda
from numeric.reference.failures import NoJets, NoValue, diverges, undefined, unknown
from numeric.reference.integrals.trees import is_costly
from numeric.reference.jets import Jet
from numeric.reference.memory import remembered
from numeric.reference.numbers import Infinity, Number, ball, is_scalar, whole, widened
from numeric.reference.outcomes import Diverges, Unknown
from numeric.reference.scope import Scope, symbols_of

_HIGHEST_ORDER = 1000
_HIGHEST_ORDER_BY_DIFFERENCES = 60
_EXTRA_POINTS = 6
_STEPS_TRIED = 6


def derivative(node: Derivative, scope: Scope) -> Number:
    at, order = scope.value(node.at), whole(scope.value(node.order), "the order of a derivative")
    if order < 0:
        raise undefined("the order of a derivative is negative")
    if order > _HIGHEST_ORDER or type(at) is Infinity:
        raise unknown(f"a derivative is of order above {_HIGHEST_ORDER}, or is taken at infinity")
    plain = is_scalar(at) and all(type(scope.variables.get(name)) is not Jet for name in symbols_of(node))
    try:
        if order == 0:
            return scope.apply(node.function, at)
        if scope.run.route == "second" and plain and not (scope.run.spot_checked or is_costly(node)):
            return by_differences(node.function, at, order, scope)
        if is_costly(node):
            return remembered(node, scope, lambda: _by_jets(node, at, order, scope, or_differences=plain))
        return _by_jets(node, at, order, scope, or_differences=plain)
    except NoValue as failure:
        if isinstance(failure.outcome, Diverges):
            raise diverges(failure.outcome.reason) from None
        raise


def _by_jets(node: Derivative, at: Number, order: int, scope: Scope, *, or_differences: bool) -> Number:
    variable = Jet.variable(at, order)
    try:
        value = scope.apply(node.function, variable)
    except NoValue as failure:
        # An integral that cannot be differentiated under the sign may have a derivative all the same.
        smooth = isinstance(failure, NoJets) or (is_costly(node) and isinstance(failure.outcome, Unknown))
        if not (smooth and or_differences) or scope.run.analytic:
            raise
        return by_differences(node.function, at, order, scope)
    if type(value) is Infinity:
        raise undefined("a derivative of an infinite quantity")
    return variable.coefficients(value)[order] * factorial(order)


def by_differences(function: Lambda, at: Number, order: int, scope: Scope) -> acb:
    """Polynomial extrapolation from each side in turn. The sides must agree, unless the function has only one."""
    if order > _HIGHEST_ORDER_BY_DIFFERENCES:
        raise unknown(f"finite differences stop at order {_HIGHEST_ORDER_BY_DIFFERENCES}")
    scope.apply(function, at)
    scope.run.lower_quality("estimate")
    sides = []
    for side in (-1, 1):
        try:
            sides.append(_from_one_side(lambda x: scope.apply(function, x), at, order, side, scope))
        except NoValue as failure:
            if isinstance(failure.outcome, Unknown):
                raise
    if not sides or not sides[0].overlaps(sides[-1]):
        raise unknown("a derivative is taken at a kink or a jump")
    return sides[0].union(sides[-1])


def _from_one_side(function: Callable[[Number], Number], at: Number, order: int, side: int, scope: Scope) -> acb:
    goal, digits, size = ctx.prec, scope.run.digits, ball(at).abs_upper()
    bits = goal // _EXTRA_POINTS + 8
    if 0 < size < 1:
        bits -= int(float(size.log()) / 0.69)
    count, best = order + _EXTRA_POINTS + 1, None
    for _ in range(_STEPS_TRIED):
        step = side * fmpq(1, 2) ** bits
        lost = (bits + 4) * order
        with ctx.workprec(goal + lost + 16), scope.run.using(digits=digits + lost * 3 // 10):
            values = [ball(function(at + k * step)) for k in range(count)]
            fine, coarse, coarser = (_slope(values[: count - drop], order) / step**order for drop in range(3))
            change, earlier = (fine.mid() - coarse.mid()).abs_upper(), (coarse.mid() - coarser.mid()).abs_upper()
            in_noise = change <= 4 * fine.rad()
            if in_noise or change <= earlier / 256:
                estimate = _spread(fine, 4 * change, values)
                if best is None or estimate.rad() < best.rad():
                    best = estimate
                if in_noise or change <= fine.abs_upper() * arb(10) ** -digits:
                    break
        bits *= 2
    if best is None:
        raise unknown("finite differences do not settle")
    return best


def _spread(value: acb, error: arb, samples: list[acb]) -> acb:
    return widened(value if all(s.imag.is_zero() for s in samples) else value + acb(0, arb(0, error)), error)


def _slope(values: list[acb], order: int) -> acb:
    return sum((value * weight for value, weight in zip(values, _weights(len(values), order), strict=True)), acb(0))


@cache
def _weights(count: int, order: int) -> list[fmpq]:
    """Those of the derivative at 0 of the polynomial through the points 0, 1, ..., count - 1."""
    product = fmpq_poly([1])
    for k in range(count):
        product *= fmpq_poly([-k, 1])
    bases = [product // fmpq_poly([-k, 1]) for k in range(count)]
    return [basis[order] * factorial(order) / basis(k) for k, basis in enumerate(bases)]

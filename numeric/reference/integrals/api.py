"""Chooses how an integral is evaluated."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

from flint import acb, arb

from derivations import expr as e
from derivations.expr import Expr, Integral, Lambda
from derivations.tree import apply, contains, fresh_name, replace_nodes, walk
from numeric.reference.failures import NoValue, diverges, undefined, unknown
from numeric.reference.integrals.enclosure import enclosure
from numeric.reference.integrals.integrand import Integrand
from numeric.reference.integrals.leibniz import check_every_part_shows
from numeric.reference.integrals.marks import order
from numeric.reference.integrals.pieces import Place
from numeric.reference.integrals.ranges import over_range
from numeric.reference.integrals.trees import hoisted, inlined, separated, unrolled, without_constant_factor
from numeric.reference.jets import Jet, centre
from numeric.reference.memory import remembered
from numeric.reference.numbers import ZERO, Infinity, Number, ball, is_real, is_scalar, is_zero, sign
from numeric.reference.outcomes import Diverges, Unknown
from numeric.reference.scope import Known, PerTree, Scope, symbols_of

# Each level of a nested integral multiplies the cost, so it aims at this share of the digits.
_NESTED_SHARE = 0.8


@PerTree
def _forms(node: Any) -> list[tuple[Expr, Integral]]:
    """A constant factor and the rest: first with the inner integrals' own factors taken out too, if they have any."""
    body = inlined(node.function.body)
    bodies = [body] if (faster := separated(body)) == body else [faster, body]
    parts = (without_constant_factor(Lambda(node.function.variables, body)) for body in bodies)
    return [(constant, Integral(function, node.lower, node.upper)) for constant, function in parts]


def integral(node: Integral, scope: Scope) -> Number:
    if scope.run.analytic:
        raise unknown("an integral is not known to be holomorphic")
    lower, upper = scope.value(node.lower), scope.value(node.upper)
    if is_scalar(lower) and is_scalar(upper) and is_zero(upper - lower):
        return _zero_if_defined(node, scope)
    if (unfolded := _with_named_jets(node)) is not None:
        return integral(unfolded[0], scope.bind(unfolded[1]))
    *faster, as_written = _forms(node)
    for form in faster:
        try:
            return _scaled(*form, lower, upper, scope)
        except NoValue as failure:
            # An inner integral may have no value just where the factor that was taken out of it is 0.
            if isinstance(failure.outcome, Unknown):
                raise
    return _scaled(*as_written, lower, upper, scope)


def _zero_if_defined(node: Integral, scope: Scope) -> Number:
    """An integrand with a constant part that is undefined, as x/(b - a) is at a = b, has no integral at all."""
    if not contains(node.function, e.Piecewise):
        for part in _constants(node.function):
            try:
                scope.value(part)
            except NoValue as failure:
                raise failure.undirected() from None
    return ZERO


@PerTree
def _constants(function: Any) -> list[Expr]:
    """Each denominator is among them as a reciprocal."""
    quotients = (part for part in walk(function.body) if isinstance(part, e.Div))
    outer = symbols_of(function)
    reciprocals = [e.ONE / part.denominator for part in quotients if symbols_of(part.denominator) <= outer]
    return [*hoisted(function)[1].values(), *reciprocals]


@PerTree
def _with_named_jets(node: Any) -> tuple[Integral, dict[str, Number]] | None:
    """The methods look for jets among the symbols, so each that is `Known` gets a name."""
    jets = {part: f"jet'{id(part)}" for part in walk(node) if isinstance(part, Known) and type(part.number) is Jet}
    if not jets:
        return None
    named: Any = replace_nodes(node, {part: e.Sym(name) for part, name in jets.items()})
    return named, {name: part.number for part, name in jets.items()}


def _scaled(constant: Expr, node: Integral, lower: Number, upper: Number, scope: Scope) -> Number:
    try:
        factor = scope.value(constant)
    except NoValue as failure:
        raise failure.undirected() from None
    if is_zero(factor):
        return _zero_if_defined(node, scope)
    try:
        with scope.run.using(integrals_open=scope.run.integrals_open + 1, spot_checked=True):
            return factor * remembered(node, scope, lambda: _between(node, lower, upper, scope))
    except NoValue as failure:
        if not isinstance(outcome := failure.outcome, Diverges):
            raise
        if type(factor) is Infinity or ball(centre(factor)).contains(0):
            raise unknown(f"{outcome.reason}, but for a factor that may be 0") from None
        raise diverges(outcome.reason, outcome.direction * sign(factor) if is_real(factor) else 0) from None


def _between(node: Integral, lower: Number, upper: Number, scope: Scope) -> Number:
    if scope.run.integrals_open == 1 and scope.run.route == "first" and is_scalar(lower) and is_scalar(upper):
        integrand = Integrand(node.function, scope)
        plain = integrand.components == 1 and not integrand.is_costly
        if plain and (value := enclosure(integrand, ball(lower), ball(upper))) is not None:
            real = is_real(lower) and is_real(upper) and value.imag.contains(0) and _is_real(integrand, lower, upper)
            return acb(value.real) if real else value
    scope.run.lower_quality("estimate")
    if not all(end.sign if type(end) is Infinity else is_real(end) for end in (lower, upper)):
        return _along_path(node, lower, upper, scope)
    limits = ((node.lower, lower), (node.upper, upper))
    start, end = (None if type(value) is Infinity else Place(partial(scope.value, tree)) for tree, value in limits)
    if start and end:
        direction = order(end, start)
        if not direction:
            return (upper - lower) * scope.apply(node.function, ball(lower).union(ball(upper)))
    else:
        direction = (0 if end else upper.sign) - (0 if start else lower.sign)
        if not direction:
            raise undefined("both limits of an integral are the same infinity")
    if direction > 0:
        return _over_range(node.function, scope, start, end)
    try:
        return -_over_range(node.function, scope, end, start)
    except NoValue as failure:
        if isinstance(failure.outcome, Diverges):
            raise diverges(failure.outcome.reason, -failure.outcome.direction) from None
        raise


def _is_real(integrand: Integrand, lower: Number, upper: Number) -> bool:
    """A function that is holomorphic along a real path, and real on a part of it, is real on all of it."""
    middle = ball(lower) + ball(upper - lower) * 0.53125
    try:
        return is_real(integrand.value(middle + arb(0, (ball(upper - lower) * 1e-12).abs_upper())))
    except NoValue:
        return False


def _along_path(node: Integral, lower: Number, upper: Number, scope: Scope) -> Number:
    """Limits that are complex, or move under a derivative: a straight segment, or a ray."""
    step: Expr
    first: Expr
    last: Expr
    if type(lower) is Infinity and type(upper) is Infinity:
        if not is_real(ratio := ball(lower.direction) / ball(upper.direction)) or sign(ratio) > 0:
            raise unknown("the path between two complex infinities is not clear")
        start, step, first, last = e.ZERO, Known(upper.direction), e.Neg(e.INFINITY), e.INFINITY
    elif type(upper) is Infinity:
        start, step, first, last = node.lower, Known(upper.direction), e.ZERO, e.INFINITY
    elif type(lower) is Infinity:
        start, step, first, last = node.upper, Known(-lower.direction), e.Neg(e.INFINITY), e.ZERO
    else:
        start, step, first, last = node.lower, node.upper - node.lower, e.ZERO, e.ONE
    name = fresh_name("path'", symbols_of(node))
    body = step * apply(node.function, start + step * e.Sym(name))
    with scope.run.using(integrals_open=scope.run.integrals_open - 1):
        try:
            return integral(Integral(Lambda((name,), body), first, last), scope)
        except NoValue as failure:
            if isinstance(failure.outcome, Diverges):
                raise diverges(f"the integral over {node.function.variables[0]} diverges") from None
            raise


def _over_range(function: Lambda, scope: Scope, lower: Place | None, upper: Place | None) -> Number:
    integrand = Integrand(unrolled(function, scope), scope)
    nested = integrand.is_costly or scope.run.integrals_open > 1
    tolerance = -math.log(10) * (scope.run.digits * _NESTED_SHARE if nested else scope.run.digits + 1)
    if integrand.components > 1 and scope.run.integrals_open == 1:
        check_every_part_shows(function, scope, _inside(lower, upper))
    try:
        return integrand.assembled(over_range(integrand, lower, upper, tolerance))
    except NoValue as failure:
        if integrand.components > 1:
            raise unknown(f"under the derivative, {failure.outcome.reason}") from None
        raise


def _inside(lower: Place | None, upper: Place | None) -> acb:
    if lower and upper:
        return acb(lower.value + (upper.value - lower.value) * 0.6180339887)
    return acb(lower.value + 0.6180339887 if lower else (upper.value if upper else 0) - 0.6180339887)

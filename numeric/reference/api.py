"""Evaluating a formula, or a condition, at a point."""

from __future__ import annotations

import math
import threading
from collections.abc import Mapping
from types import MappingProxyType

from flint import ctx, fmpq

from derivations.expr import Expr
from numeric.deadline import Deadline
from numeric.reference.compiler import compiled
from numeric.reference.failures import NoValue
from numeric.reference.numbers import Infinity, Number, ball, finite, sharpened, to_fraction
from numeric.reference.outcomes import Infinite, Outcome, Undefined, Unknown, Value
from numeric.reference.scope import Route, Run, Scope, symbols_of

_GUARD_BITS = 32
_DIGITS_FOR_CONDITIONS = (15, 60, 300)
_NO_SYMBOLS: Mapping[str, Expr] = MappingProxyType({})
# Arb's precision belongs to the process, so one evaluation runs at a time.
_precision_lock = threading.RLock()


def evaluate(
    formula: Expr,
    point: Mapping[str, Expr] = _NO_SYMBOLS,
    *,
    digits: int = 30,
    deadline: Deadline | None = None,
    route: Route = "first",
) -> Outcome:
    """The value of `formula` where its symbols have the exact values of `point`.

    Cancellation, or a costly integral or sum, may leave fewer than `digits` digits: the ball says how many. Raises
    `OutOfTime` past the deadline. The second route uses other functions and methods, to check the first.

    >>> from derivations.notation import parse_expression
    >>> evaluate(parse_expression("Sum(1/j, (j, 1, n))"), {"n": parse_expression("3")}).exact
    Fraction(11, 6)
    """
    run = Run(compiled, route, digits, deadline or Deadline())
    with _precision_lock, ctx.workprec(_bits(digits)):
        try:
            value = sharpened(_value(formula, point, run))
            if type(value) is Infinity:
                return Infinite(ball(value.direction).sgn(), run.quality)
            is_exact = type(value) is fmpq and run.quality == "enclosure"
            return Value(finite(ball(value), "the formula"), run.quality, to_fraction(value) if is_exact else None)
        except NoValue as failure:
            return failure.outcome


def truth(condition: Expr, point: Mapping[str, Expr] = _NO_SYMBOLS, *, deadline: Deadline | None = None) -> bool | None:
    """Whether `condition` holds at `point`, or None if that cannot be told.

    A comparison does not hold where a side is undefined, nor an inequality where a side is not real.
    """
    for digits in _DIGITS_FOR_CONDITIONS:
        run = Run(compiled, "first", digits, deadline or Deadline())
        with _precision_lock, ctx.workprec(_bits(digits)):
            try:
                return bool(_value(condition, point, run))
            except NoValue as failure:
                if not isinstance(failure.outcome, Unknown):
                    return False if isinstance(failure.outcome, Undefined) else None
        if run.quality != "enclosure":
            break
    return None


def _bits(digits: int) -> int:
    return math.ceil(digits * math.log2(10)) + _GUARD_BITS


def _value(tree: Expr, point: Mapping[str, Expr], run: Run) -> Number:
    run.deadline.check()
    empty = Scope(run, {})
    return Scope(run, {name: empty.value(point[name]) for name in symbols_of(tree) if name in point}).value(tree)

"""Conditions, which evaluate to a bool or fail as unknown."""

from __future__ import annotations

from flint import acb

from derivations.expr import NumberSet, RelationSign
from numeric.reference.failures import NoValue, unknown
from numeric.reference.jets import Jet, centre, scalars
from numeric.reference.numbers import (
    Exact,
    Infinity,
    Number,
    ball,
    divide,
    integer,
    is_real,
    is_zero,
    may_be_integer,
    sign,
)
from numeric.reference.outcomes import Unknown
from numeric.reference.scope import Compiled, Scope

_ORDERS = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


def equal(a: Number, b: Number) -> bool:
    if type(a) is Infinity and type(b) is Infinity:
        ratio = divide(a.direction, b.direction)
        return _is_in(ratio, "reals") and sign(ratio) > 0
    if type(a) is Infinity or type(b) is Infinity:
        return False
    difference = a - b
    if is_zero(difference):
        return True
    if type(difference) is not acb or not difference.contains(0):
        return False
    raise unknown("two numbers are too close to tell apart")


def compare(a: Number, b: Number) -> int:
    """The sign of a - b, for real numbers. Jets must stay in that order all round their centre."""
    for part in (*scalars(a), *scalars(b)):
        if not is_real(part):
            sign(part)
    if type(a) is Infinity or type(b) is Infinity:
        first, second = (x.sign if type(x) is Infinity else 0 for x in (a, b))
        return (first > second) - (first < second)
    order = sign(centre(a) - centre(b))
    if not order and Jet in (type(a), type(b)):
        raise unknown("a derivative is taken at a kink or a jump")
    return order


def relation(left: Compiled, symbol: RelationSign, right: Compiled) -> Compiled:
    def holds(scope: Scope) -> bool:
        a, b = left(scope), right(scope)
        if symbol in _ORDERS:
            if scope.run.analytic and not (is_real(a) and is_real(b)):
                raise unknown("a comparison is not holomorphic")
            return compare(a, b) in _ORDERS[symbol]
        same = equal(centre(a), centre(b))
        if same and Jet in (type(a), type(b)):
            raise unknown("a derivative is taken at an isolated piece")
        return same != (symbol == "!=")

    return holds


def membership(element: Compiled, number_set: NumberSet) -> Compiled:
    return lambda scope: _is_in(element(scope), number_set)


def _is_in(x: Number, number_set: NumberSet) -> bool:
    if type(x) is Infinity or number_set == "complex":
        return type(x) is not Infinity
    if number_set == "reals":
        if all(map(is_real, scalars(x))):
            return True
        if type(x) is Exact or not ball(centre(x)).imag.contains(0):
            return False
    elif integer(x) is not None:
        return True
    elif not may_be_integer(centre(x)):
        return False
    raise unknown(f"cannot tell whether a number is in the {number_set}")


def junction(parts: list[Compiled], decisive: bool) -> Compiled:
    """`Or` where one true part is decisive, and `And` where one false part is."""

    def holds(scope: Scope) -> bool:
        failures = []
        for part in parts:
            try:
                if part(scope) == decisive:
                    return decisive
            except NoValue as failure:
                failures.append(failure)
        if failures:
            raise max(failures, key=lambda failure: isinstance(failure.outcome, Unknown))
        return not decisive

    return holds


def negation(part: Compiled) -> Compiled:
    return lambda scope: not part(scope)

"""Bounds on the parts of a formula over its domain, in exact arithmetic. Signs are what they mostly serve."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from derivations import expr as e
from derivations.expr import Expr
from numeric.generate.algebra import neg, sub, terms, value_of

# A float is only ever an infinity.
End = Fraction | float


class Range(NamedTuple):
    low: End = -math.inf
    high: End = math.inf

    @property
    def sign(self) -> int:
        """1 if never below 0, -1 if never above, and otherwise 0."""
        return 1 if self.low >= 0 else -1 if self.high <= 0 else 0

    @property
    def largest(self) -> End:
        return max(-self.low, self.high)

    @property
    def smallest(self) -> End:
        return max(self.low, -self.high, _ZERO)

    def negated(self) -> Range:
        return Range(-self.high, -self.low)

    def plus(self, other: Range) -> Range:
        return Range(_sum(self.low, other.low), _sum(self.high, other.high))

    def times(self, other: Range) -> Range:
        ends = [_product(x, y) for x in self for y in other]
        return Range(min(ends), max(ends))

    def inverse(self) -> Range:
        if self.sign < 0:
            return self.negated().inverse().negated()
        return Range(_inverse(self.high), _inverse(self.low)) if self.sign else Range()

    def within(self, other: Range) -> Range:
        return Range(max(self.low, other.low), min(self.high, other.high))


_ZERO, _ONE = Fraction(0), Fraction(1)
_POSITIVE, _UNIT, _LARGE = Range(_ZERO), Range(_ZERO, _ONE), Range(_ONE)
_CONSTANTS = {"pi": Range(Fraction(3), Fraction(4))}
_FIXED = {
    **dict.fromkeys(("sin", "cos", "tanh", "erf", "sign"), Range(-_ONE, _ONE)),
    **dict.fromkeys(("sqrt", "acos", "acosh"), _POSITIVE),
    **dict.fromkeys(("atan", "asin"), Range(Fraction(-2), Fraction(2))),
    "cosh": _LARGE,
    "erfc": Range(_ZERO, Fraction(2)),
}
_KEEP_SIGN = frozenset({"expm1", "log1p", "atan", "asin", "sinh", "tanh", "asinh", "atanh", "erf", "sign", "floor"})


def _sum(x: End, y: End) -> End:
    return x if isinstance(x, float) else y if isinstance(y, float) else x + y


def _product(x: End, y: End) -> End:
    if x and y and (isinstance(x, float) or isinstance(y, float)):
        return math.inf if (x > 0) == (y > 0) else -math.inf
    return x * y if x and y else _ZERO


def _inverse(x: End) -> End:
    return _ZERO if isinstance(x, float) else 1 / x if x else math.inf


def conjuncts(conditions: Iterable[Expr]) -> Iterator[Expr]:
    for condition in conditions:
        yield from conjuncts(condition.conditions) if isinstance(condition, e.And) else [condition]


class Ranges:
    """The bounds hold wherever the part and all of its own parts are real."""

    def __init__(self, conditions: Iterable[Expr]) -> None:
        ordered = [
            (c.left, c.right) if "<" in c.sign else (c.right, c.left)
            for c in conjuncts(conditions)
            if isinstance(c, e.Relation) and c.sign in ("<", "<=", ">", ">=")
        ]
        self._gaps = {_key(sub(larger, smaller)) for smaller, larger in ordered}
        self._given: dict[Expr, Range] = {}
        self._known: dict[Expr, Range] = {}
        for _ in range(3):
            for smaller, larger in ordered:
                self._narrow(smaller, Range(high=self.of(larger).high))
                self._narrow(larger, Range(low=self.of(smaller).low))

    def _narrow(self, node: Expr, bounds: Range) -> None:
        self._given[node] = self.of(node).within(bounds)
        if isinstance(node, e.Call) and node.name == "abs":
            self._narrow(node.arguments[0], Range(-bounds.high, bounds.high))
        self._known.clear()

    def sign(self, node: Expr) -> int:
        return self.of(node).sign

    def of(self, node: Expr) -> Range:
        if (known := self._known.get(node)) is None:
            known = self._known[node] = self._derived(node).within(self._given.get(node, Range()))
        return known

    def _derived(self, node: Expr) -> Range:
        match node:
            case e.Num(value):
                return Range(value, value)
            case e.Const(name):
                return _CONSTANTS.get(name, _UNIT)
            case e.Neg(operand):
                return self.of(operand).negated()
            case e.Add(parts):
                total = functools.reduce(Range.plus, map(self.of, parts))
                total = total.within(_POSITIVE) if _key(node) in self._gaps else total
                return total.within(_POSITIVE.negated()) if _key(neg(node)) in self._gaps else total
            case e.Mul(parts):
                return functools.reduce(Range.times, map(self.of, parts))
            case e.Div(top, bottom):
                return self._quotient(top, bottom)
            case e.Pow(base, exponent):
                return self._power(self.of(base), exponent)
            case e.Call(name, arguments):
                return _of_call(name, [self.of(argument) for argument in arguments])
            case e.Piecewise(values) if values:
                return Range(min(self.of(x).low for x in values), max(self.of(x).high for x in values))
        return Range()

    def _quotient(self, top: Expr, bottom: Expr) -> Range:
        bounds = self.of(top).times(self.of(bottom).inverse())
        if self.sign(top) == self.sign(bottom) == 1:
            above, below = terms(top), terms(bottom)
            for term in list(above):
                if term in below:
                    above.remove(term)
                    below.remove(term)
            excess = self.sign(e.Add((e.ZERO, *above, *map(neg, below))))
            return bounds.within({1: _LARGE, -1: _UNIT, 0: _POSITIVE}[excess])
        return bounds

    def _power(self, base: Range, exponent: Expr) -> Range:
        value, direction = value_of(exponent), self.sign(exponent)
        if value is not None and value % 2 == 0:
            base = Range(base.smallest, base.largest)
        if base.sign != 1:
            return Range()
        side = direction * (1 if base.low >= 1 else -1 if base.high <= 1 else 0)
        return {1: _LARGE, -1: _UNIT, 0: _POSITIVE}[side]


def _key(node: Expr) -> tuple[str, ...]:
    return tuple(sorted(str(term) for term in terms(node) if term != e.ZERO))


def _of_call(name: str, arguments: list[Range]) -> Range:
    x, bounds = arguments[0], _FIXED.get(name, Range())
    match name:
        case "exp":
            return {1: _LARGE, -1: _UNIT, 0: _POSITIVE}[x.sign]
        case "log":
            return _of_call("log1p", [x.plus(Range(-_ONE, -_ONE))])
        case "sqrt":
            return Range(min(max(x.low, _ZERO), _ONE), max(x.high, _ONE))
        case "abs":
            return Range(x.smallest, x.largest)
        case "gamma" if x.sign == 1:
            return _POSITIVE
        case "Min" | "Max":
            pick = min if name == "Min" else max
            return Range(pick(part.low for part in arguments), pick(part.high for part in arguments))
        case "expm1":
            bounds = Range(-_ONE)
    if name in _KEEP_SIGN and x.sign:
        return bounds.within(_POSITIVE if x.sign > 0 else _POSITIVE.negated())
    return bounds

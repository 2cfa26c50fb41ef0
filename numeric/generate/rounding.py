"""A bound, found in advance, on the rounding error of a formula in plain float64.

Errors are relative, in units of 2^-53, on the premise that nothing overflows or underflows. A step that can magnify
them without limit, such as a difference of rounded numbers, gets a guard: a test at run time that it does not.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from derivations import expr as e
from derivations.expr import ONE, ZERO, Expr
from derivations.tree import map_children
from numeric.generate.algebra import is_float, is_in_range, num, unsigned, value_of
from numeric.generate.ranges import Ranges

# 1e-12 is 9,007 units. The rest covers the terms of second order.
_ALLOWED = 8800
# No float has a larger logarithm.
_LARGEST_LOG = 746
# exp(-600) is below 1e-260, yet still far from underflow.
_FAINTEST = 600
# What a library function may add: two units in the last place, or four for the less common ones.
_COMMON, _RARE = 4, 8
# Those of expm1 and log1p are for the faster versions in `runtime.kernels`.
_OWN_ERRORS = {"log": _COMMON, "sin": _COMMON, "cos": _COMMON, "log1p": _COMMON + 2, "expm1": 17 * _COMMON + 1}
_WELL_CONDITIONED = {"atan": _RARE, "tanh": _RARE, "asinh": _RARE, "abs": 0, "sign": 0, "re": 0}
# Pairs of the magnification and the exponent that guards let through, the most generous first.
_LIMITS = sorted(
    ((k, reach) for k in (1024, 256, 64, 16, 4) for reach in (_LARGEST_LOG, 128, 32, 8)),
    key=lambda pair: (-min(pair[0], 2 * pair[1]), -pair[0] * pair[1]),
)


@dataclass(frozen=True)
class Bound:
    error: float = 0
    guards: tuple[Expr, ...] = ()


def guards_for(formula: Expr, domain: Expr, ranges: Ranges) -> tuple[Expr, ...] | None:
    """Conditions under which plain float64 is within 1e-12 and decides the domain rightly, if there are any."""
    for magnification, reach in _LIMITS:
        analysis = Analysis(ranges, magnification, reach)
        # The domain is checked without the help of what it implies.
        entry = Analysis(Ranges(()), magnification, reach)
        guards = entry.of(domain).guards + analysis.of(formula).guards
        if max(analysis.worst, entry.worst) <= _ALLOWED:
            return tuple(dict.fromkeys(guards))
        if math.isinf(analysis.worst + entry.worst):
            break
    return None


def sparing_underflow(formula: Expr, ranges: Ranges) -> Expr:
    """Keep an exponential from raising the flag where it is the result, or is added to something far larger."""

    def spared(node: Expr, is_negligible: bool) -> Expr:
        match node:
            case e.Call("exp", (x,)) if is_negligible and ranges.of(x).low < -_FAINTEST:
                return e.Call("exp", (e.Call("Max", (x, num(-_FAINTEST))),))
            case e.Add():
                is_negligible = is_negligible or ranges.of(node).smallest > 1e-100
            case e.Mul((e.Num(value), e.Call())):
                is_negligible = is_negligible and value < 1e100
            case _:
                is_negligible = is_negligible and isinstance(node, e.Neg)
        return map_children(node, lambda child: spared(child, is_negligible))

    if isinstance(formula, e.Call) and formula.name == "exp":
        return e.Call("fading_exp", formula.arguments)
    return spared(formula, False)


def risk(guards: Iterable[Expr]) -> float:
    """How much a form leaves to its guards. One against a fixed bound is mild beside one against cancellation."""
    tests = [guard.conditions[-1] if isinstance(guard, e.Or) else guard for guard in guards]
    relations = [test for test in tests if isinstance(test, e.Relation) and test.sign in ("<=", ">=")]
    return sum(1 if value_of(test.right) is None else 0.25 for test in relations)


def _size(node: Expr) -> Expr:
    return e.Call("abs", (unsigned(node),))


class Analysis:
    def __init__(self, ranges: Ranges, magnification: int = 64, reach: int = _LARGEST_LOG) -> None:
        self._ranges, self._magnification, self._reach = ranges, magnification, reach
        self._known: dict[Expr, Bound] = {}
        self.worst = 0.0

    def of(self, node: Expr) -> Bound:
        if (bound := self._known.get(node)) is None:
            bound = self._known[node] = self._derived(node)
            self.worst = max(self.worst, bound.error)
        return bound

    def _derived(self, node: Expr) -> Bound:
        match node:
            case e.Num(value):
                return Bound(0 if is_float(value) else 1 if is_in_range(value) else math.inf)
            case e.Sym():
                return Bound()
            case e.Const():
                return Bound(1)
            case e.Neg(part) | e.Not(part):
                return self.of(part)
            case e.Add((*first, last)):
                return self._sum(node, e.Add(tuple(first)) if len(first) > 1 else first[0], last)
            case e.Mul(parts):
                doublings = sum(isinstance(x, e.Num) and _is_power_of_two(x) for x in parts)
                return self._joined(sum(self.of(x).error for x in parts) + len(parts) - 1 - doublings, parts)
            case e.Div(top, bottom):
                return self._joined(self.of(top).error + self.of(bottom).error + 1, (top, bottom))
            case e.Pow(base, exponent):
                return self._power(node, base, exponent)
            case e.Call("Min" | "Max", parts):
                return self._joined(max(self.of(x).error for x in parts), parts)
            case e.Call(name, (argument,)):
                return self._call(node, name, argument)
            case e.Piecewise():
                return self._choice(node)
            case e.Relation(left, _, right):
                return self._comparison(left, right)
            case e.And(parts) | e.Or(parts):
                return self._joined(0, parts)
            case e.Sum(function) | e.Product(function):
                return self._joined(math.inf, (function.body,))
            case e.Call(_, parts):
                return self._joined(math.inf, parts)
        return Bound(math.inf)

    def _joined(self, error: float, parts: tuple[Expr, ...], *guards: Expr) -> Bound:
        inherited = (guard for part in parts for guard in self.of(part).guards)
        return Bound(math.inf if math.isnan(error) else error, tuple(dict.fromkeys((*inherited, *guards))))

    def _magnitude(self, node: Expr) -> Expr:
        return unsigned(node) if self._ranges.sign(unsigned(node)) == 1 else _size(node)

    def _at_most(self, small: Expr, large: Expr) -> Expr:
        scaled = num(self._magnification) if large == ONE else e.Mul((num(self._magnification), self._magnitude(large)))
        return e.Relation(self._magnitude(small), "<=", scaled)

    def _sum(self, node: Expr, x: Expr, y: Expr) -> Bound:
        first, second, limit = self.of(x).error, self.of(y).error, self._magnification
        if self._ranges.sign(x) * self._ranges.sign(y) == 1 or first == second == 0:
            return self._joined(max(first, second) + 1, (x, y))
        floor, ceiling = self._ranges.of(node).smallest, min(self._ranges.of(z).largest for z in (x, y))
        if floor and not isinstance(ceiling, float) and ceiling <= 4 * floor:
            return self._joined((first + second) * float(ceiling / floor + 1) + 1, (x, y))
        # Either term bounds the other, given the sum. The guard takes the one that is cheaper to measure.
        watched = min((x, y), key=lambda z: (value_of(z) is None, self._ranges.sign(unsigned(z)) != 1))
        return self._joined((first + second) * (limit + 1) + 1, (x, y), self._at_most(watched, node))

    def _extent(self, node: Expr, implied: float = math.inf) -> tuple[float, tuple[Expr, ...]]:
        """A bound on the size of an exponent, and the guard that it takes if neither range nor `implied` will do."""
        largest = min(self._ranges.of(node).largest, implied)
        if largest <= self._reach:
            return float(largest), ()
        return self._reach, (e.Relation(self._magnitude(node), "<=", num(self._reach)),)

    def _absolute(self, node: Expr, implied: float = math.inf) -> Bound:
        """The absolute error of an exponent, whose terms may cancel without harm."""
        node = unsigned(node)
        if isinstance(node, e.Add) and abs(sum(map(self._ranges.sign, node.terms))) != len(node.terms):
            parts, (extent, guards) = [self._absolute(term) for term in node.terms], self._extent(node, implied)
            partial_sums = [self._extent(term) for term in node.terms] if len(parts) > 2 else []
            error = extent + sum(x.error for x in parts) + (len(parts) - 2) * sum(x for x, _ in partial_sums)
            inherited = (g for group in (*(x.guards for x in parts), *(x for _, x in partial_sums)) for g in group)
            return Bound(error, (*inherited, *guards))
        if (error := self.of(node).error) == 0:
            return self.of(node)
        extent, guards = self._extent(node, implied)
        return self._joined(error * extent, (node,), *guards)

    def _power(self, node: Expr, base: Expr, exponent: Expr) -> Bound:
        of_base, of_exponent, fixed = self.of(base).error, self.of(exponent).error, value_of(exponent)
        if fixed is not None and fixed.denominator == 1 and fixed <= 10**6:
            return self._joined(float(fixed) * (of_base + 1) + (_COMMON if fixed > 2 else 0), (base,))
        # These keep out the NaN and the infinities that `power` would turn into 1.
        varying = (part for part in (base, exponent) if value_of(part) is None)
        guards: list[Expr] = [e.Relation(self._magnitude(part), "<", e.INFINITY) for part in varying]
        error = float(_COMMON)
        if of_base:
            largest = self._ranges.of(exponent).largest
            error += of_base * float(min(largest, self._magnification))
            guards += [self._at_most(exponent, ONE)] * (largest > self._magnification)
        if of_exponent:
            error += of_exponent * self._reach
            if self._ranges.sign(base) != 1:
                guards.append(e.Relation(base, ">=", ZERO))
            if self._reach < _LARGEST_LOG:
                edge = num(2 ** int(self._reach * 1.44))
                guards += [e.Relation(node, "<=", edge), e.Relation(e.Mul((edge, node)), ">=", ONE)]
        return self._joined(error, (base, exponent), *guards)

    def _call(self, node: Expr, name: str, x: Expr) -> Bound:
        if name == "exp":
            inner = self._absolute(x, _LARGEST_LOG)
            return Bound(inner.error + _COMMON, inner.guards)
        error, bounds, limit = self.of(x).error, self._ranges.of(x), self._magnification
        own = _OWN_ERRORS.get(name, _RARE)

        def guarded(factor: float, *guards: Expr) -> Bound:
            return self._joined(error * factor + own, (x,), *(guards if error else ()))

        match name:
            case "sqrt":
                return self._joined(error / 2 + 1, (x,))
            case "floor" | "ceiling" if error == 0:
                return self.of(x)
            case _ if name in _WELL_CONDITIONED:
                return self._joined(error + _WELL_CONDITIONED[name], (x,))
            case "expm1" if bounds.sign < 0:
                return guarded(1)
            case "log1p" if bounds.sign > 0:
                return guarded(1)
            case "log" if bounds.low >= 2 or 2 * bounds.high <= 1:
                return guarded(1.5)
            case "expm1" | "sinh" | "cosh":
                extent, guards = self._extent(x, _LARGEST_LOG)
                return guarded(extent + 1, *guards)
            case "log":
                return guarded(limit, self._at_most(ONE, node))
            case "log1p":
                return guarded(limit, e.Relation(x, ">=", e.Neg(e.Num(1 - Fraction(1, limit)))))
            case "sin" | "cos":
                return guarded(limit, self._at_most(x, node))
            case "tan":
                return guarded(limit, self._at_most(e.Mul((x, e.Add((ONE, e.Mul((node, node)))))), node))
            case "asin" | "acos" | "atanh":
                return guarded(limit, e.Relation(_size(x), "<=", e.Num(1 - Fraction(1, limit))))
            case "acosh":
                return guarded(limit, e.Relation(x, ">=", e.Num(1 + Fraction(1, limit))))
        return self._joined(math.inf, (x,))

    def _comparison(self, left: Expr, right: Expr) -> Bound:
        if self.of(left).error == self.of(right).error == 0 or ZERO in (left, right):
            # A comparison with NaN is false, and would hide it.
            hidden = [e.Relation(x, "=", x) for x in (left, right) if not isinstance(unsigned(x), e.Num | e.Sym)]
            return self._joined(0, (left, right), *hidden)
        gap = e.Mul((num(10**11), _size(e.Add((left, e.Neg(right))))))
        return self._joined(0, (left, right), e.Relation(_size(right), "<=", gap))

    def _choice(self, node: e.Piecewise) -> Bound:
        guards = list(self._joined(0, node.conditions).guards)
        for index, (value, condition) in enumerate(zip(node.values, node.conditions, strict=True)):
            excuses = (*node.conditions[:index], *([] if condition == e.TRUE else [e.Not(condition)]))
            for guard in self.of(value).guards:
                guards.append(e.Or((*excuses, *(guard.conditions if isinstance(guard, e.Or) else [guard]))))
        return Bound(max((self.of(value).error for value in node.values), default=0), tuple(guards))


def _is_power_of_two(number: e.Num) -> bool:
    return (number.value.numerator * number.value.denominator).bit_count() == 1

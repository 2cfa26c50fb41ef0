"""General identities that take cancellation or overflow out of a formula, and the search that applies them."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterator
from fractions import Fraction

from derivations import expr as e
from derivations.expr import ONE, Call, Expr
from derivations.tree import children, map_children
from numeric.generate.algebra import add, call, div, factors, mul, neg, num, power, product, rebuilt, size, sub, terms
from numeric.generate.polynomials import Ratio, TooLargeError
from numeric.generate.ranges import Ranges
from numeric.generate.rounding import Analysis, risk

_DEPTH = 4
# The search counts the nodes that it has looked at, not seconds, so that its result is the same on every machine.
_MOST_NODES = 12_000
_HALF, _TWO = num(Fraction(1, 2)), num(2)


def stabilised(formula: Expr, ranges: Ranges) -> Expr:
    """The form with the least risk of cancellation that a few identities reach. It may be the formula itself."""
    return _Search(ranges).best(formula, _DEPTH)


class _Search:
    def __init__(self, ranges: Ranges) -> None:
        self._ranges, self._analysis = ranges, Analysis(ranges)
        self._found: dict[tuple[Expr, int], Expr] = {}
        self._allowance = _MOST_NODES

    def best(self, node: Expr, depth: int) -> Expr:
        if not depth or not self._risk(node):
            return node
        if (node, depth) not in self._found:
            self._found[node, depth] = self._searched(node, depth)
        return self._found[node, depth]

    def _risk(self, node: Expr) -> float:
        return risk(self._analysis.of(node.body if isinstance(node, e.Lambda) else node).guards)

    def _searched(self, node: Expr, depth: int) -> Expr:
        options = [node]
        with contextlib.suppress(ZeroDivisionError):
            options.append(rebuilt(map_children(node, lambda child: self.best(child, depth))))
            for start in dict.fromkeys(options):
                inherited = {guard for child in children(start) for guard in self._analysis.of(child).guards}
                if not risk(set(self._analysis.of(start).guards) - inherited) and not isinstance(start, e.Add):
                    continue
                for candidate in self._alternatives(start, depth):
                    if self._allowance <= 0 or not self._risk(options[-1]):
                        break
                    self._allowance -= size(candidate)
                    options.append(self.best(candidate, depth - 1))
        winner = min(options, key=lambda option: (self._risk(option), size(option)))
        return winner if self._risk(winner) < self._risk(node) else node

    def _alternatives(self, node: Expr, depth: int) -> Iterator[Expr]:
        positive = self._ranges.sign
        match node:
            case e.Add():
                yield from self._of_sum(node, depth)
            case e.Pow(base, exponent) if positive(base) == 1:
                yield call("exp", mul(exponent, call("log", base)))
            case Call("log", (x,)):
                with contextlib.suppress(TooLargeError):
                    if ONE in terms(x):
                        yield call("log1p", add(*terms(x), neg(ONE)))
                    if positive(x) == 1 and positive(excess := Ratio(sub(div(ONE, x), ONE)).factored()) == 1:
                        yield neg(call("log1p", excess))
                    yield call("log1p", Ratio(sub(x, ONE)).factored())

    def _of_sum(self, node: Expr, depth: int) -> Iterator[Expr]:
        parts = terms(node)
        if len(parts) == 2:
            yield from self._of_pair(*parts)
        elif len(parts) <= 8:
            for (i, x), (j, y) in itertools.combinations(enumerate(parts), 2):
                pair = add(x, y)
                if self._ranges.sign(x) * self._ranges.sign(y) != 1 and self._allowance > 0:
                    self._allowance -= size(node)
                    better = self.best(pair, depth - 1)
                    if better != pair or self._ranges.sign(pair):
                        yield add(better, *(z for k, z in enumerate(parts) if k not in (i, j)))
        with contextlib.suppress(TooLargeError):
            ratio = Ratio(node)
            yield ratio.factored()
            yield div(ratio.numerator(), ratio.denominator())

    def _of_pair(self, x: Expr, y: Expr) -> Iterator[Expr]:
        (x_scale, above), (y_scale, below) = factors(x), factors(y)
        shared = {f: min(n, below[f], key=abs) for f, n in above.items() if n * below.get(f, 0) > 0}
        p, q = ({f: n - shared.get(f, 0) for f, n in side.items()} for side in (above, below))
        outside, first, second = product(x_scale, shared), product(Fraction(1), p), product(-y_scale / x_scale, q)
        for form in self._of_difference(first, second):
            yield mul(outside, form)
        if shared:
            yield mul(outside, sub(first, second))

    def _of_difference(self, x: Expr, y: Expr) -> Iterator[Expr]:
        """Other ways to write x - y."""
        sign = self._ranges.sign
        if (gap := self._log_ratio(x, y)) is not None:
            gap = self.best(gap, _DEPTH - 1)
            yield neg(mul(x, call("expm1", neg(gap)))) if sign(gap) > 0 else mul(y, call("expm1", gap))
        if sign(x) == sign(y) == 1 and any(_is_root(f) for side in (x, y) for f in factors(side)[1]):
            yield div(add(*terms(_squared(x)), *terms(neg(_squared(y)))), add(x, y))
        yield from _by_identity(x, y)
        yield from map(neg, _by_identity(y, x))
        inner = [_log_argument(side) for side in (x, y)]
        if inner[0] and inner[1] and sign(inner[0]) == sign(inner[1]) == 1:
            yield call("log", div(inner[0], inner[1]))

    def _log_ratio(self, x: Expr, y: Expr) -> Expr | None:
        """log(x/y), where that quotient is a product of exponentials and powers."""
        scale, found = factors(div(x, y))
        plain, bases = list[Expr](), dict[Expr, dict[Expr, int]]()
        for factor, count in found.items():
            match factor:
                case Call("exp", (exponent,)):
                    plain += terms(mul(num(count), exponent))
                case e.Pow(base, exponent) if self._ranges.sign(base) == 1:
                    bases.setdefault(exponent, {})[base] = count
                case _:
                    return None
        logs = (mul(exponent, call("log", product(Fraction(1), group))) for exponent, group in bases.items())
        return add(*plain, *logs) if scale == 1 else None


def _is_root(node: Expr) -> bool:
    return isinstance(node, Call) and node.name == "sqrt"


def _squared(node: Expr) -> Expr:
    scale, found = factors(node)
    squares = (power(children(f)[0], num(n)) if _is_root(f) else power(f, num(2 * n)) for f, n in found.items())
    return mul(num(scale**2), *squares)


def _log_argument(node: Expr) -> Expr | None:
    match node:
        case Call("log", (x,)):
            return x
        case Call("log1p", (x,)):
            return add(ONE, x)
    return None


def _by_identity(x: Expr, y: Expr) -> Iterator[Expr]:
    """x - y, for the pairs of functions that have a product formula or a complement."""
    match x, y:
        case e.Num(1), Call("cos", (u,)):
            yield mul(_TWO, power(call("sin", mul(_HALF, u)), _TWO))
        case Call("cosh", (u,)), e.Num(1):
            yield mul(_TWO, power(call("sinh", mul(_HALF, u)), _TWO))
        case e.Num(1), Call("erf", (u,)):
            yield call("erfc", u)
        case e.Num(1), e.Neg(Call("erf", (u,))):
            yield call("erfc", neg(u))
        case e.Num(1), Call("tanh", (u,)):
            yield div(_TWO, add(ONE, call("exp", mul(_TWO, u))))
        case e.Num(1), e.Pow(Call("sin" | "cos" as name, (u,)), e.Num(2)):
            yield power(call("cos" if name == "sin" else "sin", u), _TWO)
        case e.Num(1), e.Pow(Call("tanh", (u,)), e.Num(2)):
            yield power(call("cosh", u), num(-2))
        case Call("sin" | "cos" | "sinh" | "cosh" as name, (u,)), Call(other, (v,)) if name == other:
            partner = {"sin": "cos", "cos": "sin", "sinh": "cosh", "cosh": "sinh"}[name]
            half_gap = call("sinh" if name.endswith("h") else "sin", mul(_HALF, add(*terms(u), *terms(neg(v)))))
            yield mul(num(-2 if name == "cos" else 2), call(partner, mul(_HALF, add(u, v))), half_gap)


def in_logarithms(node: Expr, ranges: Ranges) -> Expr:
    """Products of gamma functions and powers as one exponential, since their factors overflow long before they do."""
    if isinstance(node, e.Mul | e.Div):
        scale, found = factors(node)
        logs = {factor: log for factor in found if (log := _logarithm(factor, ranges))}
        if len(logs) > 1 and any(isinstance(factor, Call) and factor.name == "gamma" for factor in logs):
            rest = product(scale, {factor: count for factor, count in found.items() if factor not in logs})
            return mul(rest, call("exp", add(*(mul(num(found[factor]), log) for factor, log in logs.items()))))
    return map_children(node, lambda child: in_logarithms(child, ranges))


def _logarithm(node: Expr, ranges: Ranges) -> Expr | None:
    match node:
        case Call("exp", (x,)):
            return x
        case Call("gamma", (x,)) if ranges.sign(x) == 1:
            return call("loggamma", x)
        case e.Pow(base, exponent) if ranges.sign(base) == 1:
            return mul(exponent, Call("log", (base,)))
    return None

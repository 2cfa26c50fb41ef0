"""Reads from an integrand the formulas whose zeros or peaks mark where it may change abruptly.

Samples alone would step over a narrow spike. But it takes a small difference or a large power to make one, and both
can be seen in the formula, in parts that vary slowly.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, Literal

from derivations import expr as e
from derivations.expr import Expr, Lambda
from derivations.tree import apply, children, walk
from numeric.reference.integrals.trees import degree, factors, is_costly, small_power
from numeric.reference.scope import PerTree, symbols_of

_HALF = e.ONE / 2
# Where each function vanishes or has a pole: at offset + k*spacing.
_LATTICES: dict[str, tuple[Expr, Expr]] = {
    **dict.fromkeys(("sin", "csc", "sinc"), (e.ZERO, e.PI)),
    **dict.fromkeys(("cos", "sec"), (e.PI / 2, e.PI)),
    **dict.fromkeys(("tan", "cot"), (e.ZERO, e.PI / 2)),
}
_STEPS = ("floor", "ceiling", "frac")
_JUMPS = ("abs", "sign", "Heaviside", "arg", "atan2")
_GAMMAS = ("gamma", "loggamma", "digamma", "trigamma", "polygamma", "factorial")
_AT_ONE = ("log", "li", "zeta", "elliptic_k", "elliptic_e", "polylog", "hyper", "erfcinv")
_AT_BOTH_ONES = ("asin", "acos", "atanh", "acosh", "asec", "acsc", "acoth", "asech", "erfinv", "assoc_legendre")
_KEEP_ZEROS = ("sqrt", "cbrt", "abs", "sinh", "tanh", "atan", "asin", "asinh", "erf", "expm1", "log1p")


@dataclass(frozen=True)
class Guard:
    """Marks where `function` is 0, or meets `lattice`, or has a peak.

    The integrand may jump there if it `is_kink`. One that `is_pole` has no branch cut to cross.
    """

    kind: Literal["zero", "peak"]
    function: Lambda
    lattice: tuple[Expr, Expr] | None = None
    is_kink: bool = False
    is_linear: bool = False
    is_pole: bool = False


@PerTree
def guards_of(function: Any) -> list[Guard]:
    """Innermost first, since each is smooth between the marks of those before it."""
    return list(dict.fromkeys(_Reader(function.variables[0]).read(function.body, inside=False)))


class _Reader:
    def __init__(self, variable: str) -> None:
        self._variable = variable

    def _varies(self, tree: Expr) -> bool:
        return self._variable in symbols_of(tree)

    def read(self, tree: Expr, inside: bool) -> Iterator[Guard]:
        """`inside` is whether something above `tree` can turn a gentle change of it into an abrupt one."""
        if not self._varies(tree):
            return
        match tree:
            case e.Derivative(function, at):
                yield from self.read(apply(function, at), inside)
            case e.Integral(function, lower, upper):
                for child in children(tree):
                    yield from self.read(child, inside)
                yield from self._where_kinks_leave(function, (lower, upper))
            case Lambda(variables, body):
                yield from (g for g in self.read(body, True) if symbols_of(g.function).isdisjoint(variables))
            case e.Div(numerator, denominator):
                yield from self.read(numerator, inside)
                yield from self.read(denominator, True)
                yield from (replace(guard, is_pole=True) for guard in self._zeros(denominator))
            case e.Pow(base, exponent):
                plain = bool(small_power(exponent))
                yield from self.read(base, inside or not plain)
                yield from self.read(exponent, True)
                if inside or not plain:
                    yield from self._zeros(base)
                if not plain:
                    yield from self._turns(base)
                    yield from self._turns(exponent)
            case e.Call(name, arguments):
                for argument in arguments:
                    yield from self.read(argument, inside or name not in ("sin", "cos", "sinc", "re", "im"))
                yield from self._of_call(name, arguments, inside)
            case e.Relation(left, _, right):
                yield from self.read(left, True)
                yield from self.read(right, True)
                yield from self._zeros(left - right, is_kink=True)
            case _:
                for child in children(tree):
                    yield from self.read(child, inside)
                if isinstance(tree, e.Add):
                    yield from self._peaks(tree.terms)

    def _where_kinks_leave(self, inner: Lambda, limits: tuple[Expr, Expr]) -> Iterator[Guard]:
        """An inner integral has a kink where one of its integrand's passes a limit."""
        for guard in guards_of(inner):
            for limit in limits:
                if guard.is_kink and not guard.lattice and e.INFINITY not in walk(limit):
                    yield from self._guard(apply(guard.function, limit), None, is_kink=True)

    def _of_call(self, name: str, arguments: tuple[Expr, ...], inside: bool) -> Iterator[Guard]:
        last = arguments[-1]
        if name in ("Min", "Max"):
            for a, b in combinations(arguments, 2):
                yield from self._zeros(a - b, is_kink=True)
        elif name in (*_STEPS, "Mod"):
            yield from self._guard(arguments[0] / last if name == "Mod" else last, (e.ZERO, e.ONE), is_kink=True)
        elif name in _LATTICES:
            if inside:
                yield from self._guard(last, (e.ZERO, e.PI / 2))
            elif name not in ("sin", "cos", "sinc"):
                yield from self._guard(last, _LATTICES[name])
        elif name in _GAMMAS:
            yield from self._guard(e.Call("Min", (last, _HALF)), (e.ZERO, e.ONE))
        elif name == "exp":
            if inside or degree(last, self._variable) != 2:  # A single bell is left to the survey.
                yield from self._turns(last)
        elif name not in ("re", "im", "conjugate"):
            for argument in arguments:
                yield from self._zeros(argument, is_kink=name in _JUMPS)
            if name in (*_AT_ONE, *_AT_BOTH_ONES) and (name != "log" or inside):
                yield from self._zeros(last - 1)
            if name in (*_AT_BOTH_ONES, "log1p"):
                yield from self._zeros(last + 1)

    def _zeros(self, tree: Expr, is_kink: bool = False) -> Iterator[Guard]:
        for factor, power in factors(tree):
            if power < 0 or not self._varies(factor) or (isinstance(factor, e.Call) and factor.name == "exp"):
                continue
            match factor:
                case e.Pow(base):
                    yield from self._zeros(base, is_kink)
                case e.Call(name, (argument,)) if name in _KEEP_ZEROS:
                    yield from self._zeros(argument, is_kink)
                case e.Call(name, (argument,)) if name in _LATTICES:
                    yield from self._guard(argument, _LATTICES[name], is_kink)
                case e.Call("log", (argument,)):
                    yield from self._zeros(argument - 1, is_kink)
                case _:
                    yield from self._turns(factor)
                    yield from self._guard(factor, None, is_kink)

    def _turns(self, tree: Expr) -> Iterator[Guard]:
        """The turning points of a sum: a double zero, or the top of a peak, where it is an exponent."""
        varying = [factor for factor, _ in factors(tree) if self._varies(factor)]
        while isinstance(tree, e.Add) and len(terms := list(filter(self._varies, tree.terms))) == 1:
            tree = terms[0]
            varying = [factor for factor, _ in factors(tree) if self._varies(factor)]
        if len(varying) == 1 and isinstance(varying[0], e.Add) and varying[0] is not tree:
            yield from self._turns(varying[0])
        elif (len(varying) > 1 or isinstance(tree, e.Add)) and degree(tree, self._variable) not in (0, 1):
            yield from self._guard(e.Derivative(Lambda((self._variable,), tree), e.Sym(self._variable), e.ONE), None)

    def _peaks(self, terms: tuple[Expr, ...]) -> Iterator[Guard]:
        for term in terms:
            varying = [factor for factor, _ in factors(term) if self._varies(factor)]
            gentle = degree(term, self._variable) is not None or all(map(self._is_wave, varying))
            if not gentle and not is_costly(term) and not (len(varying) == 1 and self._is_monotone(varying[0])):
                yield Guard("peak", Lambda((self._variable,), term))

    def _is_wave(self, tree: Expr) -> bool:
        return isinstance(tree, e.Call) and tree.name in _LATTICES

    def _is_monotone(self, tree: Expr) -> bool:
        """Between the marks of its own guards."""
        varying = list(filter(self._varies, children(tree)))
        return isinstance(tree, e.Call | e.Pow) and len(varying) == 1 and degree(varying[0], self._variable) == 1

    def _guard(self, tree: Expr, lattice: tuple[Expr, Expr] | None, is_kink: bool = False) -> Iterator[Guard]:
        if self._varies(tree) and not is_costly(tree):
            function = Lambda((self._variable,), tree)
            yield Guard("zero", function, lattice, is_kink, degree(tree, self._variable) == 1)

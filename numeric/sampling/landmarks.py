"""The places where a formula changes its behaviour: kinks, poles, branch points and the edges of the domain."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import combinations, islice

from derivations.expr import INFINITY, ONE, PI, Call, Div, Expr, Integral, Lambda, Num, Pow, Product, Relation, Sum, Sym
from derivations.tree import apply, free_symbols, rational_value, replace_nodes, size, walk
from numeric.sampling.solving import solutions

_MOST_FORMULAS = 40
_LARGEST_FORMULA = 60
_BREAK_AT_ZERO = {"abs", "sign", "arg", "sqrt", "cbrt", "log", "Heaviside", "atan2", "gamma", "floor", "ceiling", "exp"}
_BREAK_AT_ONE = {"asin", "acos", "atanh", "acosh", "asec", "acsc", "acoth", "floor", "ceiling", "zeta", "frac"}
PERIODIC = {"sin", "cos", "tan", "cot", "sec", "csc", "sinc"}


class Landmarks:
    def __init__(self, formulas: Iterable[Expr]) -> None:
        nodes = list(walk(*formulas))
        small = (zero for node in nodes for zero in _zeros_of_interest(node) if _is_small(zero))
        self._formulas = list(islice(dict.fromkeys(small), _MOST_FORMULAS))
        self._solved: dict[str, list[tuple[Expr, frozenset[str]]]] = {}
        self.numbers: list[Fraction] = sorted({value for node in nodes if (value := _constant(node))})

    def of(self, name: str, known: Iterable[str]) -> list[Expr]:
        """Formulas in the `known` symbols for the values of `name` at which something happens."""
        if name not in self._solved:
            roots = dict.fromkeys(root for formula in self._formulas for root in solutions(formula, name) or ())
            self._solved[name] = [(root, frozenset(free_symbols(root))) for root in roots]
        assigned = set(known)
        return [root for root, needed in self._solved[name] if needed <= assigned]

    def of_part(self, part: str, name: str, known: Iterable[str]) -> list[Expr]:
        """As `of`, for the "re", "im" or "abs" of a complex symbol."""
        unknown: dict[Expr, Expr] = {Call(part, (Sym(name),)): Sym(part + " part")}
        roots = (root for f in self._formulas for root in solutions(replace_nodes(f, unknown), part + " part") or ())
        others = set(known) - {name}
        return [root for root in dict.fromkeys(roots) if set(free_symbols(root)) <= others]


def _zeros_of_interest(node: Expr) -> Iterator[Expr]:
    match node:
        case Relation(left, _, right):
            yield left - right
        case Div(_, denominator):
            yield denominator
        case Pow(base, exponent):
            yield from (base, exponent, exponent + ONE)
        case Call("Min" | "Max" | "KroneckerDelta" | "binomial", arguments):
            yield from (a - b for a, b in islice(combinations(arguments, 2), 10))
        case Call(name, arguments):
            if name in _BREAK_AT_ZERO:
                yield from arguments
            if name in _BREAK_AT_ONE:
                yield from (arguments[0] - ONE, arguments[0] + ONE)
            if name in PERIODIC:
                yield from (arguments[0] - PI / 2, arguments[0] - PI)
        case Integral(function, lower, upper) | Sum(function, lower, upper) | Product(function, lower, upper):
            ends = [end for end in (lower, upper) if INFINITY not in walk(end)]
            if len(ends) == 2:
                yield upper - lower
            # A kink or pole of the integrand matters where it crosses an end of the range.
            for inner in islice(walk(function.body), _LARGEST_FORMULA):
                if isinstance(inner, Div | Relation) or (isinstance(inner, Call) and inner.name not in PERIODIC):
                    for zero in _zeros_of_interest(inner):
                        yield from (apply(Lambda(function.variables, zero), end) for end in ends)
            # Waves resonate where their frequencies meet.
            phases = [n.arguments[0] for n in walk(function.body) if isinstance(n, Call) and n.name in PERIODIC]
            for a, b in islice(combinations(phases, 2), 3):
                yield from (apply(Lambda(function.variables, beat), ONE) for beat in (a - b, a + b))


def _is_small(formula: Expr) -> bool:
    return bool(free_symbols(formula)) and size(formula) < _LARGEST_FORMULA


def _constant(node: Expr) -> Fraction | None:
    value = rational_value(node) if isinstance(node, Num | Pow) else None
    return abs(value) if value and max(value.numerator.bit_length(), value.denominator.bit_length()) < 4000 else None

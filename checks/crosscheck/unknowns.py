"""Treating the calls, derivatives and integrals of arbitrary functions as unknown numbers.

What holds for all such numbers holds for all functions. The converse needs the numbers to be independent.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable

from derivations import expr as e
from derivations.expr import ONE, ZERO, Apply, Call, Derivative, Expr, Lambda, Sym, number
from derivations.tree import applied_functions, apply, contains, free_symbols, map_children, rational_value, walk

_MOST_UNROLLED_TERMS = 24
_OPAQUE = (Apply, Derivative, e.Integral, e.Sum, e.Product, e.Limit)


class Unknowns:
    def __init__(self) -> None:
        self.symbols: dict[Expr, str] = {}

    def replace(self, formula: Expr) -> Expr:
        """The formula with a symbol, named by its text, for each opaque part."""
        return self._named(worked_out(formula))

    def _named(self, node: Expr) -> Expr:
        if not contains(node, Apply):
            return node
        if isinstance(node, _OPAQUE):
            return Sym(self.symbols.setdefault(_canonical(node), str(node)))
        return map_children(node, self._named)

    def parts_of(self, formulas: Iterable[Expr]) -> list[Expr]:
        names = free_symbols(*formulas)
        return [part for part, name in self.symbols.items() if name in names]


def are_independent(in_claim: Collection[Expr], in_hypotheses: list[list[Expr]]) -> bool:
    """Whether values that satisfy the hypotheses at one point could come from functions that satisfy them everywhere.

    Otherwise the hypotheses may have consequences, by differentiating or solving them, that the numbers do not see.
    """
    given = {part for parts in in_hypotheses for part in parts}
    if not all(_is_local(part) for part in (*in_claim, *given)):
        return False
    constrained = set(applied_functions(*given))
    if any(part not in given and constrained & set(applied_functions(part)) for part in in_claim):
        return False
    differentiated = set(applied_functions(*(part for part in given if isinstance(part, Derivative))))
    algebraic = [part for parts in in_hypotheses if not any(isinstance(p, Derivative) for p in parts) for part in parts]
    return not differentiated & set(applied_functions(*algebraic))


def _is_local(part: Expr) -> bool:
    while isinstance(part, Derivative):
        part = apply(part.function, part.at)
    return isinstance(part, Apply) and bool(free_symbols(part)) and not any(contains(a, Apply) for a in part.arguments)


def _canonical(node: Expr, depth: int = 0) -> Expr:
    """The same for formulas that differ only in the names of bound variables."""
    if isinstance(node, Lambda):
        names = tuple(f"#{depth}.{i}" for i in range(len(node.variables)))
        return Lambda(names, _canonical(apply(node, *map(Sym, names)), depth + 1))
    return map_children(node, lambda child: _canonical(child, depth))


def worked_out(node: Expr) -> Expr:
    """Carry derivatives down to the arbitrary functions, and write out short sums of them."""
    if not contains(node, Apply):
        return node
    node = map_children(node, worked_out)
    match node:
        case e.Subs(function, at):
            return apply(function, at)
        case Derivative(Lambda((variable,), body), at, order) if (times := _count(order)) is not None:
            for _ in range(times):
                body = _derivative(body, variable)
            return apply(Lambda((variable,), body), at)
        case e.Sum(function, lower, upper) if (first := _count(lower)) is not None and (last := _count(upper)):
            return e.Add((ZERO, *(apply(function, number(j)) for j in range(first, last + 1))))
    return node


def _count(formula: Expr) -> int | None:
    value = rational_value(formula)
    return int(value) if value is not None and value in range(_MOST_UNROLLED_TERMS) else None


def _derivative(node: Expr, variable: str) -> Expr:
    def d(part: Expr) -> Expr:
        return _derivative(part, variable)

    if variable not in free_symbols(node):
        return ZERO
    if any(isinstance(part, Apply) and variable in free_symbols(part) for part in walk(node)):
        match node:
            case e.Neg(operand):
                return -d(operand)
            case e.Add(terms):
                return e.Add(tuple(map(d, terms)))
            case e.Mul(factors):
                return e.Add(tuple(e.Mul((*factors[:i], d(f), *factors[i + 1 :])) for i, f in enumerate(factors)))
            case e.Div(top, bottom):
                return (d(top) * bottom - top * d(bottom)) / bottom**2
            case e.Pow(base, exponent) if variable not in free_symbols(exponent):
                return exponent * base ** (exponent - ONE) * d(base)
            case Call("exp", (inner,)):
                return node * d(inner)
            case Call("log", (inner,)):
                return d(inner) / inner
            case Call("sqrt", (inner,)):
                return d(inner) / (node * 2)
    return Derivative(Lambda((variable,), node), Sym(variable), ONE)

"""What the methods need to know about the shape of an integrand."""

from __future__ import annotations

from collections.abc import Iterator

from derivations import expr as e
from derivations.expr import Expr, Lambda
from derivations.tree import apply, children, map_children, rational_value
from numeric.reference.failures import NoValue
from numeric.reference.numbers import integer
from numeric.reference.scope import PerTree, Scope, symbols_of

_COSTLY = (e.Integral, e.Limit, e.Root, e.ChainMean, e.ChainTotal, e.OdeValue, e.Computed)
_HIGHEST_PLAIN_POWER = 8
_MOST_UNROLLED = 100


def inlined(tree: Expr) -> Expr:
    """`tree` with each `Subs` carried out, and each power of exp(1) as a call."""
    if isinstance(tree, e.Subs):
        return inlined(apply(tree.function, tree.at))
    if isinstance(tree, e.Pow) and tree.base == e.EULER_NUMBER:
        return e.Call("exp", (inlined(tree.exponent),))
    return map_children(tree, inlined)


@PerTree
def is_costly(tree: Expr) -> bool:
    """Whether one value takes a whole numerical method."""
    endless = isinstance(tree, e.Sum | e.Product) and e.INFINITY in (tree.upper, *children(tree.lower))
    return endless or isinstance(tree, _COSTLY) or any(map(is_costly, children(tree)))


def factors(tree: Expr, power: int = 1) -> Iterator[tuple[Expr, int]]:
    """Each with its power, 1 or -1."""
    if isinstance(tree, e.Mul):
        for factor in tree.factors:
            yield from factors(factor, power)
    elif isinstance(tree, e.Div) and power > 0:
        yield from factors(tree.numerator, power)
        yield from factors(tree.denominator, -power)
    elif isinstance(tree, e.Neg):
        yield e.Neg(e.ONE), 1
        yield from factors(tree.operand, power)
    else:
        yield tree, power


def product(parts: list[tuple[Expr, int]]) -> Expr:
    above, below = ([part for part, power in parts if power == wanted] for wanted in (1, -1))
    top = e.Mul(tuple(above)) if len(above) > 1 else [*above, e.ONE][0]
    return e.Div(top, below[0] if len(below) == 1 else e.Mul(tuple(below))) if below else top


def without_constant_factor(function: Lambda) -> tuple[Expr, Lambda]:
    parts = list(factors(function.body))
    varying = [part for part in parts if function.variables[0] in symbols_of(part[0])]
    fixed = [part for part in parts if function.variables[0] not in symbols_of(part[0])]
    return product(fixed), Lambda(function.variables, product(varying))


def separated(tree: Expr) -> Expr:
    """`tree` with the constant factors of each integral in front of it."""
    tree = map_children(tree, separated)
    if not isinstance(tree, e.Integral):
        return tree
    constant, function = without_constant_factor(tree.function)
    return tree if constant == e.ONE else e.Mul((constant, e.Integral(function, tree.lower, tree.upper)))


def unrolled(function: Lambda, scope: Scope) -> Lambda:
    """`function` with its short sums and products written out, so that the guards can see each term."""

    def unroll(tree: Expr, bound: frozenset[str]) -> Expr:
        if not _has_sum(tree):
            return tree
        if isinstance(tree, Lambda):
            return Lambda(tree.variables, unroll(tree.body, bound.union(tree.variables)))
        if isinstance(tree, e.Sum | e.Product) and function.variables[0] in symbols_of(tree):
            indices = _indices(tree, scope) if bound.isdisjoint(symbols_of(tree.upper - tree.lower)) else None
            if indices:
                terms = tuple(unroll(apply(tree.function, e.number(index)), bound) for index in indices)
                return e.Add(terms) if isinstance(tree, e.Sum) else e.Mul(terms)
        return map_children(tree, lambda child: unroll(child, bound))

    return (
        Lambda(function.variables, unroll(function.body, frozenset(function.variables)))
        if _has_sum(function)
        else function
    )


@PerTree
def _has_sum(tree: Expr) -> bool:
    return isinstance(tree, e.Sum | e.Product) or any(map(_has_sum, children(tree)))


def _indices(node: e.Sum | e.Product, scope: Scope) -> range | None:
    try:
        first, last = (integer(scope.value(limit)) for limit in (node.lower, node.upper))
    except NoValue:
        return None
    return None if first is None or last is None or last - first >= _MOST_UNROLLED else range(first, last + 1)


def degree(tree: Expr, variable: str) -> int | None:
    """A bound on the degree, where `tree` is written as a polynomial with small powers."""
    if variable not in symbols_of(tree):
        return 0
    match tree:
        case e.Sym():
            return 1
        case e.Neg(operand) | e.Call("re" | "im", (operand,)):
            return degree(operand, variable)
        case e.Add() | e.Mul():
            found = [degree(child, variable) for child in children(tree)]
            known = [part for part in found if part is not None]
            return None if None in found else max(known) if isinstance(tree, e.Add) else sum(known)
        case e.Div(numerator, denominator) if variable not in symbols_of(denominator):
            return degree(numerator, variable)
        case e.Pow(base, exponent) if (power := small_power(exponent)) and (inner := degree(base, variable)):
            return inner * power
    return None


def small_power(exponent: Expr) -> int | None:
    value = rational_value(exponent)
    return int(value) if value and value.denominator == 1 and 0 < value <= _HIGHEST_PLAIN_POWER else None


def hoisted(function: Lambda) -> tuple[Expr, dict[str, Expr]]:
    """The body with a new symbol for each part that is the same at every node, and what those symbols stand for."""
    names: dict[Expr, str] = {}
    taken = symbols_of(function)
    prefix = "#" * (1 + max((name.count("#") for name in taken), default=0))

    def hoist(tree: Expr, bound: frozenset[str]) -> Expr:
        if isinstance(tree, Lambda):
            return Lambda(tree.variables, hoist(tree.body, bound.union(tree.variables)))
        if isinstance(tree, e.Sym | e.Num | e.Const) or tree == e.TRUE:
            return tree
        if not isinstance(tree, e.Tuple) and bound.isdisjoint(symbols_of(tree)):
            return e.Sym(names.setdefault(tree, f"{prefix}{len(names)}"))
        return map_children(_grouped(tree, bound), lambda child: hoist(child, bound))

    return hoist(function.body, frozenset(function.variables)), {name: tree for tree, name in names.items()}


def _grouped(tree: Expr, bound: frozenset[str]) -> Expr:
    """A sum or product with its constant parts gathered into one."""
    if not isinstance(tree, e.Add | e.Mul):
        return tree
    fixed = tuple(part for part in children(tree) if bound.isdisjoint(symbols_of(part)))
    varying = (part for part in children(tree) if not bound.isdisjoint(symbols_of(part)))
    return type(tree)((type(tree)(fixed), *varying)) if len(fixed) > 1 else tree

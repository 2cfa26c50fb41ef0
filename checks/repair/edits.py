"""The slips that people make in a formula, as edits that undo them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import count

from derivations import expr as e
from derivations.expr import INFINITY, ONE, ZERO, Add, Call, Div, Expr, Mul, Neg, Num, Pow, Sym, number
from derivations.tree import children, map_children, rational_value
from numeric.sampling.solving import folded

Edit = tuple[str, Expr]
_Rule = Callable[[Expr, Sequence[str]], Iterator[Edit]]

_CONFUSED = [("sin", "cos"), ("sinh", "cosh"), ("tan", "cot"), ("asin", "acos"), ("erf", "erfc"), ("floor", "ceiling")]


def edits(formula: Expr, symbols: Sequence[str]) -> Iterator[Edit]:
    """What to say and the edited formula, from the likeliest kind of slip to the least."""
    for rule in (_stray_factors, _signs, _limits, _exponents, _numbers, _terms, _names):
        yield from _everywhere(formula, rule, symbols)


def limit_edits(formula: Expr) -> Iterator[Edit]:
    return _everywhere(formula, _limits, ())


def _everywhere(node: Expr, rule: _Rule, symbols: Sequence[str]) -> Iterator[Edit]:
    yield from rule(node, symbols)
    for index, child in enumerate(children(node)):
        inner = [*symbols, *child.variables] if isinstance(child, e.Lambda) else symbols
        for change, edited in _everywhere(child, rule, inner):
            yield change, _with_child(node, index, edited)


def _with_child(node: Expr, index: int, child: Expr) -> Expr:
    position = count()
    return map_children(node, lambda old: child if next(position) == index else old)


def _without(node: Add | Mul, index: int) -> Expr:
    rest = tuple(part for i, part in enumerate(children(node)) if i != index)
    return rest[0] if len(rest) == 1 else type(node)(rest)


def negated(node: Expr) -> Expr:
    return node.operand if isinstance(node, Neg) else Neg(node)


def _stray_factors(node: Expr, symbols: Sequence[str]) -> Iterator[Edit]:
    if isinstance(node, Mul):
        for index, factor in enumerate(node.factors):
            yield f"remove the factor {factor}", _without(node, index)
    if isinstance(node, Div):
        yield f"remove the division by {node.denominator}", node.numerator


def _signs(node: Expr, symbols: Sequence[str]) -> Iterator[Edit]:
    if isinstance(node, Neg):
        yield f"change the sign of {node.operand}", node.operand
    if isinstance(node, Add | Pow | Call):
        for index, part in enumerate(children(node)):
            if not isinstance(part, Neg | e.Tuple):
                yield f"change the sign of {part}", _with_child(node, index, Neg(part))


def _exponents(node: Expr, symbols: Sequence[str]) -> Iterator[Edit]:
    if isinstance(node, Pow):
        for exponent in map(folded, (node.exponent + 1, node.exponent - 1, node.exponent * 2, node.exponent / 2)):
            power = node.base if exponent == ONE else Pow(node.base, exponent)
            yield f"change the exponent of {node.base} from {node.exponent} to {exponent}", power
    if isinstance(node, Mul | Div | Add):
        for index, part in enumerate(children(node)):
            if not isinstance(part, Pow | Neg) and part != ONE:
                yield f"square {part}", _with_child(node, index, part**2)


def _limits(node: Expr, symbols: Sequence[str]) -> Iterator[Edit]:
    if isinstance(node, e.Integral | e.Sum | e.Product):
        for index, name, old in ((1, "lower", node.lower), (2, "upper", node.upper)):
            nearby = [] if INFINITY in (old, negated(old)) else [old + 1, old - 1, old * 2, old / 2]
            for new in dict.fromkeys([*map(folded, nearby), ZERO, ONE, number(2), INFINITY, -INFINITY]):
                if new != old:
                    yield f"change the {name} limit from {old} to {new}", _with_child(node, index, new)


def _numbers(node: Expr, symbols: Sequence[str]) -> Iterator[Edit]:
    if isinstance(node, Num):
        old = node.value
        nearby = (
            [old + 1, old - 1, old * 2, old / 2, old + 2, old - 2] if old.denominator == 1 else [old * 10, old / 10]
        )
        for new in dict.fromkeys([*nearby, *map(Fraction, (1, 2, 3, 4, 6))]):
            if new != old and new >= 0:
                yield f"change {node} to {new}", number(new)


def _terms(node: Expr, symbols: Sequence[str]) -> Iterator[Edit]:
    if isinstance(node, Add):
        for index, term in enumerate(node.terms):
            yield f"remove the term {term}", _without(node, index)
            size = term.operand if isinstance(term, Neg) else term
            for factor in (number(2), *map(Sym, symbols)):
                scaled = product(factor, size)
                change = f"change 1 to {factor}" if size == ONE else f"multiply {size} by {factor}"
                yield change, _with_child(node, index, scaled if size is term else Neg(scaled))


def _names(node: Expr, symbols: Sequence[str]) -> Iterator[Edit]:
    if isinstance(node, Sym):
        others = [Sym(name) for name in symbols if name != node.name]
        for new in [*others, node + 1, node - 1, Call("abs", (node,)), number(2) * node]:
            yield f"change {node} to {new}", new
    if isinstance(node, Call):
        for pair in _CONFUSED:
            if node.name in pair:
                other = pair[pair[0] == node.name]
                yield f"change {node.name} to {other}", Call(other, node.arguments)
    if isinstance(node, Div):
        yield f"turn {node} upside down", Div(node.denominator, node.numerator)


def product(factor: Expr, formula: Expr) -> Expr:
    if rational_value(formula) == 1:
        return factor
    return Mul((factor, *formula.factors)) if isinstance(formula, Mul) else factor * formula

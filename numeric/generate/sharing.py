"""Regrouping sums and products so that float64 code does fewer operations. Only harmless regroupings are made."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from fractions import Fraction

from derivations import expr as e
from derivations.expr import Expr
from derivations.tree import children, free_symbols, map_children, walk
from numeric.generate.algebra import mul, num, rebuilt, terms, value_of
from numeric.generate.lowering import as_written
from numeric.generate.ranges import Ranges
from numeric.reference import evaluate
from numeric.reference.outcomes import Value

_LONGEST_GROUP = 12
_CHEAP_CALLS = frozenset({"abs", "sqrt", "Min", "Max", "floor", "ceiling", "sign", "re"})


def is_arithmetic(formula: Expr) -> bool:
    """Whether a compiled loop will beat NumPy, whose powers and exponentials are vectorised where a loop's are not."""
    return all(map(_is_cheap, walk(formula)))


def cost(formula: Expr) -> int:
    return sum(1 if _is_cheap(node) else 16 for node in set(walk(formula)) if any(children(node)))


def _is_cheap(node: Expr) -> bool:
    if isinstance(node, e.Pow):
        return isinstance(node.exponent, e.Num) and node.exponent.value in range(2, 65)
    return not isinstance(node, e.Call) or node.name in _CHEAP_CALLS


def with_constants_evaluated(node: Expr) -> Expr:
    """Parts such as sqrt(2*pi) as numbers, with more digits than a float. One with no real value becomes `oo`."""
    if isinstance(node, e.Call | e.Pow | e.Mul | e.Div | e.Add | e.Sum | e.Product) and not free_symbols(node):
        found = evaluate(as_written(node), digits=60)
        if not isinstance(found, Value) or not found.ball.imag.is_zero() or found.ball.rel_accuracy_bits() < 100:
            return e.INFINITY
        if found.exact is not None:
            return num(found.exact)
        if not 1e-300 < abs(float(found.ball.real)) < 1e300:
            return e.INFINITY
        # The nudge keeps a value such as 1 + exp(-200) from passing for an exact one.
        return num(Fraction(found.ball.real.mid().str(30, radius=False)) * (1 + Fraction(1, 3**60)))
    return map_children(node, with_constants_evaluated)


def shared(formula: Expr, ranges: Ranges) -> Expr:
    formula = _flattened(formula, ranges)
    while pair := _commonest_pair(formula, ranges):
        formula = _paired(formula, pair, ranges)
    return formula


def _flattened(node: Expr, ranges: Ranges) -> Expr:
    node = map_children(node, lambda child: _flattened(child, ranges))
    if isinstance(node, e.Div) and isinstance(below := node.denominator, e.Div):
        return e.Div(_flattened(mul(node.numerator, below.denominator), ranges), below.numerator)
    if isinstance(node, e.Add) and _is_free(flat := e.Add(tuple(terms(node))), ranges):
        return e.Add(tuple(sorted(flat.terms, key=str)))
    if isinstance(node, e.Mul) and isinstance(node := rebuilt(node), e.Mul):
        return e.Mul(tuple(sorted(node.factors, key=lambda factor: (value_of(factor) is None, str(factor)))))
    return node


def _is_free(node: Expr, ranges: Ranges) -> bool:
    """Whether the order of the operands makes no difference to the bound on the error."""
    if isinstance(node, e.Add):
        return math.fabs(sum(map(ranges.sign, node.terms))) == len(node.terms) <= _LONGEST_GROUP
    return isinstance(node, e.Mul) and len(node.factors) <= _LONGEST_GROUP


def _pairs(node: Expr) -> list[Expr]:
    build = e.Add if isinstance(node, e.Add) else e.Mul
    return [build(pair) for pair in dict.fromkeys(itertools.combinations(sorted(children(node), key=str), 2))]


def _commonest_pair(formula: Expr, ranges: Ranges) -> Expr | None:
    groups = [node for node in dict.fromkeys(walk(formula)) if _is_free(node, ranges)]
    counts = Counter(pair for group in groups for pair in _pairs(group))
    loose = {pair for group in groups if len(list(children(group))) > 2 for pair in _pairs(group)}
    return next((pair for pair, count in counts.most_common() if count > 1 and pair in loose), None)


def _paired(node: Expr, pair: Expr, ranges: Ranges) -> Expr:
    if type(node) is type(pair) and _is_free(node, ranges) and pair in _pairs(node):
        rest = list(children(node))
        for operand in children(pair):
            rest.remove(operand)
        if not rest:
            return pair
        node = (e.Add if isinstance(node, e.Add) else e.Mul)((pair, *rest))
    return map_children(node, lambda child: _paired(child, pair, ranges))

"""How many digits it takes to see every part of a formula."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from checks.crosscheck.compare import log10
from checks.crosscheck.waves import cancelled_digits
from derivations.expr import INFINITY, ONE, Add, Call, Expr, Integral, Lambda, Neg, Product, Sum
from derivations.tree import apply, children, contains, walk
from numeric.deadline import Deadline
from numeric.reference import evaluate
from numeric.reference.outcomes import Value
from numeric.sampling import Point

_DIGITS = 15
_RANGED = (Integral, Sum, Product)
# What each function lacks of its limit at a large argument.
_SATURATING = {
    "erf": lambda x: Call("exp", (Neg(x**2),)),
    "erfc": lambda x: Call("exp", (Neg(x**2),)),
    **{name: lambda x: Call("exp", (Neg(x * 2),)) for name in ("tanh", "coth", "sinh", "cosh", "zeta")},
}
_NEARLY_LINEAR = {"sin", "cos", "tan", "exp", "sinh", "cosh", "tanh", "asin", "atan", "sinc", "expm1", "log1p", "erf"}


def hidden_digits(formula: Expr, point: Point, deadline: Deadline) -> int:
    """How far below its neighbours the smallest part lies: 4,343 digits for `1 + exp(-10000)`."""

    def size(part: Expr) -> float | None:
        outcome = evaluate(part, point, digits=_DIGITS, deadline=deadline)
        return log10(outcome.ball.abs_upper()) if isinstance(outcome, Value) and not outcome.ball.contains(0) else None

    spreads = [0.0]
    for node, is_outermost in _parts(formula, is_outermost=True):
        neighbours: Sequence[Expr] = ()
        if isinstance(node, Add) and (is_outermost or not contains(node, _RANGED)):
            neighbours = node.terms
        elif isinstance(node, Integral | Sum):
            # What a range leaves out is about as large as its last term.
            whole = node if is_outermost else apply(node.function, _inside(node))
            neighbours = [whole, *(apply(node.function, end) for end in _finite_ends(node))]
            spreads.append(cancelled_digits(node, _inside(node), size))
        if len(neighbours) > 1 and (sizes := [s for part in neighbours if (s := size(part)) is not None]):
            spreads.append(max(sizes) - min(sizes))
        if isinstance(node, Call) and node.name in _SATURATING:
            spreads.append(abs(size(_SATURATING[node.name](node.arguments[0])) or 0))
        if isinstance(node, Call) and node.name in _NEARLY_LINEAR:
            spreads.append(-2 * (size(node.arguments[0]) or 0))
    return math.ceil(min(max(spreads), 1e15))


def _parts(node: Expr, *, is_outermost: bool) -> Iterator[tuple[Expr, bool]]:
    """The parts that have a value. The body of an integral or sum is taken at one place in its range."""
    yield node, is_outermost
    if isinstance(node, _RANGED):
        yield from _parts(apply(node.function, _inside(node)), is_outermost=False)
    for child in children(node):
        if not isinstance(child, Lambda):
            yield from _parts(child, is_outermost=is_outermost)


def _finite_ends(node: Integral | Sum | Product) -> list[Expr]:
    return [end for end in (node.lower, node.upper) if INFINITY not in walk(end)]


def _inside(node: Integral | Sum | Product) -> Expr:
    ends = _finite_ends(node)
    if len(ends) == 2:
        return (ends[0] * 4 + ends[1] * 3) / 7 if isinstance(node, Integral) else ends[0]
    return ONE if not ends else ends[0] + ONE if ends[0] is node.lower else ends[0] - ONE

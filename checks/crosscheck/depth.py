"""How many digits it takes to see every part of a formula."""

from __future__ import annotations

import math
from collections.abc import Iterator

from checks.crosscheck.compare import log10
from derivations.expr import Add, Call, Expr, Lambda, Neg
from derivations.tree import children
from numeric.deadline import Deadline
from numeric.reference import evaluate
from numeric.reference.outcomes import Value
from numeric.sampling import Point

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
        outcome = evaluate(part, point, deadline=deadline)
        return log10(outcome.ball.abs_upper()) if isinstance(outcome, Value) and not outcome.ball.contains(0) else None

    spreads = [0.0]
    for node in _outside_binders(formula):
        if isinstance(node, Add) and (sizes := [s for term in node.terms if (s := size(term)) is not None]):
            spreads.append(max(sizes) - min(sizes))
        if isinstance(node, Call) and node.name in _SATURATING:
            spreads.append(abs(size(_SATURATING[node.name](node.arguments[0])) or 0))
        if isinstance(node, Call) and node.name in _NEARLY_LINEAR:
            spreads.append(-2 * (size(node.arguments[0]) or 0))
    return math.ceil(min(max(spreads), 1e15))


def _outside_binders(node: Expr) -> Iterator[Expr]:
    yield node
    for child in children(node):
        if not isinstance(child, Lambda):
            yield from _outside_binders(child)

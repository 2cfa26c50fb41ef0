"""A guard on differentiation under the integral sign.

Two others stand elsewhere: every Taylor coefficient must have an integral that converges, and no kink may move.
"""

from __future__ import annotations

from flint import acb

from derivations.expr import Add, Expr, Lambda, Mul, Pow
from derivations.tree import children
from numeric.reference.failures import NoValue, unknown
from numeric.reference.integrals.trees import is_costly
from numeric.reference.jets import Jet, scalars
from numeric.reference.numbers import ball
from numeric.reference.scope import Scope, symbols_of


def check_every_part_shows(function: Lambda, scope: Scope, node: acb) -> None:
    """Fail if a part of the integrand vanishes to a higher order than the jets keep.

    Its mass may escape to an end unseen: sin(a*x)^3/x^2 has no slope at a = 0, but its integral to oo has.
    """
    moving = {name for name in symbols_of(function) if type(scope.variables[name]) is Jet}

    def visit(tree: Expr, scope: Scope) -> None:
        if moving.isdisjoint(symbols_of(tree)):
            return
        if isinstance(tree, Lambda):
            visit(tree.body, scope.bind(dict.fromkeys(tree.variables, node * 0.9)))
            return
        for child in children(tree):
            visit(child, scope)
        if isinstance(tree, Add | Mul | Pow) and not is_costly(tree) and _vanishes(tree, scope):
            raise unknown("a part of the integrand vanishes to a high order where its derivative is taken")

    visit(function.body, scope.bind({function.variables[0]: node}))


def _vanishes(tree: Expr, scope: Scope) -> bool:
    try:
        value = scope.value(tree)
        return type(value) is Jet and all(ball(part).contains(0) for part in scalars(value))
    except NoValue:
        return False

"""Where a formula is 0/0 at x = 0, x = 1 or x = y, and its limit there by l'Hôpital's rule."""

from __future__ import annotations

import contextlib
import functools
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from derivations import expr as e
from derivations.expr import ONE, ZERO, Expr, Sym
from derivations.tree import contains, free_symbols, map_children, substitute, walk
from numeric.generate.algebra import div, rebuilt, size, sub, value_of
from numeric.generate.derivatives import derivative
from numeric.generate.lowering import lowered
from numeric.generate.polynomials import Ratio, TooLargeError
from numeric.generate.ranges import conjuncts

_HIGHEST_ORDER = 4
_LARGEST_FORMULA = 400


@dataclass(frozen=True)
class Singularity:
    """The formula tends to `value` as `name` tends to `at` from `side`, wherever the rest meet `conditions`."""

    name: str
    at: Expr
    side: Literal["+", "-", "+-"]
    value: Expr
    conditions: tuple[Expr, ...]


def removable_singularities(formula: Expr, names: Sequence[str], domain: Sequence[Expr]) -> Iterator[Singularity]:
    """These are conjectures for the engine. The function finds other limits numerically, which is much slower."""
    if size(formula) > _LARGEST_FORMULA or contains(formula, (e.Lambda, e.Piecewise)):
        return
    used = [name for name in names if name in free_symbols(formula)]
    places = [*itertools.product(used, (ZERO, ONE)), *((x, Sym(y)) for x, y in itertools.combinations(used, 2))]
    divisors = dict.fromkeys(node.denominator for node in walk(formula) if isinstance(node, e.Div))
    for name, at in places:
        with contextlib.suppress(TooLargeError, ZeroDivisionError):
            approach = any(_vanishes(divisor, name, at) for divisor in divisors) and _approach(name, at, domain)
            if approach and (value := _limit(formula, name, at)):
                yield Singularity(name, at, approach[0], value, approach[1])


def _approach(name: str, at: Expr, domain: Sequence[Expr]) -> tuple[Literal["+", "-", "+-"], tuple[Expr, ...]] | None:
    """The side from which the domain reaches the place, and what is left of its conditions. None if it does not."""
    side: Literal["+", "-", "+-"] = "+-"
    remaining = []
    for condition in conjuncts(domain):
        there = lowered(substitute(condition, {name: at}))
        if isinstance(condition, e.Relation) and name in free_symbols(condition):
            gap = sub(condition.left, condition.right)
            if _at(gap, name, at) == ZERO:
                slope = value_of(_at(derivative(gap, name, lowered), name, at))
                if condition.sign not in ("<=", ">=") or not slope:
                    return None
                side, there = "+" if (slope > 0) == (condition.sign == ">=") else "-", e.TRUE
        if there == e.Or(()):
            return None
        remaining += [there] * (there != e.TRUE)
    return side, tuple(dict.fromkeys(remaining))


@functools.lru_cache(maxsize=1024)
def _at(node: Expr, name: str, at: Expr) -> Expr:
    if node == Sym(name):
        return at
    changed = map_children(node, lambda child: _at(child, name, at))
    if changed == node:
        return node
    node = rebuilt(changed)
    return ratio.factored() if isinstance(node, e.Add | e.Div) and (ratio := Ratio(node)).is_constant else node


def _vanishes(divisor: Expr, name: str, at: Expr) -> bool:
    return name in free_symbols(divisor) and _at(divisor, name, at) == ZERO


def _limit(formula: Expr, name: str, at: Expr) -> Expr | None:
    ratio = Ratio(formula)
    top, bottom = ratio.numerator(), ratio.denominator()
    for _ in range(_HIGHEST_ORDER + 1):
        above, below = _at(top, name, at), _at(bottom, name, at)
        if below != ZERO:
            return Ratio(div(above, below)).factored()
        if above != ZERO or size(top) + size(bottom) > 4 * _LARGEST_FORMULA:
            break
        top, bottom = derivative(top, name, lowered), derivative(bottom, name, lowered)
    return None

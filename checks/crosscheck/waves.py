"""How little a wave leaves of a smooth integrand. A sum differs from its integral by such a remainder too."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

from derivations import expr as e
from derivations.expr import Call, Derivative, Expr, Integral, Lambda, Sum
from derivations.tree import apply, free_symbols, walk

# The decimal logarithm of a formula's size, or None where it may be 0 or has no value.
Size = Callable[[Expr], float | None]

_WAVES = {"sin", "cos", "sinc", "besselj", "bessely"}
_TWO = e.number(2)


def has_endless_wave(formula: Expr) -> bool:
    """Such an integral can cancel to any depth without being 0."""
    return any(isinstance(node, Integral) and _is_endless(node) and _phases(node) for node in walk(formula))


def cancelled_digits(node: Integral | Sum, place: Expr, size: Size) -> float:
    """A generous guess, from the rate of the waves and the width of the rest at one place in the range."""

    def slope(part: Expr, order: Expr) -> float | None:
        found = size(Derivative(Lambda(node.function.variables, part), place, order))
        return None if found is None else 10 ** max(-30, min(found, 30))

    if isinstance(node, Sum):
        rate = 2 * math.pi if _is_endless(node) and _is_two_sided(node, size) else 0
    else:
        # Twice the rate, since a wave may be squared.
        rate = 2 * max((slope(phase, e.ONE) or 0 for phase in _phases(node)), default=0)
    if not rate or not _is_endless(node):
        return rate
    exponents = [rate]
    for part in _varying(node):
        if isinstance(part, Call) and part.name == "exp" and e.IMAGINARY_UNIT not in walk(part):
            if bend := slope(part.arguments[0], _TWO):
                exponents.append(rate**2 / (2 * bend))
        elif isinstance(part, e.Div) and (bend := slope(part.denominator, _TWO)):
            distance_to_pole = math.sqrt(2 * (slope(part.denominator, e.ZERO) or 0) / bend)
            exponents.append(rate * distance_to_pole)
    return max(exponents) / math.log(10)


def _is_endless(node: Integral | Sum) -> bool:
    return e.INFINITY in walk(node.lower, node.upper)


def _is_two_sided(node: Sum, size: Size) -> bool:
    """A sum of even terms is half of one over all integers."""
    if all(e.INFINITY in walk(end) for end in (node.lower, node.upper)):
        return True
    right, left = (size(apply(node.function, index)) for index in (_TWO, -_TWO))
    return right is not None and left is not None and math.isclose(right, left, rel_tol=0, abs_tol=1e-13)


def _varying(node: Integral | Sum) -> Iterator[Expr]:
    return (part for part in walk(node.function.body) if node.function.variables[0] in free_symbols(part))


def _phases(node: Integral) -> list[Expr]:
    calls = (part for part in _varying(node) if isinstance(part, Call))
    return [c.arguments[-1] for c in calls if c.name in _WAVES or (c.name == "exp" and e.IMAGINARY_UNIT in walk(c))]

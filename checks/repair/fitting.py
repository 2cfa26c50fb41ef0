"""Recognising the ratio or the difference of two sides, as a missing factor or term."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement, islice

from flint import acb, ctx

from checks.repair.edits import Edit, negated, product
from derivations.expr import ONE, PI, Add, Call, Div, Expr, Lambda, Mul, Pow, Sym, number
from derivations.tree import children, free_symbols
from numeric.deadline import Deadline
from numeric.reference import evaluate
from numeric.reference.outcomes import Value
from numeric.sampling import Point
from numeric.sampling.values import midpoint

_CONSTANTS = (ONE, PI, Call("sqrt", (number(2),)), Call("sqrt", (PI,)), Call("log", (number(2),)))
_MOST_PIECES = 14


def fitted_edits(side: Expr, wanted: acb, found: acb, point: Point, deadline: Deadline) -> Iterator[Edit]:
    """Edits of `side` that turn the value `found` at a point into the one `wanted`."""
    pieces = [*map(Sym, point), *(part for part in _parts(side) if set(free_symbols(part)) <= set(point))]
    shapes = _shapes(list(islice(dict.fromkeys(pieces), _MOST_PIECES)))
    for shape in shapes:
        outcome = evaluate(shape, point, deadline=deadline)
        if not isinstance(outcome, Value) or outcome.ball.contains(0):
            continue
        with ctx.workdps(40):
            times, over = _fraction(wanted / found / outcome.ball), _fraction(wanted / found * outcome.ball)
            plus = _fraction((wanted - found) / outcome.ball)
        if times:
            factor = _multiple(times, shape)
            yield (
                ("change the sign", negated(side))
                if factor == -ONE
                else (f"multiply by {factor}", product(factor, side))
            )
        if over and shape != ONE:
            yield f"divide by {_multiple(1 / over, shape)}", side / _multiple(1 / over, shape)
        if plus:
            term = _multiple(plus, shape)
            yield f"add the term {term}", Add((*side.terms, term)) if isinstance(side, Add) else side + term


def _parts(node: Expr) -> Iterator[Expr]:
    for child in children(node):
        if not isinstance(child, Lambda):
            if isinstance(child, Add | Call | Div | Mul | Pow) and free_symbols(child):
                yield child
            yield from _parts(child)


def _shapes(pieces: Sequence[Expr]) -> list[Expr]:
    pairs = (a**2 if a == b else a * b for a, b in combinations_with_replacement(pieces, 2))
    ratios = (a / b for b in pieces for a in (ONE, *pieces) if a != b and isinstance(b, Sym))
    return [*_CONSTANTS, *pieces, *pairs, *ratios, *(piece**3 for piece in pieces)]


def _multiple(coefficient: Fraction, shape: Expr) -> Expr:
    if coefficient < 0:
        return -_multiple(-coefficient, shape)
    above = shape if coefficient.numerator == 1 else product(number(coefficient.numerator), shape)
    return above if coefficient.denominator == 1 else above / coefficient.denominator


def _fraction(ball: acb) -> Fraction | None:
    """The small fraction that a value is, to ten digits."""
    value = midpoint(ball.real) if ball.imag.contains(0) else None
    if not value:
        return None
    simple = value.limit_denominator(24)
    return simple if abs(simple.numerator) <= 24 and abs(value - simple) < abs(value) / 10**10 else None

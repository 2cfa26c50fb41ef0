"""Comparing printed numbers at their rounding, allowing for the rounding of printed inputs."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from checks.crosscheck.compare import Comparison, Result, Route, judge
from derivations.expr import Expr, Relation, Rounded, number
from derivations.tree import replace_nodes, walk
from numeric.deadline import Deadline
from numeric.reference import evaluate
from numeric.reference.outcomes import Outcome, Value
from numeric.sampling import Point
from numeric.sampling.values import midpoint

_DIGITS = 20


class _NoRealValue(Exception):
    pass


def compare_printed(relation: Relation, point: Point, deadline: Deadline, route: Route) -> Comparison:
    """It holds if some values that round to the printed inputs satisfy it. Inputs that print alike are one input."""
    printed = relation.right if isinstance(relation.right, Rounded) else None
    inputs = list(
        dict.fromkeys(n for n in walk(relation.left, *([] if printed else [relation.right])) if isinstance(n, Rounded))
    )
    slack = printed.half_unit if printed else Fraction(0)

    def side(formula: Expr, shifts: dict[Rounded, int]) -> Outcome:
        rounded = (node for node in walk(formula) if isinstance(node, Rounded))
        moved: dict[Expr, Expr] = {n: number(n.value + shifts.get(n, 0) * n.half_unit) for n in rounded}
        return evaluate(replace_nodes(formula, moved), point, digits=_DIGITS, deadline=deadline, route=route)

    def gap(shifts: dict[Rounded, int]) -> tuple[Fraction, Fraction]:
        """Left minus right, and its error."""
        (a, a_error), (b, b_error) = (
            _real(side(relation.left, shifts)),
            _real(side(relation.right, {} if printed else shifts)),
        )
        return a - b, a_error + b_error

    nominal = judge("=", side(relation.left, {}), side(relation.right, {}), _DIGITS, 0)
    if not (isinstance(nominal.left, Value) and isinstance(nominal.right, Value)):
        return nominal
    nominal = replace(nominal, digits=None)
    try:
        centre, error = gap({})
        if _reaches(relation.sign, centre + error - slack, centre - error + slack):
            return replace(nominal, result=Result.HOLDS)
        moves = {node: (gap({node: -1})[0], gap({node: 1})[0]) for node in inputs}
        rising = {node: 1 if up >= down else -1 for node, (down, up) in moves.items()}
        reached = [centre, gap(rising)[0], gap({node: -shift for node, shift in rising.items()})[0]]
    except _NoRealValue:
        return replace(
            nominal, result=Result.UNKNOWN, remark="within the rounding of the inputs a side has no real value"
        )
    low, high = min(reached) - slack, max(reached) + slack
    if _reaches(relation.sign, low + error, high - error):
        return replace(nominal, result=Result.HOLDS, remark="it holds only by the rounding of the printed inputs")
    # An extreme inside the box of inputs, and not at a corner, shows as curvature.
    doubt = error + sum(abs(down + up - 2 * centre) for down, up in moves.values())
    if _reaches(relation.sign, low - doubt, high + doubt):
        return replace(nominal, result=Result.UNKNOWN, remark="the value is on the edge of the printed rounding")
    return replace(nominal, result=Result.FAILS)


def _reaches(sign: str, low: Fraction, high: Fraction) -> bool:
    """Whether some difference from `low` to `high` satisfies the relation."""
    return {"<": low < 0, "<=": low <= 0, ">": high > 0, ">=": high >= 0, "!=": low < 0 or high > 0}.get(
        sign, low <= 0 <= high
    )


def _real(outcome: Outcome) -> tuple[Fraction, Fraction]:
    if not isinstance(outcome, Value) or not outcome.ball.imag.contains(0):
        raise _NoRealValue
    if outcome.exact is not None:
        return outcome.exact, Fraction(0)
    centre, radius = midpoint(outcome.ball.real), midpoint(outcome.ball.real.rad())
    if centre is None or radius is None:
        raise _NoRealValue
    return centre, radius

"""Moving between exact values, which are closed formulas, and the fractions that approximate them."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from flint import arb

from derivations.expr import IMAGINARY_UNIT, Expr, number
from derivations.tree import rational_value
from numeric.reference import evaluate
from numeric.reference.outcomes import Value

_LARGEST_BINARY_EXPONENT = 20_000


def midpoint(ball: arb) -> Fraction | None:
    """None for a ball that is not finite, or too large or small to write out."""
    if not ball.is_finite():
        return None
    mantissa, exponent = map(int, ball.mid().man_exp())
    return mantissa * Fraction(2) ** exponent if abs(exponent) < _LARGEST_BINARY_EXPONENT else None


def approximate(formula: Expr, point: Mapping[str, Expr] | None = None) -> Fraction | None:
    """A real value: exact if rational, and otherwise to about 40 digits."""
    if (exact := rational_value(formula)) is not None:
        return exact
    outcome = evaluate(formula, point or {}, digits=40)
    if not isinstance(outcome, Value) or not outcome.ball.imag.is_zero():
        return None
    return outcome.exact if outcome.exact is not None else midpoint(outcome.ball.real)


def complex_parts(value: Expr) -> tuple[Fraction, Fraction] | None:
    if (exact := rational_value(value)) is not None:
        return exact, Fraction(0)
    outcome = evaluate(value, {}, digits=40)
    if not isinstance(outcome, Value):
        return None
    real, imaginary = midpoint(outcome.ball.real), midpoint(outcome.ball.imag)
    return None if real is None or imaginary is None else (real, imaginary)


def complex_number(real: Fraction | int, imaginary: Fraction | int) -> Expr:
    if not imaginary:
        return number(real)
    size = abs(Fraction(imaginary))
    upright = IMAGINARY_UNIT if size == 1 else number(size) * IMAGINARY_UNIT
    if not real:
        return upright if imaginary > 0 else -upright
    return number(real) + upright if imaginary > 0 else number(real) - upright

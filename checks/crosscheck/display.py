"""Writing computed values with as many digits as tell them apart, and no more than are known."""

from __future__ import annotations

import math
import re
from fractions import Fraction

from flint import arb, ctx

from checks.crosscheck.compare import Comparison, log10
from numeric.reference.outcomes import Diverges, Infinite, Outcome, Value

_USUAL_DIGITS = 10
_MOST_DIGITS = 70


def both_sides(comparison: Comparison) -> tuple[str, str]:
    """Values that share more digits than fit on a line are shown as `1/2 + 3e-400` and `1/2`."""
    left, right = comparison.left, comparison.right
    digits = max(_USUAL_DIGITS, comparison.digits_apart + 3)
    if digits <= _MOST_DIGITS or not (isinstance(left, Value) and isinstance(right, Value)):
        return value_text(left, digits), value_text(right, digits)
    exact = None if left.exact is None or right.exact is None else left.exact - right.exact
    gap = value_text(Value(left.ball - right.ball, exact=exact), 4)
    return f"{value_text(right)} + {gap}".replace("+ -", "- "), value_text(right)


def value_text(outcome: Outcome, digits: int = _USUAL_DIGITS, *, fractions: bool = True) -> str:
    if isinstance(outcome, Infinite):
        plain = {"1": "oo", "-1": "-oo"}
        direction = value_text(Value(outcome.direction))
        return plain.get(direction, f"({direction})*oo")
    if not isinstance(outcome, Value):
        return f"{'diverges' if isinstance(outcome, Diverges) else 'no value'} ({outcome.reason})"
    if (exact := outcome.exact) is not None:
        if fractions and (exact.denominator == 1 or exact.denominator % 10) and _is_short(exact, digits):
            return str(exact)
        with ctx.workdps(digits + 10):
            return _decimal(arb(exact.numerator) / exact.denominator, digits)
    if outcome.quality == "simulation":
        return f"{_decimal(outcome.ball.real.mid(), 6)} ± {_decimal(outcome.ball.real.rad() / 5, 2)}"
    real, imaginary = _decimal(outcome.ball.real, digits), _decimal(outcome.ball.imag, digits)
    if imaginary == "0":
        return real
    return f"{imaginary}*sqrt(-1)" if real == "0" else f"{real} + {imaginary}*sqrt(-1)".replace("+ -", "- ")


def _is_short(exact: Fraction, digits: int) -> bool:
    return exact.denominator < 20 and abs(exact.numerator) < 10 ** (digits + 5)


def _decimal(ball: arb, digits: int) -> str:
    if ball.contains(0):
        return "0"
    known = digits if ball.is_exact() else math.floor(log10(ball.abs_lower()) - log10(ball.rad()))
    text = ball.mid().str(max(1, min(digits, known)), radius=False)
    if "e+" in text and abs(ball) < 10**_USUAL_DIGITS:
        return str(int(Fraction(text)))
    return re.sub(r"(\.\d*?)0*(?=e|$)", lambda found: found[1].rstrip("."), text, count=1)

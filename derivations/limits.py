"""Limits on the size of input, far above real use, so that absurd input is refused at once."""

from __future__ import annotations

import math

from derivations.errors import InputError
from derivations.expr import Add, Call, Div, Expr, Mul, Neg, Num, Pow
from derivations.tree import children, rational_value

MAX_CHARACTERS = 100_000
MAX_NESTING = 100
MAX_LITERAL_DIGITS = 4_000
MAX_NUMBER_DIGITS = 1_000_000
MAX_EXPANDED_NODES = 200_000


def check_size(formula: Expr) -> None:
    """Refuse a formula that is nested too deeply, or that spells a number too large to hold."""
    level, depth = [formula], 0
    while level and depth < 2 * MAX_NESTING:
        level, depth = [child for node in level for child in children(node)], depth + 1
    if level:
        raise InputError(f"the formula is nested more than {MAX_NESTING} levels deep")
    _decimal_exponent(formula)


def _decimal_exponent(node: Expr) -> float | None:
    """Roughly log10 of the size of a constant. None where the node is no plain constant, or may be 0."""
    parts = [_decimal_exponent(child) for child in children(node)]
    known = [part for part in parts if part is not None]
    if len(known) < len(parts):
        return None
    match node:
        case Num(value) if value:
            size = math.log10(value.numerator) - math.log10(value.denominator)
        case Add() if (total := rational_value(node)) is not None:
            return _decimal_exponent(Num(abs(total)))
        case Neg() | Add():
            size = max(known)
        case Mul():
            size = sum(known)
        case Div():
            size = known[0] - known[1]
        case Pow(_, exponent):
            size = known[0] * 10 ** min(known[1], 300) * (-1 if (rational_value(exponent) or 0) < 0 else 1)
        case Call("factorial"):
            size = math.lgamma(10 ** min(known[0], 300) + 1) / math.log(10)
        case _:
            return None
    if abs(size) > MAX_NUMBER_DIGITS:
        raise InputError(f"the number {str(node)[:60]} is too large: it has more than {MAX_NUMBER_DIGITS:,} digits")
    return size

"""Printed numbers, which stand for any value that rounds to them."""

from __future__ import annotations

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from derivations import expr as e
from derivations.claim import Claim
from derivations.expr import Expr
from derivations.tree import map_children, rational_value, walk

_TEN, _HUNDRED = e.number(10), e.number(100)


def decimals_in(*formulas: Expr) -> set[str]:
    return {node.text for node in walk(*formulas) if isinstance(node, e.Num) and node.text}


def is_percentage(node: Expr) -> bool:
    return isinstance(node, e.Div) and isinstance(node.denominator, e.Num) and node.denominator.text == "100"


def printed_value(node: Expr) -> Decimal | None:
    """The number in `-0.25`, `25\\%` or `2.5 \\times 10^{-1}`, with its digits as printed."""
    match node:
        case e.Num(value, text):
            return Decimal(text or value.numerator)
        case e.Neg(operand) if (inner := printed_value(operand)) is not None:
            return inner.copy_negate()
        case e.Div(e.Num() as above, _) if is_percentage(node):
            return _shifted(above, -2)
        case e.Mul((e.Num() as digits, e.Pow(base, exponent))) if base == _TEN:
            power = rational_value(exponent)
            return _shifted(digits, int(power)) if power is not None and power in range(-400, 400) else None
    return None


def _shifted(number: e.Num, places: int) -> Decimal:
    return Decimal(f"{number.text or number.value}e{places}")


def at_printed_rounding(claim: Claim, *, approximate: bool) -> list[tuple[Claim, str]]:
    """The ways to take an equation between numbers, each with its excuse if it is not what is printed."""
    stated = claim.expanded()
    printed, exact = printed_value(claim.right), rational_value(stated.left)
    if exact is not None and exact == rational_value(stated.right):
        return [(claim, "")]
    inexact = approximate or bool(decimals_in(stated.left, stated.right))
    rounded = replace(
        claim,
        left=_rounded(claim.left),
        sign="~=",
        right=_rounded(claim.right),
        definitions=tuple(replace(d, body=_rounded(d.body)) for d in claim.definitions),
    )
    if printed is None:
        return [(rounded if decimals_in(stated.left, stated.right) else claim, "")]
    whole = printed.as_tuple().exponent == 0
    if whole and abs(printed) < 10 and not approximate:
        return [(rounded if inexact else claim, "")]

    def against(value: Decimal, left: Expr = rounded.left) -> Claim:
        size = e.Rounded(str(value.copy_abs()).lower().replace("e+", "e"))
        return replace(rounded, left=e.Neg(left) if value < 0 else left, right=size)

    if not inexact:
        return [(claim, ""), (against(printed), "the number is rounded, though the sign is =")]
    half = e.number(Fraction(10) ** int(printed.as_tuple().exponent) / (-2 if printed < 0 else 2))
    ways = [(against(printed), ""), (against(printed, rounded.left - half), "the number is cut off, not rounded")]
    if whole and printed % 10 == 0 and printed:
        ways.insert(1, (against(printed.normalize()), ""))
    if is_percentage(claim.right):
        ways.append((against(printed, rounded.left / _HUNDRED), "the left side is in percent already"))
    return ways


def _rounded(node: Expr) -> Expr:
    if isinstance(node, e.Num) and node.text and "." in node.text:
        return e.Rounded(node.text)
    if isinstance(node, e.Pow) and isinstance(node.exponent, e.Num):
        return e.Pow(_rounded(node.base), node.exponent)
    return map_children(node, _rounded)

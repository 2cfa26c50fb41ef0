"""Building formulas with their numbers folded, and taking them apart into terms and factors.

Nothing here reorders a sum, since the order decides its rounding error. Dividing by 0 raises `ZeroDivisionError`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction

from derivations.expr import ONE, TRUE, ZERO, Add, Call, Div, Expr, Mul, Neg, Num, Or, Piecewise, Pow
from derivations.tree import map_children, rational_value, walk

FALSE = Or(())
# An empty choice, which is how a formula says that it has no value.
UNDEFINED = Piecewise((), ())

_ZERO_AT_ZERO = "expm1 log1p sin tan asin atan sinh tanh asinh atanh erf erfi Si sqrt"
_SPECIAL_VALUES = {
    **{(name, ZERO): ZERO for name in _ZERO_AT_ZERO.split()},
    **{(name, ZERO): ONE for name in ("exp", "cos", "cosh", "erfc")},
    **{(name, ONE): ZERO for name in ("log", "acos", "acosh", "loggamma")},
    **{(name, ONE): ONE for name in ("sqrt", "gamma")},
}
_ODD = frozenset({"sin", "tan", "asin", "atan", "sinh", "tanh", "asinh", "atanh", "erf"})
_ON_NUMBERS = {"abs": abs, "floor": math.floor, "ceiling": math.ceil, "Min": min, "Max": max}


def num(value: int | Fraction) -> Expr:
    return Neg(Num(Fraction(-value))) if value < 0 else Num(Fraction(value))


def value_of(node: Expr) -> Fraction | None:
    if isinstance(node, Neg) and isinstance(node.operand, Num):
        return -node.operand.value
    return node.value if isinstance(node, Num) else None


def is_float(value: Fraction) -> bool:
    return is_in_range(value) and Fraction(float(value)) == value


def is_in_range(value: Fraction) -> bool:
    return value == 0 or Fraction(1, 10**300) < abs(value) < 10**300


def size(node: Expr) -> int:
    return sum(1 for _ in walk(node))


def neg(node: Expr) -> Expr:
    return node.operand if isinstance(node, Neg) else node if node == ZERO else Neg(node)


def unsigned(node: Expr) -> Expr:
    return node.operand if isinstance(node, Neg) else node


def add(*parts: Expr) -> Expr:
    total, kept, place = Fraction(0), list[Expr](), None
    for part in parts:
        if (value := value_of(part)) is not None:
            total, place = total + value, len(kept) if place is None else place
        elif neg(part) in kept:
            kept.remove(neg(part))
        else:
            kept.append(part)
    if total:
        kept.insert(place or 0, num(total))
    return Add(tuple(kept)) if len(kept) > 1 else kept[0] if kept else ZERO


def sub(left: Expr, right: Expr) -> Expr:
    return add(left, neg(right))


def mul(*parts: Expr) -> Expr:
    scale, kept, waiting = Fraction(1), [], list(parts)
    while waiting:
        match waiting.pop(0):
            case Num(value):
                scale *= value
            case Neg(operand):
                scale, waiting = -scale, [operand, *waiting]
            case Mul(inner):
                waiting = [*inner, *waiting]
            case part:
                kept.append(part)
    if UNDEFINED in kept:
        return UNDEFINED
    if not kept or not scale:
        return num(scale)
    kept = kept if abs(scale) == 1 else [Num(abs(scale)), *kept]
    product = Mul(tuple(kept)) if len(kept) > 1 else kept[0]
    return Neg(product) if scale < 0 else product


def div(top: Expr, bottom: Expr) -> Expr:
    if (value := value_of(bottom)) is not None:
        return mul(num(1 / value), top)
    if isinstance(top, Neg) or isinstance(bottom, Neg):
        quotient = div(unsigned(top), unsigned(bottom))
        return quotient if isinstance(top, Neg) == isinstance(bottom, Neg) else neg(quotient)
    return ZERO if top == ZERO else Div(top, bottom)


def power(base: Expr, exponent: Expr) -> Expr:
    value, fixed = value_of(exponent), value_of(base)
    if value == 0 or fixed == 1:
        return ONE
    if base == Call("exp", (ONE,)):
        return call("exp", exponent)
    if value is None:
        return Pow(base, exponent)
    if value < 0:
        return div(ONE, power(base, num(-value)))
    if value == 1 or fixed == 0:
        return base
    if value == Fraction(1, 2):
        return call("sqrt", base)
    if fixed is not None and (exact := rational_value(Pow(base, exponent))) is not None:
        return num(exact)
    if value.denominator == 1 and isinstance(base, Neg):
        return mul(num((-1) ** (value.numerator % 2)), power(base.operand, exponent))
    return Pow(base, exponent)


def call(name: str, *arguments: Expr) -> Expr:
    first, values = arguments[0], [value_of(argument) for argument in arguments]
    if (name, first) in _SPECIAL_VALUES:
        return _SPECIAL_VALUES[name, first]
    if name == "log" and first == ZERO:
        raise ZeroDivisionError
    if name in _ON_NUMBERS and None not in values:
        return num(_ON_NUMBERS[name](*values))  # type: ignore[operator]
    if name == "gamma" and values[0] is not None and values[0].denominator == 1 and 0 < values[0] < 100:
        return num(math.factorial(int(values[0]) - 1))
    if name in _ODD and isinstance(first, Neg):
        return neg(call(name, first.operand))
    return Call(name, arguments)


def rebuilt(node: Expr) -> Expr:
    """The node with its numbers folded, given that those of its children are."""
    match node:
        case Neg(operand):
            return neg(operand)
        case Add(parts):
            return add(*parts)
        case Mul(parts):
            return mul(*parts)
        case Div(top, bottom):
            return div(top, bottom)
        case Pow(base, exponent):
            return power(base, exponent)
        case Call(name, arguments):
            return call(name, *arguments)
        case Piecewise(values, conditions):
            return choice(zip(values, conditions, strict=True))
    return node


def folded(node: Expr) -> Expr:
    return rebuilt(map_children(node, folded))


def choice(pieces: Iterable[tuple[Expr, Expr]]) -> Expr:
    """A `Piecewise` from pairs of a value and its condition."""
    values, conditions = [], []
    for value, condition in pieces:
        if condition != FALSE:
            values.append(value)
            conditions.append(condition)
        if condition == TRUE:
            break
    return values[0] if conditions == [TRUE] else Piecewise(tuple(values), tuple(conditions))


def terms(node: Expr) -> list[Expr]:
    if isinstance(node, Neg):
        return [neg(term) for term in terms(node.operand)]
    return [term for part in node.terms for term in terms(part)] if isinstance(node, Add) else [node]


def factors(node: Expr) -> tuple[Fraction, dict[Expr, int]]:
    """A number, and the other factors with their whole exponents, which are negative below the line."""
    scale, found = Fraction(1), dict[Expr, int]()

    def collect(part: Expr, exponent: int) -> None:
        nonlocal scale
        match part:
            case Num(value):
                scale *= value**exponent
            case Neg(operand):
                scale *= (-1) ** (exponent % 2)
                collect(operand, exponent)
            case Mul(inner):
                for factor in inner:
                    collect(factor, exponent)
            case Div(top, bottom):
                collect(top, exponent)
                collect(bottom, -exponent)
            case Pow(base, Num(value)) if value.denominator == 1 and value <= 64:
                collect(base, exponent * int(value))
            case _:
                found[part] = found.get(part, 0) + exponent

    collect(node, 1)
    return scale, {factor: exponent for factor, exponent in found.items() if exponent}


def product(scale: Fraction, found: dict[Expr, int]) -> Expr:
    """The inverse of `factors`."""
    above = (power(factor, num(exponent)) for factor, exponent in found.items() if exponent > 0)
    below = (power(factor, num(-exponent)) for factor, exponent in found.items() if exponent < 0)
    return div(mul(num(scale), *above), mul(*below))

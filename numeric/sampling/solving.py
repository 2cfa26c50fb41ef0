"""Solving an equation for one symbol, where that takes no more than undoing operations or the quadratic formula."""

from __future__ import annotations

from fractions import Fraction
from itertools import zip_longest
from math import isqrt

from derivations.expr import ONE, ZERO, Add, Call, Div, Expr, Mul, Neg, Pow, Sym, number
from derivations.tree import free_symbols, map_children, rational_value

Polynomial = list[Expr]
_INVERSES = {"exp": "log", "log": "exp", "sinh": "asinh", "asinh": "sinh", "tanh": "atanh", "atan": "tan"}


def folded(formula: Expr) -> Expr:
    value = rational_value(formula)
    return formula if value is None else number(value)


def tidied(formula: Expr) -> Expr:
    """A solution with numbers put in, as a person would write it."""
    formula = folded(map_children(formula, tidied))
    match formula:
        case Call("abs", (part,)) if (value := rational_value(part)) is not None:
            return number(abs(value))
        case Call("sqrt", (part,)) if (value := rational_value(part)) is not None and value >= 0:
            root = Fraction(isqrt(value.numerator), isqrt(value.denominator))
            return number(root) if root**2 == value else formula
        case Add(parts) | Mul(parts):
            rest = tuple(part for part in parts if part != (ZERO if isinstance(formula, Add) else ONE))
            return rest[0] if len(rest) == 1 else type(formula)(rest)
        case Div(part, below) if below == ONE:
            return part
    return formula


def solutions(formula: Expr, name: str, *, real: bool = True) -> list[Expr] | None:
    """Values of `name` that include every zero of `formula`, and maybe others. None where they cannot be listed."""
    if name not in free_symbols(formula):
        return []
    match formula:
        case Neg(part) | Div(part, _) | Call("abs" | "sqrt", (part,)):
            return solutions(part, name, real=real)
        case Add((part, Neg(zero))) if zero == ZERO:
            return solutions(part, name, real=real)
        case Pow(base, exponent) if name not in free_symbols(exponent):
            return solutions(base, name, real=real)
        case Mul(factors):
            parts = [solutions(factor, name, real=real) for factor in factors]
            return None if None in parts else [root for roots in parts for root in roots or ()]
    if (ratio := _ratio(formula, name)) is not None:
        return [folded(root) for root in _polynomial_roots(ratio[0])]
    return _undo(formula, ZERO, name) if real else None


def _polynomial_roots(coefficients: Polynomial) -> list[Expr]:
    if len(coefficients) == 2:
        return [_over(_times(number(-1), coefficients[0]), coefficients[1])]
    if len(coefficients) == 3:
        c, b, a = coefficients
        root = Call("sqrt", (folded(b * b - number(4) * a * c),))
        return [(-b + root) / (number(2) * a), (-b - root) / (number(2) * a)]
    return []


def _ratio(formula: Expr, name: str) -> tuple[Polynomial, Polynomial] | None:
    """Numerator and denominator as polynomials of degree 2 at most, lowest coefficient first."""
    if name not in free_symbols(formula):
        return [folded(formula)], [ONE]
    match formula:
        case Sym():
            return [ZERO, ONE], [ONE]
        case Neg(operand):
            return _ratio(Mul((number(-1), operand)), name)
        case Pow(base, exponent) if rational_value(exponent) == 2:
            return _ratio(base * base, name)
        case Add(parts) | Mul(parts):
            pass
        case Div(numerator, denominator):
            parts = (numerator, denominator)
        case _:
            return None
    if (first := _ratio(parts[0], name)) is None:
        return None
    top, bottom = first
    for part in parts[1:]:
        if (other := _ratio(part, name)) is None:
            return None
        above, below = reversed(other) if isinstance(formula, Div) else other
        if not isinstance(formula, Add):
            top, bottom = _product(top, above), _product(bottom, below)
        elif bottom == below:
            top = _sum(top, above)
        else:
            top, bottom = _sum(_product(top, below), _product(above, bottom)), _product(bottom, below)
        if max(len(top), len(bottom)) > 3:
            return None
    return top, bottom


def _sum(first: Polynomial, second: Polynomial) -> Polynomial:
    pairs = zip_longest(first, second, fillvalue=ZERO)
    total = [b if a == ZERO else a if b == ZERO else folded(a + b) for a, b in pairs]
    while len(total) > 1 and total[-1] == ZERO:
        total.pop()
    return total


def _product(first: Polynomial, second: Polynomial) -> Polynomial:
    total = [ZERO]
    for degree, a in enumerate(first):
        total = _sum(total, [ZERO] * degree + [_times(a, b) for b in second])
    return total


def _times(a: Expr, b: Expr) -> Expr:
    return ZERO if ZERO in (a, b) else b if a == ONE else a if b == ONE else folded(a * b)


def _over(a: Expr, b: Expr) -> Expr:
    return a if b == ONE else a / b


def _undo(formula: Expr, target: Expr, name: str) -> list[Expr] | None:
    """Solve `formula = target` for a real symbol that occurs in one place."""

    def has(part: Expr) -> bool:
        return name in free_symbols(part)

    inner: Expr
    match formula:
        case Sym():
            return [folded(target)]
        case Neg(inner):
            targets = [-target]
        case Add(parts) | Mul(parts) if sum(map(has, parts)) == 1:
            inner = next(filter(has, parts))
            rest = tuple(part for part in parts if part is not inner)
            others = rest[0] if len(rest) == 1 else type(formula)(rest)
            targets = [target - others if isinstance(formula, Add) else target / others]
        case Div(inner, below) if not has(below):
            targets = [target * below]
        case Div(above, inner) if not has(above):
            targets = [above / target]
        case Pow(inner, exponent) if not has(exponent):
            size = Call("abs", (target,)) ** (ONE / exponent)
            targets = [size, -size]
        case Pow(base, inner) if not has(base):
            targets = [Call("log", (target,)) / Call("log", (base,))]
        case Call("sqrt", (inner,)):
            targets = [target**2]
        case Call("abs", (inner,)):
            targets = [target, -target]
        case Call(function, (inner,)) if function in _INVERSES:
            targets = [Call(_INVERSES[function], (target,))]
        case _:
            return None
    branches = [_undo(inner, folded(value), name) for value in targets]
    return None if None in branches else [root for roots in branches for root in roots or ()]

"""Assumptions that an author may have left unstated."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, islice

from derivations.expr import ONE, PI, ZERO, Call, Div, Expr, Member, Mul, Neg, Relation, RelationSign, Sym, number
from derivations.tree import children, free_symbols, rational_value
from numeric.sampling import Domain
from numeric.sampling.landmarks import Landmarks
from numeric.sampling.solving import folded

Conditions = tuple[Expr, ...]

_BOUNDS: tuple[RelationSign, ...] = ("!=", ">=", "<=", ">", "<")
_SPECIAL_VALUES = [number(Fraction(text)) for text in ("1", "0", "2", "1/2", "1/3", "-1", "3")]


def regions(relation: Relation, domain: Domain) -> Iterator[Conditions]:
    """Conditions that leave a whole region, the widest first."""
    names = free_symbols(relation)
    symbols = [Sym(name) for name in names]
    real = [symbol for symbol in symbols if domain.kinds[symbol.name] != "complex"]
    landmarks = Landmarks([relation])
    for a, b in combinations(symbols, 2):
        yield (Relation(a, "!=", b),)
    for symbol in real:
        marks = [ZERO, *islice(landmarks.of(symbol.name, set(names) - {symbol.name}), 8), ONE]
        if domain.kinds[symbol.name] == "integers":
            marks += map(number, range(2, 7))
        for mark in dict.fromkeys(map(_with_one_sign, marks)):
            yield from ((Relation(symbol, sign, mark),) for sign in _BOUNDS)
    for symbol in symbols:
        if symbol not in real:
            yield from ((Relation(Call("re", (symbol,)), ">", bound),) for bound in (ZERO, ONE))
        yield from ((Relation(Call("abs", (symbol,)), sign, ONE),) for sign in _BOUNDS[2::2])
    for symbol in real:
        yield Relation(-(PI / 2), "<", symbol), Relation(symbol, "<", PI / 2)
        yield Relation(ZERO, "<", symbol), Relation(symbol, "<", PI)
    for a, b in combinations(real, 2):
        yield from ((Relation(a, sign, b),) for sign in _BOUNDS[1:])
    for symbol in symbols:
        yield (Member(symbol, "integers" if symbol in real else "reals"),)
    if symbols:
        declared = [Member(symbol, "reals") for symbol in symbols if symbol not in real]
        yield (*declared, *(Relation(symbol, ">", ZERO) for symbol in symbols))


def special_cases(relation: Relation) -> Iterator[Conditions]:
    symbols = [Sym(name) for name in free_symbols(relation)]
    for value in _SPECIAL_VALUES:
        yield from ((Relation(symbol, "=", value),) for symbol in symbols)
    for a, b in combinations(symbols, 2):
        yield (Relation(a, "=", b),)


def _with_one_sign(bound: Expr) -> Expr:
    """`pi/2` for the `(-1)*(-pi/2)` that solving leaves."""
    is_negative, size = _signed(bound)
    return folded(Neg(size) if is_negative else size)


def _signed(formula: Expr) -> tuple[bool, Expr]:
    if (value := rational_value(formula)) is not None:
        return value < 0, number(abs(value))
    if not isinstance(formula, Neg | Mul | Div):
        return False, formula
    signs, sizes = zip(*map(_signed, children(formula)), strict=True)
    is_negative = (sum(signs) + isinstance(formula, Neg)) % 2 == 1
    if isinstance(formula, Div):
        return is_negative, sizes[0] if sizes[1] == ONE else Div(*sizes)
    factors = tuple(size for size in sizes if size != ONE) or (ONE,)
    return is_negative, factors[0] if len(factors) == 1 else Mul(factors)

"""Exact rational algebra on lowered formulas. Each part that is not arithmetic counts as a variable."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from derivations import expr as e
from derivations.expr import Expr
from derivations.tree import children
from numeric.generate.algebra import add, product

_MOST_TERMS = 300
_HIGHEST_POWER = 24


class TooLargeError(Exception):
    """Multiplying out would give too many terms to be of use."""


class Ratio:
    """A formula as one fraction in lowest terms."""

    def __init__(self, formula: Expr) -> None:
        self._atoms = list(dict.fromkeys(_atoms(formula)))
        self._ring = fmpq_mpoly_ctx.get(("x", max(1, len(self._atoms))), "lex")
        self._top, self._bottom = self._read(formula)

    @property
    def is_constant(self) -> bool:
        return bool(self._top.is_zero() or (self._top.is_constant() and self._bottom.is_constant()))

    def factored(self) -> Expr:
        (top, above), (bottom, below) = self._factors(self._top), self._factors(self._bottom)
        return product(top / bottom, above | {factor: -exponent for factor, exponent in below.items()})

    def numerator(self) -> Expr:
        return self._written(self._top)

    def denominator(self) -> Expr:
        return product(*self._factors(self._bottom))

    def _read(self, node: Expr) -> tuple[Any, Any]:
        one = self._ring.constant(1)
        if not _is_arithmetic(node):
            return self._ring.gen(self._atoms.index(node)), one
        if isinstance(node, e.Num):
            return one * fmpq(node.value.numerator, node.value.denominator), one
        if isinstance(node, e.Pow):
            assert isinstance(node.exponent, e.Num)
            parts = [self._read(node.base)] * int(node.exponent.value)
        else:
            parts = [self._read(child) for child in children(node)]
        top, bottom = parts[0]
        for above, below in parts[1:]:
            if isinstance(node, e.Add):
                top, bottom = top * below + above * bottom, bottom * below
            else:
                top, bottom = (
                    (top * below, bottom * above) if isinstance(node, e.Div) else (top * above, bottom * below)
                )
            if bottom.is_zero():
                raise ZeroDivisionError
            if len(top) + len(bottom) > _MOST_TERMS:
                raise TooLargeError
            shared = top.gcd(bottom)
            top, bottom = top / shared, bottom / shared
        return -top if isinstance(node, e.Neg) else top, bottom

    def _factors(self, polynomial: Any) -> tuple[Fraction, dict[Expr, int]]:
        scale, found = polynomial.factor()
        written = ((self._written(factor), int(exponent)) for factor, exponent in found)
        return _fraction(scale), dict(sorted(written, key=lambda item: str(item[0])))

    def _written(self, polynomial: Any) -> Expr:
        parts = [
            (_fraction(coefficient), {x: int(n) for x, n in zip(self._atoms, exponents, strict=False) if n})
            for exponents, coefficient in polynomial.terms()
        ]
        return add(*(product(*part) for part in sorted(parts, key=lambda part: part[0] < 0)))


def _fraction(number: Any) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def _is_arithmetic(node: Expr) -> bool:
    if isinstance(node, e.Pow):
        return isinstance(node.exponent, e.Num) and node.exponent.value in range(1, _HIGHEST_POWER + 1)
    return isinstance(node, e.Num | e.Neg | e.Add | e.Mul | e.Div)


def _atoms(node: Expr) -> Iterator[Expr]:
    if not _is_arithmetic(node):
        yield node
        return
    for child in children(node):
        yield from _atoms(child)

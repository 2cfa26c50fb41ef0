"""Rational normal form: a term as a quotient of polynomials, whose variables stand for all that is not arithmetic."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypeAlias

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from checks.prover.terms import Stuck, depends, subterms
from checks.prover.translate import Term

Poly: TypeAlias = Any  # A flint.fmpq_mpoly.

# FLINT cannot be interrupted, so it is never handed anything larger.
LARGEST_DEGREE = 3_000
_MOST_PRODUCTS = 20_000_000
_MOST_TERMS = 300_000
_MOST_TERMS_TO_FACTOR = 3_000
_LARGEST_DEGREE_TO_FACTOR = 200


@dataclass(frozen=True)
class Ratio:
    """In lowest terms, with a monic denominator."""

    top: Poly
    bottom: Poly

    @property
    def constant(self) -> fmpq | None:
        if self.top.is_constant() and self.bottom.is_one():
            return fmpq(0) if self.top.is_zero() else self.top.leading_coefficient()
        return None


def variables_of(poly: Poly) -> list[int]:
    """Newest first."""
    return [] if poly.is_zero() else [index for index, degree in enumerate(poly.degrees()) if degree]


def coefficients(poly: Poly, index: int) -> list[Poly]:
    """The coefficients of the powers of one variable, lowest first."""
    variable, found = poly.context().gen(index), []
    while True:
        poly, rest = divmod(poly, variable)
        found.append(rest)
        if poly.is_zero():
            return found


def factorise(poly: Poly) -> tuple[fmpq, list[tuple[Poly, int]]]:
    if poly.total_degree() == 1:
        scale = fmpq(math.gcd(*(int(c.p) for c in poly.coeffs())), math.lcm(*(int(c.q) for c in poly.coeffs())))
        scale *= 1 if poly.leading_coefficient() > 0 else -1
        return scale, [(poly / scale, 1)]
    if len(poly) > _MOST_TERMS_TO_FACTOR or (len(poly) > 1 and poly.total_degree() > _LARGEST_DEGREE_TO_FACTOR):
        return fmpq(1), [(poly, 1)]
    content, factors = poly.factor()
    return content, [(factor, int(count)) for factor, count in factors]


def rational(value: fmpq) -> Term:
    return sp.Rational(int(value.p), int(value.q))


def _is_whole_power(term: Term) -> bool:
    return term.is_Pow and term.exp.is_Integer and abs(term.exp.p) <= LARGEST_DEGREE


@lru_cache(maxsize=4096)
def _unknowns(term: Term) -> list[Term]:
    return [
        part for part in subterms(term) if not (part.is_Add or part.is_Mul or part.is_Number or _is_whole_power(part))
    ]


def is_arithmetic(term: Term) -> bool:
    return all(part.is_Symbol for part in _unknowns(term))


class Field:
    """Here every subterm that is not arithmetic is an unknown. `Tower` adds what is known about such subterms.

    Variables are handed out from the last to the first, so that in lexicographic order a root outranks its radicand.
    """

    def __init__(self, size: int = 32) -> None:
        self.context = fmpq_mpoly_ctx.get(("g", size), "lex")
        self.meanings: dict[int, Term] = {}
        # For an algebraic variable: the power of it that is a polynomial in older ones, and that polynomial.
        self.roots: dict[int, tuple[int, Poly]] = {}
        self._relations: list[Poly] = []
        self._size = size
        self._unit = self.context.constant(1)
        self._known: dict[Term, Ratio] = {}
        self.zero, self.one = self.number(0), self.number(1)

    @staticmethod
    def size_for(*terms: Term, spare: int = 1) -> int:
        atoms = set().union(*map(_unknowns, terms))
        return 4 * math.ceil((len(atoms) + spare) / 4)

    def number(self, value: int | fmpq) -> Ratio:
        return Ratio(self.context.constant(value), self._unit)

    def whole(self, poly: Poly) -> Ratio:
        return Ratio(poly, self._unit)

    def variable(self, meaning: Term, root: tuple[int, Poly] | None = None) -> Ratio:
        index = self._size - 1 - len(self.meanings)
        if index < 0:
            raise Stuck
        self.meanings[index] = meaning
        generator = self.context.gen(index)
        if root:
            self.roots[index] = root
            self._relations.insert(0, generator ** root[0] - root[1])
        return self.whole(generator)

    def of(self, term: Term) -> Ratio:
        known = self._known.get(term)
        if known is None:
            known = self._known[term] = self._convert(term)
        return known

    def _convert(self, term: Term) -> Ratio:
        if term.is_Rational:
            return self.number(fmpq(term.p, term.q))
        if term.is_Add:
            return self.add(*map(self.of, term.args))
        if term.is_Mul:
            return self.multiply(*map(self.of, term.args))
        if _is_whole_power(term):
            return self.power(self.of(term.base), int(term.exp))
        if term is sp.I:
            return self.variable(term, (2, -self._unit))
        if term.is_Number or term is sp.zoo or isinstance(term, sp.AccumBounds):
            raise Stuck
        return self.atom(term)

    def atom(self, term: Term) -> Ratio:
        return self.variable(term)

    def reduce(self, poly: Poly) -> Poly:
        for relation in self._relations:
            poly %= relation
        return poly

    def ratio(self, top: Poly, bottom: Poly) -> Ratio:
        top = self.reduce(top)
        if bottom.is_one():
            return Ratio(top, bottom)
        bottom = self.reduce(bottom)
        if bottom.is_zero():
            raise Stuck
        common = top.gcd(bottom)
        if not common.is_one():
            top, bottom = top / common, bottom / common
        scale = bottom.leading_coefficient()
        return Ratio(top / scale, bottom / scale)

    def add(self, *parts: Ratio) -> Ratio:
        top, bottom = self.zero.top, self._unit
        for part in parts:
            if part.bottom == bottom:
                top += part.top
            else:
                common = bottom.gcd(part.bottom)
                extra = part.bottom / common
                top, bottom = times(top, extra) + times(part.top, bottom / common), times(bottom, extra)
        return self.ratio(top, bottom)

    def subtract(self, first: Ratio, second: Ratio) -> Ratio:
        return self.add(first, self.scale(second, -1))

    def scale(self, value: Ratio, factor: int | fmpq) -> Ratio:
        return Ratio(value.top * factor, value.bottom) if factor else self.zero

    def multiply(self, *parts: Ratio) -> Ratio:
        top = bottom = self._unit
        for part in parts:
            top, bottom = times(top, part.top), times(bottom, part.bottom)
        return self.ratio(top, bottom)

    def divide(self, first: Ratio, second: Ratio) -> Ratio:
        return self.multiply(first, self.power(second, -1))

    def power(self, base: Ratio, exponent: int) -> Ratio:
        top, bottom = (base.top, base.bottom) if exponent >= 0 else (base.bottom, base.top)
        return self.ratio(_raised(top, abs(exponent)), _raised(bottom, abs(exponent)))

    def is_zero(self, poly: Poly) -> bool:
        return poly.is_zero()

    def equal(self, first: Ratio, second: Ratio) -> bool:
        return first == second or self.is_zero(
            self.reduce(times(first.top, second.bottom) - times(second.top, first.bottom))
        )

    def term(self, poly: Poly) -> Term:
        used = [(index, self.meanings[index]) for index in variables_of(poly)]
        return sp.Add(
            *(
                sp.Mul(rational(coefficient), *(meaning ** int(powers[i]) for i, meaning in used if powers[i]))
                for powers, coefficient in poly.terms()
            )
        )

    def factors(self, value: Ratio) -> tuple[fmpq, list[tuple[Poly, int]]]:
        """A number, and irreducible factors with their exponents, which are negative in the denominator."""
        (above, top), (below, bottom) = factorise(value.top), factorise(value.bottom)
        return above / below, top + [(factor, -count) for factor, count in bottom]

    def factored(self, value: Ratio) -> Term:
        content, factors = self.factors(value)
        return sp.Mul(rational(content), *(self.term(factor) ** count for factor, count in factors))


def times(first: Poly, second: Poly) -> Poly:
    if len(first) * len(second) > _MOST_PRODUCTS:
        raise Stuck
    return first * second


def _raised(poly: Poly, exponent: int) -> Poly:
    if exponent > 2 and not poly.is_zero():
        dense = math.prod(int(degree) * exponent + 1 for degree in poly.degrees())
        too_many = min(dense, math.comb(len(poly) + exponent - 1, exponent)) > _MOST_TERMS
        if too_many or poly.total_degree() * exponent > 10 * LARGEST_DEGREE:
            raise Stuck
    return times(poly, poly) if exponent == 2 else poly**exponent


@lru_cache(maxsize=4096)
def factored(term: Term) -> Term:
    """`term` in lowest terms, as a product of irreducible factors."""
    if term.is_Atom:
        return term
    field = Field(Field.size_for(term))
    return field.factored(field.of(term))


@lru_cache(maxsize=4096)
def expanded(term: Term) -> Term:
    """`term` in lowest terms, with its numerator and denominator multiplied out."""
    if term.is_Atom:
        return term
    field = Field(Field.size_for(term))
    value = field.of(term)
    return field.term(value.top) / field.term(value.bottom)


def polynomial_in(term: Term, variable: Term) -> list[Term] | None:
    """The coefficients of `term`, lowest first, if it is a polynomial in `variable`."""
    if not depends(term, variable):
        return [term]
    field = Field(Field.size_for(term))
    (index,) = variables_of(field.of(variable).top)
    value = field.of(term)
    others: Iterable[int] = (i for i in variables_of(value.top) if i != index)
    if any(depends(field.meanings[i], variable) for i in (*others, *variables_of(value.bottom))):
        return None
    return [field.factored(field.ratio(part, value.bottom)) for part in coefficients(value.top, index)]


@lru_cache(maxsize=4096)
def linear_in(term: Term, variable: Term) -> tuple[Term, Term] | None:
    """The intercept and the slope, if `term` has degree 1 in `variable`."""
    parts = polynomial_in(term, variable)
    return (parts[0], parts[1]) if parts and len(parts) == 2 else None

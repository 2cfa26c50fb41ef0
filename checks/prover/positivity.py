"""The sign of a polynomial, where other polynomials have known signs."""

from __future__ import annotations

import random
from collections.abc import Iterator
from functools import cache, reduce
from itertools import islice, pairwise
from typing import TYPE_CHECKING, Any

from flint import ctx, fmpq, fmpq_poly

from checks.prover.constants import exact
from checks.prover.field import Poly, coefficients, factorise, variables_of
from checks.prover.terms import ANYTHING, NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONREAL, NONZERO, POSITIVE, REAL, ZERO

if TYPE_CHECKING:
    from checks.prover.work import Work

_ATTEMPTS = 60
_LARGEST_DEGREE = 60
_BITS = (NEGATIVE, ZERO, POSITIVE, NONREAL)
_POINTS_TRIED, _POINTS_KEPT = 40, 10
_SIZES = [fmpq(1, 50), fmpq(1, 3), fmpq(5, 7), fmpq(2), fmpq(7), fmpq(90)]
# Values to try, for each set of real signs.
_VALUES = [
    [size for size in _SIZES if signs & POSITIVE] + [-size for size in _SIZES if signs & NEGATIVE] or [fmpq(0)]
    for signs in range(REAL + 1)
]


def negated(signs: int) -> int:
    return signs & (ZERO | NONREAL) | (POSITIVE if signs & NEGATIVE else 0) | (NEGATIVE if signs & POSITIVE else 0)


def _pairs(first: int, second: int) -> Iterator[tuple[int, int]]:
    return ((a, b) for a in _BITS if first & a for b in _BITS if second & b)


@cache
def multiplied(first: int, second: int) -> int:
    signs = 0
    for a, b in _pairs(first, second):
        if ZERO in (a, b) or NONREAL in (a, b):
            signs |= ZERO if ZERO in (a, b) else NONZERO if a == b else NONREAL
        else:
            signs |= POSITIVE if a == b else NEGATIVE
    return signs


@cache
def added(first: int, second: int) -> int:
    signs = 0
    for a, b in _pairs(first, second):
        if NONREAL in (a, b):
            signs |= ANYTHING if a == b else NONREAL
        else:
            signs |= b if a in (ZERO, b) else a if b == ZERO else REAL
    return signs


def raised(signs: int, exponent: int) -> int:
    if signs & NONREAL and abs(exponent) > 1:
        return NONZERO | signs
    return signs if exponent % 2 else signs & ZERO | (POSITIVE if signs & ~ZERO else 0)


def _of_number(number: fmpq) -> int:
    return POSITIVE if number > 0 else NEGATIVE if number < 0 else ZERO


def _one_sided(signs: int) -> bool:
    return not signs & ~NONNEGATIVE or not signs & ~NONPOSITIVE


class Positivity:
    def __init__(self, context: Any, signs: dict[int, int], work: Work) -> None:
        self._context, self._signs, self._work = context, signs, work
        # Polynomials in real variables that are POSITIVE or NONNEGATIVE.
        self._facts: list[tuple[Poly, int]] = []
        self._nonzero: list[Poly] = []
        self._attempts = 0
        self._points: list[list[fmpq]] | None = None
        for index, allowed in signs.items():
            self._keep(context.gen(index), allowed)

    def learn(self, top: Poly, bottom: Poly, signs: int) -> None:
        """Take note that `top/bottom` has one of `signs`."""
        if not signs & ZERO:
            self._nonzero.append(top)
        if top.is_constant() and bottom.is_one():
            return
        below = POSITIVE if bottom.is_one() else self._by_terms(bottom)
        if below in (POSITIVE, NEGATIVE):
            self._keep(top, multiplied(signs, below))
        else:
            self._keep(top * bottom, signs | ZERO)

    def _keep(self, poly: Poly, signs: int) -> None:
        used = variables_of(poly)
        if not _one_sided(signs) or any(self._signs[index] & NONREAL for index in used):
            return
        for oriented, allowed in ((poly, signs), (-poly, negated(signs))):
            if not allowed & NEGATIVE:
                fact = oriented, NONNEGATIVE if allowed & ZERO else POSITIVE
                if fact not in self._facts:
                    self._facts.append(fact)
        if len(poly) == 1 and poly.total_degree() == 1:
            self._signs[used[0]] &= multiplied(signs, _of_number(poly.leading_coefficient()))

    def sign(self, poly: Poly) -> int:
        self._attempts = _ATTEMPTS
        return self._sign(poly, frozenset())

    def _sign(self, poly: Poly, done: frozenset[int]) -> int:
        """`done` has the variables that have been eliminated, to which no bound may lead back."""
        signs = self._by_terms(poly)
        if signs.bit_count() <= 1 or (done and _one_sided(signs)) or self._attempts <= 0:
            return signs
        self._attempts -= 1
        self._work.spend()
        content, factors = factorise(poly)
        product = _of_number(content)
        for factor, count in factors:
            own = self._by_terms(factor)
            if own.bit_count() > 1 and not own & NONREAL:
                own &= self._irreducible(factor, done)
            if own & ZERO and any((other % factor).is_zero() for other in self._nonzero if not other.is_zero()):
                own &= ~ZERO
            product = multiplied(product, raised(own, count))
        signs &= product
        if not signs & NONREAL and not _one_sided(signs) and (len(factors) > 1 or factors[0][1] > 1):
            signs &= self._by_facts(poly)
        return signs

    def _by_terms(self, poly: Poly) -> int:
        used, total = variables_of(poly), ZERO
        if all(self._signs[index] == POSITIVE for index in used):
            return reduce(added, {_of_number(number) for number in poly.coeffs()}, ZERO)
        real = not any(self._signs[index] & NONREAL for index in used)
        for powers, number in poly.terms():
            signs = _of_number(number)
            for index in used:
                if powers[index]:
                    signs = multiplied(signs, raised(self._signs[index], int(powers[index])))
            total = added(total, signs)
            if total == (REAL if real else ANYTHING):
                break
        return total

    def _irreducible(self, poly: Poly, done: frozenset[int]) -> int:
        used, signs = variables_of(poly), REAL
        if max(poly.degrees()) > _LARGEST_DEGREE:
            return signs
        if len(used) > 1 and self._changes_sign(poly):
            return signs
        if len(used) == 1:
            signs = self._by_real_roots(poly, used[0])
        for found in self._candidates(poly, used, done):
            if not (signs & ZERO and signs != ZERO) and _one_sided(signs):
                break
            signs &= found
        return signs

    def _changes_sign(self, poly: Poly) -> bool:
        """Trying a few points is much cheaper than a search that fails."""
        if self._points is None:
            chance = random.Random(0)
            choices = [_VALUES[self._signs.get(index, ZERO) & REAL] for index in range(self._context.nvars())]
            points = ([chance.choice(values) for values in choices] for _ in range(_POINTS_TRIED))
            conditions = [(fact, signs) for fact, signs in self._facts if len(fact) > 1]
            allowed = (p for p in points if all(_of_number(fact(*p)) & signs for fact, signs in conditions))
            self._points = list(islice(allowed, _POINTS_KEPT))
        seen = 0
        for point in self._points:
            seen |= _of_number(poly(*point))
            if seen & POSITIVE and seen & NEGATIVE:
                return True
        return False

    def _candidates(self, poly: Poly, used: list[int], done: frozenset[int]) -> Iterator[int]:
        yield self._by_facts(poly)
        for index in used:
            parts, rest = coefficients(poly, index), done | {index}
            lowers, uppers = self._bounds(index, rest)
            alone = len(used) == 1
            for bound in (*lowers, *uppers):
                if self._attempts > 0 and not (alone and bound[0].is_constant()):
                    yield self._from_one_end(parts, index, bound, rest)
            for lower in lowers:
                for upper in uppers:
                    if self._attempts > 0 and not (alone and lower[0].is_constant() and upper[0].is_constant()):
                        yield self._between_ends(parts, index, lower, upper, rest)
            if not alone and self._attempts > 0:
                yield self._without_bounds(parts, rest)

    def _by_facts(self, poly: Poly) -> int:
        """Divide by a fact, and look at the signs of the quotient and the remainder."""
        signs = REAL
        for fact, allowed in self._facts:
            if len(fact) > 1:
                quotient, remainder = divmod(poly, fact)
                if not quotient.is_zero():
                    signs &= added(multiplied(self._by_terms(quotient), allowed), self._by_terms(remainder))
        return signs

    def _bounds(self, index: int, done: frozenset[int]) -> tuple[list[Any], list[Any]]:
        """Facts b + a*x with a of known sign, each as (b, a, its own signs, the sign of a)."""
        lowers: list[Any] = []
        uppers: list[Any] = []
        for fact, allowed in self._facts:
            degrees = fact.degrees()
            if degrees[index] == 1 and all(degrees[other] == 0 for other in done if other != index):
                intercept, slope = coefficients(fact, index)
                direction = self._by_terms(slope)
                if direction in (POSITIVE, NEGATIVE):
                    (lowers if direction == POSITIVE else uppers).append((intercept, slope, allowed, direction))
        # A bound that is not 0 is usually the tighter one.
        return lowers[::-1], uppers[::-1]

    def _of_coefficients(self, parts: list[Poly], done: frozenset[int]) -> list[int] | None:
        """The signs of the coefficients, if all are on one side of 0."""
        found, total = [], 0
        for part in parts:
            found.append(self._sign(part, done))
            total |= found[-1]
            if not _one_sided(total):
                return None
        return found

    def _from_one_end(self, parts: list[Poly], index: int, bound: Any, done: frozenset[int]) -> int:
        """Expand in powers of the distance from a bound."""
        intercept, slope, allowed, direction = bound
        turn = 1 if direction == POSITIVE else -1
        shifted = _homogeneous(parts, (self._context.gen(index) - intercept) * turn, slope * turn)
        found = self._of_coefficients(coefficients(shifted, index), done)
        return REAL if found is None else reduce(added, (multiplied(signs, allowed) for signs in found[1:]), found[0])

    def _between_ends(self, parts: list[Poly], index: int, lower: Any, upper: Any, done: frozenset[int]) -> int:
        """Expand in the Bernstein basis of the interval between two bounds."""
        weight = self._context.gen(index)
        point = lower[0] * upper[1] + upper[0] * lower[1] * weight
        bernstein = coefficients(_homogeneous(parts, point, -lower[1] * upper[1] * (1 + weight)), index)
        found = self._of_coefficients(bernstein + [weight * 0] * (len(parts) - len(bernstein)), done)
        if found is None:
            return REAL
        return reduce(added, found) | (found[0] if lower[2] & ZERO else 0) | (found[-1] if upper[2] & ZERO else 0)

    def _without_bounds(self, parts: list[Poly], done: frozenset[int]) -> int:
        """Even powers with coefficients of one sign, or a quadratic with no two real roots."""
        if all(part.is_zero() for part in parts[1::2]):
            found = self._of_coefficients(parts[::2], done)
            return REAL if found is None else reduce(added, (signs | ZERO for signs in found[1:]), found[0])
        if len(parts) != 3 or (ends := self._of_coefficients([parts[0], parts[2]], done)) is None:
            return REAL
        margin = self._sign(4 * parts[0] * parts[2] - parts[1] ** 2, done)
        return REAL if margin & ~NONNEGATIVE else (ends[0] | ends[1]) & ~ZERO | margin & ZERO

    def _by_real_roots(self, poly: Poly, index: int) -> int:
        """Exact for one variable: visit each real root of the polynomials, and a point between each two."""
        facts = [(poly, REAL), *((f, s) for f, s in self._facts if variables_of(f) == [index])]
        facts = [(fact, signs) for fact, signs in facts if fact.total_degree() <= _LARGEST_DEGREE]
        polys = [fmpq_poly([c.leading_coefficient() if c else 0 for c in coefficients(f, index)]) for f, _ in facts]
        roots = _real_roots(polys)
        if roots is None:
            return REAL
        ends = [low - 1 for low, _, _ in roots[:1]] + [high + 1 for _, high, _ in roots[-1:]] or [fmpq(0)] * 2
        points = [ends[0], *((a[1] + b[0]) / 2 for a, b in pairwise(roots)), ends[1]]
        cells = [[_of_number(p(point)) for p in polys] for point in points]
        for (_, _, factor), beside in zip(roots, cells[:], strict=False):
            cells.append([ZERO if p % factor == 0 else signs for p, signs in zip(polys, beside, strict=True)])
        allowed = (cell[0] for cell in cells if all(a & b for a, (_, b) in zip(cell, facts, strict=True)))
        return reduce(int.__or__, allowed, 0)


def _homogeneous(parts: list[Poly], top: Poly, bottom: Poly) -> Poly:
    """The polynomial at `top/bottom`, times the power of `bottom` that clears it."""
    total, scale = parts[-1], bottom
    for part in reversed(parts[:-1]):
        total, scale = total * top + part * scale, scale * bottom
    return total


def _real_roots(polys: list[fmpq_poly]) -> list[tuple[fmpq, fmpq, fmpq_poly]] | None:
    """Disjoint intervals in order, each with the irreducible polynomial whose root it holds."""
    factors = {str(factor): factor for poly in polys for factor, _ in poly.factor()[1]}
    roots = []
    with ctx.workprec(200):
        for factor in factors.values():
            if factor.degree() == 1:
                roots.append((-factor[0] / factor[1], -factor[0] / factor[1], factor))
                continue
            balls = (root.real for root, _ in factor.numer().complex_roots() if root.imag.is_zero())
            roots += [(exact(ball.lower()), exact(ball.upper()), factor) for ball in balls]
    roots.sort(key=lambda root: root[0])
    return roots if all(a[1] < b[0] for a, b in pairwise(roots)) else None

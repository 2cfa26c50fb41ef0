"""Exact decisions about constants, from rigorous enclosures."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache

from flint import acb, arb, ctx, fmpq, fmpz_mat

from checks.prover.field import Field, Poly, variables_of
from checks.prover.terms import ANYTHING, NEGATIVE, NONREAL, NONZERO, POSITIVE, REAL, ZERO
from checks.prover.translate import Term, Untranslatable, from_sympy
from numeric.reference import evaluate
from numeric.reference.outcomes import Value

_MOST_BITS = 60_000
_LARGEST_MULTIPLE = 500


@lru_cache(maxsize=4096)
def enclosure(constant: Term, digits: int = 30) -> acb | None:
    try:
        outcome = evaluate(from_sympy(constant), digits=digits)
    except Untranslatable:
        return None
    return outcome.ball if isinstance(outcome, Value) and outcome.quality == "enclosure" else None


def constant_sign(constant: Term) -> int:
    signs = ANYTHING
    for digits in (30, 300):
        ball = enclosure(constant, digits)
        if ball is None:
            break
        if ball.imag.is_zero():
            signs = POSITIVE if ball.real > 0 else NEGATIVE if ball.real < 0 else ZERO if ball.is_zero() else REAL
        elif not ball.imag.contains(0):
            signs = NONREAL
        elif not ball.real.contains(0):
            signs = NONZERO & ~(NEGATIVE if ball.real > 0 else POSITIVE)
        if signs not in (REAL, ANYTHING):
            break
    return signs


def exact(point: arb) -> fmpq:
    mantissa, exponent = point.man_exp()
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


def rational_bounds(constant: Term) -> tuple[fmpq, fmpq] | None:
    """Numbers strictly below and above a real constant of moderate size."""
    ball = enclosure(constant)
    if ball is None or not ball.imag.is_zero() or not (arb("1e-300") < abs(ball.real) < arb("1e300")):
        return None
    middle = exact(ball.real.mid())
    margin = exact(ball.real.rad()) + abs(middle) / 2**80
    return middle - margin, middle + margin


def algebraic_variables(field: Field) -> set[int]:
    """The variables that stand for algebraic numbers."""
    found: set[int] = set()
    for index, (_, radicand) in field.roots.items():
        if found.issuperset(variables_of(radicand)) and not field.meanings[index].free_symbols:
            found.add(index)
    return found


def algebraic_number_is_zero(field: Field, poly: Poly) -> bool:
    """An algebraic integer other than 0 has a norm of at least 1, so it is no smaller than its conjugates allow."""
    sizes: dict[int, tuple[float, float]] = {}

    def size(part: Poly) -> tuple[float, float]:
        """In bits: a multiple that makes `part` an algebraic integer, and a bound on its conjugates."""
        used = variables_of(part)
        for index in used:
            if index not in sizes:
                degree, radicand = field.roots[index]
                multiple, bound = size(radicand)
                sizes[index] = multiple, bound / degree
        degrees, numbers = part.degrees(), part.coeffs()
        multiple = math.log2(math.lcm(*(int(c.q) for c in numbers))) + sum(int(degrees[i]) * sizes[i][0] for i in used)
        largest = math.log2(max(1, int(sum(map(abs, numbers), fmpq(0)).ceil())))
        return multiple, largest + sum(int(degrees[i]) * sizes[i][1] for i in used)

    def value(bits: int) -> acb | None:
        found = {i: enclosure(field.meanings[i], 50 * (bits // 160 + 1)) for i in variables_of(poly)}
        balls = {i: ball for i, ball in found.items() if ball is not None}
        if len(balls) < len(found):
            return None
        with ctx.workprec(bits):
            return sum((c * math.prod(b ** int(p[i]) for i, b in balls.items()) for p, c in poly.terms()), acb(0))

    rough = value(100)
    if rough is None or not rough.contains(0):
        return False
    multiple, bound = size(poly)
    bits = math.ceil(math.prod(field.roots[index][0] for index in sizes) * (multiple + bound)) + 8
    ball = value(bits + math.ceil(bound) + 100) if bits < _MOST_BITS else None
    return ball is not None and ball.abs_upper() < arb(2) ** -bits


def likely_relation(constants: Sequence[Term]) -> list[int] | None:
    """Small integers, the first not 0, whose combination of the constants is certainly below 1/2 and seems to be 0."""
    digits = 20 + 10 * len(constants)
    balls = [enclosure(constant, 50 * (digits // 50 + 1)) for constant in constants]
    if any(ball is None for ball in balls):
        return None
    with ctx.workprec(4 * digits):
        scale = 10 ** (digits - 5)
        rows = [
            [int(i == j) for j in range(len(balls))] + [exact((x * scale).mid()).floor() for x in (b.real, b.imag)]
            for i, b in enumerate(balls)
            if b is not None
        ]
        for row in fmpz_mat(rows).lll().tolist():
            multiples = [int(entry) for entry in row[:-2]]
            if multiples[0] and max(abs(int(entry)) for entry in row) <= _LARGEST_MULTIPLE:
                total = sum((ball * n for ball, n in zip(balls, multiples, strict=True) if ball is not None), acb(0))
                return multiples if total.abs_upper() < 0.5 else None
    return None

"""Products of rational functions and of powers."""

from __future__ import annotations

import sympy as sp

from checks.prover import equality, evaluation
from checks.prover.calculus import sums
from checks.prover.calculus.kernels import Range
from checks.prover.calculus.shapes import is_rational, shape_of, zeros
from checks.prover.domain import Domain
from checks.prover.field import linear_in
from checks.prover.functions.gamma import digamma, gamma, is_rarely_a_pole, rising
from checks.prover.terms import Product, Stuck, Sum, depends, power
from checks.prover.translate import Term


def of_bound(term: Term, domain: Domain) -> Term:
    return sums.over_integers(term, domain, sp.Mul, _of_body)


def _of_body(body: Term, over: Range) -> Term:
    k, shape = over.variable, shape_of(body, over.variable, over.inside)
    constant, exponent, starts, left = shape.coefficient, shape.exponent, [], []
    for base, count in shape.powers.items():
        if is_rational(base, k) and count.is_Integer:
            leading, points = zeros(base, k, over.outside)
            constant *= leading**count
            starts += [(over.lower - point, count) for point in points]
        elif not depends(base, k) and over.outside.may_divide(base):
            exponent += count * sp.log(base)
        else:
            left.append((base, count))
    if over.upper is sp.oo:
        value = _infinite(constant, exponent, starts, over) if not left else None
        if value is None:
            raise Stuck
        return value
    length = over.upper - over.lower + 1
    closed = power(constant, length) * sp.exp(Sum.of(k, exponent, over.lower, over.upper))
    closed *= sp.Mul(*(rising(start, length) ** count for start, count in starts))
    over.outside.work.used("products as rising factorials")
    opaque = (
        Product.of(k, base, over.lower, over.upper) ** count
        if count.is_Integer
        else Product.of(k, power(base, count), over.lower, over.upper)
        for base, count in left
    )
    return evaluation.evaluate(closed, over.outside) * sp.Mul(*opaque)


def _infinite(constant: Term, exponent: Term, starts: list[tuple[Term, Term]], over: Range) -> Term | None:
    """Weierstrass's product for the gamma function. A factor exp(c/(k + d)) may make it converge."""
    k, domain = over.variable, over.outside
    if not starts:
        return evaluation.evaluate(sp.exp(Sum.of(k, exponent, over.lower, sp.oo)), domain) if constant == 1 else None
    excess, correction = sp.Add(*(start * count for start, count in starts)), sp.S.Zero
    if exponent != 0:
        line = linear_in(1 / exponent, k)
        if line is None or not domain.is_positive(start := over.lower + line[0] / line[1]):
            return None
        correction = -digamma(start) / line[1]
        excess += 1 / line[1]
    if sum(count for _, count in starts) or not all(equality.is_zero(x, domain) for x in (constant - 1, excess)):
        return None
    if not all(is_rarely_a_pole(domain, start) for start, _ in starts):
        return None
    domain.work.used("Weierstrass's product")
    return evaluation.evaluate(
        sp.exp(correction) * sp.Mul(*(gamma(start) ** -count for start, count in starts)), domain
    )

"""Sums of rational functions times gamma functions, as values of `hyper`."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import sympy as sp

from checks.prover import evaluation
from checks.prover.calculus import series
from checks.prover.calculus.shapes import zeros
from checks.prover.complex_parts import real_part
from checks.prover.domain import Domain
from checks.prover.field import expanded, linear_in, polynomial_in, rational
from checks.prover.functions.gamma import gamma, is_rarely_a_pole, is_small_integer, rising
from checks.prover.terms import Stuck, calls, depends, inert, power, substitute
from checks.prover.translate import Term

if TYPE_CHECKING:
    from checks.prover.calculus.kernels import Range
    from checks.prover.calculus.series import Summand

_LARGEST_SLOPE = 8
_MOST_TERMS_ADDED = 6
# gamma(start + slope*j)^count, for j from 0.
Gamma = tuple[Term, int, int]


def closed_form(summand: Summand, over: Range) -> Term | None:
    k, domain = over.variable, over.outside
    lines = [(linear_in(call.args[0], k), count) for call, count in summand.powers.items()]
    if not all(line and is_small_integer(line[1], _LARGEST_SLOPE) and count.is_Integer for line, count in lines):
        return None
    gammas = [(line[0], int(line[1]), int(count)) for line, count in lines if line]
    directions = [(over.lower, 1)] if over.upper is sp.oo else [(over.lower, 1), (over.upper, -1)]
    for origin, step in directions:
        shifted = [(expanded(start + slope * origin), slope * step, count) for start, slope, count in gammas]
        if any(slope < 0 < count and domain.is_integer(start) for start, slope, count in shifted):
            continue
        weight = substitute(summand.rational, {k: origin + step * k}) * power(summand.ratio, origin)
        value = _from_zero(weight, summand.ratio**step, shifted, replace(over, upper=over.upper - over.lower))
        if value is not None:
            value = evaluation.evaluate(value, domain)
            if over.upper is sp.oo or not calls(value, "hyper"):
                domain.work.used("hypergeometric series")
                return value
    return None


def _from_zero(weight: Term, z: Term, gammas: list[Gamma], over: Range) -> Term | None:
    """The sum for j from 0 to `over.upper`."""
    j, domain = over.variable, over.outside

    def term_at(index: Term) -> Term:
        factors = (gamma(start + slope * index) ** count for start, slope, count in gammas)
        return substitute(weight, {j: index}) * power(z, index) * sp.Mul(*factors)

    for start, slope, count in gammas:
        if slope > 0 > count and is_small_integer(start, _MOST_TERMS_ADDED) and start <= 0:
            later = [(start + slope, slope, count) for start, slope, count in gammas]
            rest = _from_zero(substitute(weight, {j: j + 1}) * z, z, later, replace(over, upper=over.upper - 1))
            return None if rest is None else term_at(sp.S.Zero) + rest
    added = 0 if over.upper is sp.oo else _terms_until_zero(gammas, over.upper, domain)
    parameters = None if added is None else _parameters(weight, z, gammas, j, domain)
    if parameters is None or added is None:
        return None
    scale, top, upper, lower, argument = parameters
    if over.upper is sp.oo and not _converges(upper, lower, argument, len(top) - 1, domain):
        return None
    total = sp.S.Zero
    for n, coefficient in enumerate(series.falling_coefficients(top)):
        factor = sp.Mul(*(rising(a, n) for a in upper)) / sp.Mul(*(rising(b, n) for b in lower))
        raised = (sp.Tuple(*(x + n for x in group)) for group in (upper, lower))
        total += coefficient * argument**n * factor * inert("hyper")(*raised, argument)
    return scale * total - sp.Add(*(term_at(over.upper + 1 + i) for i in range(added)))


def _terms_until_zero(gammas: list[Gamma], last: Term, domain: Domain) -> int | None:
    """How many terms after the last one come before a gamma function in the denominator makes all the others 0."""
    falling = [(start, slope) for start, slope, count in gammas if slope < 0 and count < 0 and domain.is_integer(start)]
    for added in range(_MOST_TERMS_ADDED):
        if any(domain.is_nonnegative(-start - slope * (last + added + 1)) for start, slope in falling):
            return added
    return None


def _parameters(
    weight: Term, z: Term, gammas: list[Gamma], j: Term, domain: Domain
) -> tuple[Term, list[Term], list[Term], list[Term], Term] | None:
    """A constant, a polynomial in j, and the parameters and the argument of the series that they multiply."""
    content, factors = domain.factors(weight)
    scale, top, upper, lower = rational(content), sp.S.One, [sp.S.One], []
    for factor, count in factors:
        if not depends(factor, j):
            scale *= factor**count
        elif count > 0:
            top *= factor**count
        else:
            leading, points = zeros(factor, j, domain)
            if not all(is_rarely_a_pole(domain, -point) for point in points):
                return None
            scale *= (leading * sp.Mul(*(-point for point in points))) ** count
            upper += [-point for point in points] * -count
            lower += [1 - point for point in points] * -count
    for start, slope, count in gammas:
        if (slope > 0 or count > 0) and not is_rarely_a_pole(domain, start):
            return None
        if slope < 0 < count and not domain.is_rarely_integer(start):
            return None
        scale *= gamma(start) ** count
        z *= sp.Integer(slope) ** (slope * count)
        base = start if slope > 0 else 1 - start
        side = upper if slope * count > 0 else lower
        side += [expanded((base + i) / abs(slope)) for i in range(abs(slope))] * abs(count)
    upper, lower = list(map(expanded, upper)), list(map(expanded, lower))
    for b in list(lower):
        gaps = [(gap, a) for a in upper if is_small_integer(gap := expanded(a - b), _MOST_TERMS_ADDED) and gap >= 0]
        if gaps:
            gap, a = min(gaps, key=lambda pair: pair[0])
            top *= sp.Mul(*((j + b + i) / (b + i) for i in range(gap)))
            upper.remove(a)
            lower.remove(b)
    # `hyper` divides by j! itself, which the first 1 in `upper` has made up for.
    coefficients = polynomial_in(top, j)
    if coefficients is None:
        raise Stuck
    return scale, coefficients, upper, lower, z


def _converges(upper: list[Term], lower: list[Term], z: Term, degree: int, domain: Domain) -> bool:
    if len(upper) <= len(lower) or any(domain.is_integer(a) and domain.is_nonnegative(-a) for a in upper):
        return True
    if len(upper) > len(lower) + 1:
        return False
    if series.is_on_closed_disc(z, domain):
        excess = real_part(sp.Add(*lower) - sp.Add(*upper) - degree, domain)
        if domain.is_positive(excess) or (domain.is_positive(excess + 1) and domain.is_nonzero(z - 1)):
            return True
    return series.is_inside_unit_disc(z, domain)

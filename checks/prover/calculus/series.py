"""Closed forms of sums: geometric, Hurwitz, hypergeometric and those with a known generating function."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import sympy as sp

from checks.prover import equality
from checks.prover.calculus import hypergeometric_sums
from checks.prover.calculus.kernels import Range
from checks.prover.calculus.shapes import (
    any_square_root,
    as_exponentials,
    is_rational,
    monomials,
    partial_fractions,
    shape_of,
)
from checks.prover.complex_parts import modulus, real_part
from checks.prover.domain import Domain
from checks.prover.field import expanded, factored, linear_in, polynomial_in
from checks.prover.functions.gamma import digamma, gamma, is_rarely_a_pole, is_small_integer, zeta
from checks.prover.terms import (
    POSITIVE,
    Derivative,
    Stuck,
    Undecided,
    calls,
    depends,
    inert,
    name_of,
    power,
    substitute,
)
from checks.prover.translate import Term

_HIGHEST_DEGREE = 30
_lerch = inert("lerchphi")


@dataclass
class Summand:
    """`rational * ratio^k` times each base to its power."""

    ratio: Term
    powers: dict[Term, Term]
    rational: Term = sp.S.Zero
    original: list[Term] = field(default_factory=list)


def closed_part(body: Term, over: Range) -> tuple[Term, Term]:
    """The sum of those parts of `body` that have a closed form, and the other parts."""
    k = over.variable
    # Apart from its first term, a zeta function converges in a wider disc.
    tails = {c: 1 + zeta(c.args[0], 2) for c in calls(body, "zeta") if c.args[1] == 1 and depends(c, k)}
    spellings = [as_exponentials(substitute(body, tails) if over.upper is sp.oo else body, k), body]
    for spelling in dict.fromkeys(spellings):
        closed, left = [], []
        for summand in _summands(spelling, over):
            value = _closed_form(summand, over)
            closed += [] if value is None else [value]
            left += summand.original if value is None else []
        if not left:
            break
    return sp.Add(*closed), sp.Add(*left)


def _summands(body: Term, over: Range) -> list[Summand]:
    k = over.variable
    groups: dict[object, Summand] = {}
    for monomial, coefficient in monomials(body, k).items():
        shape = shape_of(monomial, k, over.inside)
        rational, ratio, powers = coefficient * shape.coefficient, sp.S.One, {}
        for part, rate in monomials(shape.exponent, k).items():
            if part == k:
                ratio = sp.exp(sp.expand_mul(rate))
            elif rate != 0:
                powers[sp.exp(rate * part)] = sp.S.One
        for base, count in shape.powers.items():
            if is_rational(base, k) and count.is_Integer:
                rational *= base**count
            elif not depends(base, k) and (line := linear_in(count, k)) and over.outside.may_divide(base):
                rational, ratio = rational * power(base, line[0]), ratio * power(base, line[1])
            else:
                powers[base] = count
        summand = groups.setdefault((ratio, frozenset(powers.items())), Summand(ratio, powers))
        summand.rational += rational
        summand.original.append(coefficient * monomial)
    return list(groups.values())


def _closed_form(summand: Summand, over: Range) -> Term | None:
    k, powers = over.variable, summand.powers
    if expanded(summand.rational) == 0:
        return sp.S.Zero
    method: Callable[[Summand, Range], Term | None] = _by_generating_function
    if any(depends(count, k) for count in powers.values()):
        return None
    if not powers:
        method = _of_rational
    elif len(powers) == 1 and linear_in(next(iter(powers)), k):
        method = _of_power
    elif all(name_of(base) == "gamma" for base in powers):
        method = hypergeometric_sums.closed_form
    try:
        return method(summand, over)
    except Undecided as question:
        if not depends(question.term, k):
            raise
    except Stuck:
        pass
    return None


def is_inside_unit_disc(z: Term, domain: Domain, radius: Term = sp.S.One) -> bool:
    if domain.is_real(z):
        return domain.decide(radius - z, POSITIVE) and domain.decide(radius + z, POSITIVE)
    return domain.is_positive(radius - equality.simplified(modulus(z, domain), domain)) or domain.is_positive(
        radius - modulus(z, domain)
    )


def is_on_closed_disc(z: Term, domain: Domain) -> bool:
    return domain.is_nonnegative(1 - modulus(z, domain))


def _of_rational(summand: Summand, over: Range) -> Term | None:
    k, z, domain = over.variable, summand.ratio, over.outside
    polynomial, fractions = partial_fractions(summand.rational, k, domain)
    level = equality.is_zero(z - 1, domain)
    total = _of_polynomial(polynomial, sp.S.One if level else z, over) if any(c != 0 for c in polynomial) else sp.S.Zero
    if level and over.upper is sp.oo and not equality.is_zero(sp.Add(*(c for c, _, m in fractions if m == 1)), domain):
        raise Stuck
    for coefficient, pole, order in fractions:
        total += coefficient * _of_hurwitz(sp.S.One if level else z, sp.Integer(order), -pole, over, balanced=level)
    return total


def _of_polynomial(coefficients: list[Term], z: Term, over: Range) -> Term:
    k, domain = over.variable, over.outside
    if len(coefficients) > _HIGHEST_DEGREE or (over.upper is sp.oo and not is_inside_unit_disc(z, domain)):
        raise Stuck
    if over.upper is not sp.oo and not domain.may_divide(z - 1):
        domain.work.used("sums of powers")
        primitive = sp.Add(*(c * sp.bernoulli(n + 1, k) / (n + 1) for n, c in enumerate(coefficients)))
    else:
        domain.work.used("geometric series")
        difference, primitive = sp.Add(*(c * k**n for n, c in enumerate(coefficients))), sp.S.Zero
        for j in range(len(coefficients)):
            primitive += (-z) ** j * difference / (z - 1) ** (j + 1)
            difference = expanded(substitute(difference, {k: k + 1}) - difference)
        primitive *= power(z, k)
    end = sp.S.Zero if over.upper is sp.oo else substitute(primitive, {k: over.upper + 1})
    return end - substitute(primitive, {k: over.lower})


def _of_hurwitz(z: Term, s: Term, a: Term, over: Range, *, balanced: bool = False) -> Term:
    """z^k/(k + a)^s. With `balanced`, the divergence at z = 1 and s = 1 cancels against other terms."""
    domain, first, beyond = over.outside, over.lower + a, over.upper + 1 + a
    if z == 1 and s.is_Integer and over.upper is not sp.oo and domain.is_nonnegative(1 - beyond) and beyond != 1:
        return _reversed(s, a, over)
    if z == 1 and s.is_Integer and beyond == 0:
        return _reversed(s, a, over)
    if not is_rarely_a_pole(domain, first):
        raise Stuck
    if over.upper is sp.oo and not (balanced or _converges(z, s, domain)):
        raise Stuck
    domain.work.used("series of the zeta and polylogarithm family")
    if z == 1:
        function = (lambda x: zeta(s, x)) if domain.may_divide(s - 1) else (lambda x: -digamma(x))
        return function(first) - (0 if over.upper is sp.oo else function(beyond))
    if over.upper is not sp.oo and z != -1:
        raise Stuck
    tail = 0 if over.upper is sp.oo else power(z, over.upper + 1) * _lerch(z, s, beyond)
    return power(z, over.lower) * _lerch(z, s, first) - tail


def _reversed(s: Term, a: Term, over: Range) -> Term:
    mirrored = Range(over.variable, -over.upper, -over.lower, over.inside, over.outside)
    return (-1) ** s * _of_hurwitz(sp.S.One, s, -a, mirrored)


def _converges(z: Term, s: Term, domain: Domain) -> bool:
    if is_on_closed_disc(z, domain):
        size = real_part(s, domain)
        if domain.is_positive(size - 1) or (domain.is_positive(size) and domain.is_nonzero(z - 1)):
            return True
    return is_inside_unit_disc(z, domain)


def _of_power(summand: Summand, over: Range) -> Term | None:
    """A polynomial times any power of a linear factor."""
    k, ((base, exponent),) = over.variable, summand.powers.items()
    line, shifted = linear_in(base, k), sp.Dummy()
    if line is None or not over.outside.is_positive(line[1]):
        return None
    a = line[0] / line[1]
    parts = polynomial_in(substitute(summand.rational, {k: shifted - a}), shifted)
    if parts is None:
        return None
    z = sp.S.One if equality.is_zero(summand.ratio - 1, over.outside) else summand.ratio
    terms = (c * _of_hurwitz(z, -exponent - n, a, over) for n, c in enumerate(parts) if c != 0)
    return power(line[1], exponent) * sp.Add(*terms)


def _on_interval(x: Term, domain: Domain) -> bool:
    return domain.is_nonnegative(1 - x) and domain.is_nonnegative(1 + x)


# By the name of f and whether the terms are divided by k!: the sum of f(k, ...)*w^k from k = 0 (DLMF 18.12).
_GENERATING_FUNCTIONS: dict[tuple[str, bool], Callable[..., Term]] = {
    ("legendre", False): lambda w, x: 1 / sp.sqrt(1 - 2 * x * w + w**2),
    ("legendre", True): lambda w, x: sp.exp(x * w) * inert("besselj")(0, w * sp.sqrt(1 - x**2)),
    ("gegenbauer", False): lambda w, a, x: (1 - 2 * x * w + w**2) ** -a,
    ("hermite", True): lambda w, x: sp.exp(2 * x * w - w**2),
    ("assoc_laguerre", False): lambda w, a, x: (1 - w) ** (-a - 1) * sp.exp(x * w / (w - 1)),
}


def _by_generating_function(summand: Summand, over: Range) -> Term | None:
    k, domain, powers = over.variable, over.outside, dict(summand.powers)
    exponential = powers.get(gamma(k + 1)) == -1 and bool(powers.pop(gamma(k + 1)))
    if over.upper is not sp.oo or list(powers.values()) != [1] or not is_small_integer(over.lower, _HIGHEST_DEGREE):
        return None
    (call,) = powers
    if not call.is_Function or any(depends(part, k) for part in call.args[1:]):
        return None
    if name_of(call) == "zeta" and not exponential:
        return _of_zeta_values(summand, call, over)
    function = _GENERATING_FUNCTIONS.get((name_of(call), exponential))
    parts = polynomial_in(summand.rational, k)
    if function is None or parts is None or call.args[0] != k or over.lower < 0:
        return None
    if not exponential and not is_inside_unit_disc(summand.ratio, domain):
        return None
    if not exponential and name_of(call) != "assoc_laguerre" and not _on_interval(call.args[-1], domain):
        return None
    domain.work.used("a standard generating function")
    skipped = sp.Add(*(substitute(sp.Add(*summand.original), {k: sp.Integer(j)}) for j in range(over.lower)))
    return _with_polynomial(lambda w: function(w, *call.args[1:]), parts, summand.ratio) - skipped


def _with_polynomial(function: Callable[[Term], Term], coefficients: list[Term], z: Term) -> Term:
    """The power series of `function` at z, with its term of degree k multiplied by a polynomial in k."""
    w, total = sp.Dummy(), sp.S.Zero
    for order, coefficient in enumerate(falling_coefficients(coefficients)):
        value = Derivative.of(w, function(w), z, sp.Integer(order)) if order else function(z)
        total += coefficient * z**order * value
    return total


def falling_coefficients(coefficients: list[Term]) -> list[Term]:
    """The same polynomial by the falling factorials 1, k, k*(k - 1) and so on."""
    values = [sp.Add(*(c * j**n for n, c in enumerate(coefficients))) for j in range(len(coefficients))]
    return [
        factored(sp.Add(*((-1) ** (n - j) * math.comb(n, j) * values[j] for j in range(n + 1))) / math.factorial(n))
        for n in range(len(values))
    ]


def _of_zeta_values(summand: Summand, call: Term, over: Range) -> Term | None:
    """From the Taylor series of the digamma function and of loggamma (DLMF 5.7), at all or at every second s."""
    k, domain, a, s = over.variable, over.outside, call.args[1], sp.Dummy()
    line = linear_in(call.args[0], k)
    if not line or line[1] not in (1, 2) or not line[0].is_Integer or not domain.is_positive(a):
        return None
    (offset, step), first = line, line[0] + line[1] * over.lower
    root = summand.ratio if step == 1 else any_square_root(summand.ratio, domain)
    weight = substitute(summand.rational, {k: (s - offset) / step})
    polynomial, fractions = partial_fractions(weight, s, domain)
    if first < 2 or any((pole, order) != (0, 1) for _, pole, order in fractions):
        return None
    if not is_inside_unit_disc(root, domain, a) or not domain.may_divide(root):
        return None
    total = sp.S.Zero
    for w, sign in ((root, 1), (-root, (-1) ** offset))[:step]:
        value = _with_polynomial(lambda x: x * (digamma(a) - digamma(a - x)), polynomial, w)
        value += sp.Add(*(c for c, _, _ in fractions)) * (sp.loggamma(a - w) - sp.loggamma(a) + w * digamma(a))
        value -= sp.Add(*(substitute(weight, {s: sp.Integer(j)}) * w**j * zeta(j, a) for j in range(2, first)))
        total += sign * value / step
    domain.work.used("a standard generating function")
    return total / root**offset

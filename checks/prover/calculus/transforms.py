"""Integrals that yield to a transform: Mellin's, a change of variable, or a series of exponentials."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import sympy as sp

from checks.prover import evaluation
from checks.prover.calculus import derivatives, limits
from checks.prover.calculus.shapes import as_exponentials, is_rational, monomials, partial_fractions, shape_of
from checks.prover.complex_parts import real_part
from checks.prover.field import expanded, factored, linear_in
from checks.prover.functions.gamma import digamma, gamma, is_small_integer
from checks.prover.terms import (
    NONZERO,
    POSITIVE,
    Integral,
    Stuck,
    calls,
    depends,
    inert,
    name_of,
    power,
    rewrite,
    substitute,
    subterms,
)
from checks.prover.tower import SINE_AND_COSINE
from checks.prover.translate import Term

if TYPE_CHECKING:
    from checks.prover.calculus.kernels import Range

_HIGHEST_DEGREE = 8
_polylog = inert("polylog")


def by_finite_parts(body: Term, over: Range) -> Term | None:
    """Terms x^(a - 1)*exp(-p*x) that diverge at 0 one by one, as in the integrals of Dirichlet and Frullani.

    With an extra factor x^e each converges for some e, and the poles at e = 0 cancel in a sum that converges.
    """
    x, domain, total = over.variable, over.outside, sp.S.Zero
    if not over.has_ends(0, sp.oo):
        return None
    for monomial, coefficient in monomials(as_exponentials(body, x), x).items():
        shape = shape_of(monomial, x, over.inside)
        a, p = shape.powers.get(x, sp.S.Zero) + 1, expanded(-shape.exponent / x)
        if shape.without(x) or depends(a, x) or depends(p, x):
            return None
        if coefficient == 0:
            continue
        decay, size = real_part(p, domain), real_part(a, domain)
        if not domain.is_positive(decay):
            waves = domain.decide(p if decay != 0 else p / sp.I, NONZERO)
            if not domain.is_nonnegative(decay) or not domain.is_positive((1 if waves else 0) - size):
                return None
            if not waves:
                continue
        if is_small_integer(a) and a <= 0:
            value = (-p) ** -a / gamma(1 - a) * (digamma(1 - a) - _logarithm(p, over))
        elif domain.is_positive(size) or domain.is_never_integer(a):
            value = gamma(a) * sp.exp(-a * _logarithm(p, over))
        else:
            return None
        total += coefficient * shape.coefficient * value
    if not limits.is_integrable_near(body, x, sp.S.Zero, 1, over.inside):
        return None
    domain.work.used("a Mellin transform")
    return total


def _logarithm(p: Term, over: Range) -> Term:
    if real_part(p, over.outside) != 0:
        return sp.log(p)
    sign = 1 if over.outside.decide(expanded(p / sp.I), POSITIVE) else -1
    return sp.log(expanded(sign * p / sp.I)) + sign * sp.I * sp.pi / 2


def by_change_of_variable(body: Term, over: Range) -> Term | None:
    """The variable becomes -log(x) on (0, 1), or x^p on (0, oo). Only a closed form is worth the change."""
    x, domain = over.variable, over.outside
    inners = [call.args[0] for call in subterms(body) if name_of(call) in ("sin", "cos") and depends(call, x)]
    powers = {shape_of(inner, x, over.inside).powers.get(x) for inner in inners}
    if over.has_ends(0, 1) and any(depends(call, x) for call in calls(body, "log")):
        changed = substitute(body, {x: sp.exp(-x)}) * sp.exp(-x)
    elif over.has_ends(0, sp.oo) and len(powers) == 1 and (p := powers.pop()) and p.is_Rational and 0 < p != 1:
        changed = substitute(body, {x: x ** (1 / p)}) * x ** (1 / p - 1) / p
    else:
        return None
    try:
        value = evaluation.evaluate(Integral.of(x, changed, sp.S.Zero, sp.oo), domain)
    except Stuck:
        return None
    return None if value.has(Integral) else value


def by_polylogarithms(body: Term, over: Range) -> Iterator[Term]:
    """Guesses at an antiderivative of t^m*R(exp(c*t)), where t is x or log(x) and R is rational."""
    try:
        yield from _polylogarithm_guesses(body, over)
    except Stuck:
        return


def _polylogarithm_guesses(body: Term, over: Range) -> Iterator[Term]:
    x, domain = over.variable, over.inside
    if name_of(body) in ("log", "atan") and not is_rational(body.args[0], x):
        slope = evaluation.evaluate(derivatives.differentiate(body, x, domain), domain)
        yield from (x * body - guess for guess in _polylogarithm_guesses(x * slope, over))
        return
    t, u = sp.Dummy(), sp.Dummy()
    written_out = as_exponentials(rewrite(body, _by_sine_and_cosine), x)
    rates = {call: linear_in(call.args[0], x) for call in calls(written_out, "exp") if depends(call, x)}
    if rates and all(rates.values()):
        unit = min(
            (line[1] for line in rates.values() if line), key=lambda rate: (abs(rate.as_coeff_Mul()[0]), str(rate))
        )
        changes = {call: sp.exp(line[0]) * u ** expanded(line[1] / unit) for call, line in rates.items() if line}
        clock, wave, integrand = x, sp.exp(unit * x), substitute(written_out, {**changes, x: t})
    else:
        unit, clock, wave, integrand = sp.S.One, sp.log(x), x, substitute(body * x, {sp.log(x): t, x: u})
    weight, ratio = factored(integrand).as_independent(u, as_Add=False)
    constant, degree = weight.as_coeff_exponent(t)
    if not is_rational(ratio, u) or depends(constant, t) or degree not in range(1, _HIGHEST_DEGREE):
        return
    if factored(substitute(ratio, {u: -u}) - ratio) == 0 and clock == x:
        ratio, unit, wave = substitute(ratio, {u: sp.sqrt(u)}), 2 * unit, wave**2
    for sign in (1, -1):
        guess = _of_powers_and_poles(substitute(ratio, {u: u**sign}), u, int(degree), t, sign * unit, over)
        yield constant * substitute(guess, {u: wave**sign, t: clock})


def _by_sine_and_cosine(call: Term) -> Term | None:
    name = name_of(call)
    if name.removesuffix("h") not in SINE_AND_COSINE:
        return None
    sines, cosines = SINE_AND_COSINE[name[:3]]
    sine, cosine = (sp.sinh, sp.cosh) if name.endswith("h") else (sp.sin, sp.cos)
    return sine(*call.args) ** sines * cosine(*call.args) ** cosines


def _of_powers_and_poles(ratio: Term, u: Term, degree: int, t: Term, rate: Term, over: Range) -> Term:
    """By parts: each integration divides u^n by n, and raises the order of a polylogarithm."""

    def integrated(repeated: Term, order: Term) -> Term:
        steps = range(degree + 1)
        parts = ((-1) ** j * math.perm(degree, j) * t ** (degree - j) / rate ** (j + 1) for j in steps)
        return sp.Add(*(part * substitute(repeated, {order: sp.Integer(j + 1)}) for j, part in enumerate(parts)))

    j, (polynomial, fractions) = sp.Dummy(), partial_fractions(ratio, u, over.outside)
    powers = dict(enumerate(polynomial))
    total = sp.S.Zero
    for coefficient, pole, order in fractions:
        if pole == 0:
            powers[-order] = coefficient
        elif order <= 2:
            scale = coefficient / (-pole) ** order
            powers[0] = powers.get(0, 0) + scale
            total += scale * sp.Add(*(integrated(_polylog(j - i, u / pole), j) for i in range(order)))
        else:
            raise Stuck
    for n, coefficient in powers.items():
        total += coefficient * (
            integrated(u**n * power(sp.Integer(n), -j), j) if n else t ** (degree + 1) / (degree + 1)
        )
    return total

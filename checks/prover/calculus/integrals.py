"""Definite integrals. What has no closed form is left as a combination of simpler integrals that converge."""

from __future__ import annotations

from collections import defaultdict

import sympy as sp

from checks.prover import equality, evaluation
from checks.prover.calculus import antiderivatives, exchange, kernels, merging, transforms
from checks.prover.calculus.shapes import as_exponentials, break_point, is_rational, monomials, shape_of
from checks.prover.domain import Domain
from checks.prover.terms import (
    INFINITIES,
    NONNEGATIVE,
    POSITIVE,
    Arbitrary,
    Integral,
    Stuck,
    Undecided,
    depends,
    holds_any,
    is_finite,
    name_of,
    split_factors,
    substitute,
    subterms,
)
from checks.prover.translate import Term

_MOST_HALF_TURNS = 12


def of_bound(term: Term, domain: Domain) -> Term:
    lower, upper = term.outer
    if not all(end in INFINITIES or is_finite(end) for end in term.outer):
        raise Stuck
    if lower == upper:
        return sp.S.Zero
    if not domain.in_order(lower, upper):
        if domain.in_order(upper, lower):
            return -of_bound(_over(term, upper, lower), domain)
        return _in_either_direction(term, domain)
    variable, inside = exchange.for_the_body(term, domain).between(lower, upper)
    try:
        body = evaluation.evaluate(term.body(variable), inside)
        _check_for_kinks(body, variable, inside)
    except Undecided as question:
        if not depends(question.term, variable):
            raise
        return _in_pieces(term, _break_point(question.term, variable, term, inside), domain)
    term = Integral.of(variable, body, lower, upper)
    harmless = domain.in_order(lower, upper, POSITIVE) or exchange.is_proper(term, domain)
    if not harmless and not domain.decide(upper - lower, POSITIVE):
        return sp.S.Zero
    with evaluation.binding(variable):
        return _by_parts_of_the_sum(body, kernels.Range(variable, lower, upper, inside, domain))


def _over(term: Term, lower: Term, upper: Term) -> Term:
    return Integral(*term.args[:2], lower, upper)


def _check_for_kinks(body: Term, variable: Term, inside: Domain) -> None:
    """An absolute value has become the root of a square by now."""
    for part in subterms(body):
        if part.is_Pow and not part.exp.is_Integer and part.base.is_Pow and part.base.exp == 2:
            inner = part.base.base
            simple = depends(inner, variable) and (is_rational(inner, variable) or name_of(inner) in ("sin", "cos"))
            if simple and inside.is_real(inner) and not inside.is_nonnegative(-inner):
                inside.decide(inner, NONNEGATIVE)


def _break_point(question: Term, variable: Term, term: Term, inside: Domain) -> Term:
    if name_of(question) in ("sin", "cos") and question.args[0] == variable:
        for quarter in range(name_of(question) == "cos", 4 * _MOST_HALF_TURNS, 2):
            point = (quarter - 2 * _MOST_HALF_TURNS) * sp.pi / 2
            if inside.in_order(term.outer[0], point, POSITIVE) and inside.in_order(point, term.outer[1], POSITIVE):
                return point
    with evaluation.binding(variable):
        return break_point(question, variable, inside)


def _in_pieces(term: Term, point: Term, domain: Domain) -> Term:
    lower, upper = term.outer
    for gap in (point - lower, upper - point):
        if gap not in INFINITIES and is_finite(gap):
            domain.require(gap, NONNEGATIVE)
            if equality.is_zero(gap, domain):
                raise Stuck
    domain.work.used("splitting the range")
    return evaluation.evaluate(_over(term, lower, point) + _over(term, point, upper), domain)


def _in_either_direction(term: Term, domain: Domain) -> Term:
    """With no singularity anywhere, the ends may be in any order, or complex."""
    lower, upper = term.outer
    real = all(end in INFINITIES or domain.is_real(end) for end in term.outer)
    variable, inside = exchange.for_the_body(term, domain).fresh(real=real)
    try:
        with evaluation.binding(variable):
            body = evaluation.evaluate(term.body(variable), inside)
            if antiderivatives.is_regular(body, variable, inside):
                return _by_parts_of_the_sum(body, kernels.Range(variable, lower, upper, inside, domain))
    except Stuck:
        if not real:
            raise
    if real and lower not in INFINITIES and upper not in INFINITIES:
        raise Undecided(upper - lower, NONNEGATIVE)
    raise Stuck


def _by_parts_of_the_sum(body: Term, over: kernels.Range) -> Term:
    """The parts are integrated one by one if each converges, and else together."""
    if not is_finite(body):
        raise Stuck
    if body == 0:
        return body
    constant, varying = split_factors(body, over.variable)
    if (value := _closed_form(varying, over, whole=True)) is not None:
        return evaluation.evaluate(constant * value, over.outside)
    values: list[Term] = []
    left: dict[Term, Term] = defaultdict(lambda: sp.S.Zero)
    for monomial, coefficient in monomials(varying, over.variable).items():
        shape = shape_of(monomial, over.variable, over.inside)
        left[shape.varying] += coefficient * shape.coefficient
    for part, coefficient in list(left.items()):
        if coefficient == 0 or (value := _closed_form(part, over)) is not None:
            values.append(0 if coefficient == 0 else coefficient * value)
            del left[part]
    rest = sp.Add(*(coefficient * part for part, coefficient in left.items()))
    if left and (value := _all_together(rest, len(left), over)) is not None:
        values, left = [*values, value], {}
    closed = evaluation.evaluate(constant * sp.Add(*values), over.outside)
    if left:
        over.outside.work.used("linearity of the integral")
    return closed + constant * _left_as_it_is(left, over) if left else closed


def _all_together(body: Term, count: int, over: kernels.Range) -> Term | None:
    x, domain = over.variable, over.outside
    if antiderivatives.is_hopeless(body, x):
        return None
    value = transforms.by_finite_parts(body, over)
    if value is None and count > 1:
        value = antiderivatives.integral(body, over)
    around_zero = domain.in_order(over.lower, sp.S.Zero, POSITIVE) and domain.in_order(sp.S.Zero, over.upper, POSITIVE)
    if value is None and around_zero and not holds_any(body, Arbitrary):
        left = Integral.of(x, substitute(body, {x: -x}), sp.S.Zero, -over.lower)
        value = evaluation.evaluate(left + Integral.of(x, body, sp.S.Zero, over.upper), domain)
    return transforms.by_change_of_variable(body, over) if value is None else value


def _closed_form(part: Term, over: kernels.Range, *, whole: bool = False) -> Term | None:
    key = "integral", sp.Tuple(part, over.lower, over.upper, int(whole))
    if antiderivatives.is_hopeless(part, over.variable):
        return None
    if key not in over.outside.memory:
        value = None if part.is_Add else kernels.match(part, over)
        if value is None and (not whole or is_rational(part, over.variable)):
            value = _of_waves(part, over)
            value = antiderivatives.integral(part, over) if value is None else value
        over.outside.memory[key] = value
    return over.outside.memory[key]


def _of_waves(part: Term, over: kernels.Range) -> Term | None:
    """Products of sines and cosines are sums of exponentials."""
    waves = [f for f in sp.Mul.make_args(part) if name_of(f.as_base_exp()[0]) in ("sin", "cos", "sinh", "cosh")]
    if not waves or not all(wave.as_base_exp()[1].is_Integer and wave.as_base_exp()[1] > 0 for wave in waves):
        return None
    total = sp.S.Zero
    written_out = as_exponentials(sp.Mul(*waves), over.variable)
    for monomial, coefficient in monomials(written_out, over.variable).items():
        value = kernels.match(monomial * part / sp.Mul(*waves), over)
        if value is None:
            return None
        total += coefficient * value
    return total


def _left_as_it_is(parts: dict[Term, Term], over: kernels.Range) -> Term:
    def integral(body: Term) -> Term:
        return Integral.of(over.variable, body, over.lower, over.upper)

    if all(exchange.converges(integral(part), over.outside) for part in parts):
        return sp.Add(*(c * merging.in_standard_order(integral(part), over.outside) for part, c in parts.items()))
    whole = integral(sp.Add(*(coefficient * part for part, coefficient in parts.items())))
    if len(parts) > 1 and exchange.converges(whole, over.outside):
        return whole
    raise Stuck

"""Sums. What has no closed form is left as a combination of simpler sums that converge."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

import sympy as sp

from checks.prover import evaluation
from checks.prover.calculus import exchange, series
from checks.prover.calculus.kernels import Range
from checks.prover.calculus.shapes import break_point, monomials, shape_of
from checks.prover.domain import Domain
from checks.prover.field import expanded, is_arithmetic, linear_in
from checks.prover.terms import (
    INFINITIES,
    NONNEGATIVE,
    Arbitrary,
    Stuck,
    Sum,
    Undecided,
    UnknownResidue,
    depends,
    inert,
    is_finite,
    substitute,
    subterms,
)
from checks.prover.translate import Term

_MOST_TERMS = 250


def of_bound(term: Term, domain: Domain) -> Term:
    return over_integers(term, domain, sp.Add, _of_body)


def over_integers(term: Term, domain: Domain, join: Term, method: Callable[[Term, Range], Term]) -> Term:
    """What sums and products share. `method` gets an evaluated body on a range that is bounded below and not empty."""
    lower, upper = term.outer
    if not all(end in INFINITIES or domain.is_integer(end) for end in term.outer) or lower is sp.oo or upper is -sp.oo:
        raise Stuck
    variable, inside = exchange.for_the_body(term, domain).between(lower, upper, integer=True)

    def part(first: Term, last: Term, index: Term = variable) -> Term:
        return term.func.of(variable, term.body(index), sp.S(first), sp.S(last))

    if lower is -sp.oo:
        halves = [part(1, sp.oo, -variable), part(0, upper)] if upper is sp.oo else [part(-upper, sp.oo, -variable)]
        return evaluation.evaluate(join(*halves), domain)
    if upper is not sp.oo:
        if (last := expanded(upper - lower)).is_Integer and last < _MOST_TERMS:
            return evaluation.evaluate(join(*(term.body(lower + j) for j in range(last + 1))), domain)
        if not domain.is_nonnegative(upper + 1 - lower) and not domain.decide(upper - lower, NONNEGATIVE):
            return join.identity
    try:
        body = evaluation.evaluate(term.body(variable), inside)
    except UnknownResidue as question:
        if question.symbol != variable:
            raise
        m, floor = question.modulus, inert("floor")
        ends = ((-floor((r - lower) / m), upper if upper is sp.oo else floor((upper - r) / m)) for r in range(m))
        return evaluation.evaluate(join(*(part(*end, m * variable + r) for r, end in enumerate(ends))), domain)
    except Undecided as question:
        if not depends(question.term, variable):
            raise
        with evaluation.binding(variable):
            point = break_point(question.term, variable, inside)
        whole = evaluation.evaluate(inert("floor")(point), domain)
        domain.require(whole - lower, NONNEGATIVE)
        if upper is not sp.oo:
            domain.require(upper - whole, NONNEGATIVE)
        domain.work.used("splitting the range")
        return evaluation.evaluate(join(part(lower, whole - 1), term.body(whole), part(whole + 1, upper)), domain)
    # Only for a polynomial is the closed form sure to be right on an empty range.
    polynomial = (
        join is sp.Add and all(not p.is_Pow or p.exp.is_positive for p in subterms(body)) and is_arithmetic(body)
    )
    if upper is not sp.oo and not polynomial and not domain.decide(upper - lower, NONNEGATIVE):
        return join.identity
    if not is_finite(body):
        raise Stuck
    with evaluation.binding(variable):
        return method(body, Range(variable, lower, upper, inside, domain))


def _of_body(body: Term, over: Range) -> Term:
    closed, left = series.closed_part(body, over)
    closed = evaluation.evaluate(closed, over.outside)
    if left == 0:
        return closed
    over.outside.work.used("linearity of the sum")
    parts: dict[Term, Term] = defaultdict(lambda: sp.S.Zero)
    for monomial, coefficient in monomials(left, over.variable).items():
        shape = shape_of(monomial, over.variable, over.inside)
        parts[_with_plain_index(shape.varying, over)] += coefficient * shape.coefficient
    if all(exchange.converges(part, over.outside) for part in parts):
        return closed + sp.Add(*(coefficient * part for part, coefficient in parts.items()))
    if len(parts) > 1 and exchange.converges(
        whole := Sum.of(over.variable, left, over.lower, over.upper), over.outside
    ):
        return closed + whole
    raise Stuck


def _with_plain_index(body: Term, over: Range) -> Term:
    """The sum, shifted so that the lowest argument of an arbitrary function is the index itself."""
    k = over.variable
    arguments = (a for call in subterms(body) if isinstance(call, Arbitrary) for a in call.args if depends(a, k))
    lines = [line for argument in arguments if (line := linear_in(argument, k)) and over.outside.is_integer(line[0])]
    shifts = sorted((shift for shift, slope in lines if slope == 1), key=sp.default_sort_key)
    if shifts:
        return Sum.of(k, substitute(body, {k: k - shifts[0]}), over.lower + shifts[0], over.upper + shifts[0])
    if lines and lines[0][1] == -1 and over.upper is not sp.oo:
        mirror = lines[0][0]
        return Sum.of(k, substitute(body, {k: mirror - k}), mirror - over.upper, mirror - over.lower)
    return Sum.of(k, body, over.lower, over.upper)

"""Limits, and the size of a term near the end of a range."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import sympy as sp

from checks.prover import equality, evaluation
from checks.prover.calculus import growth
from checks.prover.continuity import is_continuous_at
from checks.prover.domain import Domain
from checks.prover.terms import INFINITIES, Product, Stuck, Sum, depends, is_finite, substitute, subterms
from checks.prover.translate import Term


def of_bound(term: Term, domain: Domain) -> Term:
    point, side = term.outer
    exact = domain.at_every_point(term)
    if point is sp.oo and _counts_terms(term):
        variable, inside = exact.between(sp.S.One, sp.oo, integer=True)
        with evaluation.binding(variable):
            body = evaluation.evaluate(term.body(variable), inside)
    else:
        variable, inside = exact.fresh()
        body = term.body(variable)
    value = limit(body, variable, point, int(side), inside)
    domain.work.used("limits by leading terms")
    return evaluation.evaluate(value, domain)


def _counts_terms(term: Term) -> bool:
    """Such a limit is taken along the integers."""
    ranges = (part for part in subterms(term.args[1]) if isinstance(part, Sum | Product))
    return any(depends(end, term.args[0][0]) for part in ranges for end in part.outer)


def limit(term: Term, variable: Term, point: Term, side: int, domain: Domain) -> Term:
    """From above if `side` is 1, from below if it is -1, and from both if it is 0. Raises `Stuck` unless it exists."""
    if side == 0 and point not in INFINITIES:
        above, below = (limit(term, variable, point, one_side, domain) for one_side in (1, -1))
        if above != below and not equality.is_zero(above - below, domain):
            raise Stuck
        return above
    with approaching(term, variable, point, side, domain) as (body, sizes):
        continuous = is_continuous_at(body, sizes.u, sp.S.Zero, sizes.domain)
        if continuous and is_finite(value := substitute(body, {sizes.u: sp.S.Zero})):
            return value
        return sizes.limit(body)


@contextmanager
def approaching(
    term: Term, variable: Term, point: Term, side: int, domain: Domain
) -> Iterator[tuple[Term, growth.Growth]]:
    """`term`, evaluated at a small distance from `point`."""
    if not is_finite(point) and point not in INFINITIES:
        raise Stuck
    u, nearby = domain.around(sp.S.Zero, 1)
    place = sp.sign(point) / u if point in INFINITIES else point + side * u
    with evaluation.binding(u, sp.S.Zero):
        yield evaluation.evaluate(substitute(term, {variable: place}), nearby), growth.Growth(u, nearby)


def is_integrable_near(term: Term, variable: Term, point: Term, side: int, domain: Domain) -> bool:
    """Absolutely, and with a power to spare. At infinity this serves for sums too."""
    with approaching(term, variable, point, side, domain) as (body, sizes):
        weight = growth.Lead(sp.S.One, sp.Integer(-1 if point in INFINITIES else 1))
        for part in sp.Add.make_args(body):
            lead = sizes.lead(part) * weight
            if sizes.trend(growth.Lead(None, lead.order, rates=lead.rates)) >= 0:
                lead = sizes.lead(body) * weight
                return sizes.trend(growth.Lead(None, lead.order, rates=lead.rates)) < 0
        return True

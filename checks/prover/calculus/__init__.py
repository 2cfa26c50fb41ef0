"""Evaluating whatever binds a variable."""

from __future__ import annotations

from checks.prover import terms
from checks.prover.calculus import derivatives, integrals, limits, processes, products, sums
from checks.prover.domain import Domain
from checks.prover.translate import Term


def evaluate_bound(term: Term, domain: Domain) -> Term:
    """The parts of `term` outside the scope of its variable have been evaluated."""
    method = {
        terms.Derivative: derivatives.of_bound,
        terms.Integral: integrals.of_bound,
        terms.Sum: sums.of_bound,
        terms.Product: products.of_bound,
        terms.Limit: limits.of_bound,
    }.get(type(term), processes.of_bound)
    return method(term, domain)

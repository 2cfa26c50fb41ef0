"""Rewriting a term, innermost parts first, into one that has the same value on a domain and fewer kinds of part."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import sympy as sp

from checks.prover import calculus, functions
from checks.prover.domain import Domain
from checks.prover.terms import (
    NONZERO,
    POSITIVE,
    ZERO,
    AllOf,
    AnyOf,
    Bound,
    Cases,
    NoDerivative,
    Stuck,
    Test,
    Undecided,
    UnknownResidue,
    Whole,
    depends,
    name_of,
    substitute,
    with_arguments,
)
from checks.prover.translate import Term


def evaluate(term: Term, domain: Domain) -> Term:
    """Raises `Stuck` at an integral or a sum that may diverge."""
    if term.is_Atom:
        return term
    key = "value", term
    if key not in domain.memory:
        value = domain.memory[key] = _evaluate(term, domain)
        domain.memory["value", value] = value
    return domain.memory[key]


def _evaluate(term: Term, domain: Domain) -> Term:
    if isinstance(term, Cases):
        return evaluate(chosen(term, domain), domain)
    if isinstance(term, Bound):
        domain.work.spend()
        outer = [evaluate(part, domain) for part in term.outer]
        return calculus.evaluate_bound(term.func(*term.args[:2], *outer), domain)
    rebuilt = with_arguments(term, [evaluate(part, domain) for part in term.args])
    if rebuilt != term:
        return evaluate(rebuilt, domain)
    rule: Callable[..., Term | None] | None = functions.RULES.get(name_of(term))
    changed = rule(domain, *term.args) if rule else None
    if changed is None or changed == term:
        return term
    domain.work.spend()
    return evaluate(sp.S(changed) if isinstance(changed, int) else changed, domain)


def chosen(cases: Term, domain: Domain) -> Term:
    """The value of the first case that holds, not yet evaluated."""
    return next((value for value, condition in cases.args if holds(condition, domain)), sp.nan)


def holds(condition: Term, domain: Domain) -> bool:
    if isinstance(condition, AllOf | AnyOf):
        return (all if isinstance(condition, AllOf) else any)(holds(part, domain) for part in condition.args)
    condition = evaluate(condition, domain)
    if isinstance(condition, Test):
        term, signs = condition.args[0], int(condition.args[1])
        if signs in (ZERO, NONZERO) and domain.is_nonzero_nearby(term):
            return signs == NONZERO
        return domain.decide(term, signs)
    answer = domain.truth(condition) if isinstance(condition, Whole) else None
    if answer is None:
        raise Stuck
    return answer


@contextmanager
def binding(variable: Term, point: Term | None = None) -> Iterator[None]:
    """Cases cannot be taken on a bound variable, though they can on the point that it is near."""
    try:
        yield
    except Undecided as question:
        if not depends(question.term, variable):
            raise
        if point is None or not (there := substitute(question.term, {variable: point})).free_symbols:
            raise Stuck from None
        raise Undecided(there, POSITIVE) from None
    except NoDerivative:
        raise Stuck from None
    except UnknownResidue as question:
        if question.symbol == variable:
            raise Stuck from None
        raise

"""Comparing integrals and sums that have no closed form, by bringing them under one sign."""

from __future__ import annotations

from collections import defaultdict

import sympy as sp

from checks.prover import equality, evaluation
from checks.prover.calculus import exchange, processes
from checks.prover.domain import Domain
from checks.prover.field import expanded
from checks.prover.terms import NONNEGATIVE, Integral, Product, RecurrenceValue, Sum, substitute, subterms
from checks.prover.translate import Term

_MOST_TERMS_TAKEN_OUT = 12


def vanishes(term: Term, domain: Domain) -> bool:
    changed = aligned(term, domain)
    if changed != term and equality.vanishes(changed, domain):
        return True
    return False


def aligned(term: Term, domain: Domain) -> Term:
    """Of sums, products or recurrences that differ only by a few terms, the longer are written by the shortest."""
    groups = defaultdict(list)
    for part in subterms(term):
        if isinstance(part, Sum | Product):
            ends = tuple(end if end is sp.oo else expanded(end).as_coeff_Add()[1] for end in part.outer)
            groups[part.func, *part.args[:2], ends].append(part)
        elif isinstance(part, RecurrenceValue):
            groups[part.func, part.args[1][0], part.outer[0], expanded(part.outer[1]).as_coeff_Add()[1]].append(part)
    changes = {}
    for group in groups.values():
        last = min((part.outer[1] for part in group), key=lambda end: end.as_coeff_Add()[0])
        if isinstance(group[0], RecurrenceValue):
            changes.update({part: _unrolled(part, last, domain) for part in group if part.outer[1] != last})
        else:
            first = max((part.outer[0] for part in group), key=lambda end: end.as_coeff_Add()[0])
            changes.update({part: _trimmed(part, first, last, domain) for part in group if part.outer != (first, last)})
    return evaluation.evaluate(substitute(term, changes), domain) if changes else term


def _trimmed(part: Term, first: Term, last: Term, domain: Domain) -> Term:
    lower, upper = part.outer
    before, after = expanded(first - lower), 0 if upper is sp.oo else expanded(upper - last)
    if max(before, after) > _MOST_TERMS_TAKEN_OUT or (last is not sp.oo and not domain.decide(last - first + 1, NONNEGATIVE)):
        return part
    outside = [*(lower + j for j in range(before)), *(upper - j for j in range(after))]
    shortest = part.func(*part.args[:2], first, last)
    domain.memory["value", shortest] = shortest
    return (sp.Add if isinstance(part, Sum) else sp.Mul)(shortest, *map(part.body, outside))


def _unrolled(part: Term, steps: Term, domain: Domain) -> Term:
    extra = expanded(part.outer[1] - steps)
    if extra > _MOST_TERMS_TAKEN_OUT or not domain.decide(steps, NONNEGATIVE):
        return part
    state = processes.components(part, steps)
    for j in range(extra):
        state = part.inner(steps + j, *state)[0]
    domain.work.used("the recurrence")
    return part.inner(part.outer[1], *state)[1]


def under_one_sign(term, domain):
    return []

"""Relations between integrals, sums and recurrences that have no closed form."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cmp_to_key
from itertools import pairwise, permutations

import sympy as sp

from checks.prover import equality, evaluation
from checks.prover.calculus import exchange, processes
from checks.prover.calculus.shapes import shape_of
from checks.prover.domain import Domain
from checks.prover.field import expanded, linear_in
from checks.prover.terms import (
    INFINITIES,
    NONNEGATIVE,
    POSITIVE,
    Arbitrary,
    Integral,
    Product,
    RecurrenceValue,
    Stuck,
    Sum,
    depends,
    holds_any,
    split_factors,
    substitute,
    subterms,
)
from checks.prover.translate import Term

_MOST_TERMS_TAKEN_OUT = 12
_MOST_VARIABLES = 3
Changes = Iterator[tuple[Term, Term]]


def aligned(term: Term, domain: Domain) -> Term:
    """`term` with its overlapping ranges cut into common pieces."""
    parts = list(subterms(term))
    changes = dict((*_of_integrals(parts, domain), *_of_sums(parts, domain), *_of_recurrences(parts, domain)))
    return substitute(term, changes) if changes else term


def _kept(part: Term, domain: Domain) -> Term:
    """A piece of what converges, and has no closed form, needs no more evaluation."""
    domain.memory["value", part] = part
    return part


def _in_rising_order(points: list[Term], domain: Domain) -> list[Term] | None:
    def compare(first: Term, second: Term) -> int:
        return -1 if domain.in_order(first, second) else 1

    found = sorted(dict.fromkeys(points), key=cmp_to_key(compare))
    return found if all(domain.in_order(*pair) for pair in pairwise(found)) else None


def _of_integrals(parts: list[Term], domain: Domain) -> Changes:
    groups = defaultdict(list)
    for part in parts:
        if isinstance(part, Integral):
            groups[part.args[:2]].append(part)
    for scope, group in groups.items():
        ends = [end for part in group for end in part.outer]
        points = _in_rising_order(ends, domain) if len(group) > 1 else None
        for part in group if len(group) > 1 else ():
            lower, upper = part.outer
            if points and points.index(lower) < points.index(upper):
                stops = points[points.index(lower) : points.index(upper) + 1]
                yield part, sp.Add(*(_kept(Integral(*scope, *pair), domain) for pair in pairwise(stops)))
            elif exchange.is_proper(Integral(*scope, sp.Dummy(), sp.Dummy()), domain):
                origin = next(end for end in (*ends, sp.S.Zero) if end not in INFINITIES)
                above, below = (
                    0 if x == origin else _kept(Integral(*scope, origin, x), domain) for x in (upper, lower)
                )
                yield part, above - below


def _of_sums(parts: list[Term], domain: Domain) -> Changes:
    """Of those that differ only by a few terms, the longer are written by the shortest."""
    groups = defaultdict(list)
    for part in parts:
        if isinstance(part, Sum | Product):
            ends = tuple(end if end is sp.oo else expanded(end).as_coeff_Add()[1] for end in part.outer)
            groups[part.func, *part.args[:2], ends].append(part)
    for group in groups.values():
        first = max((expanded(part.outer[0]) for part in group), key=lambda end: end.as_coeff_Add()[0])
        last = min((expanded(part.outer[1]) for part in group), key=lambda end: end.as_coeff_Add()[0])
        for part in group if len(group) > 1 else ():
            lower, upper = part.outer
            before, after = expanded(first - lower), 0 if upper is sp.oo else expanded(upper - last)
            if max(before, after) <= _MOST_TERMS_TAKEN_OUT and (
                last is sp.oo or domain.decide(last - first + 1, NONNEGATIVE)
            ):
                indices = [*(lower + j for j in range(before)), *(upper - j for j in range(after))]
                outside = (evaluation.evaluate(part.body(index), domain) for index in indices)
                shortest = _kept(part.func(*part.args[:2], first, last), domain)
                yield part, (sp.Add if isinstance(part, Sum) else sp.Mul)(shortest, *outside)


def _of_recurrences(parts: list[Term], domain: Domain) -> Changes:
    groups = defaultdict(list)
    for part in parts:
        if isinstance(part, RecurrenceValue):
            groups[part.args[1][0], part.outer[0], expanded(part.outer[1]).as_coeff_Add()[1]].append(part)
    for group in groups.values():
        steps = min((expanded(part.outer[1]) for part in group), key=lambda end: end.as_coeff_Add()[0])
        for part in group:
            extra = expanded(part.outer[1] - steps)
            if 0 < extra <= _MOST_TERMS_TAKEN_OUT and domain.decide(steps, NONNEGATIVE):
                state = processes.components(part, steps)
                for j in range(extra):
                    state = part.inner(steps + j, *state)[0]
                domain.work.used("the recurrence")
                yield part, evaluation.evaluate(part.inner(part.outer[1], *state)[1], domain)


def in_standard_order(term: Term, domain: Domain) -> Term:
    """A repeated integral over a box, in an order of integration that does not depend on how it was written."""
    ranges: list[tuple[Term, Term, Term]] = []
    body, inside = term, domain
    while len(ranges) < _MOST_VARIABLES:
        inner = [factor for factor in sp.Mul.make_args(body) if isinstance(factor, Integral)]
        if len(inner) != 1 or any(depends(end, x) for end in inner[0].outer for x, _, _ in ranges):
            break
        variable, integrand, inside = exchange.opened(inner[0], inside)
        body = body / inner[0] * integrand
        ranges.append((variable, *inner[0].outer))
    if len(ranges) < 2:
        return term
    # Absolute convergence is taken for granted with arbitrary functions, and is no condition for positive ones.
    if not holds_any(body, Arbitrary) and not inside.is_nonnegative(body):
        return term

    def nested(order: tuple[tuple[Term, Term, Term], ...]) -> Term:
        result = body
        for variable, lower, upper in order:
            constant, varying = split_factors(result, variable)
            shape = shape_of(varying, variable, inside)
            result = constant * shape.coefficient * Integral.of(variable, shape.varying, lower, upper)
        return result

    standard = min(map(nested, permutations(ranges)), key=str)
    if standard != term:
        domain.work.used("exchanging the order of integration")
    return standard


def under_one_sign(term: Term, domain: Domain) -> tuple[Term, list[Term]]:
    """For a term that is linear in its integrals and sums: what is left without them, and one for each range."""
    parts = [part for part in subterms(term) if isinstance(part, Integral | Sum)]
    unknowns = {part: sp.Dummy() for part in parts}
    rest, variable = substitute(term, unknowns), sp.Dummy()
    points = _in_rising_order([end for part in parts if isinstance(part, Integral) for end in part.outer], domain)
    bodies: dict[tuple[Term, ...], Term] = defaultdict(lambda: sp.S.Zero)
    originals = {unknown: part for part, unknown in unknowns.items()}
    # The integrals with the most in them go first. The others may then serve as coefficients.
    for part in sorted(parts, key=lambda part: -len(list(subterms(part, inside=True)))):
        if (line := linear_in(rest, unknowns[part])) is None:
            continue
        rest, stops = line[0], list(part.outer)
        if isinstance(part, Integral) and points and points.index(stops[0]) < points.index(stops[1]):
            stops = points[points.index(stops[0]) : points.index(stops[1]) + 1]
        for pair in pairwise(stops):
            bodies[part.func, *pair] += substitute(line[1], originals) * part.body(variable)
    if not bodies:
        raise Stuck
    return substitute(rest, originals), [kind.of(variable, body, *ends) for (kind, *ends), body in bodies.items()]


def vanishes(term: Term, domain: Domain) -> bool:
    """Whether the integrands add up to 0, as they stand or beside their mirror images."""
    if not any(isinstance(part, Integral | Sum) for part in subterms(term)):
        return False
    for spelling in dict.fromkeys((aligned(term, domain), _from_zero(term))):
        try:
            rest, merged = under_one_sign(spelling, domain)
            if equality.is_zero(rest, domain) and all(_has_no_body(part, domain) for part in merged):
                domain.work.used("comparison of integrands")
                return True
        except Stuck:
            continue
    return False


def _from_zero(term: Term) -> Term:
    """With each range shifted so that it starts at 0."""
    variable, changes = sp.Dummy(), {}
    for part in subterms(term):
        if isinstance(part, Integral | Sum) and (lower := part.outer[0]) not in INFINITIES:
            length = part.outer[1] if part.outer[1] in INFINITIES else expanded(part.outer[1] - lower)
            changes[part] = part.func.of(variable, part.body(variable + lower), sp.S.Zero, length)
    return substitute(term, changes)


def _has_no_body(part: Term, domain: Domain) -> bool:
    variable, body, inside = exchange.opened(part, domain)
    spellings = [body] + ([] if INFINITIES.intersection(part.outer) else [body + part.body(sum(part.outer) - variable)])
    for spelling in spellings:
        spelling = evaluation.evaluate(spelling, inside)
        if equality.is_zero(spelling, inside) or vanishes(spelling, inside):
            return True
    return False


def is_occupied(part: Term, domain: Domain) -> bool:
    lower, upper = part.outer
    return domain.in_order(lower, upper, POSITIVE if isinstance(part, Integral) else NONNEGATIVE)

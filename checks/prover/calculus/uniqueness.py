"""Showing that a term is 0 from what determines it: a first value and a step, a slope, or an equation."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from checks.prover import equality, evaluation
from checks.prover.calculus import derivatives, limits, merging, processes
from checks.prover.continuity import is_continuous
from checks.prover.domain import Domain, Fact
from checks.prover.field import linear_in
from checks.prover.functions.gamma import is_rarely_a_pole
from checks.prover.terms import (
    INFINITIES,
    NONNEGATIVE,
    POSITIVE,
    ZERO,
    Bound,
    Integral,
    OdeValue,
    Product,
    RecurrenceValue,
    Root,
    Stuck,
    Sum,
    depends,
    name_of,
    ordered,
    substitute,
    subterms,
)
from checks.prover.translate import Term

_STEPS_FOR_ONE_METHOD = 300
_WITH_POLES = ("gamma", "digamma", "zeta", "log", "loggamma")
_SIMPLER_WHEN_DIFFERENTIATED = ("atan", "asin", "atanh", "asinh", "acosh", "log", "erf", "polylog", "uppergamma", "Ei")


def vanishes(term: Term, domain: Domain) -> bool:
    """For an evaluated term whose normal form is not 0."""
    bound = [part for part in subterms(term) if isinstance(part, Bound)]
    if bound and merging.vanishes(term, domain):
        return True
    attempts = (
        *(("substitution in the equation and uniqueness", _solves, part) for part in bound),
        *(("induction", _by_induction, n) for n in _counters(bound, domain)),
        *(("a zero derivative and one value", _is_level, x) for x in _clocks(term, domain)),
    )
    for name, method, subject in attempts:
        with domain.work.at_most(_STEPS_FOR_ONE_METHOD):
            if method(term, subject, domain):
                domain.work.methods.insert(0, name)
                return True
    return False


def _is_zero(term: Term, domain: Domain) -> bool:
    term = evaluation.evaluate(term, domain)
    return equality.vanishes(term, domain) or merging.vanishes(term, domain)


def ends_of(symbol: Term, domain: Domain) -> Iterator[tuple[Term, int]]:
    """Bounds on a symbol that the facts give, each with 1 if it is a lower one and -1 if it is an upper one."""
    for fact in reversed(domain.facts):
        if fact.signs in (POSITIVE, NONNEGATIVE) and depends(fact.term, symbol):
            line = linear_in(fact.term, symbol)
            if line and (slope := domain.sign(line[1])).bit_count() == 1 and domain.is_real(line[1]):
                yield -line[0] / line[1], 1 if slope == POSITIVE else -1


def _solves(term: Term, value: Term, domain: Domain) -> bool:
    """If `term` is 0 then `value` is a certain formula: check that the formula meets its definition."""
    unknown = sp.Dummy()
    line = linear_in(substitute(term, {value: unknown}), unknown) if isinstance(value, OdeValue | Root) else None
    if line is None:
        return False
    formula = -line[0] / line[1]
    if isinstance(value, Root):
        lower, upper = value.outer
        within = domain.in_order(lower, formula, POSITIVE) and domain.in_order(formula, upper, POSITIVE)
        return within and domain.is_nonzero(line[1]) and _is_zero(value.body(formula), domain)
    start, time = value.outer
    if not time.is_Symbol or depends(value.args[1], time) or depends(start, time) or not domain.is_rarely_zero(line[1]):
        return False
    clock, inside = domain.between(sp.S.Zero, time, closed=True) if domain.is_nonnegative(time) else domain.fresh()
    formula, which = substitute(formula, {time: clock}), processes.components(value).index(value)
    state, anywhere = inside.fresh()
    others = [state if i == which else sp.Dummy() for i in range(len(start))]
    slope = value.inner(clock, *others)[0][which]
    if not slope.free_symbols.isdisjoint(set(others) - {state}) or not is_continuous(formula, clock, inside):
        return False
    # A slope that is smooth along the solution makes it the only one.
    along = anywhere.assuming(state, inside.sign(formula)) if inside.is_real(formula) else anywhere
    if not is_continuous(evaluation.evaluate(slope, along), state, along, smooth=True):
        return False
    change = derivatives.derivative(formula, clock, inside) - substitute(slope, {state: formula})
    return _is_zero(substitute(formula, {clock: sp.S.Zero}) - start[which], domain) and _is_zero(change, inside)


def _counters(bound: list[Term], domain: Domain) -> list[Term]:
    """Integers that say how many terms or steps there are, and not what they are."""
    ends = (part.outer[1] for part in bound if isinstance(part, Sum | Product | RecurrenceValue))
    symbols = {symbol for end in ends for symbol in end.free_symbols & domain.integers}
    return [n for n in ordered(symbols) if not any(depends(part.args[1], n) for part in bound)]


def _by_induction(term: Term, n: Term, domain: Domain) -> bool:
    firsts = [
        end
        for end, side in ends_of(n, domain)
        if side > 0 and domain.is_integer(end) and domain.is_nonnegative(n - end)
    ]
    first = next((end for end in firsts if all(domain.is_nonnegative(end - other) for other in firsts)), None)
    if first is None:
        return False
    m, inside = domain.between(first, n, integer=True)
    if not _is_defined(substitute(term, {n: m}), m, inside) or not _is_zero(substitute(term, {n: first}), domain):
        return False
    m, inside = domain.between(first, n - 1, integer=True)
    before, after = evaluation.evaluate(sp.Tuple(substitute(term, {n: m}), substitute(term, {n: m + 1})), inside)
    return equality.vanishes(after, replace(inside, facts=(*inside.facts, Fact(before, ZERO))))


def _is_defined(term: Term, n: Term, domain: Domain) -> bool:
    """An induction passes through every smaller value of `n`, where the claim itself says nothing."""
    for part in subterms(term):
        if not depends(part, n):
            continue
        divides = part.is_Pow and not isinstance(part.base, sp.gamma) and not domain.is_nonnegative(part.exp)
        if divides and not domain.is_rarely_zero(part.base):
            return False
        if name_of(part) in _WITH_POLES and not is_rarely_a_pole(domain, part.args[-1]):
            return False
    return True


def _clocks(term: Term, domain: Domain) -> list[Term]:
    """Real symbols in which the derivative of `term` is simpler than `term`."""
    found: set[Term] = set()
    for part in subterms(term):
        if isinstance(part, Integral | OdeValue) or name_of(part) in _SIMPLER_WHEN_DIFFERENTIATED:
            found |= part.outer[1].free_symbols if isinstance(part, Bound) else part.free_symbols
    return ordered(found - domain.integers - domain.complexes)[:2]


def _is_level(term: Term, x: Term, domain: Domain) -> bool:
    slope = derivatives.derivative(term, x, domain)
    if not equality.is_zero(slope, domain) and not merging.vanishes(slope, domain):
        return False
    for anchor in dict.fromkeys([*(end for end, _ in ends_of(x, domain)), sp.S.Zero, sp.S.One]):
        with domain.work.at_most(_STEPS_FOR_ONE_METHOD // 2):
            if all(
                _is_zero(start, domain) and _is_zero(derivatives.derivative(moved, t, along), along)
                for start, moved, t, along, _ in paths(term, x, anchor, domain)
            ):
                return True
    return False


def paths(term: Term, x: Term, anchor: Term, domain: Domain) -> Iterator[tuple[Term, Term, Term, Domain, int]]:
    """For each side of `anchor` that `x` may be on, a way there along which `term` is continuous.

    Each is the limit of `term` at the anchor, `term` in a new variable, that variable, its domain and the side.
    """
    sides = (
        [-sp.sign(anchor)] if anchor in INFINITIES else [s for s in (1, -1) if domain.sign(s * (x - anchor)) & POSITIVE]
    )
    if not sides:
        raise Stuck
    for side in sides:
        t, along = domain.fresh()
        if anchor not in INFINITIES:
            along = along.assuming(side * (t - anchor), POSITIVE)
        along = along.assuming(side * (x - t), NONNEGATIVE)
        with evaluation.binding(t):
            moved = evaluation.evaluate(substitute(term, {x: t}), along)
            if not is_continuous(moved, t, along):
                raise Stuck
            start = limits.limit(moved, t, anchor, int(side), along)
        reached = anchor not in INFINITIES and domain.sign(x - anchor) & ZERO
        if reached and not equality.is_zero(start - evaluation.evaluate(substitute(term, {x: anchor}), domain), domain):
            raise Stuck
        yield start, moved, t, along, int(side)

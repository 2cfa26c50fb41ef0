"""Values of declared processes: differential equations, recurrences, roots and Markov chains."""

from __future__ import annotations

import sympy as sp

from checks.prover import evaluation
from checks.prover.calculus import chains
from checks.prover.domain import Domain
from checks.prover.field import polynomial_in
from checks.prover.terms import (
    ChainMean,
    ChainTotal,
    Integral,
    OdeValue,
    RecurrenceValue,
    Root,
    Stuck,
    Undecided,
    depends,
    holds_any,
    is_finite,
    substitute,
)
from checks.prover.translate import Term

_MOST_STEPS = 40
_MOST_BITS = 20_000


def of_bound(term: Term, domain: Domain) -> Term:
    if isinstance(term, ChainMean | ChainTotal):
        return chains.of_bound(term, domain)
    if isinstance(term, Root):
        return term
    start, time = term.outer
    if not is_finite(time):
        raise Stuck
    state = list(start) if time == 0 else components(term)
    if isinstance(term, RecurrenceValue) and time.is_Integer and 0 < time <= _MOST_STEPS:
        state = list(start)
        for step in range(time):
            state = [evaluation.evaluate(part, domain) for part in term.inner(sp.Integer(step), *state)[0]]
            if any(part.is_Rational and max(abs(part.p), part.q).bit_length() > _MOST_BITS for part in state):
                raise Stuck
    elif isinstance(term, OdeValue) and time != 0:
        state = _solved(term, domain)
    for component in state:
        domain.memory["value", component] = component
    return evaluation.evaluate(term.inner(time, *state)[1], domain)


def components(term: Term, time: Term | None = None) -> list[Term]:
    """The state variables of a differential equation or a recurrence, each as a value of its own."""
    variables = [sp.Symbol(f"<state {i}>") for i in range(len(term.args[0]))]
    rule, (start, own_time) = term.inner(*variables)[0], term.outer
    moment = own_time if time is None else time
    return [term.func(sp.Tuple(*variables), sp.Tuple(rule, variable), start, moment) for variable in variables[1:]]


def slope_of_solution(term: Term, variable: Term, domain: Domain) -> Term:
    if depends(term.args[1], variable) or depends(term.outer[0], variable):
        raise Stuck
    state = components(term)
    domain.work.used("the differential equation")
    return term.inner(term.outer[1], *state)[0][state.index(term)]


def _solved(term: Term, domain: Domain) -> list[Term]:
    """Each variable in closed form if its equation is linear or logistic, once those solved before are put in."""
    start, time = term.outer
    clock, inside = domain.between(sp.S.Zero, time, closed=True) if domain.is_nonnegative(time) else domain.fresh()
    unknowns = []
    for _ in start:
        unknown, inside = inside.fresh()
        unknowns.append(unknown)
    solutions: dict[Term, Term] = {}
    slopes = dict(zip(unknowns, zip(start, term.inner(clock, *unknowns)[0], strict=True), strict=True))
    for _ in unknowns:
        for unknown, (initial, slope) in slopes.items():
            slope = substitute(slope, solutions)
            if unknown in solutions or any(depends(slope, other) for other in unknowns if other != unknown):
                continue
            if (solution := _of_one_equation(slope, unknown, initial, clock, inside)) is not None:
                solutions[unknown] = solution
    values = (substitute(solutions[y], {clock: time}) if y in solutions else None for y in unknowns)
    return [
        component if value is None else evaluation.evaluate(value, domain)
        for value, component in zip(values, components(term), strict=True)
    ]


def _of_one_equation(slope: Term, unknown: Term, initial: Term, clock: Term, domain: Domain) -> Term | None:
    def total(rate: Term) -> Term:
        return evaluation.evaluate(Integral.of(clock, rate, sp.S.Zero, clock), domain)

    try:
        parts = polynomial_in(evaluation.evaluate(slope, domain), unknown)
        if parts is None or len(parts) > 3 or (len(parts) == 3 and parts[0] != 0):
            return None
        source, rate, crowding = (*parts, sp.S.Zero, sp.S.Zero)[:3]
        growth = sp.exp(total(rate))
        if crowding == 0:
            solution = growth * (initial + total(source / growth))
        elif domain.is_positive(damping := 1 - initial * total(crowding * growth)):
            solution = initial * growth / damping
        else:
            return None
    except Undecided as question:
        if not question.term.free_symbols.isdisjoint((clock, unknown)):
            return None
        raise
    except Stuck:
        return None
    domain.work.used("an integrating factor")
    return None if holds_any(solution, OdeValue) else solution

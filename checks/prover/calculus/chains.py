"""Means in a Markov chain with few states, by conditioning on the first jump."""

from __future__ import annotations

from collections import defaultdict

import sympy as sp

from checks.prover import evaluation
from checks.prover.domain import Domain
from checks.prover.field import factored
from checks.prover.terms import NONNEGATIVE, POSITIVE, ChainTotal, Integral, Stuck, substitute
from checks.prover.translate import Term

_MOST_STATES = 60
_MOST_STATES_AT_A_TIME = 12
Rates = dict[Term, dict[Term, Term]]


def of_bound(term: Term, domain: Domain) -> Term:
    start = term.outer[0]
    if not isinstance(term, ChainTotal) and term.outer[1] == 0:
        return evaluation.evaluate(term.inner(*start)[1], domain)
    if not all(part.is_Integer for part in start):
        return term
    rates = _reachable(term, start, domain)
    values = {state: evaluation.evaluate(term.inner(*state)[1], domain) for state in rates}
    domain.work.used("first-step analysis of the chain")
    if isinstance(term, ChainTotal):
        return _total(rates, values, start, domain)
    time = term.outer[1]
    if time is sp.oo:
        # The mean changes at the rate that the generator gives, until every state that can be left has been.
        drifts = {s: sp.Add(*(r * (values[t] - values[s]) for t, r in exits.items())) for s, exits in rates.items()}
        return values[start] + _total(rates, drifts, start, domain)
    domain.require(time, NONNEGATIVE)
    return _at_time(rates, values, start, time, domain)


def _reachable(term: Term, start: Term, domain: Domain) -> Rates:
    rates: Rates = {}
    waiting = [start]
    for state in waiting:
        if len(waiting) > _MOST_STATES:
            raise Stuck
        exits = rates[state] = defaultdict(lambda: sp.S.Zero)
        for rate, *target in term.inner(*state)[0]:
            if (rate := evaluation.evaluate(rate, domain)) == 0:
                continue
            target = evaluation.evaluate(sp.Tuple(*target), domain)
            if not all(part.is_Integer for part in target) or not domain.is_nonnegative(rate):
                raise Stuck
            if target != state:
                exits[target] += rate
            if target not in waiting:
                waiting.append(target)
    return rates


def _total(rates: Rates, rewards: dict[Term, Term], start: Term, domain: Domain) -> Term:
    """States are taken out one by one. Each must be left at a positive rate, unless no reward can follow it."""
    earning = {state for state, reward in rewards.items() if reward != 0}
    while more := {state for state, exits in rates.items() if state not in earning and earning.intersection(exits)}:
        earning |= more
    exits = {state: dict(rates[state]) for state in rates if state in earning}
    rewards = dict(rewards)
    for state in reversed(list(exits)):
        domain.work.spend()
        own = {target: rate for target, rate in exits.pop(state).items() if target != state}
        leaving = sp.Add(*own.values())
        domain.require(leaving, POSITIVE)
        if state == start:
            return factored(rewards[state] / leaving)
        for other, others in exits.items():
            if state in others:
                share = others.pop(state) / leaving
                rewards[other] = factored(rewards[other] + share * rewards[state])
                others.update({target: factored(others.get(target, 0) + share * rate) for target, rate in own.items()})
    return sp.S.Zero


def _at_time(rates: Rates, values: dict[Term, Term], start: Term, time: Term, domain: Domain) -> Term:
    """For a chain that never returns to a state."""
    if len(rates) > _MOST_STATES_AT_A_TIME:
        raise Stuck
    clock, inside = domain.between(sp.S.Zero, sp.oo)
    means: dict[Term, Term] = {}
    while start not in means:
        state = next((s for s, exits in rates.items() if s not in means and all(t in means for t in exits)), None)
        if state is None:
            raise Stuck
        growth = sp.exp(sp.Add(*rates[state].values()) * clock)
        later = sp.Add(*(rate * means[target] for target, rate in rates[state].items()))
        with evaluation.binding(clock):
            inflow = evaluation.evaluate(Integral.of(clock, growth * later, sp.S.Zero, clock), inside)
        means[state] = (values[state] + inflow) / growth
    return substitute(means[start], {clock: time})

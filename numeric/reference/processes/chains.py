"""The means and totals of a declared Markov chain."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from flint import acb, arb, ctx, fmpq

from derivations.expr import ChainMean, ChainTotal, Expr, Lambda, Tuple
from derivations.tree import children
from numeric.reference.failures import diverges, undefined, unknown
from numeric.reference.jets import Jet, centre, compose, total_order
from numeric.reference.limits.differences import differentiated
from numeric.reference.numbers import Infinity, Number, ball, is_zero, sign, whole, widened
from numeric.reference.processes.long_run import discounted_total, reduce_states
from numeric.reference.processes.state_space import MAX_STATES, Chain, State, explore
from numeric.reference.processes.transient import by_laplace_inversion, methods_by_cost
from numeric.reference.scope import Scope


def chain_mean(node: ChainMean, scope: Scope) -> Number:
    return differentiated(Tuple((*node.start, node.jumps, node.observable)), scope, partial(_mean, node))


def chain_total(node: ChainTotal, scope: Scope) -> Number:
    return differentiated(node, scope, partial(_total, node))


def _mean(node: ChainMean, scope: Scope) -> Number:
    time = scope.value(node.time)
    if sign(centre(time)) < 0:
        raise undefined("a chain is observed before it starts")
    chain = _chain(node, scope)
    values = _at_states(node.observable, chain, scope)
    if type(time) is Infinity:
        reduced = reduce_states(chain, values, scope.run.deadline)
        # That no closed class has a value is a matter of which states can be reached, and needs no second route.
        if scope.run.route == "second" and reduced.earns_for_ever:
            return _undiscounted(chain, values, scope, per_unit_time=True)
        return reduced.final_mean
    if type(time) is not Jet:
        return _at_time(chain, values, ball(time).real, scope)
    terms = []
    for power in range(total_order(time) + 1):
        terms.append(_at_time(chain, values, ball(centre(time)).real, scope))
        values = [
            sum((rate * (values[target] - values[state]) for target, rate in row.items()), acb(0)) / (power + 1)
            for state, row in enumerate(chain.rates)
        ]
    return compose(terms, time)


def _at_time(chain: Chain, values: list[acb], time: arb, scope: Scope) -> acb:
    if time.is_zero() or not chain.rates[0] or all(value.is_zero() for value in values):
        return values[0]
    methods, run = methods_by_cost(chain, time), scope.run
    if run.route == "first" and methods:
        return methods[0](chain, values, time, run.deadline)
    if len(methods) > 1:
        return methods[1](chain, values, time, run.deadline)
    run.lower_quality("estimate")
    if (mean := by_laplace_inversion(chain, values, time, run.digits, run.deadline)) is None:
        raise unknown(f"a chain of {len(chain.states):,} states is too large or too stiff for this time")
    return mean


def _total(node: ChainTotal, scope: Scope) -> acb:
    chain = _chain(node, scope)
    rewards = _at_states(node.reward, chain, scope)
    if scope.run.route == "second":
        return _undiscounted(chain, rewards, scope, per_unit_time=False)
    reduced = reduce_states(chain, rewards, scope.run.deadline)
    if not reduced.earns_for_ever:
        return reduced.total
    if reduced.final_mean.contains(0):
        raise unknown("a chain earns rewards of both signs for ever")
    raise _earning_for_ever(reduced.final_mean)


def _earning_for_ever(mean: acb) -> Exception:
    return diverges("a chain earns its reward for ever", sign(mean) if mean.imag.is_zero() else 0)


def _undiscounted(chain: Chain, rewards: list[acb], scope: Scope, *, per_unit_time: bool) -> acb:
    """The Laplace transform at two discounts far below the rate of any way through the chain."""
    scope.run.lower_quality("estimate")
    rates = [rate.mid() for row in chain.rates for rate in row.values()] or [arb(1)]
    spread = float((max(rates) / min(rates)).log()) / 0.69 + 1
    bits = ctx.prec + int(spread * min(len(chain.states), 60))
    middle = Chain(chain.states, [{target: rate.mid() for target, rate in row.items()} for row in chain.rates])
    with ctx.workprec(4 * bits):
        discounts = [acb(min(rates) * arb((1, -bits - more))) for more in (0, 32)]
        rough, total = (discounted_total(middle, rewards, s, scope.run.deadline) for s in discounts)
        if per_unit_time:
            rough, total = rough * discounts[0], total * discounts[1]
        elif abs(total) > abs(rough) * 2**31:
            raise _earning_for_ever(total)
    return widened(total, 2 * abs(total - rough) + abs(total) * len(rates) * arb((1, 12 - ctx.prec)))


def _chain(node: ChainMean | ChainTotal, scope: Scope) -> Chain:
    if scope.run.analytic:
        raise unknown("a chain has real rates only")
    rows = [tuple(children(row)) for row in children(scope.specialise(node.jumps).body)]

    def state_of(parts: tuple[Expr, ...], place: Scope) -> State:
        return tuple(whole(place.value(part), "a state of a chain") for part in parts)

    def jumps(state: State) -> Iterator[tuple[arb, State]]:
        place = scope.bind(dict(zip(node.jumps.variables, map(fmpq, state), strict=True)))
        for row in rows:
            if is_zero(rate := place.value(row[0])):
                continue
            if type(rate) is Infinity or sign(rate) < 0:
                raise undefined("a rate of a chain is negative or infinite")
            yield ball(rate).real, state_of(row[1:], place)

    if (chain := explore(state_of(node.start, scope), jumps, scope.run.deadline)) is None:
        raise unknown(f"a chain can reach more than {MAX_STATES:,} states")
    return chain


def _at_states(function: Lambda, chain: Chain, scope: Scope) -> list[acb]:
    at = scope.function(function)
    return [ball(at(*map(fmpq, state))) for state in chain.states]

"""A Markov chain over all time: linear systems in its generator."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import acb, acb_mat, arb

from numeric.deadline import Deadline
from numeric.reference.processes.state_space import Chain

_LARGEST_DENSE_SYSTEM = 80


class Reduced(NamedTuple):
    """What happens from the start until the chain ends in a closed class of states, and afterwards."""

    total: acb  # the reward earned before, which is all of it unless `earns_for_ever`
    final_mean: acb  # the mean reward for each unit of time, in the end
    earns_for_ever: bool


class _Row(NamedTuple):
    """A state's way on: the chances of the states not yet removed and of the end, and what is gathered before then."""

    onward: dict[int, arb]
    ended: arb
    reward: acb
    time: arb
    final_mean: acb


def reduce_states(chain: Chain, rewards: Sequence[acb], deadline: Deadline, discount: acb | None = None) -> Reduced:
    """Remove one state after another, as Grassmann, Taksar and Heyman do. No rate is subtracted, so balls stay tight.

    With a `discount` s, the total is the Laplace transform of the mean reward at s.
    """
    order = chain.last_to_first or range(len(chain.states) - 1, -1, -1)
    rank = {state: position for position, state in enumerate(order)}
    rows: dict[int, _Row] = {}
    recurrent: list[int] = []
    for state in order:
        deadline.check()
        onward = dict(chain.rates[state])
        ended, reward, time, final_mean = arb(0) if discount is None else discount, rewards[state], arb(1), acb(0)
        while onward and (nearest := min(onward, key=rank.__getitem__)) in rows:
            rate, row = onward.pop(nearest), rows[nearest]
            ended, reward = ended + rate * row.ended, reward + rate * row.reward
            time, final_mean = time + rate * row.time, final_mean + rate * row.final_mean
            for target, chance in row.onward.items():
                onward[target] = onward.get(target, 0) + rate * chance
        onward.pop(state, None)
        if not onward and ended.is_zero():
            # All paths return here, so this is the last state of a closed class. Its mean is that of one round trip.
            recurrent.append(state)
            rows[state] = _Row({}, arb(1), acb(0), arb(0), reward / time)
        else:
            stay = 1 / sum(onward.values(), ended)
            chances = {target: rate * stay for target, rate in onward.items()}
            rows[state] = _Row(chances, ended * stay, reward * stay, time * stay, final_mean * stay)
    earns = any(not rewards[state].is_zero() for state in _reachable(chain, recurrent))
    return Reduced(rows[0].reward, rows[0].final_mean, earns)


def _reachable(chain: Chain, sources: list[int]) -> set[int]:
    found, frontier = set(sources), set(sources)
    while frontier:
        frontier = {target for state in frontier for target in chain.rates[state]} - found
        found |= frontier
    return found


def discounted_total(chain: Chain, rewards: Sequence[acb], discount: acb, deadline: Deadline) -> acb:
    """The Laplace transform of the mean reward. A small chain goes to Arb's solver, as a check on `reduce_states`."""
    count = len(chain.states)
    if count > _LARGEST_DENSE_SYSTEM:
        return reduce_states(chain, rewards, deadline, discount).total
    system = acb_mat(count, count)
    for state, row in enumerate(chain.rates):
        system[state, state] = sum(row.values(), discount)
        for target, rate in row.items():
            system[state, target] = -rate
    return system.solve(acb_mat(count, 1, rewards), nonstop=True)[0, 0]

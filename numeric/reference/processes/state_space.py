"""The states that a Markov chain can reach, and the rates between them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

from flint import arb

from numeric.deadline import Deadline

State = tuple[int, ...]
MAX_STATES = 20_000


@dataclass(frozen=True)
class Chain:
    """State 0 is the start. `rates[i]` maps each other state that `i` can jump to onto a positive rate."""

    states: list[State]
    rates: list[dict[int, arb]]

    @cached_property
    def exits(self) -> list[arb]:
        return [sum(row.values(), arb(0)) for row in self.rates]

    @cached_property
    def size(self) -> int:
        """States and jumps together: the cost of one pass over the chain."""
        return len(self.rates) + sum(map(len, self.rates))

    @cached_property
    def last_to_first(self) -> list[int] | None:
        """An order in which each state follows all those that it jumps to, or None where there is a cycle."""
        try:
            return list(TopologicalSorter(dict(enumerate(self.rates))).static_order())
        except CycleError:
            return None


def explore(start: State, jumps: Callable[[State], Iterable[tuple[arb, State]]], deadline: Deadline) -> Chain | None:
    """The chain, in breadth-first order, or None if it has more than `MAX_STATES` states."""
    states, position = [start], {start: 0}
    rates: list[dict[int, arb]] = []
    while len(rates) < len(states):
        deadline.check()
        if len(states) > MAX_STATES:
            return None
        source = states[len(rates)]
        row: dict[int, arb] = {}
        for rate, target in jumps(source):
            if target == source:
                continue
            if target not in position:
                position[target] = len(states)
                states.append(target)
            row[position[target]] = row.get(position[target], 0) + rate
        rates.append(row)
    return Chain(states, rates)

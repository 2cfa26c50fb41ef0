"""The mean of an observable of a Markov chain at a finite time."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import count

from flint import acb, acb_poly, arb, arb_mat, ctx

from numeric.deadline import Deadline
from numeric.reference.processes.long_run import reduce_states
from numeric.reference.processes.state_space import Chain

Method = Callable[[Chain, Sequence[acb], arb, Deadline], acb]

# Costs are counted in operations on balls from Python, of which about two million take a second.
_MOST_WORK = 8_000_000
_ROUNDED_BITS = 16
_CONTOUR_POINTS = (48, 72, 128, 256, 512)


def methods_by_cost(chain: Chain, time: arb) -> list[Method]:
    """The rigorous methods that would finish in seconds, cheapest first."""
    states, fastest = len(chain.states), _fastest(chain)
    events = min(float(fastest * time), 1e300)
    costs: dict[Method, float] = {
        by_uniformisation: 2 * chain.size * (events + math.sqrt(2 * ctx.prec * events) + ctx.prec / 4),
        by_squaring: (states**3 / 60 + states**2) * (math.log2(2 + events) + 20),
    }
    if chain.last_to_first is not None:
        distinct = len({float(rate) for rate in chain.exits})
        costs[by_exponentials] = 6 * chain.size * distinct * (1 + states / distinct / 10)
    return sorted((method for method in costs if costs[method] < _MOST_WORK), key=costs.__getitem__)


def _fastest(chain: Chain) -> arb:
    return max(rate.upper() for rate in chain.exits)


def by_uniformisation(chain: Chain, values: Sequence[acb], time: arb, deadline: Deadline) -> acb:
    """Steps of a discrete chain at the events of a Poisson process. The Poisson tail bounds what is left out."""
    pace = _fastest(chain)
    events = pace * time
    moves = [
        [(i, 1 - chain.exits[i] / pace), *((j, r / pace) for j, r in row.items())] for i, row in enumerate(chain.rates)
    ]
    observed = [(state, value) for state, value in enumerate(values) if not value.is_zero()]
    largest = max(value.abs_upper() for value in values)
    law, weight, mean, gross = {0: arb(1)}, (-events).exp(), acb(0), arb(0)
    for step in count(1):
        deadline.check()
        term = weight * sum((law[state] * value for state, value in observed if state in law), acb(0))
        mean, gross, weight = mean + term, gross + term.abs_upper(), weight * events / step
        if step > events:
            tail = largest * weight / (1 - events / (step + 1))
            if tail.upper() <= gross.upper() * arb((1, -ctx.prec)):
                break
        following: dict[int, arb] = {}
        for state, mass in law.items():
            for target, chance in moves[state]:
                following[target] = following.get(target, 0) + mass * chance
        law = following
    return mean + acb(arb(0, tail), 0 if all(value.imag.is_zero() for value in values) else arb(0, tail))


def by_squaring(chain: Chain, values: Sequence[acb], time: arb, deadline: Deadline) -> acb:
    """The exponential of the generator over a short time, squared until it covers the whole time."""
    states = len(chain.states)
    halvings = max(0, math.ceil(float((_fastest(chain) * time).log()) / math.log(2)) + 4)
    generator = arb_mat(states, states)
    for state, row in enumerate(chain.rates):
        generator[state, state] = -chain.exits[state]
        for target, rate in row.items():
            generator[state, target] = rate
    law = (generator * (time * arb((1, -halvings)))).exp()
    for _ in range(halvings):
        deadline.check()
        law = law * law
    return sum((law[0, state] * value for state, value in enumerate(values)), acb(0))


def by_exponentials(chain: Chain, values: Sequence[acb], time: arb, deadline: Deadline) -> acb:
    """The exact law of a chain without cycles, at whatever precision the cancellation in it needs."""
    bits = ctx.prec
    for extra in (16 + 2 * len(values), 2 * bits + 8 * len(values), 8 * bits + 32 * len(values)):
        with ctx.workprec(bits + extra):
            law = _exponential_law(chain, time.mid(), bits, deadline)
            gross = sum((chance * value.abs_upper() for chance, value in zip(law, values, strict=True)), arb(0))
        if gross.rel_accuracy_bits() >= bits:
            break
    # A relative change in the rates changes the weight of any path by a factor for each jump and each mean wait.
    inputs = [time, *(rate for row in chain.rates for rate in row.values())]
    change = 2 * max((number.rad() / number).upper() for number in inputs) + arb((1, _ROUNDED_BITS + 2 - bits))
    factor = arb(1, (2 * change * (len(values) + _fastest(chain) * time)).expm1())
    return sum((chance * factor * value for chance, value in zip(law, values, strict=True)), acb(0))


def _exponential_law(chain: Chain, time: arb, bits: int, deadline: Deadline) -> list[arb]:
    """Each state's probability is a sum of polynomials times exp(-rate*time), over the exit rates that lead to it."""
    with ctx.workprec(bits - _ROUNDED_BITS):
        # Rates that are equal but for rounding must count as one.
        rounded = [(+rate.mid()).mid() for rate in chain.exits]
    labels = [rate.man_exp() for rate in rounded]
    label_number = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    exits = [arb(label) for label in label_number]
    decays = [(-rate * time).exp() for rate in exits]
    inflows: dict[int, dict[int, acb_poly]] = {0: {}}
    law = [arb(0)] * len(labels)
    for state in reversed(chain.last_to_first or []):
        deadline.check()
        own, inflow = label_number[labels[state]], inflows.pop(state)
        parts = {own: inflow.pop(own, acb_poly()).integral() + int(state == 0)}
        for other, source in inflow.items():
            # Solve p' + gap*p = source in polynomials.
            gap, coefficients, above = exits[own] - exits[other], source.coeffs(), 0
            for power in range(len(coefficients) - 1, -1, -1):
                above = coefficients[power] = (coefficients[power] - (power + 1) * above) / gap
            parts[other] = acb_poly(coefficients)
            parts[own] -= above
        law[state] = sum((part(time) * decays[other] for other, part in parts.items()), acb(0)).real
        for target, rate in chain.rates[state].items():
            onward, middle = inflows.setdefault(target, {}), acb_poly([rate.mid()])
            for other, part in parts.items():
                onward[other] = onward[other] + part * middle if other in onward else part * middle
    return law


def by_laplace_inversion(chain: Chain, values: Sequence[acb], time: arb, digits: int, deadline: Deadline) -> acb | None:
    """Talbot's contour, with more points until two results agree. The radius is an estimate."""
    if not all(value.imag.is_zero() for value in values):
        real = by_laplace_inversion(chain, [acb(value.real) for value in values], time, digits, deadline)
        imaginary = by_laplace_inversion(chain, [acb(value.imag) for value in values], time, digits, deadline)
        return None if real is None or imaginary is None else real + imaginary * 1j
    previous = None
    for points in _CONTOUR_POINTS:
        if 20 * points * chain.size > _MOST_WORK:
            break
        with ctx.workprec(ctx.prec + 2 * points + len(values)):
            mean = _talbot(chain, values, time, points, deadline)
        if previous is not None and abs(mean - previous) < abs(mean) * arb(10) ** -min(digits, points // 3):
            return acb(mean + arb(0, abs(mean - previous).upper()))
        previous = mean
    return None


def _talbot(chain: Chain, values: Sequence[acb], time: arb, points: int, deadline: Deadline) -> arb:
    # The sum cancels heavily, and would magnify the radii of the inputs although it is stable in them.
    middle = Chain(chain.states, [{target: rate.mid() for target, rate in row.items()} for row in chain.rates])
    rewards, time = [value.mid() for value in values], time.mid()
    reach = 2 * points / (5 * time)

    def integrand(place: acb) -> acb:
        return (place * time).exp() * reduce_states(middle, rewards, deadline, place).total

    total = integrand(acb(reach)).real / 2
    for index in range(1, points):
        angle = arb.pi() * index / points
        cotangent = angle.cot()
        slope = acb(1, angle + (angle * cotangent - 1) * cotangent)
        total += (integrand(reach * angle * acb(cotangent, 1)) * slope).real
    return total * reach / points

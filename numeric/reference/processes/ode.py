"""Initial value problems: two kinds of step, and the control that they share."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

from flint import acb, acb_poly, arb

from numeric.deadline import Deadline
from numeric.reference.outcomes import Diverges, Unknown

Vector = list[acb]
Slopes = Callable[[arb, Vector], Vector]
# The Taylor coefficients of the solution through a time and a state, up to a degree.
Expansion = Callable[[arb, Vector, int], list[acb_poly]]

_MOST_STEPS = 1500
_STEPS_BEFORE_FORECAST = 100


class Step(NamedTuple):
    """`state` is None where the step failed."""

    taken: arb
    state: Vector | None
    next_size: arb


# From a time and a state, a step of at most the given size, good to the given bits.
Stepper = Callable[[arb, Vector, arb, int], Step]


def solve(
    stepper: Stepper, slopes: Slopes, start: Vector, end: arb, bits: int, deadline: Deadline
) -> Vector | Diverges | Unknown:
    """The state at `end`. Its radius is the change from a coarser run, which shows how errors grow on the way."""
    coarse = _run(stepper, slopes, start, end, bits, deadline)
    if not isinstance(coarse, list):
        return coarse
    fine = _run(stepper, slopes, start, end, bits + 12, deadline)
    if not isinstance(fine, list):
        return Unknown("two runs of the ODE solver disagree")
    state = []
    for rough, value, slope in zip(coarse, fine, slopes(end, fine), strict=True):
        change = abs(rough - value)
        error = arb(0, 2 * change + abs(value) * arb((1, 5 - bits)) + abs(slope * end) * arb((1, -bits - 16)))
        state.append(value + acb(error, 0 if value.imag.is_zero() else error))
    return state


def _run(
    stepper: Stepper, slopes: Slopes, start: Vector, end: arb, bits: int, deadline: Deadline
) -> Vector | Diverges | Unknown:
    time, state, size = arb(0), [value.mid() for value in start], abs(end).mid()
    sizes: list[arb] = []
    while len(sizes) < _MOST_STEPS:
        deadline.check()
        left = abs(end - time).mid()
        step = stepper(time, state, size.min(left).mid() * end.sgn(), bits)
        size = abs(step.next_size).mid()
        sizes.append(size)
        if step.state is not None:
            if abs(step.taken) >= left:
                return step.state
            time, state = (time + step.taken).mid(), step.state
            if len(sizes) % 4 == 0 and _is_trapped(slopes, time, state, end, bits):
                return state
        if size < abs(time) * arb((1, -40)) and left > size * arb((1, 20)) and _blows_up(slopes, time, state, end):
            return Diverges(f"the solution blows up near time {float(time):.6g}")
        if len(sizes) > _STEPS_BEFORE_FORECAST:
            lately, before = max(sizes[-25:]), max(sizes[-100:-75])
            if before / 2 < lately < 2 * before and left > lately * _MOST_STEPS:
                break
    return Unknown("the ODE needs too many steps: it is stiff or singular, or the time is long")


def _is_trapped(slopes: Slopes, time: arb, state: Vector, end: arb, bits: int) -> bool:
    """Whether the slopes point inwards on each face of a tiny box round the state, for all the time that is left."""
    if not all(value.imag.is_zero() for value in state):
        return False
    widths = [(abs(value) * arb((1, 4 - bits))).upper() for value in state]
    box = [value + arb(0, width) for value, width in zip(state, widths, strict=True)]
    for index, side in product(range(len(state)), (1, -1)):
        face = [*box[:index], state[index] + side * widths[index], *box[index + 1 :]]
        if not slopes(time.union(end), face)[index].real * side * end.sgn() < 0:
            return False
    return True


def _blows_up(slopes: Slopes, time: arb, state: Vector, end: arb) -> bool:
    """Whether the largest component already runs away, and would run ever faster however large it became."""
    lead = max(range(len(state)), key=lambda index: abs(state[index]).mid())
    speeds = []
    for factor in (arb(1), arb((1, 64)), arb((1, 1024)), arb((1, 65536))):
        scaled = [value * factor for value in state]
        speeds.append((slopes(time, scaled)[lead] / scaled[lead]).real * time)
    return speeds[0] > 2**24 and speeds[1] > speeds[0] * 2**4 and speeds[2] > speeds[1] * 2**64 < speeds[3]


def _allowed_errors(before: Vector, after: Vector, bits: int) -> list[arb]:
    """Each component is kept to its own relative accuracy, unless it starts from 0 and is far below the others."""
    floor = max(abs(value).mid() for value in (*before, *after)) * arb((1, -bits))
    sizes = (abs(new) + (floor if old.is_zero() else abs(old)) for old, new in zip(before, after, strict=True))
    return [(size * arb((1, -bits))).mid() for size in sizes]


def taylor_stepper(expand: Expansion, slopes: Slopes) -> Stepper:
    def step(time: arb, state: Vector, most: arb, bits: int) -> Step:
        degree = 4 + bits // 4
        curves = expand(time, state, degree)
        size = abs(most)
        for curve, value in zip(curves, state, strict=True):
            for power in (degree - 1, degree):
                if not value.is_zero() and not curve[power].is_zero():
                    size = size.min((abs(value / curve[power]).mid() * arb((1, -bits - 4))).root(power)).mid()
        # The series knows nothing of a kink or a pulse ahead, so the equation is tested along the step.
        for _ in range(bits):
            taken = size * most.sgn()
            after = [curve(taken).mid() for curve in curves]
            allowed = _allowed_errors(state, after, bits - 8)
            if all(_obeys(slopes, curves, time, taken * share, allowed) for share in (1, 0.6180339887)):
                return Step(taken, after, 8 * size)
            size /= 2
        return Step(arb(0), None, size)

    return step


def _obeys(slopes: Slopes, curves: list[acb_poly], time: arb, offset: arb, allowed: list[arb]) -> bool:
    wanted = slopes((time + offset).mid(), [curve(offset).mid() for curve in curves])
    defects = (abs((curve.derivative()(offset) - slope) * offset) for curve, slope in zip(curves, wanted, strict=True))
    return all(defect.mid() <= bound for defect, bound in zip(defects, allowed, strict=True))


def extrapolation_stepper(slopes: Slopes) -> Stepper:
    """Gragg's midpoint rule with ever more substeps, extrapolated to none, after Bulirsch and Stoer."""

    def step(time: arb, state: Vector, size: arb, bits: int) -> Step:
        columns, first = 4 + bits // 9, slopes(time, state)
        row: list[Vector] = []
        for column in range(1, columns + 1):
            above, row = row, [_midpoint_rule(slopes, time, state, first, size, 2 * column)]
            if not all(value.is_finite() for value in row[0]):
                break
            for back, older in enumerate(above, 1):
                weight = arb((column - back) ** 2) / (column**2 - (column - back) ** 2)
                row.append([(new + (new - old) * weight).mid() for new, old in zip(row[-1], older, strict=True)])
            if column < 4:
                continue
            errors = [abs(new - old).mid() for new, old in zip(row[-1], above[-1], strict=True)]
            allowed = _allowed_errors(state, row[-1], bits)
            if all(error <= bound for error, bound in zip(errors, allowed, strict=True)):
                return Step(size, row[-1], size * min(4.0, 1.5 ** (columns - column - 0.5)))
        return Step(arb(0), None, size / 3)

    return step


def _midpoint_rule(slopes: Slopes, time: arb, state: Vector, first: Vector, size: arb, substeps: int) -> Vector:
    small = size / substeps
    old, new = state, [(value + small * slope).mid() for value, slope in zip(state, first, strict=True)]
    for index in range(1, substeps + 1):
        rates = slopes((time + index * small).mid(), new)
        if not all(abs(rate) < arb((1, 2**20)) for rate in rates):
            return [acb("nan")]
        if index < substeps:
            old, new = new, [(value + 2 * small * rate).mid() for value, rate in zip(old, rates, strict=True)]
    return [((a + b + small * rate) / 2).mid() for a, b, rate in zip(old, new, rates, strict=True)]

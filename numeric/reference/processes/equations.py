"""The values that an ODE, a recurrence or an equation defines."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from flint import acb, acb_poly, arb, ctx, fmpq

from derivations.expr import OdeValue, RecurrenceValue, Root, Tuple
from numeric.reference.failures import NoValue, undefined, unknown
from numeric.reference.jets import Jet, centre, compose, total_order
from numeric.reference.limits.differences import differentiated, refuse_enclosure
from numeric.reference.numbers import Infinity, Number, ball, is_real, is_zero, sign, whole, widened
from numeric.reference.outcomes import Diverges, Undefined, Unknown, Value
from numeric.reference.processes import ode
from numeric.reference.processes.roots import only_root
from numeric.reference.processes.tape import Tape, Unsupported
from numeric.reference.scope import Run, Scope, symbols_of

_MOST_STEPS = 200_000
_MOST_ODE_BITS = 260
_REMEMBERED_SOLUTIONS = 2000
_solutions: dict[object, list[Number]] = {}
_FAILED = acb("nan")


def recurrence_value(node: RecurrenceValue, scope: Scope) -> Number:
    if type(count := scope.value(node.steps)) is Infinity or (steps := whole(count, "a number of steps")) > _MOST_STEPS:
        raise unknown(f"a recurrence takes more than {_MOST_STEPS:,} steps")
    if steps < 0:
        raise undefined("a number of steps is negative")
    # Balls can widen by a bit or more in each step.
    with ctx.workprec(ctx.prec + min(2 * steps, 4000)):
        update, state = scope.function(node.update), tuple(map(scope.value, node.start))
        for done in range(steps):
            state = update(fmpq(done), *state)
    return scope.apply(node.observable, fmpq(steps), *state)


def ode_value(node: OdeValue, scope: Scope) -> Number:
    refuse_enclosure(scope, node, "the solution of an ODE")
    good_bits = _ode_bits(scope.run) - 8 if scope.run.route == "second" else None
    return differentiated(Tuple((*node.start, node.slopes)), scope, partial(_observed, node), good_bits)


def _ode_bits(run: Run) -> int:
    """The second route has no high order, so it settles for fewer."""
    bits = int(run.digits * 3.33) + 2
    return min(bits, _MOST_ODE_BITS) if run.route == "first" else min(max(bits // 2, 44), 90)


def _observed(node: OdeValue, scope: Scope) -> Number:
    time = scope.value(node.time)
    if type(time) is Infinity:
        raise unknown("an ODE is solved up to finite times only")
    if not is_real(centre(time)):
        raise unknown("an ODE is solved at real times only")
    state = [scope.value(part) for part in node.start]
    if not is_zero(centre(time)):
        scope.run.lower_quality("estimate")
        state = _remembered(node, state, centre(time), scope)
    if type(time) is Jet:
        curves = _expansion(scope.function(node.slopes), centre(time), state, total_order(time))
        state = [compose(curve, time) for curve in curves]
    return scope.apply(node.observable, time, *state)


def _remembered(node: OdeValue, start: list[Number], end: Number, scope: Scope) -> list[Number]:
    """The links of a chain share their sides, and the observables of one ODE share its solution."""
    inputs = (end, *start, *(scope.variables[name] for name in sorted(symbols_of(node.slopes))))
    if not all(type(value) is fmpq for value in inputs):
        return _solved(node, start, ball(end).real, scope)
    key = node.slopes, inputs, scope.run.route, _ode_bits(scope.run)
    if key not in _solutions:
        if len(_solutions) >= _REMEMBERED_SOLUTIONS:
            _solutions.clear()
        with ctx.extraprec(64):
            exact_end = ball(end).real
        _solutions[key] = _solved(node, start, exact_end, scope)
    return _solutions[key]


def _solved(node: OdeValue, start: list[Number], end: arb, scope: Scope) -> list[Number]:
    run, bits = scope.run, _ode_bits(scope.run)
    with ctx.workprec(bits + 80):
        function = scope.function(node.slopes)
        function(fmpq(0), *start)

        def slopes(time: arb, state: ode.Vector) -> ode.Vector:
            try:
                return [ball(slope) for slope in function(acb(time), *state)]
            except NoValue:
                return [_FAILED] * len(state)

        try:
            tape = Tape(scope.specialise(node.slopes))
        except Unsupported:
            tape = None

        def expand(time: arb, state: ode.Vector, degree: int) -> list[acb_poly]:
            if tape is not None:
                return [acb_poly(curve) for curve in tape.expand(acb(time), state, degree)]
            curves = _expansion(function, acb(time), state, degree)
            return [acb_poly([ball(term).mid() for term in curve]) for curve in curves]

        steppers = [ode.taylor_stepper(expand, slopes), ode.extrapolation_stepper(slopes)]
        result: ode.Vector | Diverges | Unknown = Unknown("the ODE could not be solved")
        for stepper in steppers[run.route == "second" :]:
            try:
                result = ode.solve(stepper, slopes, [ball(part) for part in start], end, bits, run.deadline)
                break
            except NoValue:
                continue  # The slopes have no Taylor series at some point.
    if not isinstance(result, list):
        raise NoValue(result)
    if not all(part.is_finite() for part in result):
        raise unknown("the slopes of an ODE have no value at the end")
    parameters = (scope.variables[name] for name in symbols_of(node.slopes))
    inputs = [part for part in (*start, *parameters, acb(end)) if type(part) is acb and abs(part) > 0]
    noise = max([arb(0), *((part.rad() / abs(part)).upper() for part in inputs)])
    return [widened(part, abs(part) * noise * 2**16) for part in result]


def _expansion(slopes: Callable[..., Number], time: Number, state: list[Number], degree: int) -> list[list[Number]]:
    """Taylor coefficients of the solution. Each pass over the slopes gives one more."""
    curves = [[part, slope] for part, slope in zip(state, slopes(time, *state), strict=True)]
    for known in range(1, degree):
        clock = Jet.variable(time, known)
        rates = slopes(clock, *(Jet(clock.tag, curve[:]) for curve in curves))
        for curve, rate in zip(curves, rates, strict=True):
            curve.append(clock.coefficients(rate)[known] * fmpq(1, known + 1))
    return [curve[: degree + 1] for curve in curves]


def root(node: Root, scope: Scope) -> Number:
    refuse_enclosure(scope, node, "a root")
    return differentiated(node, scope, partial(_root, node))


def _root(node: Root, scope: Scope) -> acb:
    lower, upper = (_bound(scope.value(bound)) for bound in (node.lower, node.upper))
    if not lower < upper:
        raise NoValue((Undefined if lower > upper else Unknown)("the bounds of a root are not in increasing order"))
    run, bits = scope.run, ctx.prec - 24
    run.lower_quality("estimate")
    with ctx.workprec(ctx.prec + 70):
        function = scope.function(node.function)

        def real_value(place: arb) -> arb | None:
            try:
                value = ball(function(acb(place)))
            except NoValue:
                return None
            return value.real if value.imag.contains(0) else None

        found = only_root(real_value, lower, upper, bits, run.deadline, by_ridders=run.route == "second")
    if isinstance(found, Value):
        return found.ball
    raise NoValue(found)


def _bound(value: Number) -> arb:
    direction = sign(value) if type(value) is Infinity or not is_real(value) else 0
    return arb("inf") * direction if direction else ball(value).real

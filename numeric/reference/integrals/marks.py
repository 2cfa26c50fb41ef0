"""Finds the places where a range must be cut, so that each piece is smooth inside."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import cmp_to_key, partial
from itertools import pairwise

from flint import acb, arb, ctx, fmpq

from derivations.expr import Derivative
from numeric.reference.failures import NoValue, unknown
from numeric.reference.integrals.guards import Guard
from numeric.reference.integrals.integrand import Ball, Integrand
from numeric.reference.integrals.pieces import Chart, Piece, Place, tier
from numeric.reference.integrals.survey import Survey
from numeric.reference.jets import Jet, centre
from numeric.reference.numbers import (
    ONE,
    ZERO,
    Number,
    ball,
    divide,
    imaginary_part,
    real_part,
    sharpened,
    sign,
)
from numeric.reference.scope import Scope, symbols_of

Ends = list[Place | None]

_MOST_MARKS = 600
_FAR = (5, 6, 7, 8, 10, 12, 15, 19, 24, 32, 48, 64)
_GRID = [*(-u for u in reversed(_FAR)), *(k / 4 + 1 / 32 for k in range(-16, 17)), *_FAR]
_GRID_TO_INFINITY = [-512, -256, -128, *_GRID, 128, 256, 512]
_PEAK_TOLERANCE = -40.0


class TooManyMarks(NoValue):
    """`guard` meets its lattice without end, or too often."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(unknown("the integrand has too many kinks, peaks or singular points").outcome)
        self.guard = guard


def order(a: Place, b: Place) -> int:
    """The sign of a - b. Places that many more bits do not tell apart count as one."""
    for bits in (ctx.prec, tier(4 * ctx.prec)):
        with ctx.workprec(bits):
            try:
                return sign(real_part(a.number - b.number))
            except NoValue:
                continue
    return 0


def without_jets(scope: Scope) -> Scope:
    return scope.bind({name: centre(value) for name, value in scope.variables.items()})


def cut(guards: list[Guard], scope: Scope, lower: Place | None, upper: Place | None) -> Ends:
    """The ends of the pieces, in order. None stands for an infinite one."""
    ends: Ends = [lower, upper] if lower or upper else [None, Place.fixed(ZERO), None]
    jets = {name for name, value in scope.variables.items() if type(value) is Jet}
    plain = without_jets(scope)
    for guard in guards:
        found = list(_marks(guard, plain, ends))
        moves = guard.is_kink and not jets.isdisjoint(symbols_of(guard.function))
        if moves and (found or _vanishes_at_an_end(guard, plain, ends)):
            raise unknown("a derivative moves a kink or a jump of the integrand")
        if found:
            ends = _merged(ends, found)
        if len(ends) > _MOST_MARKS:
            raise TooManyMarks(guard)
    return ends


def _vanishes_at_an_end(guard: Guard, scope: Scope, ends: Ends) -> bool:
    try:
        values = [ball(scope.apply(guard.function, end.number)) for end in ends if end]
    except NoValue:
        return True
    return bool(guard.lattice) or any(value.contains(0) for value in values)


def _merged(ends: Ends, found: list[Place]) -> Ends:
    inner = sorted([*filter(None, ends[1:-1]), *found], key=cmp_to_key(order))
    return [ends[0], *(b for a, b in pairwise([None, *inner]) if a is None or b is None or order(a, b)), ends[-1]]


def _is_inside(place: Place, lower: Place | None, upper: Place | None) -> bool:
    return (lower is None or order(lower, place) < 0) and (upper is None or order(place, upper) < 0)


def _marks(guard: Guard, scope: Scope, ends: Ends) -> Iterator[Place]:
    if guard.is_linear:
        yield from (place for place in _of_line(guard, scope, ends) if _is_inside(place, ends[0], ends[-1]))
        return
    integrand = Integrand(guard.function, scope)
    for lower, upper in pairwise(ends):
        chart = Chart(lower, upper)
        found = _peaks(integrand, chart) if guard.kind == "peak" else _crossings(guard, integrand, chart)
        yield from (place for place in found if _is_inside(place, lower, upper))


def _level(guard: Guard, scope: Scope, index: int) -> Number:
    return scope.value(guard.lattice[0]) + index * scope.value(guard.lattice[1]) if guard.lattice else ZERO


def _levels(guard: Guard, scope: Scope, values: list[arb]) -> range:
    """The indices of the levels that may lie between these values."""
    if guard.lattice is None:
        return range(1)
    offset, spacing = (ball(scope.value(part)).real for part in guard.lattice)
    positions = [(value - offset) / spacing for value in values]
    low, high = min(p.lower() for p in positions), max(p.upper() for p in positions)
    if not high - low < _MOST_MARKS:
        raise TooManyMarks(guard)
    return range(int(low.ceil().unique_fmpz()), int(high.floor().unique_fmpz()) + 1)


def _of_line(guard: Guard, scope: Scope, ends: Ends) -> Iterator[Place]:
    def line(part: Callable[[Number], Number]) -> tuple[Number, Number]:
        start = scope.apply(guard.function, ZERO)
        return part(start), part(scope.apply(guard.function, ONE) - start)

    def root(part: Callable[[Number], Number], index: int) -> Number:
        start, slope = line(part)
        return divide((_level(guard, scope, index) if part is real_part else ZERO) - start, slope)

    try:
        start, slope = line(lambda z: z)
        if type(start) is fmpq and type(slope) is fmpq and not guard.lattice:
            yield from [Place.fixed(-start / slope)] if slope else []
            return
        slopes = {part: ball(part(slope)).real for part in (real_part, imaginary_part)}
    except NoValue:
        return
    if not slopes[imaginary_part].contains(0):
        yield Place(partial(root, imaginary_part, 0))
    if not slopes[real_part].contains(0):
        if guard.lattice and not (ends[0] and ends[-1]):
            raise TooManyMarks(guard)
        values = [ball(start).real + slopes[real_part] * end.value for end in (ends[0], ends[-1]) if end]
        yield from (Place(partial(root, real_part, index)) for index in _levels(guard, scope, values))


def _peaks(integrand: Integrand, chart: Chart) -> Iterator[Place]:
    try:
        peaks = Survey(Piece(integrand, chart, _PEAK_TOLERANCE), far=False).peaks
    except NoValue:
        return
    nodes, _ = chart.nodes([arb(peak.at) for peak in peaks if peak.is_narrow])
    yield from (Place.fixed(sharpened(acb(node.mid()))) for node in nodes if node.is_finite())


def _crossings(guard: Guard, integrand: Integrand, chart: Chart) -> Iterator[Place]:
    """A complex guard is near 0, or crosses a branch cut, only where its real or imaginary part changes sign."""
    nodes, _ = chart.nodes(list(map(arb, _GRID if chart.is_finite else _GRID_TO_INFINITY)))
    samples = [(x, y) for x, y in zip(nodes, integrand.columns(nodes)[0][0], strict=True) if y.is_finite()]
    if not samples:
        return
    real = [(x, y if type(y) is arb else y.real) for x, y in samples]
    imaginary = [(x, y.imag) for x, y in samples if type(y) is acb]
    searches = [(real_part, real, index) for index in _levels(guard, integrand.scope, [y for _, y in real])]
    for part, column, index in [*searches, (imaginary_part, imaginary, None)]:

        def miss(x: Number, part: Callable[[Number], Number] = part, index: int | None = index) -> Number:
            return part(integrand.at(x)) - (ZERO if index is None else _level(guard, integrand.scope, index))

        level = arb(0) if index is None else ball(_level(guard, integrand.scope, index)).real
        signed = [(x, y > level) for x, y in column if y > level or y < level]
        for (a, above), (b, still_above) in pairwise(signed):
            if above != still_above and not (guard.is_pole and imaginary and _stays_clear(samples, a, b)):
                place = _root(miss, a.mid(), b.mid())
                yield Place.fixed(acb(place.value.mid())) if _is_mere_turn(guard, integrand.scope, place) else place


def _stays_clear(samples: list[tuple[arb, Ball]], a: arb, b: arb) -> bool:
    """Whether a complex guard passes 0 at a distance between these nodes, or they lie too far apart to tell."""
    before, after = (acb(y) for x, y in samples if x is a or x is b)
    if before.imag.contains(0) and after.imag.contains(0):
        return False
    return not (abs((after / before).arg()) > 2 and abs(b - a) < abs(a + b) / 4)


def _is_mere_turn(guard: Guard, scope: Scope, place: Place) -> bool:
    """A turning point that is no zero makes no singularity, so it need never be found to more digits."""
    body = guard.function.body
    if not isinstance(body, Derivative) or type(place.number) is fmpq:
        return False
    try:
        return not ball(scope.apply(body.function, place.number)).contains(0)
    except NoValue:
        return False


def _root(function: Callable[[Number], Number], a: arb, b: arb) -> Place:
    def found(x: Number) -> bool:
        try:
            with ctx.workprec(tier(4 * ctx.prec)):
                return bool(ball(function(x)).contains(0))
        except NoValue:
            return False

    if a * b < 0 and found(ZERO):
        return Place.fixed(ZERO)
    place = Place(lambda: acb(bracketed(lambda x: ball(function(acb(x))).real, a, b)))
    if abs(place.value) < 1e9:
        guess = fmpq(round(float(place.value) * 720720), 720720)
        if place.value.overlaps(arb(guess)) and found(guess):
            return Place.fixed(guess)
    return place


def bracketed(function: Callable[[arb], arb], a: arb, b: arb) -> arb:
    """False position in the Illinois variant, with a bisection whenever it is slow. The result holds a sign change."""
    goal = arb((1, -ctx.prec))
    with ctx.extraprec(32):
        try:
            at_a, at_b, width = function(a).mid(), function(b).mid(), abs(b - a)
            for step in range(1, 200 + 4 * round(math.log2(ctx.prec))):
                if abs(b - a) <= goal * abs(b):
                    break
                x = (b - at_b * (b - a) / (at_b - at_a)).mid()
                if step % 4 == 0:
                    x, width = ((a + b) / 2).mid() if abs(b - a) > width / 4 else x, abs(b - a)
                value = function(x)
                if value.contains(0):
                    return x if value.is_zero() else _round_root(function, x, goal * x, a.union(b))
                a, at_a = (b, at_b) if value * at_b < 0 else (a, at_a / 2)
                b, at_b = x, value.mid()
        except NoValue:
            pass  # The guard has a pole or a kink here, which is as good a place to cut.
        return a.union(b) if abs(b - a) <= goal.sqrt() * abs(b) else ((a + b) / 2).mid()


def _round_root(function: Callable[[arb], arb], x: arb, radius: arb, bracket: arb) -> arb:
    """The least ball about `x`, where the function is lost in rounding, across which it changes sign."""
    while 0 < abs(radius) < bracket.rad():
        near = arb(x, radius.abs_upper())
        if function(near.lower()) * function(near.upper()) < 0:
            return near
        radius *= 2**12
    return x

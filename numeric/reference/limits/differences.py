"""Derivatives of a quantity whose method takes plain numbers only, by finite differences in its parameters."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from flint import acb, arb, ctx, fmpq, fmpq_mat

from derivations.expr import Expr
from numeric.reference.failures import NoValue, unknown
from numeric.reference.jets import Jet, centre, scalars
from numeric.reference.numbers import ZERO, Infinity, Number, ball, widened
from numeric.reference.scope import Scope, symbols_of

Method = Callable[[Scope], Number]

_HIGHEST_ORDER = 8
_EXTRA_POINTS = 4
_INPUT_ERROR_GAIN = 2**12


def has_jets(tree: Expr, scope: Scope) -> bool:
    return any(type(scope.variables.get(name)) is Jet for name in symbols_of(tree))


def refuse_enclosure(scope: Scope, tree: Expr, what: str) -> None:
    """A method that only estimates cannot bound a function over a whole region."""
    inputs = (part for name in symbols_of(tree) for part in scalars(scope.variables.get(name)) if type(part) is acb)
    if scope.run.analytic or any(z.rad() * 2**16 > abs(z.mid()) and z.rad() > 2.0**-30 for z in inputs):
        raise unknown(f"{what} has no enclosure over a region")


def differentiated(tree: Expr, scope: Scope, method: Method, good_bits: int | None = None) -> Number:
    """`method(scope)`, where symbols of `tree` may be jets. `good_bits` is all that a fixed-precision method gives."""
    values = {name: scope.variables[name] for name in symbols_of(tree) if name in scope.variables}
    jets = [value for value in values.values() if type(value) is Jet]
    if not jets:
        return method(scope)
    latest = max(jets, key=lambda jet: jet.tag)
    order = len(latest.terms) - 1
    if order > _HIGHEST_ORDER:
        raise unknown(f"derivatives of a sum, limit or process stop at order {_HIGHEST_ORDER}")
    scope.run.lower_quality("estimate")
    goal = ctx.prec - 24
    step_bits = goal // _EXTRA_POINTS + 4 if good_bits is None else good_bits // (order + _EXTRA_POINTS) + 1
    step = fmpq(1, 2) ** step_bits * _reach(jets, latest.tag)
    extra = 0 if good_bits is not None else step_bits * order + 8
    inner_bits = None if good_bits is None else good_bits - step_bits * order

    def shifted(offset: fmpq) -> Number:
        moved = scope.bind({name: _moved(value, latest.tag, offset) for name, value in values.items()})
        if type(value := differentiated(tree, moved, method, inner_bits)) is Infinity:
            raise unknown("a derivative of an infinite quantity")
        return value

    with ctx.workprec(ctx.prec + extra), scope.run.using(digits=scope.run.digits + extra * 3 // 10):
        samples = {0: shifted(ZERO)}
        count = order + _EXTRA_POINTS + 1
        for places in (sorted(range(-count, count), key=abs)[:count], range(count), range(0, -count, -1)):
            try:
                samples.update({place: shifted(place * step) for place in places if place not in samples})
            except NoValue:
                continue  # The parameter may be at an end of its range.
            terms = _coefficients(tuple(places), samples, order, step)
            noise = _INPUT_ERROR_GAIN * max(map(_relative_error, values.values()))
            return Jet(latest.tag, [_with_error(term, term * acb(noise)) for term in terms])
    raise unknown("a derivative is taken where the quantity has no value nearby")


def _reach(jets: list[Jet], tag: int) -> fmpq:
    """A power of 2, at most 1, by which h can change before a parameter changes by its own size."""
    bits = 0
    for jet in jets:
        value, slope = (abs(ball(centre(term))).mid() for term in (*jet.terms, ZERO)[:2])
        if jet.tag == tag and 0 < value < slope:
            bits = max(bits, min(4000, int(float((slope / value).log()) / 0.69)))
    return fmpq(1, 2) ** bits


def _moved(value: Number, tag: int, offset: fmpq) -> Number:
    """Radii are dropped, since differences would magnify them although a derivative does not."""
    if type(value) is not Jet:
        return value.mid() if type(value) is acb else value
    middle = value.map(lambda part: part.mid() if type(part) is acb else part)
    return sum((term * offset**k for k, term in enumerate(middle.terms)), ZERO) if value.tag == tag else middle


def _relative_error(value: Number) -> arb:
    balls = (part for part in scalars(value) if type(part) is acb and not part.contains(0))
    return max([arb(0), *((part.rad() / abs(part)).upper() for part in balls)])


def _coefficients(places: tuple[int, ...], samples: dict[int, Number], order: int, step: fmpq) -> list[Number]:
    """Each is good to the change that leaving out one or two points makes. At a kink that change is large."""
    terms = [samples[0]]
    for power in range(1, order + 1):
        fine, coarse, coarser = (
            sum((samples[place] * _fit(used)[power, i] for i, place in enumerate(used)), ZERO) * step**-power
            for used in (places, places[:-1], places[:-2])
        )
        suspect = (fine - coarser) * fmpq(1, 256) if power == order else ZERO
        terms.append(_with_error(_with_error(fine, (fine - coarse) * 8), suspect))
    return terms


def _with_error(value: Number, error: Number) -> Number:
    if type(value) is Jet:
        errors = value.coefficients(error)
        return Jet(value.tag, [_with_error(term, part) for term, part in zip(value.terms, errors, strict=True)])
    return widened(ball(value), max(ball(part).abs_upper() for part in scalars(error)))


@cache
def _fit(places: tuple[int, ...]) -> fmpq_mat:
    return fmpq_mat([[place**power for power in range(len(places))] for place in places]).inv()
